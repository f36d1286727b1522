//! Verifying the best set in time.
//!
//! On a large graph that takes seconds, which a stop cannot wait for. So sets are verified along the way, on a thread
//! that can be left behind, and a stop gives the newest one that has passed.

use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use super::solution::Verified;
use crate::backend::Task;
use crate::base::error::{Error, Result};
use crate::graph::Vertex;

/// Below this many landmarks times edges and vertices, verifying is always quick.
const QUICK: usize = 8_000_000;
const PATIENCE_AFTER_STOP: Duration = Duration::from_millis(700);
const BETWEEN_LOOKS: Duration = Duration::from_millis(10);
/// Verifying along the way takes one part of the time in this many.
const SHARE: u32 = 8;

#[derive(Default)]
pub(crate) struct Checker {
    verified: Option<Verified>,
    under_way: Option<Receiver<Result<Verified>>>,
    started: Option<Instant>,
    took: Duration,
}

impl Checker {
    pub fn keep_up(&mut self, task: &Task) -> Result<()> {
        self.collect(Duration::ZERO)?;
        let is_last_chance = task.deadline().time_left().is_some_and(|left| left < 2 * self.took);
        let is_due = is_last_chance || self.started.is_none_or(|started| started.elapsed() > SHARE * self.took);
        match is_due.then(|| self.unverified(task)).flatten() {
            Some(set) if !is_quick(task, &set) && self.under_way.is_none() => self.start(task, set),
            _ => Ok(()),
        }
    }

    pub fn finish(mut self, task: &Task) -> Result<Option<Verified>> {
        while let Some(set) = self.unverified(task) {
            if is_quick(task, &set) {
                return Verified::new(&task.instance().problem, &set, "the backend").map(Some);
            }
            if task.deadline().is_overdue(PATIENCE_AFTER_STOP) {
                break;
            }
            if self.under_way.is_none() {
                self.start(task, set)?;
            }
            self.collect(BETWEEN_LOOKS)?;
        }
        Ok(self.verified)
    }

    fn unverified(&self, task: &Task) -> Option<Vec<Vertex>> {
        let best = task.instance().vertices(&task.best()?);
        self.verified.as_ref().is_none_or(|verified| verified.landmarks() != best).then_some(best)
    }

    fn start(&mut self, task: &Task, set: Vec<Vertex>) -> Result<()> {
        let ((outcome, under_way), problem) = (mpsc::channel(), task.instance().problem.clone());
        let verify = move || _ = outcome.send(Verified::new(&problem, &set, "the backend"));
        thread::Builder::new().spawn(verify).map_err(|error| Error::io("a new thread", error))?;
        (self.under_way, self.started) = (Some(under_way), Some(Instant::now()));
        Ok(())
    }

    fn collect(&mut self, most: Duration) -> Result<()> {
        match self.under_way.as_ref().map(|under_way| under_way.recv_timeout(most)) {
            Some(Ok(outcome)) => (self.verified, self.under_way) = (Some(outcome?), None),
            Some(Err(mpsc::RecvTimeoutError::Disconnected)) => {
                return Err(Error::Solver("the verifier crashed".to_owned()));
            }
            _ => return Ok(()),
        }
        self.took = self.started.map_or(Duration::ZERO, |started| started.elapsed());
        Ok(())
    }
}

fn is_quick(task: &Task, set: &[Vertex]) -> bool {
    let network = task.instance().problem.network();
    set.len() * (network.vertex_count() + network.edge_count()) <= QUICK
}
