//! Why each landmark is there, without a table. A pair that needs a landmark has it as a witness.

use itertools::Itertools;

use super::explain::Purpose;
use crate::base::error::Result;
use crate::base::limits::Deadline;
use crate::graph::Vertex;
use crate::graph::twins::twin_classes;
use crate::instance::local::{Finding, LocalInstance, Probe, REACH, SILENT};
use crate::problem::Problem;
use crate::problem::verify::{Failures, Verifier};

/// The landmarks that no near pair needs are left out in so many groups.
const GROUPS: usize = 8;

struct Explainer<'a> {
    instance: &'a LocalInstance,
    deadline: &'a Deadline,
    probe: Probe,
    is_landmark: Vec<bool>,
    /// By landmark.
    needed_by: Vec<Option<[u32; 2]>>,
}

pub(super) fn explain(problem: &Problem, landmarks: &[Vertex], deadline: &Deadline) -> Result<Vec<Purpose>> {
    let instance = &LocalInstance::new(problem);
    let landmarks = landmarks.iter().copied().filter(|&landmark| instance.is_site[landmark]).collect_vec();
    let is_landmark = problem.network().mask(&landmarks);
    let needed_by = vec![None; is_landmark.len()];
    let mut explainer = Explainer { instance, deadline, probe: Probe::new(instance), is_landmark, needed_by };
    explainer.try_near_pairs(problem)?;

    // Whoever is confused without one landmark is confused without its group.
    let left = landmarks.iter().copied().filter(|&landmark| explainer.needed_by[landmark].is_none()).collect_vec();
    let mut verifier = Verifier::new(problem);
    for first in 0..GROUPS.min(left.len()) {
        let group = left[first..].iter().copied().step_by(GROUPS).collect_vec();
        let others = landmarks.iter().copied().filter(|landmark| group.binary_search(landmark).is_err()).collect_vec();
        let failures = if others.is_empty() {
            Failures { confused: vec![problem.targets()], silent: problem.targets() }
        } else {
            verifier.failures(&others, &|| deadline.check())?
        };
        explainer.try_failures(problem, &failures, &group)?;
    }
    let purpose = |&landmark: &Vertex| {
        let pair = explainer.needed_by[landmark].into_iter().flatten().filter(|&target| target != SILENT);
        Purpose { landmark, confused: pair.map(|target| target as Vertex).sorted_unstable().collect() }
    };
    Ok(landmarks.iter().map(purpose).collect())
}

impl Explainer<'_> {
    fn try_near_pairs(&mut self, problem: &Problem) -> Result<()> {
        let LocalInstance { is_target, outgoing, network, .. } = self.instance;
        for (x, y) in network.edges().filter(|&(x, y)| is_target[x] && is_target[y]) {
            self.try_pair(x, y, REACH)?;
            // At a hub it takes long to find the witnesses, but not to see that a leaf is needed.
            if !problem.is_best_effort() {
                for leaf in [x, y].into_iter().filter(|&end| outgoing.degree(end) == 1) {
                    self.try_without(leaf, [x as u32, y as u32], REACH);
                }
            }
        }
        if problem.must_hear_every_target() {
            for target in problem.targets() {
                self.try_pair(target, SILENT as Vertex, REACH)?;
            }
        }
        let twins = if network.is_directed() { Vec::new() } else { twin_classes(outgoing, |vertex| is_target[vertex]) };
        for class in twins.iter().filter(|class| is_target[class[0]]) {
            // Two twins differ only at themselves.
            if let Some(&left_out) = class.iter().find(|&&twin| !self.is_landmark[twin]) {
                for &twin in class.iter().filter(|&&twin| self.is_landmark[twin]) {
                    self.needed_by[twin].get_or_insert([twin as u32, left_out as u32]);
                }
            }
        }
        Ok(())
    }

    fn try_failures(&mut self, problem: &Problem, failures: &Failures, group: &[Vertex]) -> Result<()> {
        let pairs = failures.confused.iter().flat_map(|class| class.iter().copied().array_combinations());
        let unheard = failures.silent.iter().filter(|_| problem.must_hear_every_target());
        let mut unexplained = group.iter().peekable();
        for [x, y] in unheard.map(|&target| [target, SILENT as Vertex]).chain(pairs) {
            while unexplained.next_if(|&&landmark| self.needed_by[landmark].is_some()).is_some() {}
            if unexplained.peek().is_none() {
                break;
            }
            self.try_pair(x, y, u64::MAX)?;
        }
        Ok(())
    }

    fn try_pair(&mut self, x: Vertex, y: Vertex, most_work: u64) -> Result<()> {
        self.deadline.check()?;
        let pair = [x as u32, y as u32];
        let Finding::Apart(witness) = self.probe.examine(self.instance, pair, &self.is_landmark, most_work) else {
            return Ok(());
        };
        for landmark in witness {
            self.try_without(landmark as Vertex, pair, most_work);
        }
        Ok(())
    }

    /// The whole set must tell the pair apart.
    fn try_without(&mut self, landmark: Vertex, pair: [u32; 2], most_work: u64) {
        if self.is_landmark[landmark] && self.needed_by[landmark].is_none() {
            self.is_landmark[landmark] = false;
            if let Finding::Confused(_) = self.probe.examine(self.instance, pair, &self.is_landmark, most_work) {
                self.needed_by[landmark] = Some(pair);
            }
            self.is_landmark[landmark] = true;
        }
    }
}
