//! Threads at work on a task. They have all ended when [`work`] returns.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;
use std::time::Duration;

use super::{Backend, Task};
use crate::base::error::{Error, Result};

pub(crate) type Job = Box<dyn FnOnce(&Task) -> Result<()> + Send>;

/// The widest bitsets take 8 KB each.
const STACK_BYTES: usize = 16 << 20;
const TURN: Duration = Duration::from_millis(20);

/// Runs each job on a thread of its own, and `supervise` on this one, which must return once the task should stop.
pub(crate) fn work(task: &Task, jobs: Vec<Job>, supervise: impl FnOnce() -> Result<()>) -> Result<()> {
    thread::scope(|scope| {
        // An early return, or a panic in a user's callback, must not wait for jobs that would go on for ever.
        let _ends = EndsTask(task);
        let mut workers = Vec::new();
        for job in jobs {
            let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || run(job, task));
            workers.push(worker.map_err(|error| Error::io("a new thread", error))?);
        }
        supervise()?;
        // A solver that meets a limit may still hand in its best set, so the task stays open until all are back.
        workers.into_iter().try_for_each(|worker| worker.join().unwrap_or_else(|_| Err(crashed())))
    })
}

struct EndsTask<'a>(&'a Task);

impl Drop for EndsTask<'_> {
    fn drop(&mut self) {
        self.0.bounds().end();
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
