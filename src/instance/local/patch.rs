//! The sites round a pair as a table of two rows, to which the parameter's rule applies as it does to the whole table.

use crate::graph::Vertex;
use crate::graph::distances::Distance;
use crate::instance::Site;
use crate::problem::parameter::levels::{LevelRow, Placed, Scratch};
use crate::problem::parameter::{Definition, Observation, Rule, Scale};

#[derive(Default)]
pub(super) struct Patch {
    rows: [Row; 2],
    scratch: Scratch,
}

#[derive(Default)]
struct Row {
    levels: Vec<u32>,
    distinct: Vec<Distance>,
    surely_later: Vec<u32>,
}

impl Patch {
    /// The shortest clause among `sites` that the landmarks violate.
    pub fn clause(&mut self, observation: Observation, sites: &[Placed], is_landmark: &[bool]) -> Vec<u32> {
        let scale = observation.traits().scale;
        let [for_x, for_y] = &mut self.rows;
        for_x.fill(scale, sites.iter().map(|site| (site.from_x, site.from_y)));
        for_y.fill(scale, sites.iter().map(|site| (site.from_y, site.from_x)));
        let pair = [for_x.as_levels(), for_y.as_levels()];
        let set: Vec<Site> = (0..sites.len()).filter(|&site| is_landmark[sites[site].vertex as Vertex]).collect();
        let mut clause = Vec::new();
        let mut others = Vec::new();
        observation.partition(pair, &set, &mut self.scratch, |site, finishes| {
            if finishes {
                clause.push(sites[site].vertex);
            } else {
                others.push(site);
            }
        });
        observation.clause(pair, &others, |_| 1, &mut self.scratch, |site| clause.push(sites[site].vertex));
        debug_assert!(!clause.iter().any(|&site| is_landmark[site as Vertex]), "the set confuses the pair");
        clause.sort_unstable();
        clause
    }
}

impl Row {
    /// From each site's distance from this target, and from the other.
    fn fill(&mut self, scale: Scale, cells: impl Iterator<Item = (Distance, Distance)> + Clone) {
        self.levels.clear();
        self.distinct.clear();
        self.surely_later.clear();
        if let Scale::RankForSite | Scale::HopsUpToTwo = scale {
            return self.levels.extend(cells.map(|(own, other)| u32::from(own > other)));
        }
        self.distinct.extend(cells.clone().map(|(own, _)| own));
        self.distinct.sort_unstable();
        self.distinct.dedup();
        self.levels.extend(cells.map(|(own, _)| self.distinct.partition_point(|&nearer| nearer < own) as u32));
        if let Scale::RankForTargetWithin(margin) = scale {
            let first_later = |&near: &Distance| self.distinct.partition_point(|&far| !margin.surely_before(near, far));
            self.surely_later.extend(self.distinct.iter().map(|near| first_later(near) as u32));
        }
    }

    fn as_levels(&self) -> LevelRow<'_, u32> {
        LevelRow {
            levels: &self.levels,
            depth: self.distinct.len().max(2),
            surely_later: &self.surely_later,
            times: &self.distinct,
            unheard: usize::MAX,
        }
    }
}
