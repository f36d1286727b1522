//! Where an event may have been.

use serde::Serialize;
use serde_json::Number;

use crate::base::json::{Json, rounded};
use crate::graph::Vertex;
use crate::problem::Problem;

/// A target, and how badly it fits what was reported.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Candidate {
    /// The target.
    pub vertex: Vertex,
    /// 0 is a perfect fit. For an order it sums over the pairs of landmarks: 2 for the wrong order, 1 for a tie on one
    /// side only. With a margin, only an order that the margin rules out counts. A landmark that must be dead adds 1.
    pub mismatch: u64,
    /// Where the times themselves are fitted: the root of their mean square error, in their unit.
    pub misfit: Option<f64>,
}

/// What a [`Locator`](super::Locator) makes of one event.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Location {
    /// Best first. The first is where to send the crew: the centre of the area.
    pub candidates: Vec<Candidate>,
    /// The targets that fit best, or with noisy times, that are about as likely as the best. In increasing order.
    pub area: Vec<Vertex>,
    /// The longest distance from the centre to one of those.
    pub radius: f64,
    /// That of the edges at them, each by half for each of its ends.
    pub length: f64,
    /// The silent landmarks that should have reported by now, if the source is the centre.
    pub presumed_dead: Vec<Vertex>,
}

#[derive(Serialize)]
struct CandidateRecord<'a> {
    vertex: &'a str,
    mismatch: Option<Number>,
}

#[derive(Serialize)]
struct AreaRecord {
    targets: Vec<String>,
    radius: f64,
    length: f64,
}

impl Location {
    /// Whether some target fits all that was reported, within the problem's noise and failures.
    pub fn is_exact(&self) -> bool {
        self.candidates.first().is_some_and(|first| first.mismatch == 0)
    }

    /// The object that `locate --json` prints. `head` is the problem's own, which many events can share.
    pub fn json(&self, problem: &Problem, head: Json) -> Json {
        let network = problem.network();
        let record = |candidate: &Candidate| CandidateRecord {
            vertex: network.name(candidate.vertex),
            mismatch: candidate
                .misfit
                .map_or(Some(candidate.mismatch.into()), |misfit| Number::from_f64(rounded(misfit))),
        };
        let area = AreaRecord {
            targets: network.names_of(&self.area),
            radius: rounded(self.radius),
            length: rounded(self.length),
        };
        head.with("exact", self.is_exact())
            .with("candidates", self.candidates.iter().map(record).collect::<Vec<_>>())
            .with("area", area)
            .with("presumed_dead", network.names_of(&self.presumed_dead))
    }
}
