//! Our greedy: meet the short clauses, add the sites that tell most pairs apart, and drop what is then spare.

use std::collections::BinaryHeap;
use std::ops::Range;

use itertools::Itertools;

use crate::instance::{ClauseFinder, ConfusedClasses, Instance, Pair, Site};

use crate::backend::hitting::scores::gain_per_cost;

/// How many pairs a round looks at when speed matters more than the last landmark.
pub(crate) const HASTY: usize = 64;
pub(crate) const THOROUGH: usize = 4096;
/// A clause is short if it has at most one of this many sites.
const SHORT_CLAUSE: usize = 8;
/// A round adds one site for this many that the set has, and looks at so many pairs for each.
const SITES_PER_ADDED: usize = 12;
const PAIRS_PER_ADDED: usize = 8;
/// Pairs are sampled evenly only while that takes one in so many. Past that, the hard ones would be missed.
const WIDEST_STEP: usize = 16;
/// The worth of a list is this over its length.
const FULL_WORTH: u64 = 1 << 30;

/// A locating set that holds the fixed sites and, unless they are spare, those of `start`.
///
/// A round looks at about `breadth` pairs. `None` if `go_on` says no before the set locates.
pub(crate) fn complete(
    instance: &Instance,
    start: &[Site],
    breadth: usize,
    go_on: impl Fn() -> bool,
) -> Option<Vec<Site>> {
    let mut set = instance.with_fixed(start);
    let is_chosen = instance.mask(&set);
    // A long clause is met by chance, and says little of which of its sites is good.
    let is_short = |clause: &&[Site]| clause.len() * SHORT_CLAUSE <= instance.site_count();
    let is_unmet = |clause: &&[Site]| !clause.iter().any(|&site| is_chosen[site]);
    let to_meet =
        instance.clauses.iter().map(|(_, clause)| &clause[..]).filter(is_short).filter(is_unmet).collect_vec();
    set.extend(cover(instance, &to_meet, usize::MAX));
    if set.is_empty() {
        let first_clause = instance.clauses.first().map(|(_, clause)| clause.clone());
        set.extend(cheapest(instance, first_clause.unwrap_or_else(|| (0..instance.site_count()).collect())));
    }
    let mut confused = instance.confused_by(&set);
    let mut finder = ClauseFinder::default();
    while !confused.is_empty() {
        // Sites are scored by the set as it was before the round, so a round may add only a small share to it.
        let batch = (set.len() / SITES_PER_ADDED).max(1);
        let pairs = sample(instance, &confused, breadth.max(PAIRS_PER_ADDED * batch));
        let finishers = |&pair: &Pair| {
            let mut finishers = Vec::new();
            finder.partition(&instance.table, pair, &set, |site, finishes| {
                if finishes {
                    finishers.push(site);
                }
            });
            go_on().then_some(finishers)
        };
        let finishers: Vec<Vec<Site>> = pairs.iter().map(finishers).collect::<Option<_>>()?;
        let added = cover(instance, &finishers.iter().map(Vec::as_slice).collect_vec(), batch);
        if added.is_empty() {
            set.push(cheapest(instance, finder.clause(&instance.table, pairs[0], &set))?);
        }
        set.extend(added);
        confused = confused.confused_by(&instance.table, &set);
    }
    Some(without_spares(instance, &set, go_on))
}

fn cheapest(instance: &Instance, sites: Vec<Site>) -> Option<Site> {
    sites.into_iter().min_by_key(|&site| instance.costs[site])
}

fn sample(instance: &Instance, confused: &ConfusedClasses, count: usize) -> Vec<Pair> {
    match confused.pair_count().div_ceil(count) {
        step @ ..=WIDEST_STEP => confused.pairs().step_by(step).collect(),
        _ => {
            let hard = instance.likely_hard_pairs(confused);
            hard.iter().copied().step_by(hard.len().div_ceil(count)).collect()
        }
    }
}

/// Up to `most` sites that meet many of the lists for their cost. A short list counts for more.
fn cover(instance: &Instance, lists: &[&[Site]], most: usize) -> Vec<Site> {
    let worth = |list: &[Site]| FULL_WORTH / (list.len() as u64 + 1);
    let mut gains = vec![0; instance.site_count()];
    for list in lists {
        for &site in *list {
            gains[site] += worth(list);
        }
    }
    let entry = |site: Site, gain: u64| (gain_per_cost(gain, instance.costs[site]), site);
    let mut queue: BinaryHeap<_> =
        gains.iter().enumerate().filter(|&(_, &gain)| gain > 0).map(|(site, &gain)| entry(site, gain)).collect();
    let mut unmet = lists.to_vec();
    let mut chosen = Vec::new();
    while chosen.len() < most
        && !unmet.is_empty()
        && let Some(top @ (_, site)) = queue.pop()
    {
        if top != entry(site, gains[site]) {
            if gains[site] > 0 {
                queue.push(entry(site, gains[site]));
            }
            continue;
        }
        chosen.push(site);
        for list in unmet.extract_if(.., |list| chosen.len() < most && list.binary_search(&site).is_ok()) {
            for &other in list {
                gains[other] -= worth(list);
            }
        }
    }
    chosen
}

/// A locating set that starts with the fixed sites, less each other site that it can do without, dearest first.
pub(crate) fn without_spares(instance: &Instance, set: &[Site], go_on: impl Fn() -> bool) -> Vec<Site> {
    // A site that alone meets some clause is needed, and that is much cheaper to see.
    let is_chosen = instance.mask(set);
    let mut is_needed = instance.is_fixed.clone();
    for (_, clause) in &instance.clauses {
        if let Ok(&site) = clause.iter().filter(|&&site| is_chosen[site]).exactly_one() {
            is_needed[site] = true;
        }
    }
    let (needed, mut doubtful): (Vec<Site>, Vec<Site>) = set.iter().partition(|&&site| is_needed[site]);
    doubtful.sort_by_key(|&site| std::cmp::Reverse(instance.costs[site]));
    let mut trial = Trial { instance, needed, doubtful: doubtful.into_iter().map(Some).collect(), go_on };
    trial.drop_spares(0..trial.doubtful.len(), &instance.open);
    trial.all_but(0..0)
}

struct Trial<'a, F> {
    instance: &'a Instance,
    needed: Vec<Site>,
    /// `None` once dropped.
    doubtful: Vec<Option<Site>>,
    go_on: F,
}

impl<F: Fn() -> bool> Trial<'_, F> {
    fn all_but(&self, range: Range<usize>) -> Vec<Site> {
        let others = self.doubtful[..range.start].iter().chain(&self.doubtful[range.end..]).flatten();
        self.needed.iter().chain(others).copied().collect()
    }

    /// Halving the range lets each test look only at `suspects`: the targets confused without a wider range.
    fn drop_spares(&mut self, range: Range<usize>, suspects: &ConfusedClasses) {
        if range.is_empty() || !(self.go_on)() {
            return;
        }
        let others = self.all_but(range.clone());
        let confused = suspects.confused_by(&self.instance.table, &others);
        if confused.is_empty() && !others.is_empty() {
            self.doubtful[range].fill(None);
        } else if range.len() > 1 {
            let middle = range.start + range.len() / 2;
            self.drop_spares(range.start..middle, &confused);
            self.drop_spares(middle..range.end, &confused);
        }
    }
}
