//! `auto` without a table, for large networks with many landmarks.
//!
//! Probes round near pairs give clauses. The cheapest set that meets them is a lower bound, and shows where the set in
//! hand might be cheaper. Trying that gives a better set or more clauses, and the verifier finds the pairs that were
//! missed.

mod chance;
mod check;
mod draft;
mod improve;
mod relaxation;
mod start;
mod watch;

use std::sync::Arc;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rustc_hash::FxHashSet;

use check::Checks;
pub(crate) use draft::Clause;
use draft::Draft;
use itertools::Itertools;
use relaxation::Relaxation;
use watch::Watch;

use super::Technique;
use super::claim::{Claim, Prover};
use crate::base::error::Result;
use crate::base::limits::Deadline;
use crate::graph::Vertex;
use crate::instance::local::{LocalInstance, SILENT, VertexPair};
use crate::problem::parameter::Definition;
use crate::problem::verify::{Verdict, Verifier};
use crate::problem::{Cost, Problem};

/// Improving the set in hand gets so many times the work of the relaxation.
const IMPROVING_SHARE: u64 = 1;
/// For the verifier to deal with one distance, in nanoseconds.
const WORK_PER_DISTANCE: u64 = 20;
/// Each takes some words for every vertex, and more would seldom have work.
const MOST_THREADS: usize = 32;

pub(crate) struct Settings {
    pub threads: usize,
    pub seed: u64,
    pub without: Vec<Technique>,
    /// A set that costs no more than this is all that is asked.
    pub enough: Cost,
}

#[derive(Default)]
pub(crate) struct Proof {
    /// That of the required sites, the twins, and the sites that a clause of one has forced.
    pub fixed_cost: Cost,
    pub forced: Vec<Clause>,
    /// None has a fixed site.
    pub clauses: Vec<Clause>,
}

pub(crate) struct LocalSolver<'a> {
    problem: &'a Problem,
    instance: LocalInstance,
    settings: Settings,
    deadline: Arc<Deadline>,
    random: Xoshiro256PlusPlus,
    searches: bool,
    /// With a margin: the pairs that no set tells apart.
    inseparable: FxHashSet<(Vertex, Vertex)>,
    verifier: Verifier<'a>,
    draft: Draft,
    watch: Watch,
    relaxation: Relaxation,
    has_started: bool,
    /// Whether near pairs ask for so few landmarks that a table would serve better.
    pub is_sparse: bool,
    checks: Checks,
    /// The cheapest set that the verifier has passed, and its cost.
    pub best: Verdict,
    pub upper_bound: Cost,
}

impl<'a> LocalSolver<'a> {
    /// `best` is a set that locates, so what it confuses no set tells apart.
    pub fn new(problem: &'a Problem, best: Verdict, settings: Settings, deadline: Arc<Deadline>) -> Self {
        debug_assert!(best.locating);
        let mut instance = LocalInstance::new(problem);
        let mut inseparable = FxHashSet::default();
        for class in &best.confused {
            if instance.observation.traits().forms_classes {
                // The first can stand for them all.
                for &other in &class[1..] {
                    instance.is_target[other] = false;
                }
            } else {
                inseparable.insert((class[0], class[1]));
            }
        }
        if problem.must_hear_every_target() {
            for &never_heard in &best.silent {
                instance.is_target[never_heard] = false;
            }
        }
        let (count, threads) = (instance.costs.len(), settings.threads.min(MOST_THREADS));
        Self {
            problem,
            deadline,
            random: Xoshiro256PlusPlus::seed_from_u64(settings.seed),
            searches: !settings.without.contains(&Technique::LocalSearch),
            inseparable,
            verifier: Verifier::new(problem).on_threads(threads),
            draft: Draft::new(count),
            watch: Watch::new(&instance, threads),
            relaxation: Relaxation::new(count, threads),
            has_started: false,
            is_sparse: false,
            checks: Checks::default(),
            upper_bound: problem.total_in_units(&best.landmarks),
            best,
            instance,
            settings,
        }
    }

    pub fn claim(&self) -> Claim {
        let prover = if self.relaxation.needed_sat { Prover::Cadical } else { Prover::Bounds };
        Claim { bound: self.draft.fixed_cost + self.relaxation.bound, prover }
    }

    /// What its lower bound rests on, with these numbers for the vertices.
    pub fn proof(&self, numbers: &[Vertex]) -> Proof {
        let number = |vertex: u32| if vertex == SILENT { SILENT } else { numbers[vertex as Vertex] as u32 };
        let clause = |pair: Option<VertexPair>, sites: &[u32]| Clause {
            pair: pair.map(|pair| pair.map(number)),
            sites: sites.iter().map(|&site| number(site)).sorted_unstable().collect(),
        };
        let Draft { fixed_cost, forced, pairs, scores, .. } = &self.draft;
        Proof {
            fixed_cost: *fixed_cost,
            forced: forced.iter().map(|forced| clause(forced.pair, &forced.sites)).collect(),
            clauses: pairs.iter().enumerate().map(|(at, &pair)| clause(pair, scores.clause(at))).collect(),
        }
    }

    /// Whether the best set has come from the clauses, and not by chance.
    pub fn has_own_set(&self) -> bool {
        self.has_started && self.upper_bound <= self.draft.cost
    }

    /// In nanoseconds, roughly. It is counted, so that runs repeat exactly.
    pub fn work(&self) -> u64 {
        self.watch.work() + self.draft.scores.work + self.relaxation.work + WORK_PER_DISTANCE * self.verifier.work()
    }

    /// Does one round. After an error the bounds still hold, but it cannot go on.
    pub fn advance(&mut self) -> Result<()> {
        if !self.has_started {
            self.has_started = true;
            return self.start();
        }
        if self.is_check_due() {
            return self.check();
        }
        self.checks.is_mending = false;
        let started = self.work();
        self.relax()?;
        if self.claim().bound < self.upper_bound {
            self.improve(IMPROVING_SHARE * (self.work() - started))?;
        }
        Ok(())
    }

    fn relax(&mut self) -> Result<()> {
        self.relaxation.update(&self.draft, &self.instance.costs, self.settings.seed, &self.deadline)?;
        Ok(self.deadline.check()?)
    }

    fn uses(&self, technique: Technique) -> bool {
        !self.settings.without.contains(&technique)
    }

    /// Whether a set must tell these two apart.
    fn asks_for(&self, x: Vertex, y: Vertex) -> bool {
        self.instance.is_target[x] && self.instance.is_target[y] && !self.inseparable.contains(&(x.min(y), x.max(y)))
    }
}
