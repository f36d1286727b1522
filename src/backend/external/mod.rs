//! Any solver program as a backend: write the model, run the program, and believe nothing that can be checked.

mod command;
mod milp_output;
pub(crate) mod output;
pub(crate) mod report;
mod sat_output;

use std::fs;
use std::io::Read;
use std::path::Path;
use std::time::Duration;

pub use command::External;
use output::read_report;
use report::{Claim, Report};

use super::task::Goal;
use super::{Backend, Task};
use crate::base::error::StopReason;
use crate::base::error::{Error, Result};
use crate::base::output::{temporary_folder, write_file};
use crate::base::process::{self, Finished, OUTPUT_LIMIT};
use crate::base::wording::quoted;
use crate::encoding::Encoding;
use crate::encoding::export::{ExportOptions, Model, ModelFormat};
use crate::problem::Cost;

/// How long a program that is told to stop may take to print its best.
const GRACE: Duration = Duration::from_millis(400);

pub(crate) struct ExternalBackend<'a> {
    program: &'a External,
    encoding: Encoding,
    has_found_a_set: bool,
}

impl<'a> ExternalBackend<'a> {
    pub fn new(program: &'a External, encoding: Encoding) -> Self {
        Self { program, encoding, has_found_a_set: false }
    }

    fn blame(&self, cause: impl std::fmt::Display) -> Error {
        Error::Solver(format!("the solver {} {cause}", quoted(self.program.name())))
    }

    /// One run, on sets that cost at most `most`. Keeps the set it gives, and returns its claim with that set's cost.
    fn ask(&mut self, task: &Task, most: Option<Cost>) -> Result<(Claim, Option<Cost>)> {
        let (instance, report) = (task.instance(), self.run(task, most)?);
        let Some(set) = &report.set else { return Ok((report.claim, None)) };
        let cost = instance.cost(set);
        report.check_objective(cost).map_err(|fault| self.blame(format!("lied: {}", fault.cause)))?;
        if set.is_empty() || instance.with_fixed(set).len() > set.len() || !task.try_set(set).is_empty() {
            return Err(self.blame("lied: its set does not locate"));
        }
        if most.is_some_and(|most| cost > most) {
            return Err(self.blame("lied: its set is past the bound in the model"));
        }
        self.has_found_a_set = true;
        Ok((report.claim, Some(cost)))
    }

    fn run(&self, task: &Task, most: Option<Cost>) -> Result<Report> {
        let (instance, format) = (task.instance(), self.program.format());
        let folder = temporary_folder()?;
        let (model, solution) =
            (folder.path().join("model").with_extension(format.extension()), folder.path().join("solution.sol"));
        let options = ExportOptions {
            encoding: Some(self.encoding),
            max_cost: most.map(|most| instance.problem.amount(most)),
            ..ExportOptions::new(format)
        };
        let size =
            write_file(&model, |out| Model::new(instance, &options, task.deadline())?.write(&instance.problem, out))?;
        task.note_model_size(size);

        let is_flooding = || fs::metadata(&solution).is_ok_and(|file| file.len() > OUTPUT_LIMIT as u64);
        let should_stop =
            |resident: u64| task.deadline().reserve(resident).is_err() || task.should_stop() || is_flooding();
        let finished =
            self.program.command(&model, &solution).and_then(|command| process::run(command, GRACE, should_stop));
        let finished = finished.map_err(|error| self.blame(format!("could not be started: {error}")))?;
        if finished.flooded || is_flooding() {
            return Err(self.blame(format!("flooded its output with more than {} MB", OUTPUT_LIMIT >> 20)));
        }
        let read = |text: &str| read_report(text, format, size.variables as usize, instance.site_count());
        // Some programs put the status in one place and the values in the other.
        let report = match written(&solution) {
            Some(text) => read(&text).or_else(|fault| read(&format!("{}\n{text}", finished.stdout)).or(Err(fault))),
            None => read(&finished.stdout),
        };
        // Gurobi's file has no status, but its log does.
        let log_says = |start: &str| finished.stdout.lines().any(|line| line.starts_with(start));
        let is_proved = log_says("Optimal solution found (tolerance 0.00e+00)");
        let report = report.map(|report| {
            if is_proved && report.set.is_some() { Report { claim: Claim::Optimal, ..report } } else { report }
        });
        match report {
            _ if finished.was_stopped => Ok(Report { claim: Claim::Unknown, ..report.unwrap_or_default() }),
            _ if finished.status.code().is_none() => Err(self.crash(&finished)),
            Ok(report) if contradicts(&finished, &report) => {
                Err(self.blame(format!("contradicts its answer with its {}", finished.status)))
            }
            Ok(report) => Ok(report),
            Err(_) if !matches!(finished.status.code(), Some(0 | 10 | 20 | 30)) => Err(self.crash(&finished)),
            Err(fault) => Err(self.blame(format!("gave no answer that can be read: {}", fault.cause))),
        }
    }

