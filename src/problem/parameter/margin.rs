//! `cd` with a margin: every travel time may be off by a fraction ε, so only an order beyond that doubt counts.
//!
//! Two targets are told apart if some landmark a surely reports before some b for one, and surely after it for the
//! other. The sets that confuse a pair are then no chains, but all that is outside any one of them is still a clause.

use itertools::Itertools;
use rust_decimal::Decimal;

use super::centroidal::Order;
use super::levels::{LevelRow, Scratch, Site, Target};
use super::{Definition, Rule, Scale, Traits};
use crate::base::error::{Error, Result, StopReason};
use crate::graph::Vertex;
use crate::graph::distances::{Distance, UNREACHABLE};

/// With these, a distance times 1 + ε still fits in 128 bits.
const MOST_DECIMALS: u32 = 9;
/// A ratio of weights keeps this many bits after the point.
const RATIO_BITS: u32 = 8;

/// The fraction ε.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Margin(Decimal);

impl Margin {
    pub fn new(fraction: Decimal) -> Result<Self> {
        let fraction = fraction.normalize();
        if fraction < Decimal::ZERO || fraction >= Decimal::ONE || fraction.scale() > MOST_DECIMALS {
            return Err(Error::usage("a margin is at least 0% and below 100%, with at most 7 decimals"));
        }
        Ok(Self(fraction))
    }

    pub fn fraction(self) -> Decimal {
        self.0
    }

    /// Whether `near` (1 + ε) < `far` (1 − ε).
    #[inline]
    pub fn surely_before(self, near: Distance, far: Distance) -> bool {
        let whole = 10_u128.pow(self.0.scale());
        let part = self.0.mantissa().unsigned_abs();
        near != UNREACHABLE && (far == UNREACHABLE || near * (whole + part) < far * (whole - part))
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

    fn hears(self, distance: Distance) -> bool {
        distance != UNREACHABLE
    }

    fn tells_apart(self, x: &[Distance], y: &[Distance]) -> bool {
        self.surely_reversed(x, &nearest_first(x), y)
    }

    fn confused(
        self,
        targets: &[Vertex],
        mut distances: impl FnMut(Vertex) -> Result<Vec<Distance>, StopReason>,
    ) -> Result<Vec<Vec<Vertex>>, StopReason> {
        let mut earlier: Vec<(Vertex, Vec<Distance>)> = Vec::new();
        let mut pairs = Vec::new();
        for &target in targets {
            let own = distances(target)?;
            let order = nearest_first(&own);
            for (other, others) in &earlier {
                if !self.surely_reversed(&own, &order, others) {
                    pairs.push(vec![*other, target]);
                }
            }
            earlier.push((target, own));
        }
        pairs.sort_unstable();
        Ok(pairs)
    }
}

fn nearest_first(distances: &[Distance]) -> Vec<usize> {
    (0..distances.len()).sorted_unstable_by_key(|&landmark| distances[landmark]).collect()
}

impl Rule for Margin {
    #[inline(always)]
    fn separates(self, [x, y]: [LevelRow; 2], a: Site, b: Site) -> bool {
        is_before(x, a, b) && is_before(y, b, a) || is_before(x, b, a) && is_before(y, a, b)
    }

    fn partition(self, pair: [LevelRow; 2], set: &[Site], _: &mut Scratch, mut visit: impl FnMut(Site, bool)) {
        for site in 0..pair[0].levels.len() {
            visit(site, set.iter().any(|&other| self.separates(pair, site, other)));
        }
    }

    /// Grows a confusing set greedily, from the sites that rule out the least for their weight.
    fn clause(
        self,
        pair: [LevelRow; 2],
        sites: &[Site],
        weight: impl Fn(Site) -> u64,
        _: &mut Scratch,
        mut visit: impl FnMut(Site),
    ) {
        let ruled_out_by = |site: Site| -> u64 {
            sites.iter().filter(|&&other| self.separates(pair, site, other)).map(|&other| weight(other)).sum()
        };
        let mut rivals =
            sites.iter().map(|&site| (ruled_out_by(site), site)).filter(|&(lost, _)| lost > 0).collect_vec();
        rivals.sort_by_key(|&(lost, site)| (lost << RATIO_BITS) / weight(site));
        let mut inside: Vec<Site> = Vec::new();
        for (_, site) in rivals {
            if inside.iter().any(|&other| self.separates(pair, site, other)) {
                visit(site);
            } else {
                inside.push(site);
            }
        }
    }

    fn split<'a>(
        self,
        group: &[Target],
        row: impl Fn(Target) -> LevelRow<'a>,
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
            by_nearness.sort_unstable_by_key(|&site| x.levels[site]);
        }
        let mut earlier = by_nearness.iter().peekable();
        let mut farthest_from_y = 0;
        for &b in by_nearness.iter() {
            while let Some(&a) = earlier.next_if(|&&a| is_before(x, a, b)) {
                farthest_from_y = farthest_from_y.max(y.levels[a]);
            }
            if y.surely_later[usize::from(y.levels[b])] <= farthest_from_y {
                return;
            }
        }
        visit(group);
    }
}

/// Whether a surely reports before b.
#[inline(always)]
fn is_before(row: LevelRow, a: Site, b: Site) -> bool {
    row.surely_later[usize::from(row.levels[a])] <= row.levels[b]
}
