//! `cd` with a margin: a time may be off by a fraction ε and a clock error, so only an order beyond that doubt counts.
//!
//! Two targets are told apart if some landmark a surely reports before some b for one, and surely after it for the
//! other. The sets that confuse a pair are then no chains, but all that is outside any one of them is still a clause.

use itertools::Itertools;
use rust_decimal::Decimal;

use super::centroidal::Order;
use super::chain::refill;
use super::ranks::{Placed, RankRow, RankType, Scratch, Site, Target};
use super::{Definition, Rule, Scale, Step, Traits, alike};
use crate::base::error::{Error, Result, StopReason};
use crate::graph::Vertex;
use crate::graph::distances::{Distance, UNREACHABLE};

/// With these, a distance times 1 + ε still fits in 128 bits.
const MAX_DECIMALS: u32 = 9;

/// No two travel times differ by so much.
const MAX_SLACK: u128 = 1 << 126;

/// How far a time may be off: by the fraction ε, which is `part` over `whole`, and by a clock error T.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Margin {
    whole: u64,
    part: u64,
    /// 4T in ticks, times `whole`. Rounding it down changes no comparison with a whole number.
    pub(super) slack: u128,
}

impl Margin {
    pub const NONE: Self = Self { whole: 1, part: 0, slack: 0 };

    pub fn new(fraction: Decimal, slack: u128) -> Result<Self> {
        if fraction < Decimal::ZERO || fraction >= Decimal::ONE || fraction.scale() > MAX_DECIMALS {
            return Err(Error::usage("a margin is at least 0% and below 100%, with at most 7 decimals"));
        }
        Ok(Self { whole: 10_u64.pow(fraction.scale()), part: fraction.mantissa() as u64, slack: slack.min(MAX_SLACK) })
    }

    pub fn is_none(self) -> bool {
        self.part == 0 && self.slack == 0
    }

    /// A time times 1 − ε, and times 1 + ε, both times `whole`.
    #[inline(always)]
    pub(super) fn ends(self, time: Distance) -> [u128; 2] {
        [time * u128::from(self.whole - self.part), time * u128::from(self.whole + self.part)]
    }

    /// Whether `near` (1 + ε) + T < `far` (1 − ε) − T.
    #[inline]
    pub fn surely_before(self, near: Distance, far: Distance) -> bool {
        near != UNREACHABLE && (far == UNREACHABLE || self.ends(near)[1] + self.slack / 2 < self.ends(far)[0])
    }

    /// Whether some landmark a surely reports before some b for x, and b surely before a for y.
    fn surely_reversed(self, x: &[Distance], order_for_x: &[usize], y: &[Distance]) -> bool {
        // Of the landmarks surely before b for x, only the one farthest from y matters.
        let mut earlier = order_for_x.iter().peekable();
        let mut farthest_from_y = 0;
        order_for_x.iter().any(|&b| {
            while let Some(&a) = earlier.next_if(|&&a| self.surely_before(x[a], x[b])) {
                farthest_from_y = farthest_from_y.max(y[a]);
            }
            self.surely_before(y[b], farthest_from_y)
        })
    }
}

impl Definition for Margin {
    #[inline(always)]
    fn traits(self) -> Traits {
        Traits {
            scale: Scale::RankForTargetWithin(self),
            forms_classes: false,
            confuses_chains: false,
            ..Order.traits()
        }
    }

    /// With exact times. Signatures that differ may still be confused.
    fn signature(self, distances: Vec<Distance>) -> Vec<Distance> {
        Order.signature(distances)
    }

    /// The two sure orders of a and b add up to: ε times the four distances is less than twice the gap.
    fn may_matter(self, distance: Distance, gap: Distance) -> bool {
        distance.saturating_mul(self.part.into()) < gap.saturating_mul(self.whole.into())
    }

    fn tells_apart(self, x: &[Distance], y: &[Distance]) -> bool {
        self.surely_reversed(x, &nearest_first(x), y)
    }

    fn confused(
        self,
        targets: &[Vertex],
        distances: &mut dyn FnMut(Vertex) -> Result<Vec<Distance>, StopReason>,
    ) -> Result<Vec<Vec<Vertex>>, StopReason> {
        let with_order = |target: Vertex| distances(target).map(|own| (nearest_first(&own), own));
        alike::in_pairs(targets, with_order, |(order, own), (_, others)| self.surely_reversed(own, order, others))
    }
}

