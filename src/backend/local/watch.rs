//! The pairs that have given trouble or might, each with two landmarks that tell it apart.
//!
//! More landmarks never tell less, so a pair needs another look only when one of its two witnesses goes.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::draft::Clause;
use crate::base::error::StopReason;
use crate::base::limits::Deadline;
use crate::base::parallel::in_parallel;
use crate::graph::Vertex;
use crate::instance::local::{Finding, LocalInstance, Probe, REACH, VertexPair};

/// Threads take so many pairs at a time.
const BATCH: usize = 256;
/// Following an arc, in nanoseconds.
const WORK_PER_ARC: u64 = 30;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Suspect {
    pub pair: VertexPair,
    /// Whether the verifier has found it confused. Then it is probed however far that takes.
    pub has_failed: bool,
}

pub(super) struct Watch {
    /// One for each thread.
    probes: Vec<Probe>,
    pairs: Vec<(Suspect, [u32; 2])>,
    /// For each landmark, the pairs that it is or was a witness of.
    witnessed: FxHashMap<u32, Vec<u32>>,
    /// New witnesses in a change of the set that may yet be undone. `None` if the pair has got out of reach.
    tentative: FxHashMap<u32, Option<[u32; 2]>>,
}

/// What became of some suspects. Those that are told apart are watched from then on.
#[derive(Default)]
pub(super) struct Examined {
    pub confused: Vec<Suspect>,
    pub clauses: Vec<Clause>,
    pub too_far: Vec<Suspect>,
}

impl Suspect {
    pub fn near(x: Vertex, y: Vertex) -> Self {
        Self { pair: [x as u32, y as u32], has_failed: false }
    }

    fn examine(self, probe: &mut Probe, instance: &LocalInstance, is_landmark: &[bool]) -> Finding {
        probe.examine(instance, self.pair, is_landmark, if self.has_failed { u64::MAX } else { REACH })
    }
}

impl Watch {
    pub fn new(instance: &LocalInstance, threads: usize) -> Self {
        Self {
            probes: (0..threads).map(|_| Probe::new(instance)).collect(),
            pairs: Vec::new(),
            witnessed: FxHashMap::default(),
            tentative: FxHashMap::default(),
        }
    }

    /// In nanoseconds, roughly.
    pub fn work(&self) -> u64 {
        WORK_PER_ARC * self.probes.iter().map(|probe| probe.work).sum::<u64>()
    }

    pub fn examine(
        &mut self,
        instance: &LocalInstance,
        suspects: &[Suspect],
        is_landmark: &[bool],
        is_fixed: &[bool],
        deadline: &Deadline,
    ) -> Result<Examined, StopReason> {
        let findings = in_parallel(&mut self.probes, suspects.chunks(BATCH), |probe, batch| {
            let examine = |suspect: &Suspect| deadline.check().map(|()| suspect.examine(probe, instance, is_landmark));
            batch.iter().map(examine).collect::<Result<Vec<_>, _>>()
        });
        let mut examined = Examined::default();
        for (&suspect, finding) in suspects.iter().zip(findings.into_iter().flatten_ok()) {
            match finding? {
                Finding::Apart(witness) if witness.iter().all(|&landmark| is_fixed[landmark as Vertex]) => {}
                Finding::Apart(witness) => {
                    self.pairs.push((suspect, witness));
                    self.note(self.pairs.len() as u32 - 1, witness, is_fixed);
                }
                Finding::Confused(sites) => {
                    examined.confused.push(suspect);
                    examined.clauses.push(Clause { pair: Some(suspect.pair), sites });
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
        instance: &LocalInstance,
        gone: impl Iterator<Item = u32>,
        is_landmark: &[bool],
        most: usize,
        deadline: &Deadline,
    ) -> Result<Vec<Clause>, StopReason> {
        let is_whole = |witness: [u32; 2]| witness.iter().all(|&landmark| is_landmark[landmark as Vertex]);
        let mut clauses: Vec<Clause> = Vec::new();
        for &number in gone.filter_map(|landmark| self.witnessed.get(&landmark)).flatten() {
            let (suspect, witness) = self.pairs[number as usize];
            if is_whole(witness) || self.tentative.get(&number).is_some_and(|known| known.is_none_or(is_whole)) {
                continue;
            }
            deadline.check()?;
            match suspect.examine(&mut self.probes[0], instance, is_landmark) {
                Finding::Apart(witness) => _ = self.tentative.insert(number, Some(witness)),
                Finding::TooFar => _ = self.tentative.insert(number, None),
                Finding::Confused(sites) if clauses.iter().any(|known| known.sites == sites) => {}
                Finding::Confused(sites) => clauses.push(Clause { pair: Some(suspect.pair), sites }),
            }
            if clauses.len() == most {
                break;
            }
        }
        Ok(clauses)
    }

    /// The change stays. It must have been tried, and have violated nothing.
    pub fn keep_change(&mut self, gone: impl Iterator<Item = u32>, is_landmark: &[bool], is_fixed: &[bool]) {
        for landmark in gone {
            self.witnessed.remove(&landmark);
        }
        for (number, witness) in std::mem::take(&mut self.tentative) {
            if let Some(witness) = witness.filter(|witness| witness.iter().all(|&site| is_landmark[site as Vertex])) {
                self.pairs[number as usize].1 = witness;
                self.note(number, witness, is_fixed);
            }
        }
    }

    pub fn undo_change(&mut self) {
        self.tentative.clear();
    }

    fn note(&mut self, number: u32, witness: [u32; 2], is_fixed: &[bool]) {
        for landmark in witness.into_iter().dedup().filter(|&landmark| !is_fixed[landmark as Vertex]) {
            self.witnessed.entry(landmark).or_default().push(number);
        }
    }
}
