//! What a set of landmarks makes of one pair, by a search that stops as soon as it can.

use super::patch::Patch;
use super::search::{Horizon, PairSearch, lead};
use super::{LocalInstance, VertexPair};
use crate::graph::Vertex;
use crate::graph::distances::UNREACHABLE;
use crate::problem::parameter::levels::Placed;
use crate::problem::parameter::{Definition, Rule};

/// How many arcs a probe may follow for a pair that is only suspected.
pub(crate) const REACH: u64 = 512;
/// The search first looks at what it has after so much work, and then each time that the work has doubled.
const FIRST_LOOK: u64 = 12;
/// A step that would multiply the work by this goes through a hub, which is not worth a shorter clause.
const HUB_STEP: u64 = 8;

#[derive(Debug)]
pub(crate) enum Finding {
    /// By these two landmarks, which may be the same.
    Apart([u32; 2]),
    /// Any set that tells the pair apart has one of these sites, and this one has none. They are in increasing order.
    Confused(Vec<u32>),
    /// It would take more work than was allowed.
    TooFar,
}

/// It keeps its buffers between calls.
pub(crate) struct Probe {
    search: PairSearch,
    patch: Patch,
    placed: Vec<Placed>,
    /// Of all its calls.
    pub work: u64,
}

impl Probe {
    pub fn new(instance: &LocalInstance) -> Self {
        Self { search: PairSearch::new(instance), patch: Patch::default(), placed: Vec::new(), work: 0 }
    }

    /// Follows at most `most_work` arcs.
    pub fn examine(
        &mut self,
        instance: &LocalInstance,
        pair: VertexPair,
        is_landmark: &[bool],
        most_work: u64,
    ) -> Finding {
        // Each is nearer than the other to itself.
        if pair.iter().all(|&target| is_landmark.get(target as Vertex) == Some(&true)) {
            return Finding::Apart(pair);
        }
        self.search.start(instance, pair);
        let mut next_look = FIRST_LOOK;
        let finding = loop {
            let next_step = self.search.spread(instance, next_look);
            let horizon = self.search.horizon();
            let is_known = |label: &&Placed| is_landmark[label.vertex as Vertex] && horizon.holds(label);
            self.placed.clear();
            self.placed.extend(self.search.labels.iter().filter(is_known));
            // More landmarks never tell less.
            if let Some(witness) = instance.observation.witness(&mut self.placed) {
                break Finding::Apart(witness);
            }
            let Some(next_step) = next_step else { break self.at_the_end(instance, is_landmark) };
            if self.nothing_beyond_matters(instance, horizon) {
                self.place_sites(instance, horizon);
                break Finding::Confused(self.patch.clause(instance.observation, &self.placed, is_landmark));
            }
            if next_step > most_work.min(HUB_STEP * next_look)
                && let Some(clause) = self.exceptions(instance, horizon, is_landmark)
            {
                break Finding::Confused(clause);
            }
            if next_step > most_work {
                break Finding::TooFar;
            }
            next_look = next_step.max(2 * next_look).min(most_work);
        };
        self.work += self.search.work;
        finding
    }

    fn place_sites(&mut self, instance: &LocalInstance, horizon: Horizon) {
        let is_known = |label: &&Placed| instance.is_site[label.vertex as Vertex] && horizon.holds(label);
        self.placed.clear();
        self.placed.extend(self.search.labels.iter().filter(is_known));
    }

    /// Whether no site past the horizon can help any other to tell the pair apart.
    fn nothing_beyond_matters(&self, instance: &LocalInstance, horizon: Horizon) -> bool {
        let labels = &self.search.labels;
        // Those sites all have one lead, and are farther from both than the others are. So they only lengthen a chain.
        if let Some(common) = harmless_lead(instance, horizon)
            && labels.iter().all(|label| horizon.holds(label) || lead(label) == Some(common))
        {
            return true;
        }
        let gap = labels[0].from_x.max(labels[0].from_y);
        let least = horizon.from_x.min(horizon.from_y).saturating_sub(gap);
        !instance.network.is_directed() && gap != UNREACHABLE && !instance.observation.may_matter(least, gap)
    }

