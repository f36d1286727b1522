//! `drs`: the landmarks have clocks, so all is known but when the event began.
//!
//! Give each site that hears both x and y the distance difference t(x,v) − t(y,v). A set confuses the two exactly when the same
//! landmarks hear both, and all have one distance difference. With noise a distance difference is an interval, and they must have a point in common;
//! intervals do so if each two do. So a clause is the sites that miss one point.

use itertools::Itertools;

use super::centroidal::Order;
use super::ranks::{Placed, RankRow, RankType, Scratch, Site, Target};
use super::{Definition, Margin, Rule, Scale, Step, Traits, alike};
use crate::base::error::StopReason;
use crate::graph::Vertex;
use crate::graph::distances::{Distance, UNREACHABLE};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Differences(pub Margin);

impl Definition for Differences {
    #[inline(always)]
    fn traits(self) -> Traits {
        Traits {
            title: "Doubly resolving number",
            scale: Scale::Times,
            forms_classes: self.0.is_none(),
            confuses_chains: false,
            observes_ranking: false,
            has_local_clauses: false,
            ..Order.traits()
        }
    }

    /// The delays after the first report, with exact times.
    fn signature(self, distances: Vec<Distance>) -> Vec<Distance> {
        let first = distances.iter().copied().min().unwrap_or(0);
        distances.into_iter().map(|time| if self.hears(time) { time - first } else { UNREACHABLE }).collect()
    }

    /// Whether no head start of one on the other lets each landmark get both at one time.
    fn tells_apart(self, x: &[Distance], y: &[Distance]) -> bool {
        let (mut least, mut most) = (i128::MIN, i128::MAX);
        for (&from_x, &from_y) in x.iter().zip(y) {
            if self.hears(from_x) && self.hears(from_y) {
                let ([early_x, late_x], [early_y, late_y]) = (self.0.ends(from_x), self.0.ends(from_y));
                least = least.max(early_x as i128 - late_y as i128);
                most = most.min(late_x as i128 - early_y as i128);
            }
            if self.hears(from_x) != self.hears(from_y) || least > most.saturating_add_unsigned(self.0.slack) {
                return true;
            }
        }
        false
    }

    fn confused(
        self,
        targets: &[Vertex],
        distances: &mut dyn FnMut(Vertex) -> Result<Vec<Distance>, StopReason>,
    ) -> Result<Vec<Vec<Vertex>>, StopReason> {
        if self.0.is_none() {
            return alike::with_equal_signatures(targets, &mut |target| Ok(self.signature(distances(target)?)));
        }
        alike::in_pairs(targets, distances, |x, y| self.tells_apart(x, y))
    }
}

/// Both ends are in it.
#[derive(Clone, Copy)]
struct Interval {
    low: i128,
    high: i128,
}

impl Interval {
    const ANY: Self = Self { low: i128::MIN, high: i128::MAX };

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        self.low > self.high
    }
}

impl Differences {
    /// A site that does not hear both agrees with any distance difference.
    #[inline(always)]
    fn interval_of(self, from_x: Distance, from_y: Distance) -> Interval {
        if from_x == UNREACHABLE || from_y == UNREACHABLE {
            return Interval::ANY;
        }
        let ([early_x, late_x], [early_y, late_y]) = (self.0.ends(from_x), self.0.ends(from_y));
        let high = (late_x as i128 - early_y as i128).saturating_add_unsigned(self.0.slack);
        Interval { low: early_x as i128 - late_y as i128, high }
    }

    #[inline(always)]
    fn interval<L: RankType>(self, [x, y]: [RankRow<L>; 2], site: Site) -> Interval {
        self.interval_of(x.times[x.ranks[site].index()], y.times[y.ranks[site].index()])
    }

    #[inline(always)]
    fn common<L: RankType>(self, pair: [RankRow<L>; 2], set: &[Site]) -> Interval {
        let mut common = Interval::ANY;
        for &site in set {
            common = common.and(self.interval(pair, site));
            if common.is_empty() {
                break;
            }
        }
        common
    }
}

