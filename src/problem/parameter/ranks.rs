//! For the solvers: distances as small numbers, and the buffers in which a [`Rule`](super::Rule) works.

use super::chain::{HeaviestChain, refill};
use crate::graph::distances::Distance;

/// A vertex where a landmark may go, by its place among all such, from 0.
pub type Site = usize;
/// A vertex to tell apart, by its place among all such.
pub(crate) type Target = usize;
/// A distance, replaced by its rank among the distinct ones that it is compared with.
pub(crate) type Rank = u16;

/// A rank: short in a table, where room counts, and long elsewhere.
pub(crate) trait RankType: Copy + Ord + Default {
    fn index(self) -> usize;
}

impl RankType for Rank {
    #[inline(always)]
    fn index(self) -> usize {
        self.into()
    }
}

impl RankType for u32 {
    #[inline(always)]
    fn index(self) -> usize {
        self as usize
    }
}

/// One target's rank for each site.
#[derive(Clone, Copy)]
pub(crate) struct RankRow<'a, L = Rank> {
    pub ranks: &'a [L],
    /// One more than the highest rank.
    pub depth: usize,
    /// With a margin: for each rank, the first that surely reports later.
    pub surely_later: &'a [L],
    /// Where the times themselves count: that of each rank.
    pub times: &'a [Distance],
    /// Where silence is evidence: the rank of the sites that do not hear the target. Otherwise no rank.
    pub unheard: usize,
}

/// A site with its true distances from two targets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Placed {
    pub from_x: Distance,
    pub from_y: Distance,
    pub vertex: u32,
}

impl<L: RankType> RankRow<'_, L> {
    #[inline(always)]
    pub fn is_heard_at(self, site: Site) -> bool {
        self.ranks[site].index() != self.unheard
    }

    /// For each rank, where a landmark at that rank would enter the target's ranking of `set`:
    /// 2i before the i-th place, and 2i + 1 tied with it.
    pub fn positions(self, set: &[Site], positions: &mut Vec<u32>) {
        refill(positions, self.depth, 0);
        for &site in set {
            positions[self.ranks[site].index()] = 1;
        }
        let mut places_before = 0;
        for position in positions {
            let is_a_place = *position;
            *position = 2 * places_before + is_a_place;
            places_before += is_a_place;
        }
    }
}

/// Buffers that are kept between calls, so that a call allocates nothing once they have grown.
#[derive(Default)]
pub(crate) struct Scratch {
    pub(super) positions: [Vec<u32>; 2],
    pub(super) chain: HeaviestChain,
    pub(super) signatures: Signatures<Rank>,
    pub(super) hearings: Signatures<bool>,
    pub(super) delays: Signatures<Distance>,
    /// A set, nearest first for this target.
    pub(super) nearest_first: Option<(Target, Vec<Site>)>,
}

/// What each member of a group looks like: one rank for each landmark.
#[derive(Default)]
pub(super) struct Signatures<T> {
    ranks: Vec<T>,
    order: Vec<usize>,
    part: Vec<Target>,
}

impl<T: Ord> Signatures<T> {
    /// Visits the parts of two or more members for which `push_signature` appends equal ranks.
    pub fn split(
        &mut self,
        group: &[Target],
        mut push_signature: impl FnMut(Target, &mut Vec<T>),
        mut visit: impl FnMut(&[Target]),
    ) {
        self.ranks.clear();
        for &target in group {
            push_signature(target, &mut self.ranks);
        }
        let width = self.ranks.len() / group.len();
        debug_assert_eq!(self.ranks.len(), width * group.len());
        let signature = |member: &usize| &self.ranks[member * width..][..width];
        self.order.clear();
        self.order.extend(0..group.len());
        self.order.sort_by_key(signature);
        for alike in self.order.chunk_by(|a, b| signature(a) == signature(b)).filter(|alike| alike.len() > 1) {
            self.part.clear();
            self.part.extend(alike.iter().map(|&member| group[member]));
            visit(&self.part);
        }
    }
}
