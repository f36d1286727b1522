//! The flags that define the problem.

use std::path::{Path, PathBuf};

use centroidal::input;
use centroidal::{Decimal, Network, Parameter, Problem, Result, Vertex};

use super::console::warn;
use super::flags::{decimal, one_of};
use super::read_flags::{ReadFlags, show_notes};
use super::text;

#[derive(clap::Args)]
#[command(next_help_heading = "The problem")]
pub struct ProblemFlags {
    /// Centroidal dimension, metric dimension or location-domination number [default: cd]
    #[arg(long, value_parser = one_of::<Parameter>(Parameter::NAMES))]
    parameter: Option<Parameter>,
    /// Landmarks that are already in place; @FILE reads a list
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    require: Vec<String>,
    /// Vertices where no landmark may go
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    forbid: Vec<String>,
    /// Only these vertices need telling apart
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    targets: Vec<String>,
    /// Seek the least total cost, by this CSV of vertex,cost
    #[arg(long, value_name = "FILE")]
    costs: Option<PathBuf>,
    /// The set must work even if every travel time is off by this much
    #[arg(long, value_name = "5%", value_parser = fraction)]
    margin: Option<Decimal>,
    /// Tell apart all that can be told apart, and list the rest
    #[arg(long)]
    best_effort: bool,
    #[command(flatten)]
    pub read: ReadFlags,
}

fn fraction(text: &str) -> Result<Decimal, String> {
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

    /// Required and forbidden sites join those that the problem has. Any other flag takes the place of its own value.
    pub fn add_to(&self, mut problem: Problem) -> Result<Problem> {
        let required = [problem.required(), &listed(&self.require, &problem)?].concat();
        let forbidden = [problem.forbidden(), &listed(&self.forbid, &problem)?].concat();
        if let Some(parameter) = self.parameter {
            problem = problem.with_parameter(parameter)?;
        }
        problem = problem.with_required(required)?.with_forbidden(forbidden)?;
        if !self.targets.is_empty() {
            let targets = listed(&self.targets, &problem)?;
            problem = problem.with_targets(targets)?;
        }
        if let Some(path) = &self.costs {
            let costs = input::read_costs(path, problem.network())?;
            warn_of_unpriced(&costs, &problem);
            problem = problem.with_costs(costs)?;
        }
        if let Some(margin) = self.margin {
            problem = problem.with_margin(margin)?;
        }
        if self.best_effort {
            problem = problem.with_best_effort(true);
        }
        Ok(problem)
    }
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
