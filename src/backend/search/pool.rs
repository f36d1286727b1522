//! The parts of the tree that no thread has yet, for one limit on the cost at a time.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::backend::Task;
use crate::backend::spec::{Cube, Goal};
use crate::problem::Cost;

#[derive(Default)]
pub(super) struct Pool {
    round: Mutex<Round>,
    is_wanted: AtomicBool,
}

#[derive(Default)]
struct Round {
    /// The round looks at the sets that cost no more than this. Each round has a higher one.
    limit: Option<Cost>,
    cubes: Vec<Cube>,
    taken: usize,
}

impl Pool {
    /// A cube and its limit, to be handed back with [`finish`](Self::finish). `None` while other threads hold them all.
    pub fn take(&self, task: &Task) -> Option<(Cube, Cost)> {
        let mut round = self.round();
        if round.limit < Some(task.lower_bound()) {
            // Deepening by one gives lower bounds on the way, and costs little as each tree dwarfs the last.
            let deepens = task.spec().goal == Goal::Minimum && task.instance().has_unit_costs();
            let limit = if deepens { task.lower_bound() } else { task.cutoff().saturating_sub(1) };
            let mut cubes = task.spec().cubes.clone().unwrap_or_else(|| vec![whole(task)]);
            cubes.reverse();
            *round = Round { limit: Some(limit), cubes, taken: 0 };
            round.conclude(task);
        }
        let cube = round.cubes.pop();
        round.taken += usize::from(cube.is_some());
        self.is_wanted.store(cube.is_none(), Relaxed);
        cube.zip(round.limit)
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

    pub fn finish(&self, task: &Task, limit: Cost) {
        let mut round = self.round();
        if round.limit == Some(limit) {
            debug_assert!(round.taken > 0);
            round.taken -= 1;
            round.conclude(task);
        }
    }

    fn round(&self) -> MutexGuard<'_, Round> {
        self.round.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Round {
    fn conclude(&self, task: &Task) {
        if self.cubes.is_empty()
            && self.taken == 0
            && let Some(limit) = self.limit
        {
            task.raise_lower_bound((limit + 1).min(task.cutoff()));
        }
    }
}

pub(super) fn whole(task: &Task) -> Cube {
    Cube { chosen: Vec::new(), allowed: task.instance().free_sites().collect() }
}
