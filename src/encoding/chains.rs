//! All chain clauses at once, as a MILP: the landmarks outnumber those on the heaviest chain of each pair.

use itertools::Itertools;

use super::cells::cells;
use super::sink::{LinearSink, Literal, landmark};
use crate::instance::{Pair, Site, Table};

/// A variable that is at most the number of landmarks among the sites.
pub(super) fn total(sites: impl Iterator<Item = Site>, sink: &mut impl LinearSink) -> Literal {
    let total = sink.continuous();
    sink.row(&sites.map(|site| (1, landmark(site))).chain([(-1, total)]).collect_vec(), 0);
    total
}

/// `total` is more than the landmarks on any chain of these sites, by a potential for each cell.
pub(super) fn outnumber(table: &Table, pair: Pair, sites: &[Site], total: Literal, sink: &mut impl LinearSink) {
    let cells = cells(table, pair, sites);
    let potentials = cells.iter().map(|_| sink.continuous()).collect_vec();
    let mut has_one_above = vec![false; cells.len()];
    for (at, cell) in cells.iter().enumerate() {
        // π_c ≥ π_c' + the landmarks in c, so π_c is at least the landmarks on any chain that ends in c.
        let mut at_least = |below: Option<Literal>| {
            let subtracted = cell.sites.iter().map(|&site| landmark(site)).chain(below).map(|variable| (-1, variable));
            sink.row(&[(1, potentials[at])].into_iter().chain(subtracted).collect_vec(), 0);
        };
        let below = directly_below(cells[..at].iter().map(|cell| cell.ranks), cell.ranks);
        if below.is_empty() {
            at_least(None);
        }
        for lower in below {
            has_one_above[lower] = true;
            at_least(Some(potentials[lower]));
        }
    }
    // Potentials only grow along a chain, so the tops stand for all.
    for top in has_one_above.into_iter().positions(|has| !has) {
        sink.row(&[(1, total), (-1, potentials[top])], 1);
    }
}

/// The cells strictly below `top` with no cell strictly between. `earlier` is in lexicographic order.
fn directly_below(
    earlier: impl DoubleEndedIterator<Item = (u16, u16)> + ExactSizeIterator,
    top: (u16, u16),
) -> Vec<usize> {
    let below = earlier.enumerate().rev().filter(|(_, cell)| cell.0 < top.0 && cell.1 < top.1).collect_vec();
    let mut direct = Vec::new();
    let mut highest_seen = 0;
    for column in below.chunk_by(|a, b| a.1.0 == b.1.0) {
        direct.extend(column.iter().filter(|(_, cell)| cell.1 >= highest_seen).map(|&(at, _)| at));
        highest_seen = highest_seen.max(column[0].1.1);
    }
    direct
}
