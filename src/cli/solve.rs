//! `solve`.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use centroidal::backend::{Builtin, External, Technique};
use centroidal::certificate::{self};
use centroidal::input::SavedResult;
use centroidal::model::ModelFormat;
use centroidal::output::printable;
use centroidal::serde_json::{Value, json};
use centroidal::{
    Decimal, Encoding, Error, Limits, Problem, Progress, Purpose, Result, Shard, Solution, SolveOptions, Status, Vertex,
};
use clap::builder::PossibleValuesParser;
use itertools::Itertools;

use super::console::{Printer, QUIET_AT_FIRST, progress_line, warn};
use super::flags::{LimitFlags, ProblemFlags, decimal, one_of};
use super::stop::Stop;
use super::{Answer, text};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  centroidal solve grid:6x6
  centroidal solve cycle:3..60 --json
  centroidal solve pipes.inp --weight length --forbid @no-access.txt --time-limit 60
  centroidal solve hypercube:5 --backend external --solver cadical")]
pub struct Solve {
    /// A file, - for standard input, or a family such as path:8
    graph: PathBuf,
    /// Ask only whether some set has at most K landmarks
    #[arg(long, value_name = "K")]
    max_size: Option<usize>,
    /// Ask only whether some set costs at most this
    #[arg(long, value_name = "COST", value_parser = decimal)]
    max_cost: Option<Decimal>,
    /// List every minimum set
    #[arg(long, group = "listing")]
    all: bool,
    /// Count the minimum sets
    #[arg(long, group = "listing")]
    count: bool,
    /// The most sets to list or count [default: 10000 to list, 1000000 to count]
    #[arg(long, value_name = "N", requires = "listing")]
    limit: Option<usize>,
    /// For each landmark, name two vertices that would be confused without it
    #[arg(long)]
    explain: bool,
    /// Write the set and a proof that none is smaller, for check-certificate
    #[arg(long, value_name = "PATH", conflicts_with_all = ["max_size", "max_cost", "shard"])]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    method: MethodFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    printer: Printer,
}

#[derive(clap::Args)]
#[command(next_help_heading = "How to solve")]
struct MethodFlags {
    /// The solver [default: auto, or external with --solver]
    #[arg(long, value_parser = PossibleValuesParser::new(Builtin::NAMES.iter().chain(&["external"])))]
    backend: Option<String>,
    /// How pairs become clauses [default: what suits the backend]
    #[arg(long, value_parser = one_of::<Encoding>(Encoding::NAMES))]
    encoding: Option<Encoding>,
    #[arg(long, value_name = "COMMAND", required_if_eq("backend", "external"))]
    #[arg(help = format!("A command with {{model}} and perhaps {{solution}}, or one of: {}", External::presets().join(", ")))]
    solver: Option<String>,
    /// What that solver reads
    #[arg(long, value_name = "FORMAT", requires = "solver", value_parser = one_of::<ModelFormat>(ModelFormat::NAMES))]
    model_format: Option<ModelFormat>,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// With one thread and no time limit, a seed gives the same result every time
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Renumber the vertices by this seed first
    #[arg(long, value_name = "SEED")]
    shuffle: Option<u64>,
    /// Go on from the set of this saved result
    #[arg(long, value_name = "RESULT")]
    start: Option<PathBuf>,
    /// Do part I of N, from 0; merge joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Switch techniques off
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = one_of::<Technique>(Technique::NAMES))]
    without: Vec<Technique>,
}

impl MethodFlags {
    fn options(&self) -> Result<SolveOptions> {
        let mut options = SolveOptions::default();
        match (self.backend.as_deref(), &self.solver) {
            (None | Some("external"), Some(solver)) => {
                options.external = Some(External::new(solver, self.model_format)?)
            }
            (_, Some(_)) => return Err(Error::Usage("--solver goes with --backend external".to_owned())),
            (backend, None) => options.backend = backend.unwrap_or("auto").parse()?,
        }
        (options.encoding, options.threads, options.seed) = (self.encoding, self.threads, self.seed);
        (options.shuffle, options.shard, options.without) = (self.shuffle, self.shard, self.without.clone());
        Ok(options)
    }
}

impl Solve {
    pub fn run(self, stop: &Stop) -> Result<Answer> {
        let mut options = self.method.options()?;
        (options.max_size, options.max_cost, options.limits) = (self.max_size, self.max_cost, self.limits.limits(stop));
        options.all = (self.all || self.count).then(|| self.limit.unwrap_or(if self.all { 10_000 } else { 1_000_000 }));
        let start = self.method.start.as_deref().map(SavedResult::open).transpose()?;
        let answer =
            self.problem.read.for_each(&self.graph, &self.printer.console, stop, |network, is_stream, out| {
                if is_stream && self.certificate.is_some() {
                    return Err(Error::Usage("--certificate needs one graph, and the input holds several".to_owned()));
                }
                let mut options = options.clone();
                options.start = start.as_ref().map(|start| start.landmarks(&network)).transpose()?;
                let problem = self.problem.apply(network)?;
                stop.gently(|| self.solve_one(&problem, options, is_stream, out))
            })?;
        Ok(if self.method.shard.is_some() { Answer::Yes } else { answer })
    }

