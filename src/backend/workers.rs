//! Threads at work on a task.
//!
//! They are not joined unless they end promptly: a solver that is slow to stop, or to free its memory, must not hold
//! up the answer.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use super::{Backend, Task};
use crate::base::error::{Error, Result};

pub(crate) type Job = Box<dyn FnOnce(&Task) -> Result<()> + Send>;

/// The widest bitsets take 8 KB each.
const STACK_BYTES: usize = 16 << 20;
const TURN: Duration = Duration::from_millis(20);

pub(crate) struct Workers {
    /// Never gets a message; it closes when the last job has ended.
    ended: Receiver<()>,
}

impl Workers {
    pub fn start(task: &Task, jobs: Vec<Job>) -> Result<Self> {
        let (at_work, ended) = mpsc::channel();
        for job in jobs {
            let (shared, at_work) = (task.clone(), at_work.clone());
            let work = move || {
                let outcome = catch_unwind(AssertUnwindSafe(|| job(&shared)));
                outcome
                    .unwrap_or_else(|_| Err(Error::Solver("a solver crashed".to_owned())))
                    .unwrap_or_else(|error| shared.fail(error));
                drop(at_work);
            };
            thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn(work)
                .map_err(|error| Error::io("a new thread", error))
                .inspect_err(|_| task.end())?;
        }
        Ok(Self { ended })
    }

    /// Waits up to `most` for the jobs to end.
    pub fn dismiss(self, most: Duration) {
        self.ended.recv_timeout(most).unwrap_or_default();
    }
}

/// Advances one backend until the task stops.
pub(crate) fn drive(
    task: &Task,
    backend: &mut dyn Backend,
    mut between_turns: impl FnMut() -> Result<()>,
) -> Result<()> {
    let task = task.held_by(backend.name());
    while !task.should_stop() {
        backend.advance(&task, TURN)?;
        between_turns()?;
    }
    Ok(())
}
