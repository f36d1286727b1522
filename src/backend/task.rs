//! What all backends at work on one problem share: the instance, the two bounds and the word to stop.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use itertools::Itertools;

use super::Technique;
use crate::base::error::{Error, Result};
use crate::base::limits::Deadline;
use crate::encoding::export::ModelSize;
use crate::encoding::lazy::likely_hard_pairs;
use crate::encoding::sink::{Clauses, Sink, landmark};
use crate::encoding::symmetry::lex_leader;
use crate::encoding::{Encoder, Encoding};
use crate::graph::automorphisms::Permutation;
use crate::instance::{ClauseFinder, ConfusedClasses, Instance, Site};
use crate::problem::Cost;

/// When a task is done.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// The bounds have met.
    Minimum,
    /// There is a set that costs no more than this, or there is none.
    AtMost(Cost),
    /// All sets of this least cost are listed, or more than `limit`. The lower bound is on those not yet listed.
    All { cost: Cost, limit: usize },
}

/// The sets that hold all of `chosen`, and beyond those only `allowed` and fixed sites.
#[derive(Clone, Debug)]
pub(crate) struct Cube {
    pub chosen: Vec<Site>,
    pub allowed: Vec<Site>,
}

/// The part of a [`Task`] that never changes.
#[derive(Clone)]
pub(crate) struct TaskSpec {
    pub instance: Arc<Instance>,
    pub deadline: Arc<Deadline>,
    pub goal: Goal,
    pub seed: u64,
    pub without: Vec<Technique>,
    /// A shard's share of the sets. The lower bound then speaks only of those.
    pub cubes: Option<Vec<Cube>>,
}

/// A problem as a [`Backend`](super::Backend) sees it: sites numbered from 0, and costs in whole units.
#[derive(Clone)]
pub struct Task {
    shared: Arc<Shared>,
    /// Who holds this handle, and so gets the credit for the bounds raised through it.
    holder: Arc<str>,
}

struct Shared {
    spec: TaskSpec,
    lower: AtomicU64,
    bar: AtomicU64,
    is_done: AtomicBool,
    findings: Mutex<Findings>,
    done: Condvar,
    symmetries: OnceLock<Vec<Permutation>>,
}

/// They no longer change once the task is done, so a result does not depend on when it is read.
#[derive(Default)]
pub(crate) struct Findings {
    pub best: Option<Vec<Site>>,
    pub listed: BTreeSet<Vec<Site>>,
    /// Who last raised the lower bound.
    pub prover: Option<Arc<str>>,
    pub failure: Option<Error>,
    pub model_size: Option<ModelSize>,
}

impl Task {
    pub(crate) fn new(spec: TaskSpec) -> Self {
        let (lower, most) = match spec.goal {
            Goal::Minimum => (0, spec.instance.costs.iter().sum()),
            Goal::AtMost(most) => (0, most),
            Goal::All { cost, .. } => (cost, cost),
        };
        let shared = Shared {
            spec,
            lower: lower.into(),
            bar: most.saturating_add(1).into(),
            is_done: false.into(),
            findings: Mutex::default(),
            done: Condvar::new(),
            symmetries: OnceLock::new(),
        };
        Self { shared: Arc::new(shared), holder: "bounds".into() }
    }

    /// How many sites there are.
    pub fn site_count(&self) -> usize {
        self.instance().site_count()
    }

    /// The cost of a site: 1, unless the problem has costs. Panics if there is no such site.
    pub fn cost(&self, site: Site) -> u64 {
        self.instance().costs[site]
    }

    /// Sites that are part of every set offered, and whose costs count towards both bounds.
    pub fn fixed(&self) -> &[Site] {
        &self.instance().fixed
    }

    /// The cheapest locating set so far. At the start it is the greedy one.
    pub fn best(&self) -> Option<Vec<Site>> {
        self.findings().best.clone()
    }

    /// No locating set costs less than this.
    pub fn lower_bound(&self) -> u64 {
        self.shared.lower.load(SeqCst)
    }

    /// Only a set that costs less than this is of use. Raising the lower bound to it ends the task.
    pub fn cutoff(&self) -> u64 {
        self.shared.bar.load(SeqCst)
    }

    /// Hands in a set, which is kept if it locates and is the cheapest so far. Panics if a site does not exist.
    ///
    /// If it does not locate, the result has clauses that it violates: lists of sites, each met by every locating set.
    pub fn offer(&self, set: &[Site]) -> Vec<Vec<Site>> {
        let (instance, mut finder) = (self.instance(), ClauseFinder::default());
        let set = instance.with_fixed(set);
        if set.is_empty() {
            return vec![(0..self.site_count()).collect()];
        }
        let pairs = likely_hard_pairs(instance, &self.try_set(&set));
        pairs.into_iter().map(|pair| finder.clause(&instance.table, pair, &set)).collect()
    }

    /// States that no locating set costs less than `bound`. The answer rests on this being true.
    pub fn raise_lower_bound(&self, bound: u64) {
        if bound > self.lower_bound() {
            let mut findings = self.findings();
            if !self.is_done() && self.shared.lower.fetch_max(bound, SeqCst) < bound.min(self.cutoff()) {
                findings.prover = Some(Arc::clone(&self.holder));
            }
            self.settle(&findings);
        }
    }

