//! The sets whose order confuses a pair, as routes through the grid of its ranks.

use itertools::{Itertools, iproduct};

use super::Step;
use super::ranks::{RankRow, Site};

/// At a node, the ranks below it are done. A route keeps the cells that it crosses diagonally.
pub(super) fn along_chains([x, y]: [RankRow; 2], sites: &[Site], step: Step) {
    let [across, up] = [x, y].map(|row| move |site: Site| usize::from(row.ranks[site]));
    let (columns, rows) = (by_rank(sites, x.depth, across), by_rank(sites, y.depth, up));
    let node = |i: usize, j: usize| i * (y.depth + 1) + j;
    for (i, j) in iproduct!(0..=x.depth, 0..=y.depth) {
        // A site is missed when the first of its two ranks is done.
        let of_column = |from: usize| columns[i - 1].iter().copied().filter(move |&site| up(site) >= from);
        let of_row = |from: usize| rows[j - 1].iter().copied().filter(move |&site| across(site) >= from);
        if i > 0 {
            step(node(i - 1, j), node(i, j), &of_column(j).collect_vec());
        }
        if j > 0 {
            step(node(i, j - 1), node(i, j), &of_row(i).collect_vec());
        }
        if i > 0 && j > 0 && columns[i - 1].iter().any(|&site| up(site) == j - 1) {
            step(node(i - 1, j - 1), node(i, j), &of_column(j).chain(of_row(i)).collect_vec());
        }
    }
}

/// With a margin. A staircase misses a box by passing its right edge from below, or its top edge from the left.
pub(super) fn along_staircases([x, y]: [RankRow; 2], sites: &[Site], step: Step) {
    let [across, up] = [x, y].map(|row| move |site: Site| usize::from(row.ranks[site]));
    let past_right = by_rank(sites, x.depth, |site| x.surely_later[across(site)].into());
    let past_top = by_rank(sites, y.depth, |site| y.surely_later[up(site)].into());
    let node = |i: usize, j: usize| i * (y.depth + 1) + j;
    for (i, j) in iproduct!(0..=x.depth, 0..=y.depth) {
        if i > 0 {
            step(node(i - 1, j), node(i, j), &past_right[i].iter().copied().filter(|&site| j < up(site)).collect_vec());
        }
        if j > 0 {
            step(
                node(i, j - 1),
                node(i, j),
                &past_top[j].iter().copied().filter(|&site| i < across(site)).collect_vec(),
            );
        }
    }
}

fn by_rank(sites: &[Site], highest: usize, rank: impl Fn(Site) -> usize) -> Vec<Vec<Site>> {
    let mut lists = vec![Vec::new(); highest + 1];
    for &site in sites {
        lists[rank(site)].push(site);
    }
    lists
}
