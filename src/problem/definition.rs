//! A network with the options that say which sets of landmarks count.

use std::sync::Arc;

use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use rust_decimal::Decimal;

use super::parameter::{Definition, Margin, Observation, Parameter};
use crate::base::error::{Error, Result};
use crate::base::number::{from_whole_units, to_whole_units};
use crate::base::wording::quoted;
use crate::graph::{Edge, Network, Vertex, inverse};

/// A cost in whole units. Without costs, each landmark is one unit.
pub(crate) type Cost = u64;

/// All costs together stay below this, so that a MILP solver's floats hold every total exactly.
const HIGHEST_TOTAL: u128 = 1_000_000_000_000_000;

/// All that a symmetry must keep about a vertex.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Role {
    is_required: bool,
    is_forbidden: bool,
    pub is_target: bool,
    cost: Cost,
}

/// A network and what is asked of it. By default: its centroidal dimension, as in the paper.
#[derive(Clone, Debug)]
pub struct Problem {
    network: Arc<Network>,
    pub(crate) parameter: Parameter,
    /// These lists are sorted.
    pub(crate) required: Vec<Vertex>,
    pub(crate) forbidden: Vec<Vertex>,
    pub(crate) chosen_targets: Option<Vec<Vertex>>,
    /// One for each vertex, and their scale.
    pub(crate) costs: Option<(Vec<Cost>, u32)>,
    pub(crate) margin: Option<Margin>,
    pub(crate) best_effort: bool,
    /// It follows from the parameter and the margin.
    observation: Observation,
}

impl Problem {
    /// Takes a [`Network`] or a reference to a petgraph graph.
    pub fn new(network: impl Into<Network>) -> Self {
        Self {
            network: Arc::new(network.into()),
            parameter: Parameter::Centroidal,
            required: Vec::new(),
            forbidden: Vec::new(),
            chosen_targets: None,
            costs: None,
            margin: None,
            best_effort: false,
            observation: Parameter::Centroidal.exact_observation(),
        }
    }

    /// Seeks another parameter than the centroidal dimension.
    pub fn with_parameter(self, parameter: Parameter) -> Result<Self> {
        Self { parameter, ..self }.checked()
    }

    /// Landmarks that are already in place.
    pub fn with_required(self, vertices: impl IntoIterator<Item = Vertex>) -> Result<Self> {
        Self { required: self.vertex_set(vertices)?, ..self }.checked()
    }

    /// Vertices where no landmark may go.
    pub fn with_forbidden(self, vertices: impl IntoIterator<Item = Vertex>) -> Result<Self> {
        Self { forbidden: self.vertex_set(vertices)?, ..self }.checked()
    }

    /// Only these vertices need telling apart.
    pub fn with_targets(self, vertices: impl IntoIterator<Item = Vertex>) -> Result<Self> {
        Ok(Self { chosen_targets: Some(self.vertex_set(vertices)?), ..self })
    }

    /// Seeks the least total cost, not the fewest landmarks. A vertex left out costs 1.
    pub fn with_costs(self, costs: impl IntoIterator<Item = (Vertex, Decimal)>) -> Result<Self> {
        let mut all = vec![Decimal::ONE; self.network.vertex_count()];
        for (vertex, cost) in costs {
            self.vertex_set([vertex])?;
            if cost < Decimal::ZERO {
                return Err(Error::usage(format!("the cost of {} is negative", quoted(self.network.name(vertex)))));
            }
            all[vertex] = cost.normalize();
        }
        let too_fine = || Error::usage("the costs span more than 15 digits between them: round them");
        let (units, scale) = to_whole_units(&all, HIGHEST_TOTAL).ok_or_else(too_fine)?;
        Ok(Self { costs: Some((units.into_iter().map(|units| units as Cost).collect(), scale)), ..self })
    }

    /// The set must work even if every travel time is off by this fraction, such as 0.05. Ties then tell nothing.
    pub fn with_margin(self, fraction: Decimal) -> Result<Self> {
        Self { margin: Some(Margin::new(fraction)?), ..self }.checked()
    }

    /// Tells apart all that the allowed sites can, where that is not everything.
    pub fn with_best_effort(self, best_effort: bool) -> Self {
        Self { best_effort, ..self }
    }

    /// The network.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The parameter sought.
    pub fn parameter(&self) -> Parameter {
        self.parameter
    }

    /// Whether the least cost is sought, not the fewest landmarks.
    pub fn has_costs(&self) -> bool {
        self.costs.is_some()
    }

    /// The vertices to tell apart.
    pub fn targets(&self) -> Vec<Vertex> {
        self.chosen_targets.clone().unwrap_or_else(|| (0..self.network.vertex_count()).collect())
    }

    /// The landmarks that are already in place, in increasing order.
    pub fn required(&self) -> &[Vertex] {
        &self.required
    }

    /// The vertices where no landmark may go, in increasing order.
    pub fn forbidden(&self) -> &[Vertex] {
        &self.forbidden
    }

    /// The fraction by which a travel time may be off, if there is one.
    pub fn margin(&self) -> Option<Decimal> {
        self.margin.map(Margin::fraction)
    }

    /// Whether a set need tell apart only what the allowed sites can.
    pub fn is_best_effort(&self) -> bool {
        self.best_effort
    }

