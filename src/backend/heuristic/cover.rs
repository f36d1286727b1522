//! Local search for many landmarks: a weighted hitting set search over a pool of chain clauses.
//!
//! A set that meets the whole pool either locates, or yields more clauses for it.

use rand::RngExt;

use super::Random;
use crate::backend::Task;
use crate::backend::hitting::scores::Scores;
use crate::base::error::StopReason;
use crate::instance::{ClauseFinder, Instance, Site};
use crate::problem::Cost;

/// A landmark to drop is the best of this many, drawn at random.
const DRAWN: usize = 48;
/// The pool starts afresh when it holds this many sites in all.
const LARGEST_POOL: usize = 8 << 20;
/// A set that fails gives so many clauses, or one for each landmark.
const ADDED_AT_A_TIME: usize = 16;
const STEPS_BETWEEN_CHECKS: u64 = 16;

pub(super) struct Cover {
    scores: Scores,
    /// The landmarks that are not fixed.
    chosen: Vec<Site>,
    place_in_chosen: Vec<usize>,
    cost: Cost,
    /// The cost of the best set when this search last took it or found it.
    known_best: Option<Cost>,
    allowance: u64,
}

impl Cover {
    pub fn new(instance: &Instance) -> Self {
        let mut cover = Self {
            scores: Scores::new(instance.site_count()),
            chosen: Vec::new(),
            place_in_chosen: vec![0; instance.site_count()],
            cost: instance.cost(&instance.fixed),
            known_best: None,
            allowance: 0,
        };
        // Each clause slows every step, and the longer ones are mostly met by chance.
        for (_, clause) in instance.clauses.iter().take(instance.site_count()) {
            cover.add_unmet(clause);
        }
        cover
    }

    pub fn run(&mut self, task: &Task, work: u64, random: &mut Random) -> Result<(), StopReason> {
        let instance = task.instance();
        if self.scores.length > LARGEST_POOL {
            *self = Self::new(instance);
        }
        if task.best_cost() != self.known_best {
            self.start_from_best(task);
        }
        self.allowance += work;
        while self.scores.work < self.allowance
            && !(self.scores.step.is_multiple_of(STEPS_BETWEEN_CHECKS) && task.should_stop())
        {
            self.scores.next_step();
            let Some(&clause) = self.scores.unmet.get(random.random_range(0..self.scores.unmet.len().max(1))) else {
                if !self.check(task, random)? {
                    break;
                }
                continue;
            };
            let Some(site) = self.scores.best_to_add(clause, &instance.costs) else { break };
            self.add(instance, site);
            self.make_cheaper(instance, random);
            self.scores.weigh_unmet();
        }
        Ok(())
    }

    fn start_from_best(&mut self, task: &Task) {
        let instance = task.instance();
        let best = task.best().unwrap_or_default();
        for site in self.chosen.clone() {
            self.remove(instance, site);
        }
        for &site in &instance.with_fixed(&best)[instance.fixed.len()..] {
            self.add(instance, site);
        }
        self.known_best = Some(instance.cost(&best));
    }

    /// The set meets the pool: keep it, or add clauses that it violates. False if nothing is left to try.
    fn check(&mut self, task: &Task, random: &mut Random) -> Result<bool, StopReason> {
        let instance = task.instance();
        let set = instance.with_fixed(&self.chosen);
        if Some(self.cost) >= self.known_best {
            return Ok(self.make_cheaper(instance, random));
        }
        if set.is_empty() {
            self.add_unmet(&(0..instance.site_count()).collect::<Vec<_>>());
            return Ok(true);
        }
        let confused = task.try_set(&set)?;
        let mut finder = ClauseFinder::default();
        self.scores.work += instance.check_work(&set);
        if confused.is_empty() {
            self.known_best = Some(self.cost);
        }
        for pair in instance
            .likely_hard_pairs(&confused)
            .into_iter()
            .take(ADDED_AT_A_TIME.max(set.len()))
            .take_while(|_| !task.should_stop())
        {
            self.add_unmet(&finder.clause(instance.table(), pair, &set));
            self.scores.work += instance.clause_work();
        }
        Ok(true)
    }

    /// Drops landmarks until the set is cheaper than the best. False if it cannot be.
    fn make_cheaper(&mut self, instance: &Instance, random: &mut Random) -> bool {
        while Some(self.cost) >= self.known_best {
            let count = self.chosen.len();
            let drawn = (0..DRAWN.min(count))
                .map(|at| self.chosen[if count > DRAWN { random.random_range(0..count) } else { at }]);
            let Some(site) = self.scores.best_to_drop(drawn, &instance.costs) else { return false };
            self.remove(instance, site);
        }
        true
    }

    fn add_unmet(&mut self, clause: &[Site]) {
        self.scores.add_unmet(clause.iter().map(|&site| site as u32).collect());
    }

    fn add(&mut self, instance: &Instance, site: Site) {
        self.place_in_chosen[site] = self.chosen.len();
        self.chosen.push(site);
        self.cost += instance.costs[site];
        self.scores.flip(site, true);
    }

    fn remove(&mut self, instance: &Instance, site: Site) {
        let place = self.place_in_chosen[site];
        debug_assert_eq!(self.chosen[place], site);
        self.chosen.swap_remove(place);
        if let Some(&moved) = self.chosen.get(place) {
            self.place_in_chosen[moved] = place;
        }
        self.cost -= instance.costs[site];
        self.scores.flip(site, false);
    }
}
