//! Local search for many landmarks: a weighted hitting set search over a pool of chain clauses.
//!
//! A set that meets the whole pool either locates, or yields more clauses for it.

use rand::RngExt;

use super::Random;
use super::greedy::gain_per_cost;
use crate::backend::Task;
use crate::instance::{ClauseFinder, Instance, Site};
use crate::problem::Cost;

/// A landmark to drop is the best of this many, drawn at random.
const DRAWN: usize = 48;
/// The pool starts afresh when it holds this many sites in all.
const LARGEST_POOL: usize = 8 << 20;
/// A site that was dropped stays out for this many steps, unless its clause has no other.
const TABU_STEPS: u64 = 2;
const STEPS_BETWEEN_LOOKS: u64 = 16;
/// In nanoseconds, roughly.
const WORK_PER_STEP: u64 = 200;
const WORK_PER_CLAUSE_FLIPPED: u64 = 4;

pub(super) struct Cover {
    clauses: Vec<Clause>,
    pool_size: usize,
    sites: Vec<SiteState>,
    /// The landmarks that are not fixed.
    chosen: Vec<Site>,
    unmet: Vec<u32>,
    cost: Cost,
    /// The cost of the best set when this search last took it or found it.
    known_best: Option<Cost>,
    step: u64,
    work: u64,
    allowance: u64,
}

struct Clause {
    sites: Vec<u32>,
    weight: u64,
    met_by: u32,
    /// The XOR of the landmarks in it, which names the last one.
    landmarks: u32,
    place_in_unmet: u32,
}

#[derive(Clone, Default)]
struct SiteState {
    clauses: Vec<u32>,
    /// For a landmark, the weight that it alone meets. For another site, the unmet weight that it would meet.
    score: u64,
    last_moved: u64,
    place_in_chosen: usize,
}

impl Cover {
    pub fn new(instance: &Instance) -> Self {
        let mut cover = Self {
            clauses: Vec::new(),
            pool_size: 0,
            sites: vec![SiteState::default(); instance.site_count()],
            chosen: Vec::new(),
            unmet: Vec::new(),
            cost: instance.cost(&instance.fixed),
            known_best: None,
            step: TABU_STEPS + 1,
            work: 0,
            allowance: 0,
        };
        for (_, clause) in &instance.clauses {
            cover.add_unmet(clause);
        }
        cover
    }

