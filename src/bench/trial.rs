//! One contender on one graph, in a process of its own.

use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use serde_json::Value;

use super::record::{Outcome, Run};
use super::suite::{Contender, Entry, Suite};
use crate::base::error::StopReason;
use crate::base::error::{Error, Result};
use crate::base::output::{temporary_folder, write_file};
use crate::base::process::{self, Finished, filled, split_words};
use crate::io::read::Format;
use crate::io::record::named_vertices;
use crate::io::write::write;
use crate::problem::Problem;
use crate::problem::verify::verify;

/// Our own command keeps its limits itself, and is stopped from outside only this much later.
const OVERTIME: Duration = Duration::from_secs(2);
/// Enough for our own command to stop an outside solver in its turn.
const GRACE: Duration = Duration::from_millis(900);

pub(super) struct Trial<'a> {
    pub suite: &'a Suite,
    pub entry: &'a Entry,
    pub problem: &'a Problem,
    pub contender: &'a Contender,
}

impl Trial<'_> {
    /// `None` if it was cancelled.
    pub fn run(&self, mut run: Run, program: &Path, cancel: &AtomicBool) -> Result<Option<Run>> {
        let folder = temporary_folder()?;
        let command = match &self.contender.command {
            Some(command) => self.foreign_command(command, &folder.path().join("graph.gr"))?,
            None => self.own_command(program, &run),
        };
        let (program, memory) =
            (command.get_program().display().to_string(), self.suite.memory_limit_mb.map(|limit| limit << 20));
        let (deadline, mut stop) = (Instant::now() + Duration::from_secs_f64(self.suite.time_limit) + OVERTIME, None);
        let finished = process::run(command, GRACE, |resident| {
            let reasons = [
                (cancel.load(Relaxed), StopReason::Interrupted),
                (memory.is_some_and(|limit| resident > limit), StopReason::MemoryLimit),
                (Instant::now() > deadline, StopReason::TimeLimit),
            ];
            stop = reasons.into_iter().find_map(|(applies, reason)| applies.then_some(reason));
            stop.is_some()
        });
        let finished = finished.map_err(|error| Error::io(program, error))?;
        if cancel.load(Relaxed) {
            return Ok(None);
        }
        run.solver_version = self.contender.external()?.and_then(|solver| solver.version());
        Ok(Some(self.judged(run, &finished, stop)))
    }

    fn own_command(&self, program: &Path, run: &Run) -> Command {
        let (entry, contender) = (self.entry, self.contender);
        let flags = [
            ("backend", contender.solver.as_ref().map(|_| "external".to_owned()).or(contender.backend.clone())),
            ("encoding", contender.encoding.clone()),
            ("solver", contender.solver.clone()),
            ("model-format", contender.model_format.clone()),
            ("without", (!contender.without.is_empty()).then(|| contender.without.join(","))),
            ("threads", run.threads.map(|threads| threads.to_string())),
            ("time-limit", Some(run.time_limit.to_string())),
            ("memory-limit", self.suite.memory_limit_mb.map(|limit| limit.to_string())),
            ("seed", Some(run.repeat.to_string())),
            ("shuffle", entry.shuffle.map(|seed| seed.to_string())),
            ("parameter", entry.parameter.clone()),
            ("weight", entry.weight.clone()),
        ];
        let mut command = Command::new(program);
        command
            .args(["solve", "--json"])
            .args(flags.into_iter().filter_map(|(flag, value)| Some(format!("--{flag}={}", value?))));
        command.arg("--").arg(&entry.path);
        command
    }

    /// Another program gets the graph in one plain format, whatever the suite's file is.
    fn foreign_command(&self, command: &str, graph: &Path) -> Result<Command> {
        let shuffled = self.entry.shuffle.map(|seed| self.problem.shuffled(seed).0);
        write_file(graph, |out| write(shuffled.as_ref().unwrap_or(self.problem).network(), Format::Gr, out))?;
        Ok(filled(&split_words(command)?, &[("{graph}", graph)]))
    }

    fn judged(&self, mut run: Run, finished: &Finished, stop: Option<StopReason>) -> Run {
        let result: Value =
            finished.stdout.lines().last().and_then(|line| serde_json::from_str(line).ok()).unwrap_or_default();
        (run.wall_seconds, run.cpu_seconds, run.peak_bytes) =
            (finished.wall.as_secs_f64(), finished.cpu.as_secs_f64(), finished.peak_bytes);
        run.seconds =
            result["seconds"].as_f64().filter(|_| self.contender.command.is_some()).unwrap_or(run.wall_seconds);
        run.dimension = result["dimension"].as_u64();
        (run.lower_bound, run.upper_bound) =
            (result["lower_bound"].as_u64().or(run.dimension), result["upper_bound"].as_u64().or(run.dimension));
        (run.landmarks, run.model_size) = (result["landmarks"].clone(), result["model_size"].clone());
        let stop = stop.or_else(|| result["stop_reason"].as_str()?.parse().ok());
        (run.outcome, run.message) = match (self.fault(&run, &result), stop) {
            (Some(fault), _) => (Outcome::Wrong, Some(fault)),
            (_, Some(StopReason::MemoryLimit)) => (Outcome::MemoryLimit, None),
            _ if stop == Some(StopReason::TimeLimit) || run.seconds > run.time_limit => (Outcome::TimeLimit, None),
            _ if run.dimension.is_some() => (Outcome::Solved, None),
            _ => {
                let message = finished
                    .stderr
                    .lines()
                    .last()
                    .map_or_else(|| format!("no optimum; {}", finished.status), str::to_owned);
                (if message.contains(" lied: ") { Outcome::Wrong } else { Outcome::Failed }, Some(message))
            }
        };
        run
    }

    fn fault(&self, run: &Run, result: &Value) -> Option<String> {
        let network = self.problem.network();
        let set = if self.contender.command.is_some() {
            self.numbered_set(&result["basis"])
        } else {
            named_vertices(&run.landmarks, network, 1).ok()
        };
        if set.is_some_and(|set| {
            Some(set.len() as u64) != run.upper_bound
                || !verify(self.problem, &set).is_ok_and(|verdict| verdict.locating)
        }) {
            return Some("its set does not locate, or has another size than it says".to_owned());
        }
        let known = self.entry.optimum?;
        (run.lower_bound > Some(known) || run.upper_bound.is_some_and(|upper| upper < known))
            .then(|| format!("it contradicts the known optimum {known}"))
    }

    /// A `command` gives its `basis` by the numbers, from 1, of the file that it got.
    fn numbered_set(&self, basis: &Value) -> Option<Vec<usize>> {
        let old_numbers = self
            .entry
            .shuffle
            .map_or_else(|| (0..self.problem.network().vertex_count()).collect(), |seed| self.problem.shuffled(seed).1);
        let vertex = |number: &Value| old_numbers.get((number.as_u64()? as usize).checked_sub(1)?).copied();
        Some(basis.as_array()?.iter().map(|number| vertex(number).unwrap_or(usize::MAX)).collect())
    }
}
