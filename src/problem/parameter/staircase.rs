//! With a margin: the heaviest set of sites that confuses a pair.
//!
//! Give each site a box: across, the ranks for x at which it may report, and upwards those for y. Two sites tell the
//! pair apart when one box is wholly left of and above the other. So a set confuses the pair exactly when some rising
//! staircase touches all its boxes. The best staircase comes from one sweep across, and one back.

use std::collections::BTreeMap;

use super::ranks::{RankRow, RankType, Site};

/// Where the sweep decides whether the staircase misses a box. At one rank, the first kind comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Edge {
    /// It misses if it is still below the box.
    PastRight,
    /// It misses if it is above the box already.
    Left,
}

/// Visits the sites that the best staircase misses.
pub(super) fn missed<L: RankType>(
    [x, y]: [RankRow<L>; 2],
    sites: &[Site],
    weight: impl Fn(Site) -> u64,
    mut visit: impl FnMut(Site),
) {
    let bottom = |site: Site| y.ranks[site].index();
    let past_top = |site: Site| y.surely_later[bottom(site)].index();
    let mut edges = Vec::with_capacity(2 * sites.len());
    for &site in sites {
        let left = x.ranks[site];
        edges.extend([(left, Edge::Left, site), (x.surely_later[left.index()], Edge::PastRight, site)]);
    }
    edges.sort_unstable();

    // The least weight missed so far falls with the height that the staircase may have. These are its drops.
    let mut drops: BTreeMap<usize, u64> = BTreeMap::new();
    // For each left edge, the height from which missing the box is no worse than staying down for it.
    let mut worth_missing = Vec::with_capacity(sites.len());
    for &(_, edge, site) in &edges {
        match edge {
            Edge::PastRight => *drops.entry(bottom(site)).or_default() += weight(site),
            Edge::Left => worth_missing.push(spend(&mut drops, past_top(site), weight(site))),
        }
    }

    let mut height = y.depth;
    for &(_, edge, site) in edges.iter().rev() {
        match edge {
            Edge::PastRight if height < bottom(site) => visit(site),
            Edge::PastRight => {}
            Edge::Left if worth_missing.pop().flatten().is_some_and(|from| height >= from) => visit(site),
            Edge::Left => height = height.min(past_top(site) - 1),
        }
    }
}

/// Takes `weight` off the lowest drops at `from` or above. Returns the height at which it was used up.
fn spend(drops: &mut BTreeMap<usize, u64>, from: usize, mut weight: u64) -> Option<usize> {
    loop {
        let (&height, drop) = drops.range_mut(from..).next()?;
        let taken = weight.min(*drop);
        weight -= taken;
        *drop -= taken;
        if *drop == 0 {
            drops.remove(&height);
        }
        if weight == 0 {
            return Some(height);
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::problem::samples::Random;

    #[test]
    fn it_misses_the_least_weight_that_leaves_the_pair_confused() {
        let mut random = Random::seed_from_u64(5);
        for _ in 0..500 {
            let (count, depth) = (random.random_range(1..=9), random.random_range(1..=8_u32));
            let mut row = || {
                let ranks = (0..count).map(|_| random.random_range(0..depth)).collect_vec();
                let later = (0..depth).map(|rank| (rank + random.random_range(1..4)).min(depth)).sorted().collect_vec();
                (ranks, later)
            };
            let rows = [row(), row()];
            let [x, y] = rows.each_ref().map(|(ranks, surely_later)| RankRow {
                ranks,
                depth: depth as usize,
                surely_later,
                times: &[],
                unheard: usize::MAX,
            });
            let weights = (0..count).map(|_| random.random_range(1..5)).collect_vec();
            let before = |row: RankRow<u32>, a: Site, b: Site| row.surely_later[row.ranks[a] as usize] <= row.ranks[b];
            let confuses =
                |set: &Vec<Site>| !set.iter().any(|&a| set.iter().any(|&b| before(x, a, b) && before(y, b, a)));
            let weight = |set: Vec<Site>| set.iter().map(|&site| weights[site]).sum::<u64>();
            let mut kept = (0..count).collect_vec();
            missed([x, y], &kept.clone(), |site| weights[site], |site| kept.retain(|&other| other != site));
            assert!(confuses(&kept));
            assert_eq!(Some(weight(kept)), (0..count).powerset().filter(confuses).map(weight).max());
        }
    }
}
