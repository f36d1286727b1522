//! The result of solving, and its JSON.

use std::time::Duration;

use itertools::Itertools;
use rust_decimal::Decimal;
use serde_json::{Value, json};

use crate::base::error::StopReason;
use crate::base::error::{Error, Result};
use crate::base::names::named_enum;
use crate::base::number::to_json;
use crate::base::shard::Shard;
use crate::encoding::Encoding;
use crate::encoding::export::ModelSize;
use crate::graph::Vertex;
use crate::instance::Instance;
use crate::io::record::joined;
use crate::problem::Problem;
use crate::problem::verify::{Verdict, verify};

named_enum! {
    /// What a result is worth.
    pub enum Status {
        /// The set is proved to be a minimum.
        Optimal = "optimal",
        /// The set locates, without that proof.
        Feasible = "feasible",
        /// It is proved that no set locates, or none within the bound asked for.
        Infeasible = "infeasible",
        /// Neither a set nor that proof was found.
        Unknown = "unknown",
    }
}

/// The result of solving. The bounds are on the number of landmarks, or with costs on their total cost.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// What the result is worth.
    pub status: Status,
    /// A verified set in increasing order, the required landmarks included.
    pub landmarks: Option<Vec<Vertex>>,
    /// `None` if no set locates at all.
    pub lower_bound: Option<Decimal>,
    /// That of a verified set.
    pub upper_bound: Option<Decimal>,
    /// For an optimal or infeasible result: a backend's name, `bounds`, or `external` for an outside solver's word.
    pub proved_by: Option<String>,
    /// Why the run ended early, if it did.
    pub stop_reason: Option<StopReason>,
    /// Targets that the set confuses, or if there is no set, that no allowed site can tell apart.
    pub confused: Vec<Vec<Vertex>>,
    /// Targets that reach no landmark, and so raise no alarm.
    pub silent: Vec<Vertex>,
    /// Every minimum set, if they were asked for.
    pub all: Option<AllSets>,
    /// The backend or method.
    pub backend: String,
    /// The encoding, if the backend has one.
    pub encoding: Option<Encoding>,
    /// The size of the last model, if one was built.
    pub model_size: Option<ModelSize>,
    /// Wall time.
    pub elapsed: Duration,
    pub(crate) has_costs: bool,
    pub(crate) max_size: Option<usize>,
    pub(crate) max_cost: Option<Decimal>,
    pub(crate) part: Option<Part>,
}

/// The minimum sets.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AllSets {
    /// Each verified, and in increasing order.
    pub sets: Vec<Vec<Vertex>>,
    /// Whether there is no other.
    pub complete: bool,
}

impl AllSets {
    /// The vertices that are in every listed set, and those that are in none.
    pub fn in_all_and_none(&self, problem: &Problem) -> (Vec<Vertex>, Vec<Vertex>) {
        let mut counts = vec![0; problem.network().vertex_count()];
        self.sets.iter().flatten().for_each(|&vertex| counts[vertex] += 1);
        [self.sets.len(), 0].map(|wanted| counts.iter().positions(|&count| count == wanted).collect()).into()
    }
}

/// What one shard has shown.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub shard: Shard,
    /// A hash of all shards' cubes. Parts with different ones do not add up to a proof.
    pub split: String,
    /// Holds only together with the other shards' bounds: the least of them all is a true one.
    pub lower_bound: Decimal,
}

impl Solution {
    pub(crate) fn unknown(problem: &Problem, backend: &str) -> Self {
        Self {
            status: Status::Unknown,
            landmarks: None,
            lower_bound: Some(
                problem.amount(problem.total_in_units(&problem.required).max(problem.costs.is_none().into())),
            ),
            upper_bound: None,
            proved_by: None,
            stop_reason: None,
            confused: Vec::new(),
            silent: Vec::new(),
            all: None,
            backend: backend.to_owned(),
            encoding: None,
            model_size: None,
            elapsed: Duration::ZERO,
            has_costs: problem.costs.is_some(),
            max_size: None,
            max_cost: None,
            part: None,
        }
    }

    /// The only way for a locating set to get into a solution.
    pub(crate) fn take_set(&mut self, problem: &Problem, Verified(verdict): Verified) {
        self.status = Status::Feasible;
        self.upper_bound = Some(problem.total_cost(&verdict.landmarks));
        (self.landmarks, self.confused, self.silent) = (Some(verdict.landmarks), verdict.confused, verdict.silent);
    }