    fn crash(&self, finished: &Finished) -> Error {
        let last_words = [&finished.stderr, &finished.stdout]
            .into_iter()
            .find_map(|text| text.lines().rfind(|line| !line.trim().is_empty()));
        self.blame(format!(
            "crashed ({}){}",
            finished.status,
            last_words.map(|line| format!(": {}", quoted(line))).unwrap_or_default()
        ))
    }

    /// A SAT solver says only yes or no, so it is asked for ever cheaper sets.
    fn decide(&mut self, task: &Task) -> Result<()> {
        let (lower, highest) = (task.lower_bound(), task.cutoff() - 1);
        let halves = task.spec().goal == Goal::Minimum && !task.instance().has_unit_costs();
        let most = if halves { lower + (highest - lower).div_ceil(2) } else { highest };
        match self.ask(task, Some(most))? {
            (_, Some(_)) => {}
            (Claim::Infeasible, _) => {
                // "No" cannot be checked, but a solver that says it of the set we hold is caught.
                if !self.has_found_a_set && self.ask(task, task.best_cost())?.0 == Claim::Infeasible {
                    return Err(
                        self.blame("lied: it says that a model is unsatisfiable, and a verified set satisfies it")
                    );
                }
                task.raise_lower_bound(most + 1);
            }
            _ => _ = task.deadline().stop(StopReason::SolverGaveUp),
        }
        Ok(())
    }

    fn optimise(&mut self, task: &Task) -> Result<()> {
        match self.ask(task, None)? {
            (Claim::Infeasible, _) => {
                return Err(self.blame("lied: it says that there is no set, and we hold a verified one"));
            }
            (Claim::Optimal, cost) if cost > task.best_cost() => {
                return Err(self.blame("lied: it calls a set optimal, and we hold a better one"));
            }
            (Claim::Optimal, Some(cost)) => task.raise_lower_bound(cost),
            _ => _ = task.deadline().stop(StopReason::SolverGaveUp),
        }
        Ok(())
    }
}

fn written(solution: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    fs::File::open(solution).ok()?.take(OUTPUT_LIMIT as u64).read_to_end(&mut bytes).ok()?;
    (!bytes.is_empty()).then(|| String::from_utf8_lossy(&bytes).into_owned())
}

/// By convention 10 and 30 mean that there is a model, and 20 that there is none. Other codes say nothing.
fn contradicts(finished: &Finished, report: &Report) -> bool {
    match finished.status.code() {
        Some(10 | 30) => report.claim == Claim::Infeasible,
        Some(20) => report.set.is_some(),
        _ => false,
    }
}

impl Backend for ExternalBackend<'_> {
    fn name(&self) -> &str {
        "external"
    }

    fn advance(&mut self, task: &Task, _effort: Duration) -> Result<()> {
        if self.program.format() == ModelFormat::Cnf { self.decide(task) } else { self.optimise(task) }
    }
}
