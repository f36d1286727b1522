//! The key fact: a set confuses x and y exactly when its cells (d(x,v), d(y,v)) form a strictly increasing chain.
//!
//! So for every chain, a locating set has a site outside it. Those sites are a *chain clause*.

use itertools::Itertools;

use super::{Level, Pair, Rule, Site, Table};

/// Finds chain clauses. It keeps its buffers, so that a call allocates nothing once they have grown.
#[derive(Default)]
pub(crate) struct Chains {
    positions: [Vec<u32>; 2],
    bucket_ends: Vec<u32>,
    by_first_level: Vec<(Level, u64)>,
    weight_at: Vec<u64>,
    cells: Vec<Cell>,
    /// A Fenwick tree over second levels: the heaviest chain that ends below each, as (weight, its last cell + 1).
    heaviest_below: Vec<(u64, u32)>,
    chain: Vec<Level>,
}

struct Cell {
    levels: (Level, Level),
    /// The heaviest chain that ends here: its weight, and the cell before this one, + 1.
    weight: u64,
    previous: u32,
}

impl Chains {
    /// Sorts all sites by whether adding one of them to `set`, which confuses the pair, tells the pair apart.
    pub fn partition(&mut self, table: &Table, (x, y): Pair, set: &[Site], mut sort: impl FnMut(Site, bool)) {
        let cells = table.row(x).iter().zip(table.row(y)).enumerate();
        match table.rule {
            Rule::Distance => cells.for_each(|(site, (from_x, from_y))| sort(site, from_x != from_y)),
            Rule::Margin => {
                cells.for_each(|(site, _)| sort(site, set.iter().any(|&other| table.separates((x, y), site, other))))
            }
            Rule::Order => {
                let [for_x, for_y] = &mut self.positions;
                table.positions(x, set, for_x);
                table.positions(y, set, for_y);
                cells.for_each(|(site, (&from_x, &from_y))| {
                    sort(site, for_x[usize::from(from_x)] != for_y[usize::from(from_y)])
                });
            }
        }
    }

    /// `(the sites that finish the job with the set, all other sites)`.
    pub fn finishers(&mut self, table: &Table, pair: Pair, set: &[Site]) -> (Vec<Site>, Vec<Site>) {
        let (mut finishers, mut others) = (Vec::new(), Vec::with_capacity(table.site_count()));
        self.partition(
            table,
            pair,
            set,
            |site, finishes| if finishes { finishers.push(site) } else { others.push(site) },
        );
        (finishers, others)
    }

    /// The shortest chain clause that `set`, which confuses the pair, violates. With a margin: a short one.
    pub fn clause(&mut self, table: &Table, pair: Pair, set: &[Site]) -> Vec<Site> {
        self.lightest_clause(table, pair, set, |_| 1)
    }

    /// As [`clause`](Self::clause), by positive weights.
    pub fn lightest_clause(
        &mut self,
        table: &Table,
        pair: Pair,
        set: &[Site],
        weight: impl Fn(Site) -> u64,
    ) -> Vec<Site> {
        // The others fit into the set's chain, so a heaviest chain among them holds the whole set.
        let (mut clause, others) = self.finishers(table, pair, set);
        self.outside_heaviest(table, pair, &others, weight, |site| clause.push(site));
        clause.sort_unstable();
        clause
    }

    /// Visits those of `sites` that are outside a heaviest chain among them.
    #[inline(always)]
    pub fn outside_heaviest(
        &mut self,
        table: &Table,
        pair: Pair,
        sites: &[Site],
        weight: impl Fn(Site) -> u64,
        visit: impl FnMut(Site),
    ) {
        let (from_x, from_y) = (table.row(pair.0), table.row(pair.1));
        match table.rule {
            Rule::Distance => sites.iter().copied().filter(|&site| from_x[site] != from_y[site]).for_each(visit),
            Rule::Margin => outside_a_confusing_set(table, pair, sites, weight, visit),
            Rule::Order => {
                self.sort_by_first_level(table, pair, sites, weight);
                self.find_heaviest(table.depth(pair.0), table.depth(pair.1));
                sites
                    .iter()
                    .copied()
                    .filter(|&site| self.chain[usize::from(from_x[site])] != from_y[site])
                    .for_each(visit);
            }
        }
    }

