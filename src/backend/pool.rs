//! The parts of the tree that no thread has yet, for one limit on the cost at a time.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::backend::Task;
use crate::backend::claim::Prover;
use crate::backend::spec::{Cube, Goal};
use crate::problem::Cost;

#[derive(Default)]
pub(crate) struct Pool {
    round: Mutex<Round>,
    is_wanted: AtomicBool,
    tickets: AtomicU64,
}

#[derive(Default)]
struct Round {
    /// The round looks at the sets that cost no more than this. Each round has a higher one.
    limit: Option<Cost>,
    cubes: Vec<Cube>,
    /// For each cube that a thread holds, by its ticket: cubes that cover what is left of it.
    taken: FxHashMap<u64, Vec<Cube>>,
}

/// A cube in a thread's hands.
#[derive(Clone, Copy)]
pub(crate) struct Ticket {
    number: u64,
    pub limit: Cost,
}

/// Every set that costs at most `limit` has a symmetric image in one of the cubes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Branches {
    pub limit: Cost,
    pub cubes: Vec<Cube>,
}

impl Pool {
    /// A cube, to be handed back with [`finish`](Self::finish). `None` while other threads hold them all.
    pub fn take(&self, task: &Task) -> Option<(Cube, Ticket)> {
        let mut round = self.round();
        if round.limit < Some(task.lower_bound()) {
            // Deepening by one gives lower bounds on the way, and costs little as each tree dwarfs the last.
            let deepens = task.spec().goal == Goal::Minimum && task.instance().has_unit_costs();
            let limit = if deepens { task.lower_bound() } else { task.cutoff().saturating_sub(1) };
            let mut cubes = task.spec().cubes.clone().unwrap_or_else(|| vec![whole(task)]);
            cubes.reverse();
            *round = Round { limit: Some(limit), cubes, taken: FxHashMap::default() };
            round.conclude(task);
        }
        let cube = round.cubes.pop();
        self.is_wanted.store(cube.is_none(), Relaxed);
        let (cube, limit) = cube.zip(round.limit)?;
        let number = self.tickets.fetch_add(1, Relaxed);
        round.taken.insert(number, vec![cube.clone()]);
        Some((cube, Ticket { number, limit }))
    }

    pub fn note_rest(&self, ticket: Ticket, rest: Vec<Cube>) {
        if let Some(known) = self.round().taken.get_mut(&ticket.number) {
            *known = rest;
        }
    }

    /// What is left to search, or a little more.
    pub fn branches(&self, task: &Task) -> Option<Branches> {
        let round = self.round();
        let cubes = round.cubes.iter().chain(round.taken.values().flatten()).cloned().collect();
        // What is done was searched only for sets below the cutoff.
        Some(Branches { limit: round.limit?.min(task.cutoff().checked_sub(1)?), cubes })
    }

    /// Goes on from there. The task must have the instance and the techniques that they came from.
    pub fn resume(&self, task: &Task, branches: Branches) {
        let mut round = self.round();
        *round = Round { limit: Some(branches.limit), cubes: branches.cubes, taken: FxHashMap::default() };
        round.conclude(&task.held_by(Prover::Search));
    }

    pub fn is_wanted(&self) -> bool {
        self.is_wanted.load(Relaxed)
    }

    pub fn give(&self, cube: Cube, limit: Cost) {
        let mut round = self.round();
        if round.limit == Some(limit) {
            round.cubes.push(cube);
            self.is_wanted.store(false, Relaxed);
        }
    }

    /// Hands back what is left of a cube, for other threads to go on with.
    pub fn put_back(&self, task: &Task, ticket: Ticket, rest: Vec<Cube>) {
        let mut round = self.round();
        if round.taken.remove(&ticket.number).is_some() {
            round.cubes.extend(rest);
            round.conclude(task);
        }
    }

    pub fn finish(&self, task: &Task, ticket: Ticket) {
        self.put_back(task, ticket, Vec::new());
    }

    fn round(&self) -> MutexGuard<'_, Round> {
        self.round.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Round {
    fn conclude(&self, task: &Task) {
        if self.cubes.is_empty()
            && self.taken.is_empty()
            && let Some(limit) = self.limit
        {
            task.raise_lower_bound((limit + 1).min(task.cutoff()));
        }
    }
}

pub(crate) fn whole(task: &Task) -> Cube {
    Cube { chosen: Vec::new(), allowed: task.instance().free_sites().collect() }
}
