//! Checking the whole set in hand, and mending what that finds.

use std::time::Duration;

use itertools::Itertools;
use rand::seq::SliceRandom;

use super::ImplicitHittingSet;
use super::candidate::Clause;
use super::witnesses::{Examined, Suspect};
use crate::backend::spec::Goal;
use crate::base::error::{Error, Result};

/// Of the pairs that fail, so many are mended first; then each time twice as many.
const FIRST_MENDED: usize = 2;
/// Mending goes on for so many times as long as the check took, or so many nanoseconds. Other work has a like share.
const MENDING_SHARE: u64 = 3;
const MIN_MENDING: u64 = 20_000_000;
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

impl ImplicitHittingSet<'_> {
    /// Examines the suspects, and keeps their clauses.
    pub(super) fn examine(&mut self, suspects: &[Suspect]) -> Result<Examined> {
        let mut examined = self.witnesses.examine(suspects, &self.candidate.is_landmark)?;
        for clause in examined.clauses.drain(..) {
            self.candidate.add(clause);
        }
        Ok(examined)
    }

    /// Adds landmarks until none of the suspects is unresolved.
    pub(super) fn mend(&mut self, mut suspects: Vec<Suspect>) -> Result<()> {
        while !suspects.is_empty() && !self.candidate.is_hopeless {
            suspects = self.examine(&suspects)?.unresolved;
            self.candidate.meet_all();
        }
        Ok(())
    }

    /// Hands in the set in hand if it locates. Otherwise mends some of its faults, or all if that is quick.
    pub(super) fn check(&mut self) -> Result<()> {
        let (deadline, landmarks) = (&self.instance.deadline, self.candidate.landmarks());
        if landmarks.len() <= self.instance.problem.failures() {
            let others = self.candidate.is_landmark.iter().positions(|&is_landmark| !is_landmark).collect_vec();
            self.candidate.add(Clause::new(None, &others));
            self.candidate.meet_all();
            return Ok(());
        }
        let (started, since) = (self.work(), deadline.elapsed());
        let unresolved = self.witnesses.source().unresolved(&landmarks, None)?;
        let checking = self.work() - started;
        let was_mending = std::mem::replace(&mut self.checks.is_mending, !unresolved.is_empty());
        if unresolved.is_empty() {
            self.task.keep_checked(&landmarks, self.witnesses.source());
        }
        let known_clauses = self.candidate.pairs.len();
        let mut suspects = unresolved.successive_pairs().map(Suspect::failed).collect_vec();
        suspects.shuffle(&mut self.random);
        let mut count = FIRST_MENDED;
        while !suspects.is_empty() && self.work() - started <= (MENDING_SHARE * checking).max(MIN_MENDING) {
            self.mend(suspects.split_off(suspects.len().saturating_sub(count)))?;
            count *= 2;
        }
        if self.checks.is_mending && self.candidate.pairs.len() == known_clauses && !self.candidate.is_hopeless {
            return Err(Error::Solver("a pair is both unresolved and resolved; please report this".to_owned()));
        }
        if !was_mending {
            self.checks.due = self.work() + CHECKING_SHARE * checking;
            self.checks.time = deadline.elapsed() - since;
        }
        Ok(())
    }

    pub(super) fn is_check_due(&self) -> bool {
        let is_last_chance =
            self.instance.deadline.time_left().is_some_and(|left| left < LAST_CHANCE * self.checks.time);
        let enough = if let Goal::AtMost(most) = self.task.spec().goal { most } else { 0 };
        let would_settle = self.candidate.cost <= self.task.lower_bound().max(enough);
        self.candidate.cost < self.upper_bound()
            && (would_settle || self.checks.is_mending || is_last_chance || self.work() >= self.checks.due)
    }
}