    fn solve_one(
        &self,
        problem: &Problem,
        mut options: SolveOptions,
        is_stream: bool,
        out: &mut dyn Write,
    ) -> Result<Answer> {
        options.progress = closing_bounds();
        let solution = centroidal::solve(problem, &options)?;
        let mut limits = std::mem::take(&mut options).limits;
        limits.time = limits.time.map(|limit| limit.saturating_sub(solution.elapsed));
        text::warn_about(&solution, problem);
        let certificate =
            self.certificate.as_deref().map(|path| certify(problem, &solution, path, &limits)).transpose()?;
        let explained = solution.landmarks.as_ref().filter(|_| self.explain);
        let purposes = explained.map(|set| explain(problem, set, limits.clone())).transpose()?.flatten();
        let json = || self.json(problem, &solution, purposes.as_deref(), certificate);
        let text = || {
            if is_stream && !self.all && !self.explain {
                text::solution_line(&solution, problem)
            } else {
                self.text(problem, &solution, purposes.as_deref(), is_stream)
            }
        };
        self.printer.print(out, json, text).map(|()| (solution.status != Status::Infeasible).into())
    }

    fn json(
        &self,
        problem: &Problem,
        solution: &Solution,
        purposes: Option<&[Purpose]>,
        certificate: Option<Option<&Path>>,
    ) -> Value {
        let (mut json, network) = (solution.to_json(problem), problem.network());
        let purpose = |purpose: &Purpose| json!({"landmark": network.name(purpose.landmark), "confused": purpose.confused.iter().map(|&vertex| network.name(vertex)).collect_vec()});
        if self.count {
            json["solutions"] = Value::Null;
        }
        if self.explain {
            json["explanation"] = purposes.map(|purposes| purposes.iter().map(purpose).collect_vec()).into();
        }
        if let Some(written) = certificate {
            json["certificate"] = written.map(Path::to_string_lossy).into();
        }
        json
    }

    fn text(&self, problem: &Problem, solution: &Solution, purposes: Option<&[Purpose]>, is_stream: bool) -> String {
        let network = problem.network();
        let mut lines = Vec::from_iter(is_stream.then(|| printable(network.label())));
        lines.push(text::solution(solution, problem));
        lines.extend(
            self.method
                .shard
                .map(|shard| format!("This is shard {shard}; with --json, `centroidal merge` joins the parts.")),
        );
        let purpose = |purpose: &Purpose| {
            vec![network.name(purpose.landmark).to_owned(), text::names(&purpose.confused, network)]
        };
        lines.extend(
            purposes.map(|purposes| text::table(&["Without", "these are confused"], purposes.iter().map(purpose))),
        );
        if let Some(all) = solution.all.as_ref().filter(|_| solution.status == Status::Optimal) {
            let extent = solution
                .stop_reason
                .map_or("complete".to_owned(), |reason| format!("not complete: {}", text::stopped(reason)));
            lines.push(format!("Minimum sets: {} ({extent})", all.sets.len()));
            lines.extend(all.sets.iter().filter(|_| self.all).map(|set| format!("  {}", text::names(set, network))));
            let (in_all, in_none) = all.in_all_and_none(problem);
            lines.extend(all.complete.then(|| {
                format!("In all: {}\nIn none: {}", text::names(&in_all, network), text::names(&in_none, network))
            }));
        }
        lines.join("\n")
    }
}

fn closing_bounds() -> Option<Progress> {
    let (line, started) = (progress_line()?, Instant::now());
    Some(Arc::new(move |lower, upper| {
        if started.elapsed() > QUIET_AT_FIRST {
            line.set_message(format!("{lower} ≤ optimum ≤ {}", text::or_dash(upper)));
            line.tick();
        }
    }))
}

/// The time limit is for finding a set; only Ctrl-C or memory keeps the set found from being explained.
fn explain(problem: &Problem, set: &[Vertex], mut limits: Limits) -> Result<Option<Vec<Purpose>>> {
    limits.time = None;
    match centroidal::explain(problem, set, &limits) {
        Err(Error::Stopped(_)) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// The path, if a certificate was written.
fn certify<'a>(problem: &Problem, solution: &Solution, path: &'a Path, limits: &Limits) -> Result<Option<&'a Path>> {
    let why_not = match solution
        .landmarks
        .as_ref()
        .filter(|_| solution.status == Status::Optimal)
        .map(|set| certificate::certify(problem, set, path, limits))
    {
        None => "there is no proved optimum",
        Some(Err(Error::Stopped(reason))) => text::stopped(reason),
        Some(outcome) => return outcome.map(|()| Some(path)),
    };
    warn("warning", format!("no certificate was written: {why_not}"));
    Ok(None)
}
