//! The clauses of the near pairs, and from them the first set in hand.

use itertools::Itertools;

use super::ImplicitHittingSet;
use super::witnesses::Suspect;
use crate::backend::heuristic::iterated::are_few;
use crate::base::error::Result;
use crate::instance::{Instance, Pair};

/// A round examines twice as many pairs as the last, until that takes so many nanoseconds.
const FIRST_PAIRS: usize = 16;
const ROUND_WORK: u64 = 20_000_000;
/// The pairs come by rising degree. The rest wait once less than one in so many is decided, of at least so many.
const DECIDED: usize = 16;
const SAMPLE: usize = 1024;
/// Past so many sites in all clauses, and so many more for each edge, the rest wait too: those are longer still.
const MAX_ENTRIES: usize = 500_000;
const ENTRIES_PER_EDGE: usize = 12;
/// The best set becomes the set in hand if it is within one part in so many of the first bound.
const NEAR_THE_BOUND: u64 = 4;

pub(super) struct Start {
    /// How many of the instance's pending pairs it has examined, and how many the next round takes.
    done: usize,
    at_a_time: usize,
    unresolved: Vec<Suspect>,
    undecided: Vec<Suspect>,
}

impl Start {
    pub fn new(instance: &Instance) -> Self {
        let unresolved = instance.clauses.iter().map(|&(pair, _)| Suspect::near(pair)).collect();
        Self { done: 0, at_a_time: FIRST_PAIRS, unresolved, undecided: Vec::new() }
    }
}

impl ImplicitHittingSet<'_> {
    pub(super) fn go_on_starting(&mut self, mut start: Start) -> Result<()> {
        let near = |pairs: &[Pair]| pairs.iter().copied().map(Suspect::near).collect_vec();
        let (pending, started) = (&self.instance.pending[start.done..], self.work());
        let (now, later) = pending.split_at(start.at_a_time.min(pending.len()));
        let examined = self.examine(&near(now))?;
        let is_far = now.len() >= SAMPLE && now.len() - examined.too_far.len() < now.len() / DECIDED;
        let is_full = self.candidate.scores.length
            > MAX_ENTRIES + ENTRIES_PER_EDGE * self.instance.problem.network().edge_count();
        start.unresolved.extend(examined.unresolved);
        start.undecided.extend(examined.too_far);
        if later.is_empty() || is_far || is_full {
            start.undecided.extend(near(later));
            return self.take_first_set(start);
        }
        start.done += now.len();
        start.at_a_time *= if self.work() - started < ROUND_WORK { 2 } else { 1 };
        self.start = Some(start);
        Ok(())
    }

    fn take_first_set(&mut self, start: Start) -> Result<()> {
        self.relax()?;
        if self.task.should_stop() {
            return Ok(());
        }
        let bound = self.task.lower_bound();
        let is_near = |best: &Vec<usize>| {
            self.instance.cost(best) <= bound + bound / NEAR_THE_BOUND && best.len() < self.instance.site_count()
        };
        let chosen = || self.relaxation.is_chosen.iter().positions(|&is_chosen| is_chosen).collect();
        for site in self.task.best().filter(is_near).unwrap_or_else(chosen) {
            if !self.candidate.is_landmark[site] {
                self.candidate.flip(site);
            }
        }
        self.candidate.meet_all();
        self.mend(start.unresolved)?;
        // So few landmarks are too far off for a search near a pair to find them.
        if !are_few(self.task, self.candidate.landmarks().len()) {
            self.mend(start.undecided)?;
        }
        self.first_size = Some(self.candidate.landmarks().len());
        Ok(())
    }
}