    #[inline(always)]
    fn sort_by_first_level(&mut self, table: &Table, (x, y): Pair, sites: &[Site], weight: impl Fn(Site) -> u64) {
        let (from_x, from_y) = (table.row(x), table.row(y));
        refill(&mut self.bucket_ends, table.depth(x) + 1, 0);
        sites.iter().for_each(|&site| self.bucket_ends[usize::from(from_x[site]) + 1] += 1);
        (1..self.bucket_ends.len()).for_each(|level| self.bucket_ends[level] += self.bucket_ends[level - 1]);
        self.by_first_level.resize(sites.len(), (0, 0));
        for &site in sites {
            let end = &mut self.bucket_ends[usize::from(from_x[site])];
            self.by_first_level[*end as usize] = (from_y[site], weight(site));
            *end += 1;
        }
    }

    /// Sets `chain[first level]` to the second level of the heaviest chain's cell there, if it has one.
    fn find_heaviest(&mut self, depth_x: usize, depth_y: usize) {
        refill(&mut self.weight_at, depth_y, 0);
        refill(&mut self.heaviest_below, depth_y + 1, (0, 0));
        self.cells.clear();
        let (mut start, mut best) = (0, (0, 0));
        for first in 0..depth_x {
            let bucket = &self.by_first_level[start..self.bucket_ends[first] as usize];
            start += bucket.len();
            bucket.iter().for_each(|&(second, weight)| self.weight_at[usize::from(second)] += weight);
            // Cells with the same first level may not follow each other, so all look back before any is entered.
            let first_new = self.cells.len();
            for &(second, _) in bucket {
                if let own @ 1.. = std::mem::take(&mut self.weight_at[usize::from(second)]) {
                    let (mut below, mut index) = ((0, 0), usize::from(second));
                    while index > 0 {
                        below = below.max(self.heaviest_below[index]);
                        index &= index - 1;
                    }
                    self.cells.push(Cell {
                        levels: (first as Level, second),
                        weight: below.0 + own,
                        previous: below.1,
                    });
                }
            }
            for (number, cell) in (first_new as u32 + 1..).zip(&self.cells[first_new..]) {
                best = best.max((cell.weight, number));
                let mut index = usize::from(cell.levels.1) + 1;
                while index <= depth_y {
                    self.heaviest_below[index] = self.heaviest_below[index].max((cell.weight, number));
                    index += 1 << index.trailing_zeros();
                }
            }
        }
        refill(&mut self.chain, depth_x, Level::MAX);
        let mut number = best.1;
        while let Some(cell) = number.checked_sub(1).map(|index| &self.cells[index as usize]) {
            self.chain[usize::from(cell.levels.0)] = cell.levels.1;
            number = cell.previous;
        }
    }
}

fn refill<T: Clone>(buffer: &mut Vec<T>, length: usize, value: T) {
    buffer.clear();
    buffer.resize(length, value);
}

/// With a margin the sets that confuse a pair are not chains. Any of them still gives a clause, so grow one greedily.
fn outside_a_confusing_set(
    table: &Table,
    pair: Pair,
    sites: &[Site],
    weight: impl Fn(Site) -> u64,
    mut visit: impl FnMut(Site),
) {
    let lost_with = |site: Site| {
        sites.iter().filter(|&&other| table.separates(pair, site, other)).map(|&other| weight(other)).sum::<u64>()
    };
    let mut inside: Vec<Site> = Vec::new();
    for (lost, site) in
        sites.iter().map(|&site| (lost_with(site), site)).sorted_by_key(|&(lost, site)| (lost << 8) / weight(site))
    {
        if lost > 0 && inside.iter().any(|&other| table.separates(pair, site, other)) {
            visit(site);
        } else if lost > 0 {
            inside.push(site);
        }
    }
}