fn nearest_first(distances: &[Distance]) -> Vec<usize> {
    (0..distances.len()).sorted_unstable_by_key(|&landmark| distances[landmark]).collect()
}

impl Rule for Margin {
    #[inline(always)]
    fn separates<L: RankType>(self, [x, y]: [RankRow<L>; 2], a: Site, b: Site) -> bool {
        is_before(x, a, b) && is_before(y, b, a) || is_before(x, b, a) && is_before(y, a, b)
    }

    fn partition<L: RankType>(
        self,
        [x, y]: [RankRow<L>; 2],
        set: &[Site],
        scratch: &mut Scratch,
        mut visit: impl FnMut(Site, bool),
    ) {
        let later = |row: RankRow<L>, site: Site| row.surely_later[row.ranks[site].index()].index();
        // By rank for x: the highest rank for y of the landmarks surely before it, and the first rank for y that
        // is surely later than some landmark from it on.
        let [highest_before, first_later_from] = &mut scratch.positions;
        refill(highest_before, x.depth + 1, 0);
        refill(first_later_from, x.depth + 1, u32::MAX);
        for &landmark in set {
            let highest = &mut highest_before[later(x, landmark)];
            *highest = (*highest).max(y.ranks[landmark].index() as u32);
            let first_later = &mut first_later_from[x.ranks[landmark].index()];
            *first_later = (*first_later).min(later(y, landmark) as u32);
        }
        for (up, down) in (0..x.depth).zip((0..x.depth).rev()) {
            highest_before[up + 1] = highest_before[up + 1].max(highest_before[up]);
            first_later_from[down] = first_later_from[down].min(first_later_from[down + 1]);
        }
        for site in 0..x.ranks.len() {
            let follows_one = later(y, site) as u32 <= highest_before[x.ranks[site].index()];
            visit(site, follows_one || first_later_from[later(x, site)] <= y.ranks[site].index() as u32);
        }
    }

    fn clause<L: RankType>(
        self,
        pair: [RankRow<L>; 2],
        sites: &[Site],
        weight: impl Fn(Site) -> u64,
        _: &mut Scratch,
        visit: impl FnMut(Site),
    ) {
        super::staircase::missed(pair, sites, weight, visit);
    }

    fn routes(self, pair: [RankRow; 2], sites: &[Site], step: Step) {
        super::routes::along_staircases(pair, sites, step);
    }

    fn witness(self, landmarks: &mut [Placed]) -> Option<[u32; 2]> {
        landmarks.sort_unstable();
        let mut earlier = landmarks.iter().peekable();
        let mut farthest_from_y: Option<&Placed> = None;
        for b in landmarks.iter() {
            while let Some(a) = earlier.next_if(|a| self.surely_before(a.from_x, b.from_x)) {
                farthest_from_y = farthest_from_y.filter(|far| far.from_y >= a.from_y).or(Some(a));
            }
            if let Some(a) = farthest_from_y.filter(|a| self.surely_before(b.from_y, a.from_y)) {
                return Some([a.vertex, b.vertex]);
            }
        }
        None
    }

    fn split<'a>(
        self,
        group: &[Target],
        row: impl Fn(Target) -> RankRow<'a>,
        set: &[Site],
        scratch: &mut Scratch,
        mut visit: impl FnMut(&[Target]),
    ) {
        debug_assert_eq!(group.len(), 2, "with a margin, each group is a pair");
        let [x, y] = [row(group[0]), row(group[1])];
        // Pairs come in order, so many in a row have the same first target.
        let (sorted_for, by_nearness) = scratch.nearest_first.get_or_insert_with(|| (Target::MAX, set.to_vec()));
        if *sorted_for != group[0] {
            *sorted_for = group[0];
            by_nearness.sort_unstable_by_key(|&site| x.ranks[site]);
        }
        let mut earlier = by_nearness.iter().peekable();
        let mut farthest_from_y = 0;
        for &b in by_nearness.iter() {
            while let Some(&a) = earlier.next_if(|&&a| is_before(x, a, b)) {
                farthest_from_y = farthest_from_y.max(y.ranks[a]);
            }
            if y.surely_later[usize::from(y.ranks[b])] <= farthest_from_y {
                return;
            }
        }
        visit(group);
    }
}

/// Whether a surely reports before b.
#[inline(always)]
fn is_before<L: RankType>(row: RankRow<L>, a: Site, b: Site) -> bool {
    row.surely_later[row.ranks[a].index()] <= row.ranks[b]
}
