//! The two bounds that all backends at work on a task share, with the set and the claims behind them.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::claim::{Claim, Prover};
use super::spec::Goal;
use crate::encoding::export::ModelSize;
use crate::instance::{Pair, Site};
use crate::problem::Cost;
use crate::problem::verify::Verified;

pub(crate) struct SharedBounds {
    goal: Goal,
    /// These three can be read without the lock.
    lower: AtomicU64,
    cutoff: AtomicU64,
    is_done: AtomicBool,
    findings: Mutex<Findings>,
    done: Condvar,
}

/// They no longer change once the task is done, so a result does not depend on when it is read.
#[derive(Default)]
pub(crate) struct Findings {
    /// With its cost.
    pub best: Option<(Vec<Site>, Cost)>,
    /// A set that a backend has already put before the verifier.
    pub verified: Option<Verified>,
    /// A pair that not even all sites resolve, if a backend has come upon one.
    pub inseparable: Option<Pair>,
    /// Whether the task was ended for one with the table.
    pub wants_table: bool,
    pub listed: BTreeSet<Vec<Site>>,
    /// Each higher than the last.
    pub claims: Vec<Claim>,
    pub model_size: Option<ModelSize>,
    /// Whether a MILP solver is at work, which may not hear a stop for long.
    pub has_milp: bool,
    /// Whether the task reached its goal, rather than was ended.
    pub is_settled: bool,
}

impl SharedBounds {
    /// `total` is what all sites cost together.
    pub fn new(goal: Goal, total: Cost) -> Self {
        let (lower, most) = match goal {
            Goal::Minimum | Goal::GoodSet => (0, total),
            Goal::AtMost(most) => (0, most),
            Goal::All { cost, .. } => (cost, cost),
        };
        Self {
            goal,
            lower: lower.into(),
            cutoff: most.saturating_add(1).into(),
            is_done: false.into(),
            findings: Mutex::default(),
            done: Condvar::new(),
        }
    }

    pub fn lower(&self) -> Cost {
        self.lower.load(SeqCst)
    }

    pub fn cutoff(&self) -> Cost {
        self.cutoff.load(SeqCst)
    }

    pub fn is_done(&self) -> bool {
        self.is_done.load(SeqCst)
    }

    pub fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Who last raised the lower bound.
    pub fn leader(&self) -> Option<Prover> {
        self.findings().claims.last().map(|claim| claim.prover.clone())
    }

    pub fn raise(&self, bound: Cost, prover: &Prover) {
        if bound <= self.lower() {
            return;
        }
        let mut findings = self.findings();
        if !self.is_done() && self.lower.fetch_max(bound, SeqCst) < bound {
            findings.claims.push(Claim { bound, prover: prover.clone() });
            self.end_if_settled(&mut findings);
        }
    }

    /// Takes a locating set, in increasing order, if it is of use.
    pub fn keep(&self, set: Vec<Site>, cost: Cost) {
        debug_assert!(!set.is_empty() && set.is_sorted_by(|a, b| a < b));
        let mut findings = self.findings();
        if self.is_done() {
            return;
        }
        match self.goal {
            Goal::All { .. } if cost < self.cutoff() => _ = findings.listed.insert(set),
            Goal::Minimum | Goal::GoodSet | Goal::AtMost(_)
                if findings.best.as_ref().is_none_or(|best| cost < best.1) =>
            {
                findings.best = Some((set, cost));
                self.cutoff.fetch_min(cost, SeqCst);
            }
            Goal::All { .. } | Goal::Minimum | Goal::GoodSet | Goal::AtMost(_) => {}
        }
        self.end_if_settled(&mut findings);
    }

    pub fn note_model_size(&self, size: ModelSize) {
        let mut findings = self.findings();
        if !self.is_done() {
            findings.model_size = Some(size);
        }
    }

    pub fn end(&self) {
        self.end_holding(&self.findings());
    }

    /// Sleeps until the task is done, or for `most`.
    pub fn wait(&self, most: Duration) {
        drop(self.done.wait_timeout_while(self.findings(), most, |_| !self.is_done()));
    }

    fn end_if_settled(&self, findings: &mut Findings) {
        let has_enough = match self.goal {
            Goal::Minimum | Goal::GoodSet => false,
            Goal::AtMost(most) => self.cutoff() <= most,
            Goal::All { limit, .. } => findings.listed.len() > limit,
        };
        if has_enough || self.lower() >= self.cutoff() {
            findings.is_settled = true;
            self.end_holding(findings);
        }
    }

    /// With the lock held, no waiter can miss the news.
    fn end_holding(&self, _findings: &Findings) {
        self.is_done.store(true, SeqCst);
        self.done.notify_all();
    }
}
