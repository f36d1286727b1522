//! How a stored file says what it is about: the head of a result, and the fingerprint of a problem.

use itertools::Itertools;
use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};

use crate::base::digest::hex;
use crate::base::error::{Fault, Parsed};
use crate::base::number::{from_json, to_json};
use crate::graph::{Network, Vertex};
use crate::problem::Problem;
use crate::problem::verify::Verdict;

/// The version of every JSON result. Raise it only with a migration, and keep a fixture of the old one.
pub(crate) const FORMAT_VERSION: u64 = 1;
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

/// A JSON object with the two version fields, then those of `fields`.
pub(crate) fn versioned(fields: Value) -> Value {
    joined(json!({"format_version": FORMAT_VERSION, "version": VERSION}), fields)
}

/// The fields of both objects; those of `more` win.
pub(crate) fn joined(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}

/// Refuses what a later release wrote, rather than misread it.
pub(crate) fn check_version(record: &Value, newest: u64, line: usize) -> Parsed<()> {
    match record["format_version"].as_u64() {
        Some(version) if (1..=newest).contains(&version) => Ok(()),
        Some(version) => {
            Err(Fault::at(line, format!("format version {version} is not one that centroidal {VERSION} reads")))
        }
        None => Err(Fault::at(line, "no format_version: centroidal did not write this")),
    }
}

/// The vertices of a JSON list of names.
pub(crate) fn named_vertices(list: &Value, network: &Network, line: usize) -> Parsed<Vec<Vertex>> {
    let names: Option<Vec<&str>> = list.as_array().and_then(|list| list.iter().map(Value::as_str).collect());
    let names = names.ok_or_else(|| Fault::at(line, "expected a list of vertex names"))?;
    names.into_iter().map(|name| network.vertex(name).map_err(|error| Fault::at(line, error))).collect()
}

impl Problem {
    /// The JSON object that every result starts from: the versions, the graph, and the options that define the problem.
    pub fn to_json(&self) -> Value {
        let network = self.network();
        let head = json!({
            "graph": network.label(),
            "index": network.index(),
            "vertex_count": network.vertex_count(),
            "edge_count": network.edge_count(),
            "fingerprint": self.fingerprint(),
        });
        joined(versioned(head), self.options_json())
    }

    pub(crate) fn options_json(&self) -> Value {
        let network = self.network();
        let cost_of =
            |vertex: Vertex| (network.name(vertex).to_owned(), to_json(self.amount(self.cost_in_units(vertex))));
        json!({
            "parameter": self.parameter.name(),
            "weight": network.origin.weight,
            "directed": network.is_directed(),
            "require": network.names_of(&self.required),
            "forbid": network.names_of(&self.forbidden),
            "targets": self.chosen_targets.as_ref().map(|targets| network.names_of(targets)),
            "costs": self.costs.as_ref().map(|_| (0..network.vertex_count()).map(cost_of).collect::<Map<_, _>>()),
            "margin": self.margin().map(to_json),
            "best_effort": self.best_effort,
        })
    }

    /// The inverse of [`options_json`](Self::options_json), on a network that has its lengths and directions already.
    pub(crate) fn from_options_json(network: Network, record: &Value, line: usize) -> Parsed<Self> {
        let fault = |error: crate::base::error::Error| Fault::at(line, error);
        let list = |field: &str| {
            Some(&record[field])
                .filter(|list| !list.is_null())
                .map(|list| named_vertices(list, &network, line))
                .transpose()
        };
        let (required, forbidden, targets) = (list("require")?, list("forbid")?, list("targets")?);
        let cost = |(name, cost): (&String, &Value)| {
            Ok((
                network.vertex(name).map_err(fault)?,
                from_json(cost).ok_or_else(|| Fault::at(line, "a cost is no number"))?,
            ))
        };
        let costs: Option<Vec<_>> =
            record["costs"].as_object().map(|costs| costs.iter().map(cost).collect::<Parsed<_>>()).transpose()?;
        let build = || {
            let mut problem =
                Self::new(network).with_parameter(record["parameter"].as_str().unwrap_or("cd").parse()?)?;
            problem =
                problem.with_required(required.unwrap_or_default())?.with_forbidden(forbidden.unwrap_or_default())?;
            problem = targets.into_iter().try_fold(problem, Self::with_targets)?;
            problem = costs.into_iter().try_fold(problem, Self::with_costs)?;
            problem = from_json(&record["margin"]).into_iter().try_fold(problem, Self::with_margin)?;
            Ok(problem.with_best_effort(record["best_effort"] == true))
        };
        build().map_err(fault)
    }

    /// A hash of the vertices' names and order, the edges and the options. The file's name and format play no part.
    ///
    /// Stored files carry it, so what goes into it must never change.
    pub fn fingerprint(&self) -> String {
        let network = self.network();
        let mut hash = Sha256::new();
        let mut number = |number: u128| hash.update(number.to_le_bytes());
        let mut list =
            |vertices: &[Vertex]| [vertices.len()].iter().chain(vertices).for_each(|&vertex| number(vertex as u128));
        list(&[network.vertex_count(), network.edge_count(), network.is_directed().into(), self.best_effort.into()]);
        [&self.required, &self.forbidden, &self.targets()].into_iter().for_each(|vertices| list(vertices));
        [network.length_scale.unwrap_or(0), self.costs.as_ref().map_or(0, |costs| costs.1)]
            .into_iter()
            .for_each(|scale| number(scale.into()));
        network
            .edges
            .iter()
            .flat_map(|edge| [(edge.from as u128) << 64 | edge.to as u128, edge.length])
            .for_each(&mut number);
        for vertex in 0..network.vertex_count() {
            hash.update(
                [self.cost_in_units(vertex), network.name(vertex).len() as u64].map(u64::to_le_bytes).as_flattened(),
            );
            hash.update(network.name(vertex));
        }
        hash.update(format!(
            "{} {}",
            self.parameter,
            self.margin().map(|margin| margin.to_string()).unwrap_or_default()
        ));
        hex(&hash.finalize()[..16])
    }
}

impl Verdict {
    /// The object that `verify --json` prints, less the rankings.
    pub fn to_json(&self, problem: &Problem) -> Value {
        let network = problem.network();
        let fields = json!({
            "locating": self.locating,
            "landmarks": network.names_of(&self.landmarks),
            "size": self.landmarks.len(),
            "confused": self.confused.iter().map(|class| network.names_of(class)).collect_vec(),
            "silent": network.names_of(&self.silent),
        });
        joined(problem.to_json(), fields)
    }
}
