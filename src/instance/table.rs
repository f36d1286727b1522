//! Distances from targets to sites, cut down to what the parameter can see of them.

use std::ops::Range;

use itertools::Itertools;

use super::{Pair, Site, Target};
use crate::base::error::StopReason;
use crate::base::limits::Deadline;
use crate::graph::Vertex;
use crate::graph::distances::{Adjacency, Distance, Row};
use crate::problem::{Parameter, Problem};

/// A distance, replaced by its rank among the distinct ones that it is compared with.
pub(crate) type Level = u16;

/// When landmarks tell two targets apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// Two of them compare differently. Levels are ranks within a target's row.
    Order,
    /// One of them has different levels. Levels are ranks within a site's column.
    Distance,
    /// Two of them come in opposite orders, each by more than the margin. Levels are as for `Order`.
    Margin,
}

pub(crate) struct Table {
    pub rule: Rule,
    site_count: usize,
    /// Row by row.
    levels: Vec<Level>,
    /// For each target, one more than its highest level.
    depths: Vec<usize>,
    /// With a margin: for each target and level, the first level that surely reports later.
    surely_later: Vec<Vec<Level>>,
}

impl Table {
    pub fn new(
        problem: &Problem,
        outgoing: &Adjacency,
        targets: &[Vertex],
        sites: &[Vertex],
        deadline: &Deadline,
    ) -> Result<Self, StopReason> {
        let row_count = targets.len() + usize::from(problem.parameter == Parameter::LocationDomination);
        if row_count.max(sites.len()) > Level::MAX.into() {
            return Err(deadline.stop(StopReason::MemoryLimit));
        }
        deadline.reserve(
            (row_count * sites.len() * size_of::<Level>() * if problem.margin.is_some() { 2 } else { 1 }) as u64,
        )?;
        let rule = match (problem.parameter, problem.margin) {
            (Parameter::Centroidal, None) => Rule::Order,
            (Parameter::Centroidal, Some(_)) => Rule::Margin,
            _ => Rule::Distance,
        };
        let mut table = Self {
            rule,
            site_count: sites.len(),
            levels: Vec::with_capacity(row_count * sites.len()),
            depths: Vec::new(),
            surely_later: Vec::new(),
        };
        match problem.parameter {
            Parameter::Centroidal => table.fill_rows(problem, outgoing, targets, sites, deadline)?,
            Parameter::Metric => {
                table.fill_columns(&Adjacency::incoming(problem.network()), targets, sites, deadline)?
            }
            Parameter::LocationDomination => table.fill_neighbourhoods(outgoing, targets, sites),
        }
        table.depths = (0..row_count)
            .map(|target| table.row(target).iter().copied().max().map_or(0, |top| usize::from(top) + 1))
            .collect();
        Ok(table)
    }

    fn fill_rows(
        &mut self,
        problem: &Problem,
        outgoing: &Adjacency,
        targets: &[Vertex],
        sites: &[Vertex],
        deadline: &Deadline,
    ) -> Result<(), StopReason> {
        for &target in targets {
            deadline.check_with_grace()?;
            let distinct = push_ranks(&outgoing.row(target), sites, &mut self.levels);
            if let Some(margin) = problem.margin {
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
    ) -> Result<(), StopReason> {
        self.levels.resize(targets.len() * sites.len(), 0);
        let mut column = Vec::new();
        for (site, &vertex) in sites.iter().enumerate() {
            deadline.check_with_grace()?;
            push_ranks(&incoming.row(vertex), targets, &mut column);
            column.drain(..).enumerate().for_each(|(target, level)| self.levels[target * sites.len() + site] = level);
        }
        Ok(())
    }

    /// 0 at the site, 1 next to it, 2 elsewhere; the last row is 2 throughout.
    fn fill_neighbourhoods(&mut self, adjacency: &Adjacency, targets: &[Vertex], sites: &[Vertex]) {
        self.levels.resize((targets.len() + 1) * sites.len(), 2);
        for (target, &vertex) in targets.iter().enumerate() {
            for (near, level) in adjacency.neighbours(vertex).map(|neighbour| (neighbour, 1)).chain([(vertex, 0)]) {
                if let Ok(site) = sites.binary_search(&near) {
                    self.levels[target * sites.len() + site] = level;
                }
            }
        }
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

    /// The levels that may report in either order with `level`. Without a margin that is a tie.
    #[inline(always)]
    pub fn uncertain(&self, target: Target, level: Level) -> Range<usize> {
        match self.surely_later.get(target) {
            Some(later) => later.partition_point(|&first| first <= level)..later[usize::from(level)].into(),
            None => level.into()..usize::from(level) + 1,
        }
    }

    /// Whether the landmarks a and b, which may be the same, tell the pair apart. For `Order` this is Observation 3.
    #[inline(always)]
    pub fn separates(&self, (x, y): Pair, a: Site, b: Site) -> bool {
        let (from_x, from_y) = (self.row(x), self.row(y));
        let before =
            |target: Target, row: &[Level], a: Site, b: Site| self.surely_later[target][usize::from(row[a])] <= row[b];
        match self.rule {
            Rule::Order => from_x[a].cmp(&from_x[b]) != from_y[a].cmp(&from_y[b]),
            Rule::Distance => from_x[a] != from_y[a] || from_x[b] != from_y[b],
            Rule::Margin => {
                before(x, from_x, a, b) && before(y, from_y, b, a) || before(x, from_x, b, a) && before(y, from_y, a, b)
            }
        }
    }

    /// For each level of the target, where a landmark at that level would enter its ranking of `set`:
    /// 2i before the i-th place, and 2i + 1 tied with it.
    pub fn positions(&self, target: Target, set: &[Site], positions: &mut Vec<u32>) {
        positions.clear();
        positions.resize(self.depth(target), 0);
        let row = self.row(target);
        set.iter().for_each(|&site| positions[usize::from(row[site])] = 1);
        let mut places_before = 0;
        for position in positions {
            (*position, places_before) = (2 * places_before + *position, places_before + *position);
        }
    }
}

/// Appends the rank of each vertex's distance among the distinct ones, which it returns in order.
fn push_ranks(row: &Row, vertices: &[Vertex], levels: &mut Vec<Level>) -> Vec<Distance> {
    if let Row::Hops(hops) = row {
        // Hops are small numbers, so a table does the sorting. Its last slot is for the unreachable.
        let slots = vertices.iter().map(|&vertex| hops[vertex].wrapping_add(1)).max().unwrap_or(0) as usize;
        let slot = |vertex: Vertex| (hops[vertex] as usize).min(slots);
        let mut example = vec![None; slots + 1];
        vertices.iter().for_each(|&vertex| example[slot(vertex)] = Some(vertex));
        let rank = example
            .iter()
            .scan(0, |seen, vertex| Some(std::mem::replace(seen, *seen + Level::from(vertex.is_some()))))
            .collect_vec();
        levels.extend(vertices.iter().map(|&vertex| rank[slot(vertex)]));
        return example.into_iter().flatten().map(|vertex| row.get(vertex)).collect();
    }
    let distinct = vertices.iter().map(|&vertex| row.get(vertex)).sorted_unstable().dedup().collect_vec();
    levels.extend(vertices.iter().map(|&vertex| distinct.partition_point(|&other| other < row.get(vertex)) as Level));
    distinct
}
