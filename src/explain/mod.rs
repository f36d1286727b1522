//! Why each landmark is there. A pair that needs a landmark has it as a witness.

use std::sync::Arc;

use itertools::Itertools;

use crate::base::error::Result;
use crate::base::limits::{Deadline, Limits};
use crate::graph::Vertex;
use crate::instance::source::{REACH, SourceChoice};
use crate::instance::{ClauseSource, Finding, Instance, Pair, Reductions, Site, SourceKind};
use crate::problem::Problem;

/// The landmarks that no near pair needs are left out in so many groups.
const GROUPS: usize = 8;

/// What one landmark is needed for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Purpose {
    /// The landmark.
    pub landmark: Vertex,
    /// Two targets that would be confused without it. For `ld` it may be one, which would be heard by no landmark.
    /// None if the others would do.
    pub confused: Vec<Vertex>,
}

/// The purpose of each landmark of a locating set.
pub fn explain(problem: &Problem, landmarks: &[Vertex], limits: &Limits) -> Result<Vec<Purpose>> {
    let deadline = Arc::new(Deadline::start(limits));
    let landmarks = problem.vertex_set(landmarks.iter().copied())?;
    let problem = problem.clone().with_required([])?;
    let instance = &Instance::new(&problem, SourceChoice::of(&problem, &deadline).first, None, &deadline)?;
    let set = instance.sites_of(&landmarks);
    let needed_by = vec![None; instance.site_count()];
    let mut explainer = Explainer { instance, source: instance.source(1), is_landmark: instance.mask(&set), needed_by };
    if instance.kind == SourceKind::Local {
        explainer.try_near_pairs()?;
    }
    let left = set.iter().copied().filter(|&landmark| explainer.needed_by[landmark].is_none()).collect_vec();
    for first in 0..GROUPS.min(left.len()) {
        explainer.try_group(&set, &left[first..].iter().copied().step_by(GROUPS).collect_vec())?;
    }
    let purpose = |&landmark: &Site| {
        let confused = explainer.needed_by[landmark].map_or(Vec::new(), |pair| instance.vertices_of(pair));
        Purpose { landmark: instance.original(instance.sites[landmark]), confused }
    };
    Ok(set.iter().map(purpose).collect())
}

struct Explainer<'a> {
    instance: &'a Instance,
    source: Box<dyn ClauseSource + 'a>,
    is_landmark: Vec<bool>,
    /// By site.
    needed_by: Vec<Option<Pair>>,
}

impl Explainer<'_> {
    fn try_near_pairs(&mut self) -> Result<()> {
        let instance = self.instance;
        for pair in instance.near_pairs()? {
            self.try_pair(pair, &[], REACH)?;
        }
        // At a hub it takes long to find the witnesses, but not to see that a leaf is needed.
        for (x, y) in instance.pairs_at_leaves().into_iter().filter(|_| !instance.problem.is_best_effort()) {
            for end in [x, y].into_iter().filter_map(|end| instance.site_at(instance.targets[end])) {
                self.try_without(end, (x, y), REACH)?;
            }
        }
        // Two twins differ only at themselves.
        for class in instance.twin_classes(Reductions::ALL) {
            let twins = class.iter().filter_map(|&twin| instance.site_at(twin).zip(instance.target_at(twin)));
            let (chosen, left_out): (Vec<_>, Vec<_>) = twins.partition(|&(site, _)| self.is_landmark[site]);
            for (&(site, x), &(_, y)) in chosen.iter().cartesian_product(left_out.first()) {
                self.needed_by[site].get_or_insert((x, y));
            }
        }
        Ok(())
    }

    /// Whoever is confused without one landmark is confused without its group.
    fn try_group(&mut self, set: &[Site], group: &[Site]) -> Result<()> {
        let is_left_out = self.instance.mask(group);
        let others = set.iter().copied().filter(|&landmark| !is_left_out[landmark]).collect_vec();
        let mut unexplained = group;
        for pair in self.source.unresolved(&others, None)?.pairs() {
            let done = unexplained.iter().take_while(|&&landmark| self.needed_by[landmark].is_some()).count();
            unexplained = &unexplained[done..];
            if unexplained.is_empty() {
                break;
            }
            // With failures, a pair needs more than its two witnesses.
            self.try_pair(pair, if self.instance.problem.failures() > 0 { unexplained } else { &[] }, u64::MAX)?;
        }
        Ok(())
    }

    fn try_pair(&mut self, pair: Pair, more_suspects: &[Site], max_arcs: u64) -> Result<()> {
        self.instance.deadline.check()?;
        if let Finding::Resolved(witness) = self.source.examine(pair, &self.is_landmark, max_arcs)? {
            for &landmark in witness.map(|site| site as Site).iter().chain(more_suspects) {
                self.try_without(landmark, pair, max_arcs)?;
            }
        }
        Ok(())
    }

    /// The whole set must resolve the pair.
    fn try_without(&mut self, landmark: Site, pair: Pair, max_arcs: u64) -> Result<()> {
        if self.is_landmark[landmark] && self.needed_by[landmark].is_none() {
            self.is_landmark[landmark] = false;
            if let Finding::Unresolved { .. } = self.source.examine(pair, &self.is_landmark, max_arcs)? {
                self.needed_by[landmark] = Some(pair);
            }
            self.is_landmark[landmark] = true;
        }
        Ok(())
    }
}
