//! Our greedy, on any source of clauses: meet the short ones, then add the sites that resolve most pairs.

use std::collections::BinaryHeap;

use itertools::Itertools;

use super::spares::without_spares;
use crate::backend::hitting::scores::gain_per_cost;
use crate::base::error::StopReason;
use crate::instance::{ClauseSource, ConfusedClasses, Finding, Instance, Pair, Site};

/// How many pairs a round looks at when speed matters more than the last landmark.
pub(crate) const HASTY: usize = 64;
pub(crate) const THOROUGH: usize = 4096;
/// A clause is short if it has at most one of this many sites.
const SHORT_CLAUSE: usize = 8;
/// A round adds one site for this many that the set has, and looks at so many pairs for each.
const SITES_PER_ADDED: usize = 12;
/// On a large graph a round takes long, and adds at least one site for so many targets.
const TARGETS_PER_ADDED: usize = 60_000;
const PAIRS_PER_ADDED: usize = 8;
/// Pairs are sampled evenly only while that takes one in so many. Past that, the hard ones would be missed.
const WIDEST_STEP: usize = 16;
/// The worth of a list is this over its length.
const FULL_WORTH: u64 = 1 << 30;
/// Without a table, the rounds follow only so many of the unresolved targets, until these have so few pairs left.
const MAX_FOLLOWED: usize = 16_384;
const MIN_FOLLOWED_PAIRS: usize = 512;

/// A minimal locating set that holds the fixed sites and, unless they are spare, those of `start`.
///
/// A round looks at about `breadth` pairs. `None` if no set locates, or `go_on` says no before this one does.
pub(crate) fn complete(
    instance: &Instance,
    start: &[Site],
    breadth: usize,
    go_on: impl Fn() -> bool,
) -> Option<Vec<Site>> {
    let source = &mut *instance.source_for_few(0);
    let mut greedy = Greedy::new(instance, source, start, breadth).ok()?;
    while !greedy.is_complete(instance) {
        if !go_on() || !greedy.add_sites(instance, source).ok()? {
            return None;
        }
    }
    Some(without_spares(instance, source, &greedy.set, |_| go_on()))
}

pub(super) struct Greedy {
    /// It starts with the fixed sites.
    pub set: Vec<Site>,
    breadth: usize,
    followed: ConfusedClasses,
    /// While those are only a sample: all that the set left unresolved when it was drawn.
    sampled_from: Option<ConfusedClasses>,
}

impl Greedy {
    pub fn new(
        instance: &Instance,
        source: &mut dyn ClauseSource,
        start: &[Site],
        breadth: usize,
    ) -> Result<Self, StopReason> {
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
            set.extend(cheapest(instance, first_clause.unwrap_or_else(|| instance.free_sites().collect())));
        }
        let unresolved = source.unresolved(&set, None)?;
        let mut greedy = Self { set, breadth, followed: ConfusedClasses::default(), sampled_from: None };
        greedy.follow(instance, unresolved);
        Ok(greedy)
    }

    pub fn is_complete(&self, instance: &Instance) -> bool {
        self.followed.is_empty() && self.set.len() > instance.problem.failures()
    }

    /// One round. False if no site is left that could help.
    pub fn add_sites(&mut self, instance: &Instance, source: &mut dyn ClauseSource) -> Result<bool, StopReason> {
        // Sites are scored by the set as it was before the round, so a round may add only a small share to it.
        let batch = (self.set.len() / SITES_PER_ADDED).max(instance.targets.len() / TARGETS_PER_ADDED).max(1);
        let pairs = sample(instance, &self.followed, self.breadth.max(PAIRS_PER_ADDED * batch));
        let resolvers = source.resolvers(&pairs, &self.set)?;
        let mut added = cover(instance, &resolvers.iter().map(Vec::as_slice).collect_vec(), batch);
        if added.is_empty() {
            let is_landmark = instance.mask(&self.set);
            let clause = match pairs.first().map(|&pair| source.examine(pair, &is_landmark, u64::MAX)).transpose()? {
                Some(Finding::Unresolved { clause, .. }) => clause,
                _ => instance.free_sites().filter(|&site| !is_landmark[site]).collect(),
            };
            let Some(site) = cheapest(instance, clause) else { return Ok(false) };
            added.push(site);
        }
        self.set.extend(added);
        self.followed = source.unresolved(&self.set, Some(&self.followed))?;
        if self.followed.is_partial && self.followed.max_pairs() < MIN_FOLLOWED_PAIRS {
            let among = self.sampled_from.take().filter(|all| !all.is_partial);
            let unresolved = source.unresolved(&self.set, among.as_ref())?;
            self.follow(instance, unresolved);
        }
        Ok(true)
    }

    fn follow(&mut self, instance: &Instance, unresolved: ConfusedClasses) {
        if instance.has_table() || unresolved.members().len() <= MAX_FOLLOWED {
            self.followed = unresolved;
        } else {
            self.followed = unresolved.sample(MAX_FOLLOWED);
            self.sampled_from = Some(unresolved);
        }
    }
}

fn cheapest(instance: &Instance, sites: Vec<Site>) -> Option<Site> {
    sites.into_iter().min_by_key(|&site| instance.costs[site])
}

fn sample(instance: &Instance, confused: &ConfusedClasses, count: usize) -> Vec<Pair> {
    match confused.pair_count().div_ceil(count) {
        step @ ..=WIDEST_STEP => confused.pairs().step_by(step.max(1)).collect(),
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
