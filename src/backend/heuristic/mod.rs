//! Good sets without proof.

pub(crate) mod annealing;
mod constructions;
mod cover;
pub(crate) mod greedy;
pub(crate) mod iterated;
pub(crate) mod spares;
mod swap;

use std::time::Duration;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Backend, Site, Task, Technique};
use crate::base::error::Result;
use cover::Cover;
use swap::Swap;

type Random = Xoshiro256PlusPlus;

/// The search that did not find the last set pays this many times over for its work.
const HANDICAP: u64 = 3;

/// Completes a backend's model to a locating set, and hands that in.
pub(super) fn repair(task: &Task, set: &[Site]) {
    if task.spec().uses(Technique::Greedy)
        && let Some(whole) = greedy::complete(task.instance(), set, greedy::HASTY, || !task.should_stop())
    {
        task.keep(&whole);
    }
}

/// Hands in the set without its spare landmarks. It goes on for a moment after a stop.
pub(crate) fn keep_minimal(task: &Task, set: &[Site]) {
    let instance = task.instance();
    let go_on = |_: Option<&[Site]>| !task.bounds().is_done();
    task.keep(&spares::without_spares(instance, &mut *instance.source_for_few(0), &instance.with_fixed(set), go_on));
}

#[derive(Clone, Copy, PartialEq)]
enum Move {
    Swap,
    Cover,
}

/// Two searches that take turns at the best set. Swapping suits few landmarks, and covering clauses suits many.
pub(crate) struct LocalSearch {
    random: Random,
    swap: Option<Swap>,
    cover: Option<Cover>,
    /// What each has paid for its work, by [`Move`].
    paid: [u64; 2],
    last_to_gain: Move,
}

impl LocalSearch {
    pub fn new(seed: u64) -> Self {
        Self { random: Random::seed_from_u64(seed), swap: None, cover: None, paid: [0; 2], last_to_gain: Move::Swap }
    }
}

impl Backend for LocalSearch {
    fn name(&self) -> &str {
        "local-search"
    }

    fn advance(&mut self, task: &Task, effort: Duration) -> Result<()> {
        let Some(best) = task.best() else { return Ok(()) };
        let instance = task.instance();
        let work = effort.as_nanos() as u64;
        let before = task.best_cost();
        let [for_swaps, for_covers] = self.paid;
        let turn = if Swap::suits(instance, &best) && for_swaps <= for_covers { Move::Swap } else { Move::Cover };
        match turn {
            Move::Swap => {
                let swap = self.swap.get_or_insert_with(|| Swap::new(instance, &best, &mut self.random));
                swap.run(task, work, &mut self.random)?;
            }
            Move::Cover => self.cover.get_or_insert_with(|| Cover::new(instance)).run(task, work, &mut self.random)?,
        }
        if task.best_cost() < before {
            self.last_to_gain = turn;
        }
        self.paid[turn as usize] += if turn == self.last_to_gain { work } else { HANDICAP * work };
        Ok(())
    }
}
