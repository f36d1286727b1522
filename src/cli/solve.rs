//! `solve`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use centroidal::backend::External;
use centroidal::input::SavedResult;
use centroidal::output::{Json, check_writable, printable, write_file};
use centroidal::{
    Checkpoint, Deadline, Decimal, Error, Limits, Problem, Progress, Purpose, Remedy, Result, Solution, SolveOptions,
    Status, StopReason, certificate,
};
use itertools::Itertools;
use serde::Serialize;

use super::console::{Printer, QUIET_AT_FIRST, progress_line, warn};
use super::flags::{LimitFlags, decimal};
use super::method_flags::MethodFlags;
use super::problem_flags::ProblemFlags;
use super::stop::Stop;
use super::{Answer, text};

const MOST_LISTED: usize = 10_000;
const MOST_COUNTED: usize = 1_000_000;
/// Even where solving has used up the time limit.
const TIME_TO_EXPLAIN: Duration = Duration::from_millis(600);
const TIME_FOR_REMEDIES: Duration = Duration::from_secs(20);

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
    #[arg(long, group = "listing", conflicts_with_all = ["max_size", "max_cost", "shard"])]
    all: bool,
    /// Count the minimum sets
    #[arg(long, group = "listing", conflicts_with_all = ["max_size", "max_cost", "shard"])]
    count: bool,
    /// The most sets to list or count [default: 10000 to list, 1000000 to count]
    #[arg(long, value_name = "N", requires = "listing")]
    limit: Option<usize>,
    /// For each landmark, name two vertices that would be confused without it
    #[arg(long)]
    explain: bool,
    /// Write a proof of the optimum, or that there is no set within the bound, for check-certificate
    #[arg(long, value_name = "PATH", conflicts_with = "shard")]
    certificate: Option<PathBuf>,
    /// Save the state here on the way, and go on from it if it is there
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// For a plan within a budget, take `centroidal place`
    #[arg(long, value_name = "K", hide = true)]
    budget: Option<String>,
    /// Exit with status 3 if the outside solver says something untrue
    #[arg(long, hide = true)]
    blame: bool,
    #[command(flatten)]
    method: MethodFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    printer: Printer,
}

/// All that was found out about one graph.
struct Solved<'a> {
    problem: &'a Problem,
    solution: Solution,
    purposes: Option<Vec<Purpose>>,
    is_certified: bool,
    /// Where no set locates.
    remedies: Option<Vec<Remedy>>,
}

#[derive(Serialize)]
struct PurposeRecord<'a> {
    landmark: &'a str,
    confused: Vec<String>,
}

impl Solve {
    pub fn run(self, stop: &Stop) -> Result<Answer> {
        if let Some(budget) = &self.budget {
            return Err(Error::Usage(format!(
                "solve finds the fewest landmarks that locate; for the best within a budget, run `centroidal place GRAPH --budget {budget}`"
            )));
        }
        let limit = self.limit.unwrap_or(if self.all { MOST_LISTED } else { MOST_COUNTED });
        let options = self
            .method
            .options()?
            .with_max_size(self.max_size)
            .with_max_cost(self.max_cost)
            .with_all((self.all || self.count).then_some(limit))
            .with_limits(self.limits.limits(stop));
        match self.solve_all(&options, stop) {
            Err(error) if self.blame && options.external.as_ref().is_some_and(External::was_refuted) => {
                warn("error", error);
                Ok(Answer::Refuted)
            }
            outcome => outcome,
        }
    }

    fn solve_all(&self, options: &SolveOptions, stop: &Stop) -> Result<Answer> {
        let start = self.method.start.as_deref().map(SavedResult::open).transpose()?;
        let outputs = [self.certificate.as_deref(), self.checkpoint.as_deref(), self.printer.console.file()];
        if !outputs.into_iter().flatten().filter_map(|path| std::path::absolute(path).ok()).all_unique() {
            return Err(Error::Usage("two of --certificate, --checkpoint and --output name the same file".to_owned()));
        }
        if let Some(path) = &self.certificate {
            check_writable(path)?;
        }
        let options = options.clone().with_checkpoint(self.checkpoint.as_deref().map(Checkpoint::open).transpose()?);
        // The result is worth having without its certificate, so that failure waits until the result is written.
        let mut late_failure = None;
        let answer = self.problem.read.for_each(
            &self.graph,
            &self.printer.console,
            stop,
            &options.limits,
            |network, is_stream, limits, out| {
                if is_stream && self.certificate.is_some() {
                    return Err(Error::Usage("--certificate needs one graph, and the input holds several".to_owned()));
                }
                let start = start.as_ref().map(|start| start.landmarks(&network)).transpose()?;
                let problem = self.problem.apply(network)?;
                stop.gently(|| {
                    let deadline = Deadline::start(&limits);
                    let mut solved = self.solve_one(&problem, options.clone().with_start(start).with_limits(limits))?;
                    if solved.solution.lower_bound.is_none() {
                        let limits = deadline.limits_left();
                        let time = limits.time.unwrap_or(TIME_FOR_REMEDIES).min(TIME_FOR_REMEDIES);
                        solved.remedies = Some(centroidal::remedies(&problem, &limits.with_time(time))?);
                    }
                    if self.explain {
                        solved.explain(deadline.limits_left())?;
                    }
                    if let Some(path) = &self.certificate {
                        late_failure = solved.certify(path, &deadline.limits_left()).err();
                    }
                    self.print(&solved, is_stream, out)
                })
            },
        );
        late_failure.map_or(answer, Err)
    }

