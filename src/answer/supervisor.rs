//! What the calling thread does while the backends work: it reports progress, verifies sets and keeps the time.

use std::time::{Duration, Instant};

use super::options::{SolveOptions, thread_count};
use super::solution::Verified;
use crate::backend::crew::{Crew, drive};
use crate::backend::{Backend, Builtin, Task};
use crate::support::error::{Error, Result};

const BETWEEN_LOOKS: Duration = Duration::from_millis(20);
/// How long a solver that is told to stop may take to hand in its best set.
const LAST_CALL: Duration = Duration::from_millis(100);
/// Below this many landmarks times edges and vertices, verifying is always quick.
const QUICK_TO_VERIFY: usize = 10_000_000;
/// After a stop there is this long to verify the newest set. If that is too short, an earlier one is given.
const VERIFYING_AFTER_STOP: Duration = Duration::from_millis(400);

pub(super) struct Supervisor<'a> {
    task: &'a Task,
    options: &'a SolveOptions,
    verified: Option<Verified>,
    took: Duration,
    next_due: Instant,
}

impl<'a> Supervisor<'a> {
    pub fn new(task: &'a Task, options: &'a SolveOptions) -> Self {
        Self { task, options, verified: None, took: Duration::ZERO, next_due: Instant::now() + Duration::from_secs(1) }
    }

    pub fn run_builtin(&mut self, backend: Builtin) -> Result<()> {
        let task = self.task;
        if task.should_stop() {
            return Ok(());
        }
        let crew =
            Crew::start(task, backend.jobs(task, self.options.encoding, || thread_count(self.options.threads))?)?;
        while !task.should_stop() {
            self.look().inspect_err(|_| task.end())?;
            task.wait(task.watch().time_left().map_or(BETWEEN_LOOKS, |left| left.min(BETWEEN_LOOKS)));
        }
        // HiGHS must not be at work when the process ends.
        crew.dismiss(if task.is_done() && !cfg!(feature = "highs") { Duration::ZERO } else { LAST_CALL });
        Ok(())
    }

    pub fn run_here(&mut self, backend: &mut dyn Backend) -> Result<()> {
        self.look()?;
        match drive(self.task, backend, || self.look()) {
            Err(Error::Stopped(reason)) => _ = self.task.watch().stop(reason),
            outcome => outcome?,
        }
        Ok(())
    }

    /// Ends the task, and gives its best set that could be verified in time.
    pub fn finish(mut self) -> Result<Option<Verified>> {
        let was_stopped = !self.task.is_done();
        self.task.end();
        if let Some(failure) = self.task.findings().failure.take() {
            return Err(failure);
        }
        if !was_stopped || self.took < VERIFYING_AFTER_STOP {
            self.verify()?;
        }
        Ok(self.verified)
    }

    fn look(&mut self) -> Result<()> {
        let (task, problem) = (self.task, &self.task.instance().problem);
        if let Some(progress) = &self.options.progress {
            progress(
                problem.amount(task.lower_bound().min(task.cutoff())),
                task.best_cost().map(|cost| problem.amount(cost)),
            );
        }
        let size = task.findings().best.as_ref().map_or(0, Vec::len)
            * (problem.network().vertex_count() + problem.network().edge_count());
        let left = task.watch().time_left().unwrap_or(Duration::MAX);
        let is_last_chance = left < 2 * self.took;
        if size > QUICK_TO_VERIFY && left > self.took && (is_last_chance || Instant::now() >= self.next_due) {
            self.verify()?;
        }
        Ok(())
    }

    fn verify(&mut self) -> Result<()> {
        let (instance, started) = (self.task.instance(), Instant::now());
        let Some(best) = self.task.best().map(|best| instance.vertices(&best)) else { return Ok(()) };
        if self.verified.as_ref().is_none_or(|verified| verified.landmarks() != best) {
            self.verified = Some(Verified::new(&instance.problem, &best, "the backend")?);
            self.took = started.elapsed();
            self.next_due = Instant::now() + 10 * self.took;
        }
        Ok(())
    }
}
