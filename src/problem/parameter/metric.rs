//! `md`: each landmark tells its distance.
//!
//! So one landmark is enough to tell two targets apart, and a pair's clause is the sites at different distances.

use super::ranks::{Placed, RankRow, RankType, Scratch, Site, Target};
use super::{Definition, Rule, Scale, Step, Traits};
use crate::graph::distances::Distance;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Distances;

impl Definition for Distances {
    #[inline(always)]
    fn traits(self) -> Traits {
        Traits {
            title: "Metric dimension",
            needs_plain_graph: false,
            must_hear_every_target: false,
            scale: Scale::RankForSite,
            forms_classes: true,
            one_site_decides: true,
            confuses_chains: false,
            observes_ranking: false,
            landmark_identifies_itself: true,
            takes_noise: false,
            has_local_clauses: true,
        }
    }

    fn signature(self, distances: Vec<Distance>) -> Vec<Distance> {
        distances
    }
}

impl Rule for Distances {
    #[inline(always)]
    fn separates<L: RankType>(self, [x, y]: [RankRow<L>; 2], a: Site, b: Site) -> bool {
        x.ranks[a] != y.ranks[a] || x.ranks[b] != y.ranks[b]
    }

    fn partition<L: RankType>(
        self,
        [x, y]: [RankRow<L>; 2],
        _: &[Site],
        _: &mut Scratch,
        mut visit: impl FnMut(Site, bool),
    ) {
        for (site, (from_x, from_y)) in x.ranks.iter().zip(y.ranks).enumerate() {
            visit(site, from_x != from_y);
        }
    }

    #[inline(always)]
    fn clause<L: RankType>(
        self,
        [x, y]: [RankRow<L>; 2],
        sites: &[Site],
        _: impl Fn(Site) -> u64,
        _: &mut Scratch,
        mut visit: impl FnMut(Site),
    ) {
        for &site in sites {
            if x.ranks[site] != y.ranks[site] {
                visit(site);
            }
        }
    }

    /// Only a site alone tells anything, and there is none such among them.
    fn routes(self, _: [RankRow; 2], _: &[Site], _: Step) {}

    fn witness(self, landmarks: &mut [Placed]) -> Option<[u32; 2]> {
        landmarks.iter().find(|landmark| landmark.from_x != landmark.from_y).map(|landmark| [landmark.vertex; 2])
    }

    fn split<'a>(
        self,
        group: &[Target],
        row: impl Fn(Target) -> RankRow<'a>,
        set: &[Site],
        scratch: &mut Scratch,
        visit: impl FnMut(&[Target]),
    ) {
        let push_ranks = |target: Target, signature: &mut Vec<_>| {
            let ranks = row(target).ranks;
            signature.extend(set.iter().map(|&site| ranks[site]));
        };
        scratch.signatures.split(group, push_ranks, visit);
    }
}