    /// The sites with one lead confuse the pair, so the others are a clause, if not the shortest.
    fn exceptions(&self, instance: &LocalInstance, horizon: Horizon, is_landmark: &[bool]) -> Option<Vec<u32>> {
        let common = harmless_lead(instance, horizon)?;
        let others = self.search.labels.iter().filter(|label| lead(label) != Some(common)).map(|label| label.vertex);
        let mut clause: Vec<u32> = others.filter(|&vertex| instance.is_site[vertex as Vertex]).collect();
        clause.sort_unstable();
        (!clause.iter().any(|&site| is_landmark[site as Vertex])).then_some(clause)
    }

    /// Sites without a label hear neither target. They tie for last, with any that hear just one.
    fn at_the_end(&mut self, instance: &LocalInstance, is_landmark: &[bool]) -> Finding {
        self.place_sites(instance, self.search.horizon());
        if !instance.observation.traits().one_site_decides && self.placed.iter().any(|site| lead(site).is_none()) {
            let vertices = 0..instance.is_site.len();
            self.search.work += vertices.len() as u64;
            let deaf = vertices.filter(|&vertex| instance.is_site[vertex] && !self.search.has_label(vertex));
            self.placed.extend(deaf.map(|vertex| Placed {
                from_x: UNREACHABLE,
                from_y: UNREACHABLE,
                vertex: vertex as u32,
            }));
            let mut landmarks = self.placed.clone();
            landmarks.retain(|site| is_landmark[site.vertex as Vertex]);
            if let Some(witness) = instance.observation.witness(&mut landmarks) {
                return Finding::Apart(witness);
            }
        }
        Finding::Confused(self.patch.clause(instance.observation, &self.placed, is_landmark))
    }
}

/// The lead beyond the horizon, if there is just one, and sites that have it cannot tell the pair apart.
fn harmless_lead(instance: &LocalInstance, horizon: Horizon) -> Option<i128> {
    horizon.lead.filter(|&lead| lead == 0 || !instance.observation.traits().one_site_decides)
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::base::limits::{Deadline, Limits};
    use crate::instance::local::SILENT;
    use crate::instance::{ClauseFinder, Instance};
    use crate::problem::samples::problems_with_sets;

    #[test]
    fn probes_agree_with_the_table() {
        let (mut shortest, mut longer, mut too_far) = (0, 0, 0);
        for (problem, set) in problems_with_sets(4, 600, 32) {
            let whole = Instance::new(&problem, &Deadline::start(&Limits::default())).unwrap();
            let local = LocalInstance::new(&problem);
            let (mut probe, is_landmark) = (Probe::new(&local), problem.network().mask(&set));
            let sites_of =
                |vertices: &[u32]| whole.sites_of(&vertices.iter().map(|&vertex| vertex as Vertex).collect_vec());
            let set = whole.sites_of(&set);
            for ([x, y], most_work) in
                (0..whole.table.target_count()).array_combinations().cartesian_product([8, u64::MAX])
            {
                let pair = [x, y].map(|target| whole.targets.get(target).map_or(SILENT, |&vertex| vertex as u32));
                let tell =
                    |sites: &[usize]| sites.iter().any(|&a| sites.iter().any(|&b| whole.table.separates((x, y), a, b)));
                let about = || format!("{problem:?} {set:?} {pair:?}");
                match probe.examine(&local, pair, &is_landmark, most_work) {
                    Finding::Apart(witness) => {
                        let witness = sites_of(&witness);
                        assert!(tell(&witness) && witness.iter().all(|site| set.contains(site)), "{}", about());
                    }
                    Finding::Confused(clause) => {
                        let clause = sites_of(&clause);
                        let others = (0..whole.site_count()).filter(|site| !clause.contains(site)).collect_vec();
                        assert!(!tell(&others) && set.iter().all(|site| others.contains(site)), "{}", about());
                        let least = ClauseFinder::default().clause(&whole.table, (x, y), &set).len();
                        assert!(clause.len() == least || most_work < u64::MAX, "{}", about());
                        *if clause.len() == least { &mut shortest } else { &mut longer } += 1;
                    }
                    Finding::TooFar => {
                        assert!(most_work < u64::MAX);
                        too_far += 1;
                    }
                }
            }
        }
        assert!(shortest > 10_000 && longer > 10 && too_far > 100, "{shortest} {longer} {too_far}");
    }
}
