//! Making the set in hand cheaper, one district at a time. Each failure leaves clauses behind, which raise the bound.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashSet;

use super::LocalSolver;
use crate::base::error::StopReason;
use crate::graph::Vertex;

/// In nanoseconds.
const LEAST_EFFORT: u64 = 100_000;
const LONGEST_ATTEMPT: u64 = 5_000_000;
/// A set is given up once it has violated so many clauses.
const MOST_CLAUSES: usize = 4;
/// A landmark to drop is the best of this many, drawn at random.
const DRAWN: usize = 48;

/// Sites on which the set in hand and the relaxation differ, and which can be exchanged whatever happens elsewhere.
struct District {
    sites: Vec<Vertex>,
    /// Whether the relaxation has no solution here yet.
    is_open: bool,
}

/// A change of the set in hand that may yet be undone.
#[derive(Default)]
struct Change {
    flipped: FxHashSet<Vertex>,
    /// The landmarks that it may drop.
    nearby: Vec<Vertex>,
    is_nearby: FxHashSet<Vertex>,
}

impl LocalSolver<'_> {
    /// Spends about `effort` nanoseconds where the relaxation is cheaper.
    pub(super) fn improve(&mut self, effort: u64) -> Result<(), StopReason> {
        let districts = self.districts();
        let share = (effort / (2 * districts.len() as u64 + 1)).max(LEAST_EFFORT);
        for district in &districts {
            if !district.is_open && self.attempt(&district.sites, share)? {
                continue;
            }
            let started = self.work();
            let mut landmarks =
                district.sites.iter().copied().filter(|&site| self.draft.is_landmark[site]).collect_vec();
            while self.searches && self.work() - started < share && !landmarks.is_empty() {
                let drawn = self.random.random_range(0..landmarks.len());
                let dropped = landmarks[drawn];
                if !self.draft.is_landmark[dropped] {
                    landmarks.swap_remove(drawn);
                    continue;
                }
                self.attempt(&[dropped], share.min(LONGEST_ATTEMPT).min(share / landmarks.len().isqrt() as u64))?;
            }
        }
        Ok(())
    }

    /// Those where the relaxation is cheaper. Elsewhere the set in hand stays, as it is known to work.
    fn districts(&self) -> Vec<District> {
        let Self { draft, relaxation, instance, .. } = self;
        let differs = |site: Vertex| {
            relaxation.is_open[site] || !draft.is_fixed[site] && draft.is_landmark[site] != relaxation.is_chosen[site]
        };
        let mut joined = UnionFind::<u32>::new(instance.costs.len());
        for clause in (0..draft.scores.clause_count()).map(|number| draft.scores.clause(number)) {
            if !clause.iter().any(|&site| draft.is_landmark[site as Vertex] && relaxation.is_chosen[site as Vertex]) {
                for (&a, &b) in clause.iter().filter(|&&site| differs(site as Vertex)).tuple_windows() {
                    joined.union(a, b);
                }
            }
        }
        let sites = (0..instance.costs.len()).filter(|&site| differs(site));
        let rooted = sites.map(|site| (joined.find_mut(site as u32), site)).sorted_unstable().collect_vec();
        let mut districts = Vec::new();
        for members in rooted.chunk_by(|a, b| a.0 == b.0) {
            let sites = members.iter().map(|&(_, site)| site).collect_vec();
            let cost = |is_in: &[bool]| {
                sites.iter().filter(|&&site| is_in[site]).map(|&site| instance.costs[site]).sum::<u64>()
            };
            let is_open = sites.iter().any(|&site| relaxation.is_open[site]);
            if is_open || cost(&relaxation.is_chosen) < cost(&draft.is_landmark) {
                districts.push(District { sites, is_open });
            }
        }
        districts
    }

    /// Flips these sites, and searches from there for a cheaper set that tells all watched pairs apart.
    fn attempt(&mut self, sites: &[Vertex], effort: u64) -> Result<bool, StopReason> {
        let before = self.draft.cost;
        let mut change = Change::default();
        for &site in sites {
            self.flip(&mut change, site);
        }
        let outcome = self.search(&mut change, before, self.work() + effort);
        if outcome == Ok(true) {
            let Self { watch, draft, .. } = self;
            watch.keep_change(change.gone(&draft.is_landmark), &draft.is_landmark, &draft.is_fixed);
        } else {
            self.watch.undo_change();
            for site in change.flipped {
                self.draft.flip(site, &self.instance.costs);
            }
            // A pair that is not watched any more may have been confused all along.
            self.draft.meet_all(&self.instance.costs);
        }
        outcome
    }

    fn search(&mut self, change: &mut Change, before: u64, until: u64) -> Result<bool, StopReason> {
        loop {
            self.draft.scores.next_step();
            let unmet = &self.draft.scores.unmet;
            if let Some(&clause) = unmet.choose(&mut self.random) {
                let best = self.draft.scores.best_to_add(clause, &self.instance.costs);
                let Some(site) = best.filter(|_| self.searches && self.work() < until) else { return Ok(false) };
                self.flip(change, site);
            } else if self.draft.cost < before {
                let Self { watch, draft, instance, deadline, .. } = self;
                let gone = change.gone(&draft.is_landmark);
                let clauses = watch.try_change(instance, gone, &draft.is_landmark, MOST_CLAUSES, deadline)?;
                if clauses.is_empty() {
                    return Ok(true);
                }
                for clause in clauses {
                    draft.add(clause);
                }
                continue;
            }
            while self.draft.cost >= before {
                let count = change.nearby.len();
                let mut draw =
                    |at: usize| change.nearby[if count > DRAWN { self.random.random_range(0..count) } else { at }];
                let drawn = (0..DRAWN.min(count)).map(&mut draw);
                let Some(site) = self.draft.scores.best_to_drop(drawn, &self.instance.costs) else { return Ok(false) };
                self.flip(change, site);
            }
            self.draft.scores.weigh_unmet();
            self.deadline.check()?;
        }
    }

    fn flip(&mut self, change: &mut Change, site: Vertex) {
        if !change.flipped.insert(site) {
            change.flipped.remove(&site);
        }
        if self.draft.is_landmark[site] {
            if change.is_nearby.remove(&site) {
                change.nearby.retain(|&landmark| landmark != site);
            }
        } else {
            let landmarks = self.draft.scores.rivals(site).chain([site]);
            change.nearby.extend(landmarks.filter(|&landmark| change.is_nearby.insert(landmark)));
        }
        self.draft.flip(site, &self.instance.costs);
    }
}

impl Change {
    fn gone(&self, is_landmark: &[bool]) -> impl Iterator<Item = u32> {
        self.flipped.iter().filter(|&&site| !is_landmark[site]).map(|&site| site as u32)
    }
}
