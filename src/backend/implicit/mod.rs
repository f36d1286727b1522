//! The implicit hitting set method, on any source of clauses. It is best with many landmarks.
//!
//! Near pairs give clauses. The cheapest set that meets them is a lower bound, and shows where the set in hand might be
//! cheaper. Trying that gives a better set or more clauses, and a check of the whole set finds the pairs that were
//! missed.

mod candidate;
mod check;
mod component;
mod improve;
mod relaxation;
mod start;
mod witnesses;

use std::time::Duration;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use candidate::Candidate;
use check::Checks;
pub(crate) use component::ComponentSolver;
use relaxation::Relaxation;
use start::Start;
use witnesses::WitnessIndex;

use super::heuristic::annealing::Annealing;
use super::{Backend, Task, Technique};
use crate::base::error::Result;
use crate::instance::{Instance, Pair};
use crate::problem::Cost;

/// Improving the set in hand gets as much work as the relaxation, or where annealing does that better, one part in so many.
const BESIDE_ANNEALING: u64 = 4;
/// Each takes some words for every vertex, and more would seldom have work.
const MAX_THREADS: usize = 32;

pub(crate) struct ImplicitHittingSet<'a> {
    task: &'a Task,
    instance: &'a Instance,
    random: Xoshiro256PlusPlus,
    searches: bool,
    candidate: Candidate<'a>,
    witnesses: WitnessIndex<'a>,
    relaxation: Relaxation,
    /// `None` once the near pairs have given a first set in hand.
    start: Option<Start>,
    checks: Checks,
    /// How many landmarks the near pairs have asked for, once that is known.
    pub first_size: Option<usize>,
}

impl<'a> ImplicitHittingSet<'a> {
    /// It gives the same result on any number of threads. A hard component goes to `solver`.
    pub fn new(task: &'a Task, threads: usize, solver: ComponentSolver) -> Self {
        let (instance, threads) = (task.instance(), threads.min(MAX_THREADS));
        Self {
            task,
            instance,
            random: Xoshiro256PlusPlus::seed_from_u64(task.spec().seed),
            searches: task.spec().uses(Technique::LocalSearch),
            candidate: Candidate::new(instance),
            witnesses: WitnessIndex::new(instance, threads),
            relaxation: Relaxation::new(instance.site_count(), threads, solver),
            start: Some(Start::new(instance)),
            checks: Checks::default(),
            first_size: None,
        }
    }

    /// What its lower bound rests on, besides the fixed sites: each clause with its pair.
    pub fn clauses(&self) -> impl Iterator<Item = (Option<Pair>, &[u32])> + Clone {
        self.candidate.pairs.iter().enumerate().map(|(number, &pair)| (pair, self.candidate.scores.clause(number)))
    }

    /// Whether its set in hand has passed a check, or is no better than one that has.
    pub fn has_had_a_set(&self) -> bool {
        self.start.is_none() && self.upper_bound() <= self.candidate.cost
    }

    /// In nanoseconds, roughly. It is counted, so that runs repeat exactly.
    pub fn work(&self) -> u64 {
        self.witnesses.work() + self.candidate.scores.work + self.relaxation.work
    }

    fn upper_bound(&self) -> Cost {
        self.task.best_cost().unwrap_or(Cost::MAX)
    }

    fn round(&mut self) -> Result<()> {
        if let Some(start) = self.start.take() {
            return self.go_on_starting(start);
        }
        if self.is_check_due() {
            return self.check();
        }
        self.checks.is_mending = false;
        let started = self.work();
        self.relax()?;
        if !self.task.should_stop() {
            let share = if Annealing::suits(self.instance) { BESIDE_ANNEALING } else { 1 };
            self.improve((self.work() - started) / share)?;
        }
        Ok(())
    }

    fn relax(&mut self) -> Result<()> {
        self.relaxation.update(&self.candidate, self.task)?;
        let bound = self.instance.cost(&self.instance.fixed) + self.relaxation.bound;
        self.task.held_by(self.relaxation.prover.clone()).raise_lower_bound(bound);
        Ok(self.instance.deadline.check()?)
    }
}

impl Backend for ImplicitHittingSet<'_> {
    fn name(&self) -> &str {
        "implicit-hitting-set"
    }

    /// Does one round, however long that takes.
    fn advance(&mut self, task: &Task, _effort: Duration) -> Result<()> {
        self.round()?;
        if self.candidate.is_hopeless {
            task.bounds().findings().inseparable = self.candidate.inseparable;
            task.raise_lower_bound(self.instance.costs.iter().sum::<Cost>().max(task.cutoff()) + 1);
        }
        Ok(())
    }
}
