//! The paper's bounds for one graph, each by name.

use itertools::Itertools;
use rust_decimal::Decimal;
use serde::Serialize;
use serde_json::Value;

use crate::backend::heuristic::greedy;
use crate::base::error::Result;
use crate::base::json::{Exact, Json};
use crate::base::limits::{Deadline, Limits};
use crate::base::names::named_enum;
use crate::graph::Vertex;
use crate::graph::distances::Adjacency;
use crate::instance::{Instance, Reductions};

use super::lemmas;
use crate::problem::verify::verify;
use crate::problem::{Parameter, Problem};
use crate::solve::counting::counting_bounds_of;
use crate::solve::options::SolveOptions;
use crate::solve::run::solve;
use crate::solve::verified::Verified;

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

/// What [`bounds`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bounds {
    /// Each bound that applies. There is none if no set locates.
    pub bounds: Vec<Bound>,
    /// The paper's name for the graph, if it is in one of the six families with CD = n − 1.
    pub family: Option<&'static str>,
}

#[derive(Serialize)]
struct BoundsRecord {
    lower_bound: Option<Exact>,
    upper_bound: Option<Exact>,
    family: Option<&'static str>,
    bounds: Vec<BoundRecord>,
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
        })
    }

    /// As [`json`](Self::json), in serde_json's type.
    pub fn to_json(&self, problem: &Problem) -> Value {
        self.json(problem).to_value()
    }

    fn add_lower(&mut self, name: &'static str, value: Decimal) {
        self.bounds.push(Bound { name, side: Side::Lower, value, landmarks: None });
    }

    /// An upper bound counts only if its set locates, which also settles where each lemma applies.
    fn add_upper(&mut self, problem: &Problem, name: &'static str, set: &[Vertex], value: Option<usize>) -> Result<()> {
        if let Ok(set) = Verified::if_locating(verify(problem, set)?) {
            let value = value.map_or_else(|| problem.total_cost(set.landmarks()), Decimal::from);
            self.bounds.push(Bound { name, side: Side::Upper, value, landmarks: Some(set.landmarks().to_vec()) });
        }
        Ok(())
    }

    /// MD ≤ CD ≤ LD + ℓ ≤ 2 LD, and LD − 1 ≤ MD at diameter 2. One whose parameter is not proved in time is left out.
    fn add_solved(&mut self, problem: &Problem, adjacency: &Adjacency, deadline: &Deadline) -> Result<()> {
        let basis = |parameter: Parameter| -> Result<_> {
            let options = SolveOptions::default().with_limits(deadline.limits_left());
            let solution = solve(&problem.clone().with_parameter(parameter)?, &options)?;
            Ok(solution.dimension().and(solution.landmarks))
        };
        if let Some(resolving) = basis(Parameter::Metric)? {
            self.add_lower("md", resolving.len().into());
        }
        if let Some(dominating) = basis(Parameter::LocationDomination)? {
            if adjacency.diameter() == Some(2) {
                self.add_lower("ld-minus-1", (dominating.len() - 1).into());
            }
            let set = lemmas::with_lone_neighbours(adjacency, &dominating);
            self.add_upper(problem, "ld-plus-l", &set, None)?;
            self.add_upper(problem, "twice-ld", &set, Some(2 * dominating.len()))?;
        }
        Ok(())
    }
}

/// Each bound that applies. `by_solving` adds, for CD on a plain graph, those that need MD and LD to be solved.
pub fn bounds(problem: &Problem, by_solving: bool, limits: &Limits) -> Result<Bounds> {
    let deadline = Deadline::start(limits);
    let mut found = Bounds { bounds: Vec::new(), family: None };
    let mut instance = Instance::new(problem, &deadline)?;
    if !instance.is_feasible {
        return Ok(found);
    }
    for (name, size) in counting_bounds_of(problem, &instance) {
        found.add_lower(name, problem.amount(instance.cost_of_cheapest(size)));
    }
    instance.reduce(Reductions::ALL, &deadline);
    found.add_lower("leaves-and-twins", problem.amount(instance.cost(&instance.fixed)));
    found.add_lower("disjoint-clauses", problem.amount(instance.packing_bound()));

    let adjacency = &instance.adjacency;
    let is_as_in_paper = problem.is_plain() && problem.parameter == Parameter::Centroidal;
    if problem.is_plain() {
        let vertices = 0..adjacency.vertex_count();
        if vertices.len() > 1
            && let Some(hub) = vertices.clone().max_by_key(|&vertex| adjacency.degree(vertex))
        {
            found.add_upper(problem, "n-minus-1", &vertices.filter(|&vertex| vertex != hub).collect_vec(), None)?;
        }
        found.add_upper(problem, "independent-set", &lemmas::all_but_an_independent_set(adjacency), None)?;
    }
    if let Some(set) = greedy::complete(&instance, &[], greedy::THOROUGH, || deadline.check_with_grace().is_ok()) {
        found.add_upper(problem, "greedy", &instance.vertices(&set), None)?;
    }
    if is_as_in_paper && by_solving {
        found.add_solved(problem, adjacency, &deadline)?;
    }
    if is_as_in_paper && adjacency.is_connected() {
        found.family = lemmas::extremal_family(adjacency);
    }
    Ok(found)
}
