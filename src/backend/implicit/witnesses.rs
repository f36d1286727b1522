//! The pairs that have given trouble or might, each with two landmarks that resolve it.
//!
//! More landmarks never tell less, so a pair needs examining again only when one of its two witnesses goes. With
//! failures that misses some, which the next check finds.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::candidate::Clause;
use crate::base::error::StopReason;
use crate::base::parallel::in_parallel;
use crate::instance::source::REACH;
use crate::instance::{ClauseSource, Finding, Instance, Pair, Site, Target};

/// Threads take so many pairs at a time.
const BATCH: usize = 256;

#[derive(Clone, Copy)]
pub(super) struct Suspect {
    targets: [u32; 2],
    /// Whether a check has found it unresolved. Then it is examined however far that takes.
    has_failed: bool,
}

pub(super) struct WitnessIndex<'a> {
    instance: &'a Instance,
    /// One for each thread.
    sources: Vec<Box<dyn ClauseSource + 'a>>,
    pairs: Vec<(Suspect, [u32; 2])>,
    /// For each landmark, the pairs that it is or was a witness of.
    witnessed: FxHashMap<u32, Vec<u32>>,
    /// New witnesses in a change of the set that may yet be undone. `None` if the pair has got out of reach.
    tentative: FxHashMap<u32, Option<[u32; 2]>>,
}

/// What became of some suspects. Those that are resolved are in the index from then on.
#[derive(Default)]
pub(super) struct Examined {
    pub unresolved: Vec<Suspect>,
    pub clauses: Vec<Clause>,
    pub too_far: Vec<Suspect>,
}

impl Suspect {
    pub fn near((x, y): Pair) -> Self {
        Self { targets: [x as u32, y as u32], has_failed: false }
    }

    pub fn failed(pair: Pair) -> Self {
        Self { has_failed: true, ..Self::near(pair) }
    }

    fn pair(self) -> Pair {
        (self.targets[0] as Target, self.targets[1] as Target)
    }

    fn examine(self, source: &mut dyn ClauseSource, is_landmark: &[bool]) -> Result<Finding, StopReason> {
        source.examine(self.pair(), is_landmark, if self.has_failed { u64::MAX } else { REACH })
    }
}

impl<'a> WitnessIndex<'a> {
    pub fn new(instance: &'a Instance, threads: usize) -> Self {
        let sources = (0..threads).map(|_| instance.source(threads)).collect();
        Self { instance, sources, pairs: Vec::new(), witnessed: FxHashMap::default(), tentative: FxHashMap::default() }
    }

    pub fn source(&mut self) -> &mut dyn ClauseSource {
        &mut *self.sources[0]
    }

    pub fn work(&self) -> u64 {
        self.sources.iter().map(|source| source.work()).sum()
    }

    pub fn examine(&mut self, suspects: &[Suspect], is_landmark: &[bool]) -> Result<Examined, StopReason> {
        let findings = in_parallel(&mut self.sources, suspects.chunks(BATCH), |source, batch| {
            batch.iter().map(|suspect| suspect.examine(&mut **source, is_landmark)).collect::<Result<Vec<_>, _>>()
        });
        let mut examined = Examined::default();
        for (&suspect, finding) in suspects.iter().zip(findings.into_iter().flatten_ok()) {
            match finding? {
                Finding::Exempt => {}
                Finding::Resolved(witness) if witness.iter().all(|&site| self.instance.is_fixed[site as Site]) => {}
                Finding::Resolved(witness) => {
                    self.pairs.push((suspect, witness));
                    self.note(self.pairs.len() as u32 - 1, witness);
                }
                Finding::Unresolved { clause, .. } => {
                    examined.unresolved.push(suspect);
                    examined.clauses.push(Clause::new(Some(suspect.pair()), &clause));
                }
                Finding::TooFar => examined.too_far.push(suspect),
            }
        }
        examined.clauses.sort_unstable_by(|a, b| a.sites.cmp(&b.sites));
        examined.clauses.dedup_by(|a, b| a.sites == b.sites);
        Ok(examined)
    }

    /// Up to `most` clauses that a changed set violates, which has lost the landmarks `gone`.
    pub fn try_change(
        &mut self,
        gone: impl Iterator<Item = u32>,
        is_landmark: &[bool],
        most: usize,
    ) -> Result<Vec<Clause>, StopReason> {
        let is_whole = |witness: [u32; 2]| witness.iter().all(|&landmark| is_landmark[landmark as Site]);
        let mut clauses: Vec<Clause> = Vec::new();
        for &number in gone.filter_map(|landmark| self.witnessed.get(&landmark)).flatten() {
            let (suspect, witness) = self.pairs[number as usize];
            if is_whole(witness) || self.tentative.get(&number).is_some_and(|known| known.is_none_or(is_whole)) {
                continue;
            }
            match suspect.examine(&mut *self.sources[0], is_landmark)? {
                Finding::Resolved(witness) => _ = self.tentative.insert(number, Some(witness)),
                Finding::TooFar | Finding::Exempt => _ = self.tentative.insert(number, None),
                Finding::Unresolved { clause, .. } => {
                    let clause = Clause::new(Some(suspect.pair()), &clause);
                    if clauses.iter().all(|known| known.sites != clause.sites) {
                        clauses.push(clause);
                    }
                }
            }
            if clauses.len() == most {
                break;
            }
        }
        Ok(clauses)
    }

    /// The change stays. It must have been tried, and have violated nothing.
    pub fn keep_change(&mut self, gone: impl Iterator<Item = u32>, is_landmark: &[bool]) {
        for landmark in gone {
            self.witnessed.remove(&landmark);
        }
        for (number, witness) in std::mem::take(&mut self.tentative) {
            if let Some(witness) = witness.filter(|witness| witness.iter().all(|&site| is_landmark[site as Site])) {
                self.pairs[number as usize].1 = witness;
                self.note(number, witness);
            }
        }
    }

    pub fn undo_change(&mut self) {
        self.tentative.clear();
    }

    fn note(&mut self, number: u32, witness: [u32; 2]) {
        for landmark in witness.into_iter().dedup().filter(|&landmark| !self.instance.is_fixed[landmark as Site]) {
            self.witnessed.entry(landmark).or_default().push(number);
        }
    }
}
