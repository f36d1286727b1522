//! What the calling thread does while the backends work: it reports progress, verifies sets and keeps the time.

use std::time::Duration;

use super::checker::Checker;
use super::options::{SolveOptions, thread_count};
use super::solution::Verified;
use crate::backend::workers::{Workers, drive};
use crate::backend::{Backend, Builtin, Task};
use crate::base::error::{Error, Result};

const BETWEEN_LOOKS: Duration = Duration::from_millis(20);
/// How long a solver that is told to stop may take to hand in its best set.
const LAST_CALL: Duration = Duration::from_millis(100);

pub(crate) struct Supervisor<'a> {
    task: &'a Task,
    options: &'a SolveOptions,
    checker: Checker,
}

impl<'a> Supervisor<'a> {
    pub fn new(task: &'a Task, options: &'a SolveOptions) -> Self {
        Self { task, options, checker: Checker::default() }
    }

    pub fn run_builtin(&mut self, backend: Builtin) -> Result<()> {
        let task = self.task;
        if task.should_stop() {
            return Ok(());
        }
        let workers =
            Workers::start(task, backend.jobs(task, self.options.encoding, || thread_count(self.options.threads))?)?;
        while !task.should_stop() {
            self.look().inspect_err(|_| task.end())?;
            task.wait(task.deadline().time_left().map_or(BETWEEN_LOOKS, |left| left.min(BETWEEN_LOOKS)));
        }
        // HiGHS must not be at work when the process ends.
        workers.dismiss(if task.is_done() && !cfg!(feature = "highs") { Duration::ZERO } else { LAST_CALL });
        Ok(())
    }

    pub fn run_here(&mut self, backend: &mut dyn Backend) -> Result<()> {
        self.look()?;
        match drive(self.task, backend, || self.look()) {
            Err(Error::Stopped(reason)) => _ = self.task.deadline().stop(reason),
            outcome => outcome?,
        }
        Ok(())
    }

    /// Ends the task, and gives its best set that could be verified in time.
    pub fn finish(self) -> Result<Option<Verified>> {
        self.task.end();
        if let Some(failure) = self.task.findings().failure.take() {
            return Err(failure);
        }
        self.checker.finish(self.task)
    }

    fn look(&mut self) -> Result<()> {
        let (task, problem) = (self.task, &self.task.instance().problem);
        if let Some(progress) = &self.options.progress {
            progress(
                problem.amount(task.lower_bound().min(task.cutoff())),
                task.best_cost().map(|cost| problem.amount(cost)),
            );
        }
        self.checker.keep_up(task)
    }
}