    pub fn run(&mut self, task: &Task, work: u64, random: &mut Random) {
        let instance = task.instance();
        if self.pool_size > LARGEST_POOL {
            *self = Self::new(instance);
        }
        if task.best_cost() != self.known_best {
            self.start_from_best(task);
        }
        self.allowance += work;
        while self.work < self.allowance && !(self.step.is_multiple_of(STEPS_BETWEEN_LOOKS) && task.should_stop()) {
            self.step += 1;
            self.work += WORK_PER_STEP;
            let Some(&clause) = self.unmet.get(random.random_range(0..self.unmet.len().max(1))) else {
                if !self.check(task, random) {
                    return;
                }
                continue;
            };
            let merit = |&site: &Site| {
                (
                    self.sites[site].last_moved + TABU_STEPS < self.step,
                    self.value(instance, site),
                    !self.sites[site].last_moved,
                )
            };
            let Some(site) = self.clauses[clause as usize].sites.iter().map(|&site| site as Site).max_by_key(merit)
            else {
                return;
            };
            self.add(instance, site);
            self.make_cheaper(instance, random);
            for &clause in &self.unmet {
                let clause = &mut self.clauses[clause as usize];
                clause.weight += 1;
                for &site in &clause.sites {
                    self.sites[site as usize].score += 1;
                }
                self.work += clause.sites.len() as u64;
            }
        }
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
    fn check(&mut self, task: &Task, random: &mut Random) -> bool {
        let instance = task.instance();
        let set = instance.with_fixed(&self.chosen);
        if Some(self.cost) >= self.known_best {
            return self.make_cheaper(instance, random);
        }
        if set.is_empty() {
            self.add_unmet(&(0..instance.site_count()).collect::<Vec<_>>());
            return true;
        }
        let confused = task.try_set(&set);
        let mut finder = ClauseFinder::default();
        self.work += instance.check_work(&set);
        if confused.is_empty() {
            self.known_best = Some(self.cost);
        }
        for pair in instance.likely_hard_pairs(&confused).into_iter().take_while(|_| !task.should_stop()) {
            self.add_unmet(&finder.clause(&instance.table, pair, &set));
            self.work += instance.clause_work();
        }
        true
    }

    /// Drops landmarks until the set is cheaper than the best. False if it cannot be.
    fn make_cheaper(&mut self, instance: &Instance, random: &mut Random) -> bool {
        while Some(self.cost) >= self.known_best {
            let count = self.chosen.len();
            let drawn = (0..DRAWN.min(count))
                .map(|at| self.chosen[if count > DRAWN { random.random_range(0..count) } else { at }]);
            let loss = |&site: &Site| {
                (self.sites[site].last_moved == self.step, self.value(instance, site), self.sites[site].last_moved)
            };
            let Some(site) = drawn.min_by_key(loss) else { return false };
            self.remove(instance, site);
        }
        true
    }

    fn value(&self, instance: &Instance, site: Site) -> u64 {
        gain_per_cost(self.sites[site].score, instance.costs[site])
    }

    fn add_unmet(&mut self, sites: &[Site]) {
        let number = self.clauses.len() as u32;
        for &site in sites {
            self.sites[site].clauses.push(number);
            self.sites[site].score += 1;
        }
        let sites: Vec<u32> = sites.iter().map(|&site| site as u32).collect();
        self.pool_size += sites.len();
        self.clauses.push(Clause {
            sites,
            weight: 1,
            met_by: 0,
            landmarks: 0,
            place_in_unmet: self.unmet.len() as u32,
        });
        self.unmet.push(number);
    }

    fn add(&mut self, instance: &Instance, site: Site) {
        self.sites[site].place_in_chosen = self.chosen.len();
        self.chosen.push(site);
        self.cost += instance.costs[site];
        self.flip(site, true);
    }

    fn remove(&mut self, instance: &Instance, site: Site) {
        let place = self.sites[site].place_in_chosen;
        debug_assert_eq!(self.chosen[place], site);
        self.chosen.swap_remove(place);
        if let Some(&moved) = self.chosen.get(place) {
            self.sites[moved].place_in_chosen = place;
        }
        self.cost -= instance.costs[site];
        self.flip(site, false);
    }

    fn flip(&mut self, site: Site, enters: bool) {
        let numbers = std::mem::take(&mut self.sites[site].clauses);
        let own_score = self.sites[site].score;
        for &number in &numbers {
            let clause = &mut self.clauses[number as usize];
            let (others, other) = if enters {
                (clause.met_by, clause.landmarks)
            } else {
                (clause.met_by - 1, clause.landmarks ^ site as u32)
            };
            clause.met_by = others + u32::from(enters);
            clause.landmarks ^= site as u32;
            let change = if enters { clause.weight.wrapping_neg() } else { clause.weight };
            let mut rescore =
                |site: u32| self.sites[site as usize].score = self.sites[site as usize].score.wrapping_add(change);
            match others {
                0 => {
                    for &site in &clause.sites {
                        rescore(site);
                    }
                    self.work += clause.sites.len() as u64;
                    self.set_unmet(number, !enters);
                }
                1 => rescore(other),
                _ => {}
            }
        }
        self.work += WORK_PER_CLAUSE_FLIPPED * numbers.len() as u64;
        // What the site would have met it now meets alone, and the other way round.
        self.sites[site] = SiteState { clauses: numbers, score: own_score, last_moved: self.step, ..self.sites[site] };
    }

    fn set_unmet(&mut self, number: u32, is_unmet: bool) {
        if is_unmet {
            self.clauses[number as usize].place_in_unmet = self.unmet.len() as u32;
            return self.unmet.push(number);
        }
        let place = self.clauses[number as usize].place_in_unmet;
        self.unmet.swap_remove(place as usize);
        if let Some(&moved) = self.unmet.get(place as usize) {
            self.clauses[moved as usize].place_in_unmet = place;
        }
    }
}
