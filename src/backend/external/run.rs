//! One run of an outside solver, up to what its output says.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use itertools::Itertools;

use super::External;
use crate::backend::report::{Finding, Report, read_report};
use crate::base::error::{Parsed, Result};
use crate::base::process::{self, Finished, OUTPUT_LIMIT, TemporaryFolder};
use crate::encoding::export::ModelSize;

/// How long a program that is told to stop may take to print its best.
const GRACE: Duration = Duration::from_millis(400);
/// So much of what a failed program said last goes into the error.
const LAST_LINES: usize = 3;
const LONGEST_LINE: usize = 200;

/// The exit codes of the SAT competitions. Others, but for 0, mean a failure.
const SATISFIABLE: i32 = 10;
const UNSATISFIABLE: i32 = 20;
const OPTIMUM_FOUND: i32 = 30;

/// A model that has been written.
pub(crate) struct ModelFile {
    pub path: PathBuf,
    pub size: ModelSize,
    pub sites: usize,
}

/// Fails if the program cannot be started. `folder` is for its solution, and `should_stop` gets its resident bytes.
pub(crate) fn solve(
    program: &External,
    model: &ModelFile,
    folder: &TemporaryFolder,
    mut should_stop: impl FnMut(u64) -> bool,
) -> Result<(Finished, Result<Report>)> {
    let solution_file = folder.path().join("solution.sol");
    let is_flooding = || fs::metadata(&solution_file).is_ok_and(|file| file.len() > OUTPUT_LIMIT as u64);
    let finished = program
        .command(&model.path, &solution_file)
        .and_then(|command| process::run(command, GRACE, |resident| should_stop(resident) || is_flooding()))
        .map_err(|error| program.blame(format!("could not be started: {error}")))?;

    let read = |text: &str| read_report(text, program.format(), model.size.variables as usize, model.sites);
    let printed = || read_outputs(&finished.stdout, &solution_file, read);
    let report = if finished.flooded || is_flooding() {
        Err(format!("flooded its output with more than {} MB", OUTPUT_LIMIT >> 20))
    } else if finished.was_stopped {
        Ok(Report { finding: Finding::Unknown, ..printed().unwrap_or_default() })
    } else {
        judged(printed(), &finished)
    };
    Ok((finished, report.map_err(|cause| program.blame(cause))))
}

fn read_outputs(stdout: &str, solution_file: &Path, read: impl Fn(&str) -> Parsed<Report>) -> Parsed<Report> {
    let mut report = match written(solution_file) {
        // Some programs put the status in one place and the values in the other.
        Some(text) => read(&text).or_else(|fault| read(&format!("{stdout}\n{text}")).or(Err(fault)))?,
        None => read(stdout)?,
    };
    // Gurobi's file has no status, but its log does.
    let is_proved = stdout.lines().any(|line| line.starts_with("Optimal solution found (tolerance 0.00e+00)"));
    if is_proved && report.set.is_some() {
        report.finding = Finding::Optimal;
    }
    Ok(report)
}

fn written(solution: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    fs::File::open(solution).ok()?.take(OUTPUT_LIMIT as u64).read_to_end(&mut bytes).ok()?;
    (!bytes.is_empty()).then(|| String::from_utf8_lossy(&bytes).into_owned())
}

/// The report, if the way that the program ended bears it out.
fn judged(report: Parsed<Report>, finished: &Finished) -> Result<Report, String> {
    let status = finished.status;
    let crash = || format!("crashed ({status}){}", last_words(finished));
    let Some(code) = status.code() else { return Err(crash()) };
    let has_failed = !matches!(code, 0 | SATISFIABLE | UNSATISFIABLE | OPTIMUM_FOUND);
    match report {
        Err(_) if has_failed => Err(crash()),
        Err(fault) => Err(format!("gave no answer that can be read: {}{}", fault.cause, last_words(finished))),
        // A program that cannot read its input may still print "unknown".
        Ok(Report { finding: Finding::Unknown, set: None, .. }) if has_failed => Err(crash()),
        Ok(report) if contradicts(code, &report) => Err(format!("contradicts its answer with its {status}")),
        Ok(report) => Ok(report),
    }
}

fn contradicts(code: i32, report: &Report) -> bool {
    match code {
        SATISFIABLE | OPTIMUM_FOUND => report.finding == Finding::Infeasible,
        UNSATISFIABLE => report.set.is_some(),
        _ => false,
    }
}

fn last_words(finished: &Finished) -> String {
    let said = if finished.stderr.trim().is_empty() { &finished.stdout } else { &finished.stderr };
    let lines = said.lines().map(str::trim).filter(|line| !line.is_empty()).tail(LAST_LINES);
    let words = lines.map(|line| line.chars().take(LONGEST_LINE).collect::<String>()).join(" / ");
    if words.is_empty() { words } else { format!("; it said: {words:?}") }
}
