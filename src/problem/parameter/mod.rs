//! What landmarks observe. Each way of observing has one file here, which says it twice, in code that shares nothing:
//! as a [`Definition`] for the verifier, and as a [`Rule`] that gives the solvers their clauses.

mod alike;
mod centroidal;
mod chain;
mod domination;
pub(crate) mod levels;
mod margin;
mod metric;
mod staircase;

use centroidal::Order;
use domination::Nearness;
use levels::{LevelRow, Placed, Rank, Scratch, Site, Target};
pub(crate) use margin::Margin;
use metric::Distances;

use crate::base::error::{Error, Result, StopReason};
use crate::base::names::named_enum;
use crate::graph::Vertex;
use crate::graph::distances::Distance;

named_enum! {
    /// What a landmark can tell, and so which number is sought.
    pub enum Parameter {
        /// Centroidal dimension: only the order of reporting is known, ties included.
        Centroidal = "cd",
        /// Metric dimension: each landmark tells its distance.
        Metric = "md",
        /// Location-domination number: each landmark tells whether it is at or next to the vertex, and one must be.
        LocationDomination = "ld",
    }
}

impl Parameter {
    /// The name of the number, such as "Metric dimension".
    pub fn title(self) -> &'static str {
        self.exact_observation().traits().title
    }

    /// Whether a set fails if none of its landmarks hears some target.
    pub fn must_hear_every_target(self) -> bool {
        self.exact_observation().traits().must_hear_every_target
    }

    pub(crate) fn exact_observation(self) -> Observation {
        match self {
            Self::Centroidal => Observation::Order(Order),
            Self::Metric => Observation::Distances(Distances),
            Self::LocationDomination => Observation::Nearness(Nearness),
        }
    }

    pub(crate) fn observation_within(self, margin: Margin) -> Result<Observation> {
        match self {
            Self::Centroidal => Ok(Observation::Margin(margin)),
            Self::Metric | Self::LocationDomination => {
                Err(Error::usage("a margin is defined for the parameter cd only"))
            }
        }
    }
}

/// A parameter, with the options that change what its landmarks observe.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Observation {
    Order(Order),
    Margin(Margin),
    Distances(Distances),
    Nearness(Nearness),
}

/// Runs the expression with the observation's own type. This is the only place that tells the variants apart.
macro_rules! dispatch {
    ($observation:expr, $own:ident => $call:expr) => {
        match $observation {
            Observation::Order($own) => $call,
            Observation::Margin($own) => $call,
            Observation::Distances($own) => $call,
            Observation::Nearness($own) => $call,
        }
    };
}

/// What other code may rely on. A short cut asks for the trait that it needs, so a new parameter gets none by accident.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Traits {
    pub title: &'static str,
    pub needs_plain_graph: bool,
    pub must_hear_every_target: bool,
    pub scale: Scale,
    /// Looking alike is transitive, so the confused targets fall into classes.
    pub forms_classes: bool,
    /// A set confuses a pair exactly when all its sites have equal levels for the two. So a pair has one clause.
    pub one_site_decides: bool,
    /// A set confuses a pair exactly when its cells form a chain.
    pub confuses_chains: bool,
}

/// How distances become the levels that a [`Rule`] compares.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Scale {
    /// The rank among the distances from the same target.
    RankForTarget,
    /// The same, and each level knows the first that surely reports later.
    RankForTargetWithin(Margin),
    /// The rank among the distances to the same site.
    RankForSite,
    /// 0 at the site, 1 next to it, and 2 elsewhere.
    HopsUpToTwo,
}

/// The meaning of "told apart", on true distances. The verifier and the certificate checker rest on it.
pub(crate) trait Definition: Copy {
    fn traits(self) -> Traits;

    /// Whether a landmark notices an event at this distance.
    fn hears(self, distance: Distance) -> bool;

    /// What can be observed of a vertex with these distances to the landmarks.
    fn look(self, distances: Vec<Distance>) -> Vec<Distance>;

    /// Whether two vertices with these distances to the landmarks look different.
    fn tells_apart(self, x: &[Distance], y: &[Distance]) -> bool {
        self.look(x.to_vec()) != self.look(y.to_vec())
    }

    /// Without arcs: whether a landmark that is this far or farther from two vertices, which are at most `gap` apart,
    /// can help to tell them apart.
    fn may_matter(self, _distance: Distance, _gap: Distance) -> bool {
        true
    }

