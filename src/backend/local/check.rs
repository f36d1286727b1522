//! Asking the verifier about the set in hand, and mending what it finds.

use std::time::Duration;

use itertools::Itertools;

use rand::seq::SliceRandom;

use super::LocalSolver;
use super::draft::Clause;
use super::watch::{Examined, Suspect};
use crate::base::error::{Error, Result};
use crate::graph::Vertex;
use crate::instance::local::SILENT;
use crate::problem::verify::{Failures, Verdict};

/// Of the pairs that fail, so many are mended first; then each time twice as many.
const FIRST_MENDED: usize = 16;
/// Mending goes on for so many times as long as the check took, or so many nanoseconds. Other work has a like share.
const MENDING_SHARE: u64 = 3;
const LEAST_MENDING: u64 = 20_000_000;
const CHECKING_SHARE: u64 = 3;
/// With time left for fewer checks than this, each gain is checked at once.
const LAST_CHANCE: u32 = 4;

#[derive(Default)]
pub(super) struct Checks {
    /// Whether the last one failed. The next is then quick, as landmarks have only been added.
    pub is_mending: bool,
    /// The work at which another is due, and how long one takes.
    due: u64,
    time: Duration,
}

impl LocalSolver<'_> {
    /// Probes the suspects, and keeps their clauses.
    pub(super) fn examine(&mut self, suspects: &[Suspect]) -> Result<Examined> {
        let Self { watch, draft, instance, deadline, .. } = self;
        let mut examined = watch.examine(instance, suspects, &draft.is_landmark, &draft.is_fixed, deadline)?;
        for clause in examined.clauses.drain(..) {
            if clause.sites.is_empty() {
                return Err(Error::Solver(
                    "no site tells a pair apart that all sites do; please report this".to_owned(),
                ));
            }
            draft.add(clause);
        }
        Ok(examined)
    }

    /// Adds landmarks until none of the suspects is confused.
    pub(super) fn mend(&mut self, mut suspects: Vec<Suspect>) -> Result<()> {
        while !suspects.is_empty() {
            let examined = self.examine(&suspects)?;
            self.draft.meet_all(&self.instance.costs);

            suspects = examined.confused;
        }
        Ok(())
    }

    /// Keeps the set in hand if it locates. Otherwise mends some of its faults, or all if that is quick.
    pub(super) fn check(&mut self) -> Result<()> {
        if !self.draft.is_landmark.contains(&true) {
            let sites = self.problem.sites().into_iter().map(|site| site as u32).collect();
            self.draft.add(Clause { pair: None, sites });
            self.draft.meet_all(&self.instance.costs);
        }
        let (started, since) = (self.work(), self.deadline.elapsed());
        let landmarks = self.draft.landmarks();
        let failures = self.verifier.failures(&landmarks, &|| self.deadline.check_with_grace())?;
        let checking = self.work() - started;
        let mut suspects = self.failed_pairs(&failures);
        let was_mending = std::mem::replace(&mut self.checks.is_mending, !suspects.is_empty());
        if suspects.is_empty() {
            let verdict = self.verifier.judge(landmarks, failures, &|| self.deadline.check_with_grace())?;
            self.offer(verdict);
        }
        let known_clauses = self.draft.pairs.len();
        suspects.shuffle(&mut self.random);
        let mut count = FIRST_MENDED;
        while !suspects.is_empty() && self.work() - started <= (MENDING_SHARE * checking).max(LEAST_MENDING) {
            self.mend(suspects.split_off(suspects.len().saturating_sub(count)))?;
            count *= 2;
        }
        if self.checks.is_mending && self.draft.pairs.len() == known_clauses {
            return Err(Error::Solver(
                "the verifier confuses a pair that a probe tells apart; please report this".to_owned(),
            ));
        }
        if !was_mending {
            self.checks.due = self.work() + CHECKING_SHARE * checking;
            self.checks.time = self.deadline.elapsed() - since;
        }
        Ok(())
    }

    pub(super) fn is_check_due(&self) -> bool {
        let is_last_chance = self.deadline.time_left().is_some_and(|left| left < LAST_CHANCE * self.checks.time);
        let would_settle = self.draft.cost <= self.claim().bound.max(self.settings.enough);
        self.draft.cost < self.upper_bound
            && (would_settle || self.checks.is_mending || is_last_chance || self.work() >= self.checks.due)
    }

    /// Some pairs of each class, and none of those that no set tells apart.
    fn failed_pairs(&self, failures: &Failures) -> Vec<Suspect> {
        let is_target = |target: &Vertex| self.instance.is_target[*target];
        let mut pairs = Vec::new();
        for class in &failures.confused {
            pairs.extend(class.iter().copied().filter(is_target).tuple_windows().filter(|&(x, y)| self.asks_for(x, y)));
        }
        if self.problem.must_hear_every_target() {
            pairs.extend(failures.silent.iter().copied().filter(is_target).map(|target| (target, SILENT as Vertex)));
        }
        pairs.into_iter().map(|(x, y)| Suspect { has_failed: true, ..Suspect::near(x, y) }).collect()
    }

    /// Keeps the set if it locates and is the cheapest so far.
    pub(super) fn offer(&mut self, verdict: Verdict) {
        let cost = self.problem.total_in_units(&verdict.landmarks);
        if verdict.locating && cost < self.upper_bound {
            self.upper_bound = cost;
            self.best = verdict;
        }
    }
}
