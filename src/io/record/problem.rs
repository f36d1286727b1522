//! The problem that a stored object is about, and the verdict on a set for it.

use std::path::Path;

use indexmap::IndexMap;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::network::NetworkRecord;
use super::{Versions, named_vertices};
use crate::base::error::{Fault, Result};
use crate::base::json::{Exact, Json};
use crate::graph::{Network, Origin, Vertex};
use crate::io::options::ZeroLength;
use crate::io::read::{ReadOptions, read};
use crate::problem::verify::Verdict;
use crate::problem::{Parameter, Problem, Speeds};

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ProblemRecord {
    pub graph: String,
    index: Option<usize>,
    vertex_count: usize,
    edge_count: usize,
    pub fingerprint: String,
    parameter: Option<Parameter>,
    weight: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    zero_length: Option<ZeroLength>,
    directed: bool,
    require: Vec<String>,
    forbid: Vec<String>,
    targets: Option<Vec<String>>,
    pub costs: Option<IndexMap<String, Exact>>,
    margin: Option<Exact>,
    best_effort: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    allow: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    resolution: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    survive: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    clock_error: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<Exact>,
    /// Of the edges that the next two leave out.
    #[serde(skip_serializing_if = "Option::is_none")]
    speed: Option<Exact>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    speed_by_id: IndexMap<String, Exact>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    speed_by_ends: Vec<(String, String, Exact)>,
}

impl ProblemRecord {
    pub fn of(problem: &Problem) -> Self {
        let given = &problem.given;
        let network = &given.network;
        let speeds = given.speeds.clone().unwrap_or_default();
        let name = |vertex: Vertex| network.name(vertex).to_owned();
        let cost_of = |vertex: Vertex| (name(vertex), Exact(problem.cost(vertex)));
        Self {
            graph: network.label().to_owned(),
            index: network.index(),
            vertex_count: network.vertex_count(),
            edge_count: network.edge_count(),
            fingerprint: problem.fingerprint(),
            parameter: Some(problem.parameter()),
            weight: network.origin.weight.clone(),
            zero_length: network.origin.had_zero_lengths.then_some(ZeroLength::Shortest),
            directed: network.is_directed(),
            require: network.names_of(problem.required()),
            forbid: network.names_of(&given.forbidden),
            targets: given.targets.as_ref().map(|targets| network.names_of(targets)),
            costs: problem.has_costs().then(|| (0..network.vertex_count()).map(cost_of).collect()),
            margin: problem.margin().map(Exact),
            best_effort: problem.is_best_effort(),
            allow: given.allowed.as_ref().map(|allowed| network.names_of(allowed)),
            resolution: given.resolution.map(Exact),
            range: given.range.map(Exact),
            survive: (given.survive > 0).then_some(given.survive),
            clock_error: given.clock_error.map(Exact),
            step: given.step.map(Exact),
            speed: speeds.other.map(Exact),
            speed_by_id: speeds.by_id.into_iter().map(|(id, speed)| (id, Exact(speed))).collect(),
            speed_by_ends: speeds
                .by_ends
                .into_iter()
                .map(|(from, to, speed)| (name(from), name(to), Exact(speed)))
                .collect(),
        }
    }

    /// Reads the graph with the stored lengths and directions, unless `options` asks for some.
    pub fn network(&self, graph: &Path, options: &ReadOptions) -> Result<Network> {
        let weight = options.weight.clone().or_else(|| self.weight.clone());
        let zero_length = self.zero_length.unwrap_or(options.zero_length);
        read(
            graph,
            &ReadOptions { weight, zero_length, directed: options.directed || self.directed, ..options.clone() },
        )
    }

    /// Gives the network the stored options. `file` is where they come from.
    pub fn problem_on(&self, network: Network, file: &str) -> Result<Problem> {
        self.apply(network).map_err(|error| Fault::whole(format!("made for another graph: {error}")).in_file(file))
    }