    /// The targets that look alike, given each one's distances to the landmarks. Asking for those may stop the work.
    fn confused(
        self,
        targets: &[Vertex],
        mut distances: impl FnMut(Vertex) -> Result<Vec<Distance>, StopReason>,
    ) -> Result<Vec<Vec<Vertex>>, StopReason> {
        alike::with_equal_looks(targets, |target| Ok(self.look(distances(target)?)))
    }
}

/// The same meaning on levels, in the forms that solvers need. `pair` holds the rows of two targets.
pub(crate) trait Rule: Copy {
    /// Whether the sites a and b, which may be the same, tell the pair apart. A set does if some two of its sites do.
    fn separates<L: Rank>(self, pair: [LevelRow<L>; 2], a: Site, b: Site) -> bool;

    /// Visits every site, with whether it tells the pair apart together with `set`, which alone does not.
    fn partition<L: Rank>(
        self,
        pair: [LevelRow<L>; 2],
        set: &[Site],
        scratch: &mut Scratch,
        visit: impl FnMut(Site, bool),
    );

    /// The clause: visits those of `sites` that are outside a heaviest set of them that confuses the pair.
    fn clause<L: Rank>(
        self,
        pair: [LevelRow<L>; 2],
        sites: &[Site],
        weight: impl Fn(Site) -> u64,
        scratch: &mut Scratch,
        visit: impl FnMut(Site),
    );

    /// Two of these landmarks, perhaps the same, that tell the pair apart.
    fn witness(self, landmarks: &mut [Placed]) -> Option<[u32; 2]>;

    /// Visits the parts of a group that `set` still confuses. The scratch must not have served another set.
    fn split<'a>(
        self,
        group: &[Target],
        row: impl Fn(Target) -> LevelRow<'a>,
        set: &[Site],
        scratch: &mut Scratch,
        visit: impl FnMut(&[Target]),
    );
}

impl Definition for Observation {
    #[inline(always)]
    fn traits(self) -> Traits {
        dispatch!(self, own => own.traits())
    }

    #[inline(always)]
    fn hears(self, distance: Distance) -> bool {
        dispatch!(self, own => own.hears(distance))
    }

    fn look(self, distances: Vec<Distance>) -> Vec<Distance> {
        dispatch!(self, own => own.look(distances))
    }

    fn may_matter(self, distance: Distance, gap: Distance) -> bool {
        dispatch!(self, own => own.may_matter(distance, gap))
    }

    fn tells_apart(self, x: &[Distance], y: &[Distance]) -> bool {
        dispatch!(self, own => own.tells_apart(x, y))
    }

    fn confused(
        self,
        targets: &[Vertex],
        distances: impl FnMut(Vertex) -> Result<Vec<Distance>, StopReason>,
    ) -> Result<Vec<Vec<Vertex>>, StopReason> {
        dispatch!(self, own => own.confused(targets, distances))
    }
}

impl Rule for Observation {
    #[inline(always)]
    fn separates<L: Rank>(self, pair: [LevelRow<L>; 2], a: Site, b: Site) -> bool {
        dispatch!(self, own => own.separates(pair, a, b))
    }

    fn partition<L: Rank>(
        self,
        pair: [LevelRow<L>; 2],
        set: &[Site],
        scratch: &mut Scratch,
        visit: impl FnMut(Site, bool),
    ) {
        dispatch!(self, own => own.partition(pair, set, scratch, visit))
    }

    #[inline(always)]
    fn clause<L: Rank>(
        self,
        pair: [LevelRow<L>; 2],
        sites: &[Site],
        weight: impl Fn(Site) -> u64,
        scratch: &mut Scratch,
        visit: impl FnMut(Site),
    ) {
        dispatch!(self, own => own.clause(pair, sites, weight, scratch, visit))
    }

    fn witness(self, landmarks: &mut [Placed]) -> Option<[u32; 2]> {
        dispatch!(self, own => own.witness(landmarks))
    }

    fn split<'a>(
        self,
        group: &[Target],
        row: impl Fn(Target) -> LevelRow<'a>,
        set: &[Site],
        scratch: &mut Scratch,
        visit: impl FnMut(&[Target]),
    ) {
        dispatch!(self, own => own.split(group, row, set, scratch, visit))
    }
}
