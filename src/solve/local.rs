//! Running the local solver on a thread of its own, with the vertices renumbered for it.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use super::verified::Verified;
use super::way::Way;
use crate::backend::Technique;
use crate::backend::claim::{Claim, Prover};
use crate::backend::local::{LocalSolver, Proof, Settings};
use crate::base::error::{Error, Result, StopReason};
use crate::base::limits::Deadline;
use crate::graph::distances::Adjacency;
use crate::graph::inverse;

use crate::problem::{Cost, Problem};

const BETWEEN_LOOKS: Duration = Duration::from_millis(20);
/// A good set is within one part in so many of the bound, or has had so many times the work of the first.
const GOOD_ENOUGH: Cost = 100;
const POLISHING: u64 = 5;

/// When the local way stops, unless a table takes over.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    GoodSet,
    Minimum,
    AtMost(Cost),
}

pub(crate) struct LocalRun<'a> {
    pub problem: &'a Problem,
    pub aim: Aim,
    pub way: Way,
    pub settings: Settings,
    /// A lower bound that is known already.
    pub known: Cost,
    pub wants_proof: bool,
    pub deadline: &'a Arc<Deadline>,
}

pub(crate) struct LocalResult {
    pub best: Verified,
    pub claim: Claim,
    /// Empty unless it was asked for.
    pub proof: Proof,
    pub wants_table: bool,
}

/// What the solver's thread tells the caller's.
enum News {
    Set(Verified),
    Bound(Claim),
}

impl LocalRun<'_> {
    /// `first` is a locating set. `look` gets the bounds many times a second, on this thread. A stop is no error.
    pub fn run(self, first: Verified, mut look: impl FnMut(&Claim, &Verified) -> Result<()>) -> Result<LocalResult> {
        let claim = Claim { bound: 0, prover: Prover::Bounds };
        let mut result = LocalResult { best: first.clone(), claim, proof: Proof::default(), wants_table: false };
        let deadline = self.deadline;
        let (sender, news) = mpsc::channel();
        thread::scope(|scope| {
            let solver = thread::Builder::new().spawn_scoped(scope, move || self.solve(&first, &sender));
            let solver = solver.map_err(|error| Error::io("a new thread", error))?;
            let mut guard = StopUnlessDone(Some(deadline));
            loop {
                look(&result.claim, &result.best)?;
                match news.recv_timeout(BETWEEN_LOOKS) {
                    Ok(News::Set(best)) => result.best = best,
                    Ok(News::Bound(claim)) => result.claim = claim,
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => break,
                }
            }
            guard.0 = None;
            match solver.join().unwrap_or_else(|_| Err(Error::Solver("a solver crashed".to_owned()))) {
                Ok(ending) => (result.proof, result.wants_table) = ending,
                Err(Error::Stopped(_)) => {}
                Err(error) => return Err(error),
            }
            Ok(result)
        })
    }

    /// Also says whether a table should take over.
    fn solve(self, first: &Verified, news: &Sender<News>) -> Result<(Proof, bool)> {
        let Self { problem, aim, way, settings, known, wants_proof, deadline } = self;
        deadline.check()?;
        // With near vertices near in memory, a large network is searched about twice as fast.
        let order = Adjacency::outgoing(problem.network()).walk_order();
        deadline.check()?;
        let renumbered = problem.renumbered(&order, vec![String::new(); order.len()]);
        deadline.check()?;
        let enough = known.max(if let Aim::AtMost(most) = aim { most } else { 0 });
        let first = first.verdict().renumbered(&inverse(&order));
        let mut solver = LocalSolver::new(&renumbered, first, Settings { enough, ..settings }, Arc::clone(deadline));
        let mut first_own_set = None;
        let is_done = |solver: &LocalSolver, first_own_set: Option<u64>| {
            let (lower, upper) = (solver.claim().bound, solver.upper_bound);
            let is_near_enough = match aim {
                Aim::GoodSet => first_own_set
                    .is_some_and(|work| upper - lower <= lower / GOOD_ENOUGH || solver.work() > POLISHING * work),
                Aim::AtMost(most) => lower > most,
                Aim::Minimum => false,
            };
            is_near_enough || upper <= lower.max(enough)
        };
        while !is_done(&solver, first_own_set) && !way.prefers_table(&solver) && deadline.check().is_ok() {
            let before = solver.upper_bound;
            let outcome = solver.advance();
            if solver.upper_bound < before {
                _ = news.send(News::Set(Verified::found_by("the local way", solver.best.renumbered(&order))?));
            }
            _ = news.send(News::Bound(solver.claim()));
            match outcome {
                Err(Error::Stopped(_)) => break,
                outcome => outcome?,
            }
            first_own_set = first_own_set.or(solver.has_own_set().then(|| solver.work()));
        }
        let proof = if wants_proof { solver.proof(&order) } else { Proof::default() };
        Ok((proof, !is_done(&solver, first_own_set) && deadline.check().is_ok()))
    }
}

/// For the heuristics: a good set by one thread, which repeats exactly.
pub(crate) fn good_set(
    problem: &Problem,
    first: Verified,
    way: Way,
    wants_proof: bool,
    deadline: &Arc<Deadline>,
) -> Result<LocalResult> {
    LocalRun { problem, aim: Aim::GoodSet, way, settings: settings(1, 0, &[]), known: 0, wants_proof, deadline }
        .run(first, |_, _| Ok(()))
}

pub(crate) fn settings(threads: usize, seed: u64, without: &[Technique]) -> Settings {
    Settings { threads, seed, without: without.to_vec(), enough: 0 }
}

/// After an error or a panic in a user's callback, the solver may not go on for ever.
struct StopUnlessDone<'a>(Option<&'a Deadline>);

impl Drop for StopUnlessDone<'_> {
    fn drop(&mut self) {
        if let Some(deadline) = self.0 {
            deadline.stop(StopReason::Interrupted);
        }
    }
}
