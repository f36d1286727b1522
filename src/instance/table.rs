//! Distances from targets to sites, cut down to what the landmarks can observe of them.

use itertools::Itertools;

use super::{Level, Pair, Site, Target};
use crate::base::error::{Error, Result};
use crate::base::limits::Deadline;
use crate::graph::distances::{Adjacency, Distance, Row};
use crate::graph::{Network, Vertex};
use crate::problem::parameter::levels::LevelRow;
use crate::problem::parameter::{Definition, Margin, Observation, Rule, Scale, Traits};

pub(crate) struct Table {
    observation: Observation,
    site_count: usize,
    /// Row by row.
    levels: Vec<Level>,
    /// For each target, one more than its highest level.
    depths: Vec<usize>,
    /// With a margin: for each target and level, the first level that surely reports later.
    surely_later: Vec<Vec<Level>>,
}

impl Table {
    /// Where every target must be heard there is one more row, for a target that no site hears.
    pub fn new(
        observation: Observation,
        network: &Network,
        outgoing: &Adjacency,
        targets: &[Vertex],
        sites: &[Vertex],
        deadline: &Deadline,
    ) -> Result<Self> {
        let traits = observation.traits();
        let row_count = targets.len() + usize::from(traits.must_hear_every_target);

        let bytes = (row_count * sites.len() * size_of::<Level>()) as u64;
        deadline.reserve(bytes)?;
        let mut table = Self {
            observation,
            site_count: sites.len(),
            levels: Vec::with_capacity(row_count * sites.len()),
            depths: Vec::new(),
            surely_later: Vec::new(),
        };
        match traits.scale {
            Scale::RankForTarget => table.fill_rows(None, outgoing, targets, sites, deadline)?,
            Scale::RankForTargetWithin(margin) => {
                deadline.reserve(2 * bytes)?;
                table.fill_rows(Some(margin), outgoing, targets, sites, deadline)?;
            }
            Scale::RankForSite => table.fill_columns(&Adjacency::incoming(network), targets, sites, deadline)?,
            Scale::HopsUpToTwo => table.fill_neighbourhoods(outgoing, targets, sites, deadline)?,
        }
        debug_assert_eq!(table.levels.len(), row_count * sites.len());
        let depth = |target: Target| table.row(target).iter().copied().max().map_or(0, |top| usize::from(top) + 1);
        table.depths =
            (0..row_count).map(|target| deadline.check_with_grace().map(|()| depth(target))).try_collect()?;
        Ok(table)
    }

    fn fill_rows(
        &mut self,
        margin: Option<Margin>,
        outgoing: &Adjacency,
        targets: &[Vertex],
        sites: &[Vertex],
        deadline: &Deadline,
    ) -> Result<()> {
        for &target in targets {
            deadline.check_with_grace()?;
            let distinct = push_ranks(&outgoing.row(target), sites, &mut self.levels)?;
            if let Some(margin) = margin {
                let first_later =
                    |&near: &Distance| distinct.partition_point(|&far| !margin.surely_before(near, far)) as Level;
                self.surely_later.push(distinct.iter().map(first_later).collect());
            }
        }
        Ok(())
    }

    fn fill_columns(
        &mut self,
        incoming: &Adjacency,
        targets: &[Vertex],
        sites: &[Vertex],
        deadline: &Deadline,
    ) -> Result<()> {
        self.levels = vec![0; targets.len() * sites.len()];
        let mut column = Vec::new();
        for (site, &vertex) in sites.iter().enumerate() {
            deadline.check_with_grace()?;
            push_ranks(&incoming.row(vertex), targets, &mut column)?;
            for (target, level) in column.drain(..).enumerate() {
                self.levels[target * sites.len() + site] = level;
            }
        }
        Ok(())
    }

    /// 0 at the site, 1 next to it, 2 elsewhere; the last row is 2 throughout.
    fn fill_neighbourhoods(
        &mut self,
        adjacency: &Adjacency,
        targets: &[Vertex],
        sites: &[Vertex],
        deadline: &Deadline,
    ) -> Result<()> {
        for (target, &vertex) in targets.iter().enumerate() {
            deadline.check_with_grace()?;
            self.levels.resize((target + 1) * sites.len(), 2);
            for (near, level) in adjacency.neighbours(vertex).map(|neighbour| (neighbour, 1)).chain([(vertex, 0)]) {
                if let Ok(site) = sites.binary_search(&near) {
                    self.levels[target * sites.len() + site] = level;
                }
            }
        }
        self.levels.resize((targets.len() + 1) * sites.len(), 2);
        Ok(())
    }

    pub fn site_count(&self) -> usize {
        self.site_count
    }

    pub fn target_count(&self) -> usize {
        self.depths.len()
    }

    #[inline(always)]
    pub fn row(&self, target: Target) -> &[Level] {
        &self.levels[target * self.site_count..][..self.site_count]
    }

    #[inline(always)]
    pub fn depth(&self, target: Target) -> usize {
        self.depths[target]
    }

    #[inline(always)]
    pub fn observation(&self) -> Observation {
        self.observation
    }

    #[inline(always)]
    pub fn traits(&self) -> Traits {
        self.observation.traits()
    }

    #[inline(always)]
    pub fn level_row(&self, target: Target) -> LevelRow<'_> {
        let surely_later = self.surely_later.get(target).map_or(&[][..], Vec::as_slice);
        LevelRow { levels: self.row(target), depth: self.depth(target), surely_later }
    }

    #[inline(always)]
    pub fn rows(&self, (x, y): Pair) -> [LevelRow<'_>; 2] {
        [self.level_row(x), self.level_row(y)]
    }

    /// Whether the landmarks a and b, which may be the same, tell the pair apart.
    #[inline(always)]
    pub fn separates(&self, pair: Pair, a: Site, b: Site) -> bool {
        self.observation.separates(self.rows(pair), a, b)
    }
}

/// Appends the rank of each vertex's distance among the distinct ones, which it returns in order.
fn push_ranks(row: &Row, vertices: &[Vertex], levels: &mut Vec<Level>) -> Result<Vec<Distance>> {
    if let Row::Hops(hops) = row {
        // Hops are small numbers, so a table does the sorting. Its last slot is for the unreachable.
        let slots = vertices.iter().map(|&vertex| hops[vertex].wrapping_add(1)).max().unwrap_or(0) as usize;
        let slot = |vertex: Vertex| (hops[vertex] as usize).min(slots);
        let mut example = vec![None; slots + 1];
        for &vertex in vertices {
            example[slot(vertex)] = Some(vertex);
        }
        let distinct = within_cap(example.iter().flatten().map(|&vertex| row.get(vertex)).collect())?;
        let mut rank = Vec::with_capacity(example.len());
        let mut seen: Level = 0;
        for vertex in &example {
            rank.push(seen);
            seen += Level::from(vertex.is_some());
        }
        levels.extend(vertices.iter().map(|&vertex| rank[slot(vertex)]));
        return Ok(distinct);
    }
    let distinct = within_cap(vertices.iter().map(|&vertex| row.get(vertex)).sorted_unstable().dedup().collect())?;
    levels.extend(vertices.iter().map(|&vertex| distinct.partition_point(|&other| other < row.get(vertex)) as Level));
    Ok(distinct)
}

fn within_cap(distinct: Vec<Distance>) -> Result<Vec<Distance>> {
    if distinct.len() > Level::MAX.into() {
        return Err(Error::usage(
            "this needs a table, which holds 65,535 different distances from one vertex; solving with the backend auto needs none",
        ));
    }
    Ok(distinct)
}
