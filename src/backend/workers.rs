//! Threads at work on a task.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::{Backend, Task};
use crate::base::error::{Error, Result};

pub(crate) type Job = Box<dyn FnOnce(&Task) -> Result<()> + Send>;

/// The widest bitsets take 8 KB each.
const STACK_BYTES: usize = 16 << 20;
const TURN: Duration = Duration::from_millis(20);

/// Runs each job on a thread of its own, and `supervise` on this one, which must return once the task should stop.
///
/// Says whether all threads have ended. They have, unless a MILP solver is overdue by `patience`.
pub(crate) fn work(
    task: &Task,
    jobs: Vec<Job>,
    patience: Option<Duration>,
    supervise: impl FnOnce() -> Result<()>,
) -> Result<bool> {
    let mut running = Workers { task, workers: Vec::new() };
    // Nothing is sent: the channel closes when the last job ends.
    let (at_work, all_back) = mpsc::channel::<()>();
    for job in jobs {
        let (task, at_work) = (task.clone(), at_work.clone());
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let _at_work = at_work;
            run(job, &task)
        });
        running.workers.push(worker.map_err(|error| Error::io("a new thread", error))?);
    }
    drop(at_work);
    supervise()?;
    // A solver that meets a limit may still hand in its best set, so the task stays open until all are back.
    while let Some(patience) = patience
        && all_back.recv_timeout(TURN) == Err(RecvTimeoutError::Timeout)
    {
        if task.deadline().is_overdue(patience) && task.bounds().findings().has_milp {
            running.workers.clear();
            return Ok(false);
        }
    }
    while let Some(worker) = running.workers.pop() {
        worker.join().unwrap_or_else(|_| Err(crashed()))?;
    }
    Ok(true)
}

/// After an early return, or a panic in a user's callback, no job may go on for ever.
struct Workers<'a> {
    task: &'a Task,
    workers: Vec<JoinHandle<Result<()>>>,
}

impl Drop for Workers<'_> {
    fn drop(&mut self) {
        self.task.bounds().end();
        for worker in self.workers.drain(..) {
            _ = worker.join();
        }
    }
}

/// A failure ends the task, and counts only if the task was still open.
fn run(job: Job, task: &Task) -> Result<()> {
    match catch_unwind(AssertUnwindSafe(|| job(task))).unwrap_or_else(|_| Err(crashed())) {
        Err(Error::Stopped(reason)) => _ = task.deadline().stop(reason),
        Err(error) if !task.bounds().is_done() => {
            task.bounds().end();
            return Err(error);
        }
        Ok(()) | Err(_) => {}
    }
    Ok(())
}

fn crashed() -> Error {
    Error::Solver("a solver crashed".to_owned())
}

/// Advances one backend until the task stops.
pub(crate) fn drive(
    task: &Task,
    backend: &mut dyn Backend,
    mut between_turns: impl FnMut() -> Result<()>,
) -> Result<()> {
    while !task.should_stop() {
        backend.advance(task, TURN)?;
        between_turns()?;
    }
    Ok(())
}