    /// No set locates, because of the targets that not even all sites tell apart.
    pub(crate) fn take_infeasible(&mut self, instance: &Instance) {
        self.conclude(Status::Infeasible, "bounds");
        self.lower_bound = None;
        for group in instance.inseparable.iter() {
            let class = group.iter().filter_map(|&target| instance.targets.get(target).copied()).collect_vec();
            // For `ld` the last row stands for being heard by no one.
            if class.len() < group.len() {
                self.silent.clone_from(&class);
            }
            self.confused.extend((class.len() > 1).then_some(class));
        }
        self.confused.sort_unstable();
    }

    pub(crate) fn conclude(&mut self, status: Status, prover: &str) {
        (self.status, self.proved_by, self.stop_reason) = (status, Some(prover.to_owned()), None);
    }

    /// The fewest landmarks that locate, if that is what has been proved.
    pub fn dimension(&self) -> Option<usize> {
        self.landmarks.as_ref().filter(|_| self.status == Status::Optimal && !self.has_costs).map(Vec::len)
    }

    /// How many targets look different from all before them: all of them, unless some are `confused`.
    pub fn distinct_rankings(&self, problem: &Problem) -> usize {
        problem.targets().len() - self.confused.iter().flat_map(|class| &class[1..]).unique().count()
    }

    /// The object that `solve --json` prints. `problem` must be the one that was solved.
    pub fn to_json(&self, problem: &Problem) -> Value {
        let network = problem.network();
        let names = |lists: &[Vec<Vertex>]| lists.iter().map(|list| network.names_of(list)).collect_vec();
        let part = |part: &Part| {
            joined(part.shard.to_json(), json!({"split": part.split, "lower_bound": to_json(part.lower_bound)}))
        };
        let fields = json!({
            "max_size": self.max_size,
            "max_cost": self.max_cost.map(to_json),
            "status": self.status.name(),
            "dimension": self.dimension(),
            "landmarks": self.landmarks.as_ref().map(|set| network.names_of(set)),
            "size": self.landmarks.as_ref().map(Vec::len),
            "cost": self.landmarks.as_ref().map(|set| to_json(problem.total_cost(set))),
            "lower_bound": self.lower_bound.map(to_json),
            "upper_bound": self.upper_bound.map(to_json),
            "proved_by": self.proved_by,
            "stop_reason": self.stop_reason.map(StopReason::name),
            "confused": names(&self.confused),
            "silent": network.names_of(&self.silent),
            "backend": self.backend,
            "encoding": self.encoding.map(Encoding::name),
            "model_size": self.model_size.map(ModelSize::to_json),
            "shard": self.part.as_ref().map(part),
            "seconds": seconds(self.elapsed),
        });
        let listing = self.all.as_ref().map(|all| {
            let (in_all, in_none) = all.in_all_and_none(problem);
            let if_complete =
                |vertices: &[Vertex]| (all.complete && !all.sets.is_empty()).then(|| network.names_of(vertices));
            json!({
                "count": all.sets.len(),
                "complete": all.complete,
                "in_all": if_complete(&in_all),
                "in_none": if_complete(&in_none),
                "solutions": names(&all.sets),
            })
        });
        joined(joined(problem.to_json(), fields), listing.unwrap_or_default())
    }
}

/// To the microsecond.
pub(crate) fn seconds(duration: Duration) -> Value {
    to_json(Decimal::new(duration.as_micros() as i64, 6))
}

/// A set that the verifier has passed.
#[derive(Clone)]
pub(crate) struct Verified(Verdict);

impl Verified {
    /// Failing here is a fault of ours, since `finder` has checked the set in its own way.
    pub fn new(problem: &Problem, set: &[Vertex], finder: &str) -> Result<Self> {
        Self::if_locating(problem, set)?
            .map_err(|_| Error::Solver(format!("{finder} returned a set that does not locate; please report this")))
    }

    pub fn if_locating(problem: &Problem, set: &[Vertex]) -> Result<Result<Self, Verdict>> {
        verify(problem, set).map(|verdict| if verdict.locating { Ok(Self(verdict)) } else { Err(verdict) })
    }

    pub fn landmarks(&self) -> &[Vertex] {
        &self.0.landmarks
    }
}