    fn solve_one<'a>(&self, problem: &'a Problem, mut options: SolveOptions) -> Result<Solved<'a>> {
        options.progress = closing_bounds();
        let solution = centroidal::solve(problem, &options)?;
        options.progress = None;
        text::warn_about(&solution, problem);
        if options.external.is_some()
            && let Some(reason) = solution.stop_reason.filter(|&reason| reason != StopReason::MemoryLimit)
            && solution.doubt.is_none()
            && !solution.rests_on_outside_solver()
        {
            warn("warning", format!("the outside solver did not finish: {}", text::stopped(reason)));
        }
        Ok(Solved { problem, solution, purposes: None, is_certified: false, remedies: None })
    }

    fn print(&self, solved: &Solved, is_stream: bool, out: &mut dyn Write) -> Result<Answer> {
        let text = || {
            if is_stream && !self.all && !self.explain {
                text::solution_line(&solved.solution, solved.problem)
            } else {
                self.text(solved, is_stream)
            }
        };
        let printed = self.printer.print(out, || self.json(solved), text);
        let is_one_of_many = is_stream || self.method.shard.is_some();
        Answer::yes_if(is_one_of_many || solved.solution.status != Status::Infeasible).after(printed)
    }

    fn json(&self, solved: &Solved) -> Json {
        let network = solved.problem.network();
        let mut json = solved.solution.json(solved.problem);
        if self.count {
            json = json.with("solutions", ());
        }
        if self.explain {
            let record = |purpose: &Purpose| PurposeRecord {
                landmark: network.name(purpose.landmark),
                confused: network.names_of(&purpose.confused),
            };
            json = json.with("explanation", solved.purposes.as_ref().map(|all| all.iter().map(record).collect_vec()));
        }
        if let Some(remedies) = &solved.remedies {
            json = json.with("remedies", remedies.iter().map(Remedy::json).collect_vec());
        }
        if let Some(path) = &self.certificate {
            json = json.with("certificate", solved.is_certified.then(|| path.to_string_lossy()));
        }
        json
    }

    fn text(&self, solved: &Solved, is_stream: bool) -> String {
        let Solved { problem, solution, purposes, .. } = solved;
        let network = problem.network();
        let mut lines = Vec::new();
        if is_stream {
            lines.push(printable(network.label()));
        }
        lines.push(text::solution(solution, problem));
        lines.extend(solved.remedies.as_deref().and_then(text::remedies));
        if let Some(shard) = self.method.shard {
            lines.push(format!("This is shard {shard}; with --json, `centroidal merge` joins the parts."));
        }
        if let Some(purposes) = purposes {
            let row = |purpose: &Purpose| {
                vec![network.name(purpose.landmark).to_owned(), text::names(&purpose.confused, network)]
            };
            lines.push(text::table(&["Without", "these are confused"], purposes.iter().map(row)));
        }
        if let Some(all) = solution.all.as_ref().filter(|_| solution.status == Status::Optimal) {
            let extent = solution
                .stop_reason
                .map_or("complete".to_owned(), |reason| format!("not complete: {}", text::stopped(reason)));
            lines.push(format!("Minimum sets: {} ({extent})", all.sets.len()));
            if self.all {
                lines.extend(all.sets.iter().map(|set| format!("  {}", text::names(set, network))));
            }
            if all.complete {
                let (in_all, in_none) = all.in_all_and_none(problem);
                lines.push(format!("In all: {}", text::names(&in_all, network)));
                lines.push(format!("In none: {}", text::names(&in_none, network)));
            }
        }
        lines.join("\n")
    }
}

impl Solved<'_> {
    fn explain(&mut self, limits: Limits) -> Result<()> {
        let Some(set) = &self.solution.landmarks else { return Ok(()) };
        let time = limits.time.map(|left| left.max(TIME_TO_EXPLAIN));
        match centroidal::explain(self.problem, set, &limits.with_time(time)) {
            Err(Error::Stopped(reason)) => {
                warn("warning", format!("the set is not explained: {}", text::stopped(reason)))
            }
            outcome => self.purposes = Some(outcome?),
        }
        Ok(())
    }

    fn certify(&mut self, path: &Path, limits: &Limits) -> Result<()> {
        if ![Status::Optimal, Status::Infeasible].contains(&self.solution.status) {
            warn("warning", "no certificate was written: there is no proved optimum");
            return Ok(());
        }
        match write_file(path, |out| certificate::certify_solution(self.problem, &self.solution, out, limits)) {
            Ok(()) => self.is_certified = true,
            Err(Error::Stopped(reason)) => {
                warn("warning", format!("no certificate was written: {}", text::stopped(reason)))
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }
}

fn closing_bounds() -> Option<Progress> {
    let line = progress_line()?;
    let started = Instant::now();
    Some(Arc::new(move |lower, upper| {
        if started.elapsed() > QUIET_AT_FIRST {
            line.set_message(format!("{lower} ≤ optimum ≤ {}", text::or_dash(upper)));
            line.tick();
        }
    }))
}
