//! The flags that define the problem.

use std::path::{Path, PathBuf};

use centroidal::input;
use centroidal::{Decimal, Error, Network, Parameter, Problem, Result, Speeds, Vertex};
use itertools::Itertools;

use super::console::warn;
use super::flags::{decimal, one_of};
use super::read_flags::{ReadFlags, show_notes};
use super::text;

#[derive(clap::Args)]
#[command(next_help_heading = "The problem")]
pub struct ProblemFlags {
    /// What landmarks observe: the order (cd), time differences (drs), distances (md) or nearness (ld) [default: cd]
    #[arg(long, value_delimiter = ',', value_parser = one_of::<Parameter>(Parameter::NAMES))]
    pub parameter: Vec<Parameter>,
    /// Landmarks that are already in place; @FILE reads a list
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    require: Vec<String>,
    /// Vertices where no landmark may go
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    forbid: Vec<String>,
    /// The only vertices where a landmark may go, besides the required ones
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    allow: Vec<String>,
    /// Only these vertices need telling apart
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    targets: Vec<String>,
    /// Seek the least total cost, by this CSV of vertex,cost
    #[arg(long, value_name = "FILE")]
    costs: Option<PathBuf>,
    /// The set must work even if every travel time is off by this much
    #[arg(long, value_name = "5%", value_parser = fraction)]
    margin: Option<Decimal>,
    /// It must work even if every arrival time is off by this much too
    #[arg(long, value_name = "TIME", value_parser = decimal)]
    clock_error: Option<Decimal>,
    /// Only targets more than this far apart need telling apart
    #[arg(long, value_name = "LENGTH", value_parser = decimal)]
    resolution: Option<Decimal>,
    /// A landmark hears nothing from farther than this, and every target must be heard
    #[arg(long, value_name = "LENGTH", value_parser = decimal)]
    range: Option<Decimal>,
    /// The set must work with any F of its landmarks dead
    #[arg(long, value_name = "F")]
    survive: Option<usize>,
    /// Travel time is length over this speed, or over those of a CSV of edge,speed or from,to,speed
    #[arg(long, value_name = "NUMBER|FILE")]
    speed: Option<PathBuf>,
    /// Sources also lie along the edges, at most this far apart
    #[arg(long, value_name = "LENGTH", value_parser = decimal)]
    step: Option<Decimal>,
    /// Tell apart all that can be told apart, and list the rest
    #[arg(long)]
    best_effort: bool,
    #[command(flatten)]
    pub read: ReadFlags,
}

pub fn fraction(text: &str) -> Result<Decimal, String> {
    text.strip_suffix('%').map_or_else(|| decimal(text), |percent| Ok(decimal(percent)? / Decimal::ONE_HUNDRED))
}

impl ProblemFlags {
    /// The one problem of a source.
    pub fn problem(&self, graph: &Path) -> Result<Problem> {
        self.apply(input::read(graph, &self.read.options()).inspect(show_notes)?)
    }

    pub fn apply(&self, network: Network) -> Result<Problem> {
        self.add_to(Problem::new(network))
    }

    /// One problem for each parameter.
    pub fn apply_each(&self, network: Network) -> Result<Vec<Problem>> {
        let Some(&first) = self.parameter.first() else { return Ok(vec![self.apply(network)?]) };
        let mut problems = vec![self.add_the_rest(Problem::new(network).with_parameter(first)?)?];
        for &parameter in self.parameter.iter().unique().skip(1) {
            problems.push(problems[0].clone().with_parameter(parameter)?);
        }
        Ok(problems)
    }

    /// Required and forbidden sites join those that the problem has. Any other flag takes the place of its own value.
    pub fn add_to(&self, problem: Problem) -> Result<Problem> {
        match self.parameter[..] {
            [] => self.add_the_rest(problem),
            [parameter] => self.add_the_rest(problem.with_parameter(parameter)?),
            _ => Err(Error::Usage("only solve takes several parameters".to_owned())),
        }
    }

    fn add_the_rest(&self, mut problem: Problem) -> Result<Problem> {
        if !self.require.is_empty() {
            let required = [problem.required(), &listed(&self.require, &problem)?].concat();
            problem = problem.with_required(required)?;
        }
        if !self.allow.is_empty() {
            let allowed = listed(&self.allow, &problem)?;
            problem = problem.with_allowed(allowed)?;
        }
        if !self.forbid.is_empty() {
            let forbidden = listed(&self.forbid, &problem)?;
            problem = problem.also_forbidding(forbidden)?;
        }
        if !self.targets.is_empty() {
            let targets = listed(&self.targets, &problem)?;
            problem = problem.with_targets(targets)?;
        }
        if let Some(path) = &self.costs {
            let costs = input::read_costs(path, problem.network())?;
            warn_of_unpriced(&costs, &problem);
            problem = problem.with_costs(costs)?;
        }
        if let Some(speed) = &self.speed {
            problem = with_speed(problem, speed)?;
        }
        type Setter = fn(Problem, Decimal) -> Result<Problem>;
        let numbers: [(Option<Decimal>, Setter); _] = [
            (self.margin, Problem::with_margin),
            (self.clock_error, Problem::with_clock_error),
            (self.resolution, Problem::with_resolution),
            (self.range, Problem::with_range),
            (self.step, Problem::with_step),
        ];
        for (number, with_it) in numbers {
            if let Some(number) = number {
                problem = with_it(problem, number)?;
            }
        }
        if let Some(failures) = self.survive {
            problem = problem.with_failures(failures);
        }
        if self.best_effort {
            problem = problem.with_best_effort(true);
        }
        Ok(problem)
    }
}

fn with_speed(problem: Problem, given: &Path) -> Result<Problem> {
    if let Some(speed) = given.to_str().and_then(|text| text.parse().or_else(|_| Decimal::from_scientific(text)).ok()) {
        return problem.with_speeds(Speeds::uniform(speed));
    }
    let speeds = input::read_speeds(given, &problem)?;
    problem.with_speeds(speeds).map_err(|error| Error::Usage(format!("{}: {error}", given.display())))
}

fn listed(lists: &[String], problem: &Problem) -> Result<Vec<Vertex>> {
    let mut vertices = Vec::new();
    for list in lists {
        vertices.extend(input::vertex_list(list, problem.network())?);
    }
    Ok(vertices)
}

fn warn_of_unpriced(costs: &[(Vertex, Decimal)], problem: &Problem) {
    let mut is_priced = vec![false; problem.network().vertex_count()];
    for &(vertex, _) in costs {
        is_priced[vertex] = true;
    }
    let mut unpriced = problem.sites();
    unpriced.retain(|&site| !is_priced[site]);
    if !unpriced.is_empty() {
        warn("warning", format!("a site without a cost costs 1: {}", text::some_names(&unpriced, problem.network())));
    }
}
