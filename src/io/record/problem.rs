//! The problem that a stored object is about, and the verdict on a set for it.

use std::path::Path;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Versions, named_vertices};
use crate::base::error::{Fault, Result};
use crate::base::json::{Exact, Json};
use crate::graph::{Network, Vertex};
use crate::io::options::ZeroLength;
use crate::io::read::{ReadOptions, read};
use crate::problem::verify::Verdict;
use crate::problem::{Parameter, Problem};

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
}

impl ProblemRecord {
    pub fn of(problem: &Problem) -> Self {
        let network = problem.network();
        let cost_of = |vertex: Vertex| (network.name(vertex).to_owned(), Exact(problem.cost(vertex)));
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
            forbid: network.names_of(problem.forbidden()),
            targets: problem.chosen_targets.as_ref().map(|targets| network.names_of(targets)),
            costs: problem.has_costs().then(|| (0..network.vertex_count()).map(cost_of).collect()),
            margin: problem.margin().map(Exact),
            best_effort: problem.is_best_effort(),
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
        if let Some(Exact(margin)) = self.margin {
            problem = problem.with_margin(margin)?;
        }
        Ok(problem)
    }
}

impl Problem {
    /// The object that every result starts from: the versions, the graph, and the options that define the problem.
    pub fn json(&self) -> Json {
        Versions::current().and(&ProblemRecord::of(self))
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
