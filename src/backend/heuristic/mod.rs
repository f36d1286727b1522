//! Good sets without proof.

mod cover;
pub(crate) mod greedy;
mod swap;

use std::time::Duration;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Backend, Task};
use crate::base::error::Result;
use cover::Cover;
use swap::Swap;

type Random = Xoshiro256PlusPlus;

/// Two searches that take turns at the best set. Swapping suits few landmarks, and covering clauses suits many.
pub(crate) struct LocalSearch {
    random: Random,
    swap: Option<Swap>,
    cover: Option<Cover>,
    /// How much work each has had, with the one that last found a set paying less.
    spent: [u64; 2],
    last_to_gain: usize,
}

impl LocalSearch {
    pub fn new(seed: u64) -> Self {
        Self { random: Random::seed_from_u64(seed), swap: None, cover: None, spent: [0; 2], last_to_gain: 0 }
    }
}

impl Backend for LocalSearch {
    fn name(&self) -> &str {
        "local-search"
    }

    fn advance(&mut self, task: &Task, effort: Duration) -> Result<()> {
        let Some(best) = task.best() else { return Ok(()) };
        let (work, before) = (effort.as_nanos() as u64, task.best_cost());
        let turn = usize::from(!Swap::suits(task.instance(), &best) || self.spent[1] < self.spent[0]);
        if turn == 0 {
            self.swap.get_or_insert_with(|| Swap::new(task.instance(), &best, &mut self.random)).run(
                task,
                work,
                &mut self.random,
            );
        } else {
            self.cover.get_or_insert_with(|| Cover::new(task.instance())).run(task, work, &mut self.random);
        }
        if task.best_cost() < before {
            self.last_to_gain = turn;
        }
        self.spent[turn] += if turn == self.last_to_gain { work } else { 3 * work };
        Ok(())
    }
}
