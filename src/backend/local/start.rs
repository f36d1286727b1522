//! The sites that some cheapest set has, and the first clauses.

use itertools::Itertools;

use super::LocalSolver;
use super::watch::Suspect;
use crate::backend::Technique;
use crate::base::error::Result;
use crate::graph::Vertex;
use crate::graph::twins::twin_classes;
use crate::instance::local::SILENT;

/// With less than one landmark in so many vertices, the work is not local.
const SPARSE: usize = 48;
/// With more near pairs than this, a sample shows first whether one in so many can be decided.
const MOST_PROBED_BLINDLY: usize = 1 << 17;
const SAMPLE: usize = 1024;
const DECIDED: usize = 16;
/// A set to start from becomes the set in hand if it is within one part in so many of the first bound.
const NEAR_THE_BOUND: u64 = 4;
const MOST_TWINS_PAIRED: usize = 1024;

impl LocalSolver<'_> {
    pub(super) fn start(&mut self) -> Result<()> {
        let mut fixed = self.problem.required().to_vec();
        if self.uses(Technique::Twins) {
            fixed.extend(self.free_sites_and_twins());
        }
        for site in fixed {
            self.draft.fix(site, &self.instance.costs);
        }
        self.deadline.check()?;
        let mut near = self.near_pairs();
        if self.uses(Technique::Forced) {
            // Leaves go first: they settle most other pairs, whose clauses then need not be found.
            let at_leaves = near.iter().copied().filter(|suspect| self.least_degree(suspect) == 1).collect_vec();
            let Self { watch, draft, instance, deadline, .. } = self;
            for clause in watch.examine(instance, &at_leaves, &draft.is_landmark, &draft.is_fixed, deadline)?.clauses {
                if let [forced] = clause.sites[..] {
                    draft.fix(forced as Vertex, &instance.costs);
                    draft.forced.push(clause);
                }
            }
        }
        if !self.uses(Technique::Twins) {
            near.extend(self.twin_pairs());
        }
        if near.len() > MOST_PROBED_BLINDLY && self.are_mostly_too_far(&near)? {
            self.try_chance()?;
            // What short clauses there are lie where the degrees are low. The verifier finds any others.
            near.sort_by_key(|suspect| self.least_degree(suspect));
            near.truncate(MOST_PROBED_BLINDLY);
        }
        let examined = self.examine(&near)?;
        near = [examined.confused, examined.too_far].concat();
        self.relax()?;
        let bound = self.claim().bound;
        let is_worth_keeping = self.upper_bound <= bound + bound / NEAR_THE_BOUND
            && self.best.landmarks.len() < self.problem.sites().len();
        let first_set = if is_worth_keeping {
            self.best.landmarks.clone()
        } else {
            self.relaxation.is_chosen.iter().positions(|&is_chosen| is_chosen).collect()
        };
        for site in first_set {
            if !self.draft.is_landmark[site] {
                self.draft.flip(site, &self.instance.costs);
            }
        }
        self.draft.meet_all(&self.instance.costs);
        self.mend(near)?;
        let count = self.instance.costs.len();
        self.is_sparse = SPARSE * self.draft.landmarks().len() < count;
        if self.is_sparse && self.best.landmarks.len() > count / 2 {
            self.try_chance()?;
        }
        Ok(())
    }

    fn are_mostly_too_far(&mut self, near: &[Suspect]) -> Result<bool> {
        let sample = near.iter().copied().step_by(near.len() / SAMPLE).collect_vec();
        let Self { watch, draft, instance, deadline, .. } = self;
        let too_far = watch.examine(instance, &sample, &draft.is_landmark, &draft.is_fixed, deadline)?.too_far.len();
        Ok(sample.len() - too_far < sample.len() / DECIDED)
    }

    fn least_degree(&self, suspect: &Suspect) -> usize {
        let ends = suspect.pair.into_iter().filter(|&end| end != SILENT);
        ends.map(|end| self.instance.outgoing.degree(end as Vertex)).min().unwrap_or(0)
    }

    /// The targets that an edge joins, and where every target must be heard, each with silence.
    fn near_pairs(&self) -> Vec<Suspect> {
        let edges = self.instance.network.edges().filter(|&(x, y)| self.asks_for(x, y));
        let mut pairs = edges.map(|(x, y)| Suspect::near(x, y)).collect_vec();
        if self.problem.must_hear_every_target() {
            let targets = self.instance.is_target.iter().positions(|&is_target| is_target);
            pairs.extend(targets.map(|target| Suspect::near(target, SILENT as Vertex)));
        }
        pairs
    }

    /// Twins that are targets and sites. With best effort, nothing may be asked of a twin that is forbidden.
    fn twins(&self) -> Vec<Vec<Vertex>> {
        let instance = &self.instance;
        if instance.network.is_directed() {
            return Vec::new();
        }
        let mut classes =
            twin_classes(&instance.outgoing, |vertex| (instance.is_target[vertex], instance.is_site[vertex]));
        classes.retain(|class| instance.is_target[class[0]] && instance.is_site[class[0]]);
        classes
    }

    /// Where twins may not be fixed, their pairs are known to be hard.
    fn twin_pairs(&self) -> Vec<Suspect> {
        let mut pairs = Vec::new();
        for class in self.twins() {
            let free = class.into_iter().filter(|&twin| !self.draft.is_fixed[twin]).take(MOST_TWINS_PAIRED);
            pairs.extend(
                free.array_combinations().filter(|&[x, y]| self.asks_for(x, y)).map(|[x, y]| Suspect::near(x, y)),
            );
        }
        pairs
    }

    /// A site that costs nothing never hurts. And two twins differ only at themselves, so a set holds all but one of
    /// a class. Exchanging twins lets that one be the dearest.
    fn free_sites_and_twins(&self) -> Vec<Vertex> {
        let instance = &self.instance;
        let mut sites = instance.costs.iter().positions(|&cost| cost == 0).collect_vec();
        for class in self.twins() {
            let is_required = |vertex: &Vertex| self.problem.required().binary_search(vertex).is_ok();
            let left_out = class.iter().max_by_key(|&twin| {
                (!is_required(twin), instance.costs[*twin], self.best.landmarks.binary_search(twin).is_err())
            });
            sites.extend(class.iter().filter(|&twin| Some(twin) != left_out));
        }
        sites.retain(|&site| instance.is_site[site]);
        sites
    }
}
