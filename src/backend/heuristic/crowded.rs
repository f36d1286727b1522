//! A search for a set that needs nearly all of its rankings.
//!
//! No smaller step leads to such a set, so swapping misses it. But it has no room to waste: each class that some of its
//! landmarks leave must fit into the rankings that the others can make of it, and few sites keep that up.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::base::number::ranking_count;
use crate::instance::{ClauseFinder, ConfusedClasses, Instance, Site};

/// With fewer targets for each hundred rankings, too many sites pass.
const CROWDED_PERCENT: usize = 75;
/// It gives up after reading the table so many times.
const MOST_PASSES: usize = 48;
/// Ranking a target takes as long as reading so many entries.
const WORK_PER_MEMBER: usize = 30;

/// A locating set of at most `size` sites, if the targets crowd its rankings and one is found soon.
pub(crate) fn find(instance: &Instance, size: usize, go_on: impl Fn() -> bool) -> Option<Vec<Site>> {
    let targets = instance.open.members().len();
    let is_by_order = instance.table.traits().confuses_chains && instance.assumptions.needs_distinct_signatures;
    if !is_by_order || targets * 100 / CROWDED_PERCENT < ranking_count(size) {
        return None;
    }
    let mut search = Search { instance, size, work_left: MOST_PASSES * targets * instance.site_count(), go_on };
    search.extend(&mut instance.fixed.clone(), &instance.open, instance.free_sites().collect())
}

struct Search<'a, F> {
    instance: &'a Instance,
    size: usize,
    work_left: usize,
    go_on: F,
}

impl<F: Fn() -> bool> Search<'_, F> {
    fn extend(&mut self, set: &mut Vec<Site>, confused: &ConfusedClasses, mut sites: Vec<Site>) -> Option<Vec<Site>> {
        let Self { instance, size, .. } = *self;
        let Some(pair) = confused.pairs().next() else { return Some(set.clone()) };
        if set.len() >= size {
            return None;
        }
        if !set.is_empty() {
            self.work_left = self
                .work_left
                .saturating_sub(confused.members().len() * (sites.len() + WORK_PER_MEMBER) + instance.site_count());
            self.keep_roomy(set, confused, &mut sites);
        }
        // The set needs a site of every clause, so one clause gives all the branches. Each landmark must come first for
        // many targets, which a hub does most easily.
        let mut clause = ClauseFinder::default().clause(&instance.table, pair, set);
        clause.sort_by_key(|&site| Reverse(instance.adjacency.degree(instance.sites[site])));
        for site in clause {
            let Ok(at) = sites.binary_search(&site) else { continue };
            if self.work_left == 0 || !(self.go_on)() {
                break;
            }
            sites.remove(at);
            set.push(site);
            let found = self.extend(set, &confused.confused_by(&instance.table, set), sites.clone());
            if found.is_some() {
                return found;
            }
            set.pop();
        }
        None
    }

    /// Keeps the sites that cut each class into parts that the landmarks after them could still tell apart.
    fn keep_roomy(&self, set: &[Site], confused: &ConfusedClasses, sites: &mut Vec<Site>) {
        let table = &self.instance.table;
        let to_come = self.size - set.len() - 1;
        let mut positions = Vec::new();
        for class in confused.iter() {
            let places = set.iter().map(|&site| table.row(class[0])[site]).unique().count();
            // A site at an even position opens a place, and one at an odd position joins one.
            let room = [rankings_from(places + 1, to_come), rankings_from(places, to_come)];
            let width = 2 * places + 1;
            let mut parts = vec![0_u32; sites.len() * width];
            for &target in class {
                let row = table.level_row(target);
                row.positions(set, &mut positions);
                for (own, &site) in parts.chunks_exact_mut(width).zip(&*sites) {
                    own[positions[usize::from(row.levels[site])] as usize] += 1;
                }
            }
            let fits = |own: &[u32]| own.iter().zip(room.iter().cycle()).all(|(&count, &room)| count as usize <= room);
            let mut verdicts = parts.chunks_exact(width).map(fits);
            sites.retain(|_| verdicts.next() == Some(true));
        }
    }
}

/// How many rankings one with so many places can become, with `added` more landmarks.
fn rankings_from(places: usize, added: usize) -> usize {
    match added.checked_sub(1) {
        Some(later) => places * rankings_from(places, later) + (places + 1) * rankings_from(places + 1, later),
        None => 1,
    }
}