    /// What a landmark on this vertex costs: 1, unless there are costs. The vertex must exist.
    pub fn cost(&self, vertex: Vertex) -> Decimal {
        self.amount(self.cost_in_units(vertex))
    }

    /// What landmarks on these vertices cost together. They must exist, and each counts once.
    pub fn total_cost(&self, vertices: &[Vertex]) -> Decimal {
        self.amount(vertices.iter().sorted_unstable().dedup().map(|&vertex| self.cost_in_units(vertex)).sum())
    }

    /// The vertices where a landmark may go.
    pub fn sites(&self) -> Vec<Vertex> {
        (0..self.network.vertex_count()).filter(|vertex| self.forbidden.binary_search(vertex).is_err()).collect()
    }

    pub(crate) fn observation(&self) -> Observation {
        self.observation
    }

    pub(crate) fn shared_network(&self) -> Arc<Network> {
        Arc::clone(&self.network)
    }

    pub(crate) fn cost_in_units(&self, vertex: Vertex) -> Cost {
        self.costs.as_ref().map_or(1, |(units, _)| units[vertex])
    }

    pub(crate) fn total_in_units(&self, vertices: &[Vertex]) -> Cost {
        vertices.iter().map(|&vertex| self.cost_in_units(vertex)).sum()
    }

    /// Whole units as the user's own figure.
    pub(crate) fn amount(&self, cost: Cost) -> Decimal {
        from_whole_units(cost.into(), self.cost_scale())
    }

    /// The most whole units that do not pass `amount`.
    pub(crate) fn units(&self, amount: Decimal) -> Cost {
        let scaled = amount.max(Decimal::ZERO).checked_mul(from_whole_units(10_u128.pow(self.cost_scale()), 0));
        scaled.and_then(|scaled| u128::try_from(scaled.floor()).ok()).unwrap_or(HIGHEST_TOTAL).min(HIGHEST_TOTAL)
            as Cost
    }

    pub(super) fn cost_scale(&self) -> u32 {
        self.costs.as_ref().map_or(0, |&(_, scale)| scale)
    }

    pub(crate) fn without_costs(&self) -> Self {
        Self { costs: None, ..self.clone() }
    }

    /// The same problem with its vertices in a random order, and the old number of each.
    pub(crate) fn shuffled(&self, seed: u64) -> (Self, Vec<Vertex>) {
        let mut order = (0..self.network.vertex_count()).collect_vec();
        order.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        (self.renumbered(&order, self.network.names_of(&order)), order)
    }

    /// `order` has the old number of each vertex.
    pub(crate) fn renumbered(&self, order: &[Vertex], names: Vec<String>) -> Self {
        let new_number = inverse(order);
        let list = |old: &Vec<Vertex>| old.iter().map(|&vertex| new_number[vertex]).sorted_unstable().collect_vec();

        let edges = self.network.edges.iter().map(|edge| Edge {
            from: new_number[edge.from],
            to: new_number[edge.to],
            ..*edge
        });
        let mut network = Network::new(names, self.network.is_directed(), edges.collect());
        network.length_scale = self.network.length_scale;
        network.origin.index = self.network.index();
        Self {
            network: Arc::new(network),
            required: list(&self.required),
            forbidden: list(&self.forbidden),
            chosen_targets: self.chosen_targets.as_ref().map(list),
            costs: self.costs.as_ref().map(|(units, scale)| (order.iter().map(|&old| units[old]).collect(), *scale)),
            ..*self
        }
    }

    /// Whether this is the paper's setting, but for connectedness: a plain graph and no option.
    pub(crate) fn is_plain(&self) -> bool {
        let has_options = self.chosen_targets.is_some() || self.costs.is_some() || self.margin.is_some();
        self.network.is_plain() && self.required.is_empty() && self.forbidden.is_empty() && !has_options
    }

    pub(crate) fn role(&self, vertex: Vertex) -> Role {
        let is_in = |list: &Vec<Vertex>| list.binary_search(&vertex).is_ok();
        Role {
            is_required: is_in(&self.required),
            is_forbidden: is_in(&self.forbidden),
            is_target: self.chosen_targets.as_ref().is_none_or(is_in),
            cost: self.cost_in_units(vertex),
        }
    }

    /// Sorted, without repeats, and all in the network.
    pub(crate) fn vertex_set(&self, vertices: impl IntoIterator<Item = Vertex>) -> Result<Vec<Vertex>> {
        let set = vertices.into_iter().sorted_unstable().dedup().collect_vec();
        let count = self.network.vertex_count();
        match set.last() {
            Some(last) if *last >= count => Err(Error::usage(format!("no vertex {last} in a network of {count}"))),
            _ => Ok(set),
        }
    }

    fn checked(mut self) -> Result<Self> {
        if let Some(&both) = self.required.iter().find(|vertex| self.forbidden.binary_search(vertex).is_ok()) {
            return Err(Error::usage(format!("{} is both required and forbidden", quoted(self.network.name(both)))));
        }
        self.observation = match self.margin {
            Some(margin) => self.parameter.observation_within(margin)?,
            None => self.parameter.exact_observation(),
        };
        if self.observation.traits().needs_plain_graph && !self.network.is_plain() {
            let parameter = self.parameter;
            return Err(Error::usage(format!(
                "the parameter {parameter} is defined for graphs without lengths or directions"
            )));
        }
        Ok(self)
    }
}