/// A site that hears just one of the two is left to the [`Observation`](super::Observation).
impl Rule for Differences {
    #[inline(always)]
    fn separates<L: RankType>(self, pair: [RankRow<L>; 2], a: Site, b: Site) -> bool {
        self.interval(pair, a).and(self.interval(pair, b)).is_empty()
    }

    fn partition<L: RankType>(
        self,
        pair: [RankRow<L>; 2],
        set: &[Site],
        _: &mut Scratch,
        mut visit: impl FnMut(Site, bool),
    ) {
        let common = self.common(pair, set);
        for site in 0..pair[0].ranks.len() {
            visit(site, common.and(self.interval(pair, site)).is_empty());
        }
    }

    fn clause<L: RankType>(
        self,
        pair: [RankRow<L>; 2],
        sites: &[Site],
        weight: impl Fn(Site) -> u64,
        _: &mut Scratch,
        mut visit: impl FnMut(Site),
    ) {
        if !self.common(pair, sites).is_empty() {
            return;
        }
        let interval = sites.iter().map(|&site| (self.interval(pair, site), weight(site))).collect_vec();
        let starts =
            interval.iter().map(|&(interval, weight)| (interval.low, weight)).sorted_unstable_by_key(|start| start.0);
        let ends =
            interval.iter().map(|&(interval, weight)| (interval.high, weight)).sorted_unstable_by_key(|end| end.0);
        let mut ends = ends.peekable();
        let (mut held, mut heaviest) = (0, (0, 0));
        for (point, weight) in starts {
            while let Some((_, weight)) = ends.next_if(|&(end, _)| end < point) {
                held -= weight;
            }
            held += weight;
            heaviest = heaviest.max((held, point));
        }
        for (&site, (interval, _)) in sites.iter().zip(interval) {
            if !(interval.low..=interval.high).contains(&heaviest.1) {
                visit(site);
            }
        }
    }

    /// The even nodes run up the points and miss what has ended. A route changes to the odd ones at its own point,
    /// and then misses what starts later.
    fn routes(self, pair: [RankRow; 2], sites: &[Site], step: Step) {
        let by_start = sites.iter().map(|&site| (self.interval(pair, site).low, site)).sorted_unstable().collect_vec();
        let mut by_end = sites.iter().map(|&site| (self.interval(pair, site).high, site)).sorted_unstable().peekable();
        for (number, starting) in by_start.chunk_by(|a, b| a.0 == b.0).enumerate() {
            let (before, after) = (2 * number, 2 * number + 1);
            if number > 0 {
                let ended = by_end.peeking_take_while(|&(end, _)| end < starting[0].0);
                step(before - 2, before, &ended.map(|(_, site)| site).collect_vec());
                step(after - 2, after, &starting.iter().map(|&(_, site)| site).collect_vec());
            }
            step(before, after, &[]);
        }
    }

    fn witness(self, landmarks: &mut [Placed]) -> Option<[u32; 2]> {
        let interval = |landmark: &Placed| self.interval_of(landmark.from_x, landmark.from_y);
        let highest = landmarks.iter().max_by_key(|landmark| interval(landmark).low)?;
        let lowest = landmarks.iter().min_by_key(|landmark| interval(landmark).high)?;
        interval(highest).and(interval(lowest)).is_empty().then_some([highest.vertex, lowest.vertex])
    }

    fn split<'a>(
        self,
        group: &[Target],
        row: impl Fn(Target) -> RankRow<'a>,
        set: &[Site],
        scratch: &mut Scratch,
        mut visit: impl FnMut(&[Target]),
    ) {
        if !self.0.is_none() {
            debug_assert_eq!(group.len(), 2, "with noise, each group is a pair");
            if !self.common([row(group[0]), row(group[1])], set).is_empty() {
                visit(group);
            }
            return;
        }
        let push_delays = |target: Target, signature: &mut Vec<Distance>| {
            let row = row(target);
            let times = set.iter().map(|&site| row.times[usize::from(row.ranks[site])]);
            let first = times.clone().min().unwrap_or(0);
            signature.extend(times.map(|time| if time == UNREACHABLE { time } else { time - first }));
        };
        scratch.delays.split(group, push_delays, visit);
    }
}
