//! Bounds by name, as a caller gets them.

use rust_decimal::Decimal;
use serde::Serialize;
use serde_json::Value;

use crate::base::error::StopReason;
use crate::base::json::{Exact, Json};
use crate::base::names::named_enum;
use crate::graph::Vertex;
use crate::problem::Problem;

named_enum! {
    /// Which way a bound goes.
    pub enum Side {
        /// The optimum is at least the value.
        Lower = "lower",
        /// The optimum is at most the value.
        Upper = "upper",
    }
}

/// One bound.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bound {
    /// Its name in the manual.
    pub name: &'static str,
    /// Which way it goes.
    pub side: Side,
    /// A number of landmarks, or with costs a total cost.
    pub value: Decimal,
    /// For an upper bound, a verified set within it.
    pub landmarks: Option<Vec<Vertex>>,
}

/// What [`bounds`](super::bounds) finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bounds {
    /// Each bound that applies. There is none if no set locates.
    pub bounds: Vec<Bound>,
    /// The paper's name for the graph, if it is in one of the six families with CD = n − 1.
    pub family: Option<&'static str>,
    /// Why some bounds may be missing or weaker, if they may.
    pub stop_reason: Option<StopReason>,
}

#[derive(Serialize)]
struct BoundsRecord {
    lower_bound: Option<Exact>,
    upper_bound: Option<Exact>,
    family: Option<&'static str>,
    bounds: Vec<BoundRecord>,
    stop_reason: Option<StopReason>,
}

#[derive(Serialize)]
struct BoundRecord {
    name: &'static str,
    side: Side,
    value: Exact,
    landmarks: Option<Vec<String>>,
}

impl Bounds {
    /// The best bound on this side.
    pub fn best(&self, side: Side) -> Option<Decimal> {
        let values = self.bounds.iter().filter(|bound| bound.side == side).map(|bound| bound.value);
        if side == Side::Lower { values.max() } else { values.min() }
    }

    /// The object that `bounds --json` prints.
    pub fn json(&self, problem: &Problem) -> Json {
        let record = |bound: &Bound| BoundRecord {
            name: bound.name,
            side: bound.side,
            value: Exact(bound.value),
            landmarks: bound.landmarks.as_ref().map(|set| problem.network().names_of(set)),
        };
        problem.json().and(&BoundsRecord {
            lower_bound: self.best(Side::Lower).map(Exact),
            upper_bound: self.best(Side::Upper).map(Exact),
            family: self.family,
            bounds: self.bounds.iter().map(record).collect(),
            stop_reason: self.stop_reason,
        })
    }

    /// As [`json`](Self::json), in serde_json's type.
    #[deprecated = "use `json(…).to_value()`"]
    pub fn to_json(&self, problem: &Problem) -> Value {
        self.json(problem).to_value()
    }
}
