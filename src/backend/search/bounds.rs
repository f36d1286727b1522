//! Bounds by counting. Each is false if `more` further sites cannot do, and may strike sites from `allowed`.

use super::bits::Bits;
use super::scores::Scores;
use super::space::Open;
use crate::instance::{Instance, Site, Target};

/// Past this many of the hardest pairs for each landmark, a clause is seldom disjoint from the others.
const PACKED_PER_LANDMARK: usize = 16;
/// No class has 2 to the power of more than this members, as targets are numbered in 16 bits.
const MOST_DOUBLINGS: usize = 15;

/// Clauses without a common site need a landmark each. If that takes them all, no other site can be used.
#[inline(always)]
pub(super) fn packing<const W: usize>(pairs: &[Open<W>], allowed: &mut Bits<W>, more: usize) -> bool {
    let mut used = Bits::EMPTY;
    let mut needed = 0;
    for open in &pairs[..pairs.len().min(more.saturating_mul(PACKED_PER_LANDMARK))] {
        let clause = open.clause & *allowed;
        if (clause & used).is_empty() {
            used |= clause;
            needed += 1;
        }
    }
    if needed == more {
        *allowed = used;
    }
    needed <= more
}

/// The paper's bound from counting paths, at a node. An open edge is closed by a new site with a chosen one, or by two
/// new sites, and two sites close at most `most_closed`.
#[inline(always)]
pub(super) fn closing<const W: usize>(
    pairs: &[Open<W>],
    allowed: &mut Bits<W>,
    more: usize,
    most_closed: usize,
    scores: &mut Scores<W>,
) -> bool {
    let edges = pairs.iter().filter(|open| open.is_edge);
    let left_to_hits = edges.clone().count().saturating_sub(more * (more - 1) / 2 * most_closed);
    // Scores have 16 bits.
    if left_to_hits == 0 || pairs.len() > u16::MAX.into() {
        return true;
    }
    scores.clear();
    for edge in edges {
        scores.add(&edge.hits, 1);
    }
    scores.can_reach(allowed, more, left_to_hits)
}

/// Targets with one ranking must end with as many rankings that extend it.
pub(super) struct Counting {
    /// For each target, how many later ones it is confused with.
    alike: Vec<u32>,
    /// For each target, the most places that its ranking can have while it is no landmark.
    most_places: Vec<usize>,
    has_level: Vec<bool>,
    ways: Vec<u64>,
}

impl Counting {
    pub fn new(instance: &Instance) -> Option<Self> {
        let table = &instance.table;
        let is_site = |target: Target| instance.sites.binary_search(&instance.targets[target]).is_ok();
        (table.traits().confuses_chains && instance.asks_for_distinct_looks()).then(|| Self {
            alike: vec![0; table.target_count()],
            most_places: (0..table.target_count())
                .map(|target| table.depth(target) - usize::from(is_site(target)))
                .collect(),
            has_level: Vec::new(),
            ways: Vec::new(),
        })
    }

    /// Looks at the largest class only.
    #[inline(always)]
    pub fn allows<const W: usize>(
        &mut self,
        instance: &Instance,
        pairs: &[Open<W>],
        set: &[Site],
        more: usize,
    ) -> bool {
        // A class can always double, so it would need at least 2^more members, and half the square of that in pairs.
        if more > MOST_DOUBLINGS || pairs.len() < 1 << (2 * more - 1) {
            return true;
        }
        self.alike.fill(0);
        for open in pairs {
            self.alike[open.pair().0] += 1;
        }
        let Some((first, &others)) = self.alike.iter().enumerate().max_by_key(|&(_, others)| others) else {
            return true;
        };
        if others < 1 << more {
            return true;
        }
        let members = pairs.iter().map(Open::pair).filter(|pair| pair.0 == first).map(|pair| pair.1).chain([first]);
        // A member that is a landmark already has a place of its own too.
        let is_chosen = |target: Target| set.iter().any(|&site| instance.sites[site] == instance.targets[target]);
        let most_places =
            members.map(|target| self.most_places[target] + usize::from(is_chosen(target))).max().unwrap_or(0);
        self.has_level.clear();
        self.has_level.resize(instance.table.depth(first), false);
        for &site in set {
            self.has_level[usize::from(instance.table.row(first)[site])] = true;
        }
        let places = self.has_level.iter().filter(|&&has| has).count();
        // Each new landmark may also be a member, which is then apart from the rest.
        u64::from(others) < self.extensions(places, most_places, more).saturating_add(more as u64)
    }

    /// A new landmark joins one of t places, or opens one in t + 1 ways if there may be another.
    fn extensions(&mut self, places: usize, most_places: usize, more: usize) -> u64 {
        self.ways.clear();
        self.ways.resize(more + 1, 0);
        self.ways[0] = 1;
        for _ in 0..more {
            for opened in (0..=more.min(most_places.saturating_sub(places))).rev() {
                let by_opening = opened.checked_sub(1).map_or(0, |fewer| self.ways[fewer]);
                self.ways[opened] =
                    self.ways[opened].saturating_add(by_opening).saturating_mul((places + opened) as u64);
            }
        }
        self.ways.iter().fold(0, |sum, &ways| sum.saturating_add(ways))
    }
}
