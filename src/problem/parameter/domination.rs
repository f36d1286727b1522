//! `ld`: each landmark tells whether the event is at it, next to it or farther, and some landmark must hear it.
//!
//! That is `md` with distances cut off at 2, so the clauses are those of `md`. To be heard is to differ from one more
//! target, which is far from every site.

use super::metric::Distances;
use super::ranks::{Placed, RankRow, RankType, Scratch, Site, Target};
use super::{Definition, Rule, Scale, Step, Traits};
use crate::graph::distances::Distance;

/// From this distance on, a landmark hears nothing.
const FAR: Distance = 2;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Nearness;

impl Definition for Nearness {
    #[inline(always)]
    fn traits(self) -> Traits {
        Traits {
            title: "Location-domination number",
            needs_plain_graph: true,
            must_hear_every_target: true,
            scale: Scale::HopsUpToTwo,
            forms_classes: true,
            one_site_decides: true,
            confuses_chains: false,
            observes_ranking: false,
            landmark_identifies_itself: true,
            takes_noise: false,
            has_local_clauses: true,
        }
    }

    fn hears(self, distance: Distance) -> bool {
        distance < FAR
    }

    fn signature(self, distances: Vec<Distance>) -> Vec<Distance> {
        distances.into_iter().map(|distance| distance.min(FAR)).collect()
    }
}

impl Rule for Nearness {
    #[inline(always)]
    fn separates<L: RankType>(self, pair: [RankRow<L>; 2], a: Site, b: Site) -> bool {
        Distances.separates(pair, a, b)
    }

    fn partition<L: RankType>(
        self,
        pair: [RankRow<L>; 2],
        set: &[Site],
        scratch: &mut Scratch,
        visit: impl FnMut(Site, bool),
    ) {
        Distances.partition(pair, set, scratch, visit);
    }

    #[inline(always)]
    fn clause<L: RankType>(
        self,
        pair: [RankRow<L>; 2],
        sites: &[Site],
        weight: impl Fn(Site) -> u64,
        scratch: &mut Scratch,
        visit: impl FnMut(Site),
    ) {
        Distances.clause(pair, sites, weight, scratch, visit);
    }

    /// Only a site alone tells anything, and there is none such among them.
    fn routes(self, _: [RankRow; 2], _: &[Site], _: Step) {}

    fn witness(self, landmarks: &mut [Placed]) -> Option<[u32; 2]> {
        Distances.witness(landmarks)
    }

    fn split<'a>(
        self,
        group: &[Target],
        row: impl Fn(Target) -> RankRow<'a>,
        set: &[Site],
        scratch: &mut Scratch,
        visit: impl FnMut(&[Target]),
    ) {
        Distances.split(group, row, set, scratch, visit);
    }
}
