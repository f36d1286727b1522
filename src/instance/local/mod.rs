//! A problem as solvers see it without a table: all that they learn of a pair comes from a search round it.

mod patch;
mod probe;
mod search;

use std::sync::Arc;

pub(crate) use probe::{Finding, Probe, REACH};

use crate::graph::Network;
use crate::graph::distances::Adjacency;
use crate::problem::parameter::Observation;
use crate::problem::{Cost, Problem};

/// Two targets, by their vertices.
pub(crate) type VertexPair = [u32; 2];

/// In a pair: the target that no landmark hears. To differ from it is to be heard.
pub(crate) const SILENT: u32 = u32::MAX;

/// Here a site goes by its vertex.
pub(crate) struct LocalInstance {
    pub observation: Observation,
    pub network: Arc<Network>,
    pub outgoing: Adjacency,
    pub is_site: Vec<bool>,
    pub is_target: Vec<bool>,
    pub costs: Vec<Cost>,
}

impl LocalInstance {
    pub fn new(problem: &Problem) -> Self {
        let network = Arc::clone(problem.travel());
        Self {
            observation: problem.observation(),
            outgoing: Adjacency::outgoing(&network),
            is_site: network.mask(&problem.sites()),
            is_target: network.mask(&problem.targets()),
            costs: (0..network.vertex_count()).map(|vertex| problem.cost_in_units(vertex)).collect(),
            network,
        }
    }
}