    /// The problem of a record that has its network.
    pub(super) fn whole_problem(&self, network: &NetworkRecord, file: &str) -> Result<Problem> {
        let mut network = network.network(self.directed).map_err(|fault| fault.in_file(file))?;
        let had_zero_lengths = self.zero_length.is_some();
        network.origin =
            Origin { label: self.graph.clone(), index: self.index, weight: self.weight.clone(), had_zero_lengths };
        let problem = self.problem_on(network, file)?;
        if problem.fingerprint() != self.fingerprint {
            return Err(Fault::whole("the record does not match its fingerprint").in_file(file));
        }
        Ok(problem)
    }

    fn apply(&self, network: Network) -> Result<Problem> {
        let required = named_vertices(&self.require, &network)?;
        let forbidden = named_vertices(&self.forbid, &network)?;
        let mut problem = Problem::new(network)
            .with_parameter(self.parameter.unwrap_or(Parameter::Centroidal))?
            .with_required(required)?
            .with_forbidden(forbidden)?
            .with_best_effort(self.best_effort);
        if let Some(names) = &self.targets {
            let targets = named_vertices(names, problem.network())?;
            problem = problem.with_targets(targets)?;
        }
        if let Some(by_name) = &self.costs {
            let mut costs = Vec::new();
            for (name, &Exact(cost)) in by_name {
                costs.push((problem.network().vertex(name)?, cost));
            }
            problem = problem.with_costs(costs)?;
        }
        if let Some(names) = &self.allow {
            let allowed = named_vertices(names, problem.network())?;
            problem = problem.with_allowed(allowed)?;
        }
        if let Some(speeds) = self.speeds(problem.network())? {
            problem = problem.with_speeds(speeds)?;
        }
        type Setter = fn(Problem, Decimal) -> Result<Problem>;
        let numbers: [(Option<Exact>, Setter); _] = [
            (self.margin, Problem::with_margin),
            (self.clock_error, Problem::with_clock_error),
            (self.resolution, Problem::with_resolution),
            (self.range, Problem::with_range),
            (self.step, Problem::with_step),
        ];
        for (number, with_it) in numbers {
            if let Some(Exact(number)) = number {
                problem = with_it(problem, number)?;
            }
        }
        Ok(problem.with_failures(self.survive.unwrap_or(0)))
    }

    fn speeds(&self, network: &Network) -> Result<Option<Speeds>> {
        let by_id = self.speed_by_id.iter().map(|(id, speed)| (id.clone(), speed.0)).collect();
        let mut speeds = Speeds { by_id, by_ends: Vec::new(), other: self.speed.map(|speed| speed.0) };
        for (from, to, Exact(speed)) in &self.speed_by_ends {
            speeds.by_ends.push((network.vertex(from)?, network.vertex(to)?, *speed));
        }
        Ok((speeds.other.is_some() || !speeds.is_uniform()).then_some(speeds))
    }
}

impl Problem {
    /// The object that every result starts from: the versions, the graph, and the options that define the problem.
    pub fn json(&self) -> Json {
        Versions::current().and(&ProblemRecord::of(self))
    }

    /// As [`json`](Self::json), with the network itself, for [`whole_problem`](super::SavedResult::whole_problem).
    pub fn json_with_network(&self) -> Json {
        self.json().with("network", NetworkRecord::of(&self.given.network))
    }

    /// As [`json`](Self::json), in serde_json's type.
    pub fn to_json(&self) -> Value {
        self.json().to_value()
    }
}

#[derive(Serialize)]
struct VerdictRecord {
    locating: bool,
    landmarks: Vec<String>,
    size: usize,
    confused: Vec<Vec<String>>,
    silent: Vec<String>,
}

impl Verdict {
    /// The object that `verify --json` prints, less the rankings.
    pub fn json(&self, problem: &Problem) -> Json {
        let network = problem.network();
        problem.json().and(&VerdictRecord {
            locating: self.locating,
            landmarks: network.names_of(&self.landmarks),
            size: self.landmarks.len(),
            confused: self.confused.iter().map(|class| network.names_of(class)).collect(),
            silent: network.names_of(&self.silent),
        })
    }

    /// As [`json`](Self::json), in serde_json's type.
    pub fn to_json(&self, problem: &Problem) -> Value {
        self.json(problem).to_value()
    }
}