    /// Whether the task is done or a limit is reached. Ask at least a few times a second.
    pub fn should_stop(&self) -> bool {
        self.is_done() || self.deadline().check().is_err()
    }

    /// The complete model, with literals as in DIMACS. Variable `site + 1` says that the site is a landmark.
    pub fn clauses(&self, encoding: Encoding) -> Result<Vec<Vec<i32>>> {
        let mut clauses = Clauses::new(self.site_count());
        Encoder::complete(self.instance(), encoding, &mut clauses, || Ok(self.deadline().check()?))?;
        Ok(clauses.list)
    }

    pub(crate) fn held_by(&self, holder: &str) -> Self {
        Self { shared: Arc::clone(&self.shared), holder: holder.into() }
    }

    pub(crate) fn spec(&self) -> &TaskSpec {
        &self.shared.spec
    }

    pub(crate) fn instance(&self) -> &Instance {
        &self.spec().instance
    }

    pub(crate) fn deadline(&self) -> &Deadline {
        &self.spec().deadline
    }

    pub(crate) fn uses(&self, technique: Technique) -> bool {
        !self.spec().without.contains(&technique)
    }

    pub(crate) fn lists_all(&self) -> bool {
        matches!(self.spec().goal, Goal::All { .. })
    }

    pub(crate) fn findings(&self) -> MutexGuard<'_, Findings> {
        self.shared.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn prover(&self) -> Option<Arc<str>> {
        self.findings().prover.clone()
    }

    pub(crate) fn best_cost(&self) -> Option<Cost> {
        self.findings().best.as_deref().map(|best| self.instance().cost(best))
    }

    /// None where they may not be used: a list of all sets needs every mirror image.
    pub(crate) fn symmetries(&self) -> &[Permutation] {
        let may_use = self.uses(Technique::Symmetry) && !self.lists_all();
        self.shared.symmetries.get_or_init(|| if may_use { self.instance().symmetries() } else { Vec::new() })
    }

    /// Keeps the set, which holds the fixed sites and is not empty, if it locates. Returns what it confuses.
    pub(crate) fn try_set(&self, set: &[Site]) -> ConfusedClasses {
        let confused = self.instance().confused_by(set);
        if confused.is_empty() {
            self.keep(set);
        }
        confused
    }

    /// As [`try_set`](Self::try_set), for a set that is known to locate.
    pub(crate) fn keep(&self, set: &[Site]) {
        let (cost, set) = (self.instance().cost(set), set.iter().copied().sorted_unstable().collect_vec());
        let mut findings = self.findings();
        if self.is_done() {
            return;
        }
        if self.lists_all() {
            findings.listed.extend((cost < self.cutoff()).then_some(set));
        } else if findings.best.as_deref().is_none_or(|best| cost < self.instance().cost(best)) {
            findings.best = Some(set);
            self.shared.bar.fetch_min(cost, SeqCst);
        }
        self.settle(&findings);
    }

    pub(crate) fn note_model_size(&self, size: ModelSize) {
        let mut findings = self.findings();
        if !self.is_done() {
            findings.model_size = Some(size);
        }
    }

    /// Not in a shard, whose cubes have picked their own mirror images. And one mirror alone costs more than it saves.
    pub(crate) fn break_symmetry(&self, sink: &mut impl Sink) {
        if self.spec().cubes.is_none() && self.symmetries().len() > 1 {
            lex_leader(self.symmetries(), sink);
        }
    }

    /// For a shard: clauses that allow only its cubes.
    pub(crate) fn confine(&self, sink: &mut impl Sink) {
        let Some(cubes) = &self.spec().cubes else { return };
        let mut selectors = Vec::new();
        for cube in cubes {
            let selector = sink.variable();
            let may_be_used = self.instance().mask(&[&cube.chosen[..], &cube.allowed, self.fixed()].concat());
            let barred = may_be_used.into_iter().positions(|may| !may).map(|site| -landmark(site));
            barred
                .chain(cube.chosen.iter().map(|&site| landmark(site)))
                .for_each(|literal| sink.clause(&[-selector, literal]));
            selectors.push(selector);
        }
        sink.clause(&selectors);
    }

    pub(crate) fn is_done(&self) -> bool {
        self.shared.is_done.load(SeqCst)
    }

    /// The first failure stands, and ends the task.
    pub(crate) fn fail(&self, error: Error) {
        let mut findings = self.findings();
        match error {
            Error::Stopped(reason) => _ = self.deadline().stop(reason),
            _ if self.is_done() => {}
            _ => findings.failure = Some(error),
        }
        self.end();
    }

    pub(crate) fn end(&self) {
        self.shared.is_done.store(true, SeqCst);
        self.shared.done.notify_all();
    }

    /// Sleeps until the task is done, or for `most`.
    pub(crate) fn wait(&self, most: Duration) {
        drop(self.shared.done.wait_timeout_while(self.findings(), most, |_| !self.is_done()));
    }

    fn settle(&self, findings: &Findings) {
        let has_enough = match self.spec().goal {
            Goal::Minimum => false,
            Goal::AtMost(most) => self.cutoff() <= most,
            Goal::All { limit, .. } => findings.listed.len() > limit,
        };
        if has_enough || self.lower_bound() >= self.cutoff() {
            self.end();
        }
    }
}
