//! A network with the options that say which sets of landmarks count.

use std::sync::Arc;

use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use rust_decimal::Decimal;

use crate::base::error::{Error, Result};
use crate::base::names::named_enum;
use crate::base::number::{from_whole_units, to_whole_units};
use crate::base::wording::quoted;
use crate::graph::distances::{Distance, UNREACHABLE};
use crate::graph::{Edge, Network, Vertex};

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

/// A cost in whole units. Without costs, each landmark is one unit.
pub(crate) type Cost = u64;

/// All costs together stay below this, so that a MILP solver's floats hold every total exactly.
const HIGHEST_TOTAL: u128 = 1_000_000_000_000_000;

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
        let fraction = fraction.normalize();
        if fraction < Decimal::ZERO || fraction >= Decimal::ONE || fraction.scale() > 9 {
            return Err(Error::usage("a margin is at least 0% and below 100%, with at most 7 decimals"));
        }
        Self { margin: Some(Margin(fraction)), ..self }.checked()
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

    /// The vertices where a landmark may go.
    pub(crate) fn sites(&self) -> Vec<Vertex> {
        (0..self.network.vertex_count()).filter(|vertex| self.forbidden.binary_search(vertex).is_err()).collect()
    }

    pub(crate) fn cost(&self, vertex: Vertex) -> Cost {
        self.costs.as_ref().map_or(1, |(units, _)| units[vertex])
    }

    pub(crate) fn total_cost(&self, vertices: &[Vertex]) -> Cost {
        vertices.iter().map(|&vertex| self.cost(vertex)).sum()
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

    fn cost_scale(&self) -> u32 {
        self.costs.as_ref().map_or(0, |&(_, scale)| scale)
    }

    pub(crate) fn without_costs(&self) -> Self {
        Self { costs: None, ..self.clone() }
    }

    /// The same problem with its vertices in a random order, and the old number of each.
    pub(crate) fn shuffled(&self, seed: u64) -> (Self, Vec<Vertex>) {
        let mut order = (0..self.network.vertex_count()).collect_vec();
        order.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        (self.renumbered(&order), order)
    }

    fn renumbered(&self, order: &[Vertex]) -> Self {
        let mut new_number = vec![0; order.len()];
        order.iter().enumerate().for_each(|(new, &old)| new_number[old] = new);
        let list = |old: &Vec<Vertex>| old.iter().map(|&vertex| new_number[vertex]).sorted_unstable().collect_vec();
        let names = order.iter().map(|&old| self.network.name(old).to_owned()).collect();
        let edges = self.network.edges.iter().map(|edge| Edge {
            from: new_number[edge.from],
            to: new_number[edge.to],
            ..*edge
        });
        let mut network = Network::new(names, self.network.is_directed(), edges.collect());
        network.length_scale = self.network.length_scale;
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

    /// All that a symmetry must keep about a vertex.
    pub(crate) fn role(&self, vertex: Vertex) -> (bool, bool, bool, Cost) {
        let is_in = |list: &Vec<Vertex>| list.binary_search(&vertex).is_ok();
        (
            is_in(&self.required),
            is_in(&self.forbidden),
            self.chosen_targets.as_ref().is_none_or(is_in),
            self.cost(vertex),
        )
    }

    /// Sorted, without repeats, and all in the network.
    pub(crate) fn vertex_set(&self, vertices: impl IntoIterator<Item = Vertex>) -> Result<Vec<Vertex>> {
        let (set, count) = (vertices.into_iter().sorted_unstable().dedup().collect_vec(), self.network.vertex_count());
        match set.last() {
            Some(last) if *last >= count => Err(Error::usage(format!("no vertex {last} in a network of {count}"))),
            _ => Ok(set),
        }
    }

    fn checked(self) -> Result<Self> {
        if let Some(&both) = self.required.iter().find(|vertex| self.forbidden.binary_search(vertex).is_ok()) {
            return Err(Error::usage(format!("{} is both required and forbidden", quoted(self.network.name(both)))));
        }
        if self.parameter == Parameter::LocationDomination && !self.network.is_plain() {
            return Err(Error::usage("the parameter ld is defined for graphs without lengths or directions"));
        }
        if self.parameter != Parameter::Centroidal && self.margin.is_some() {
            return Err(Error::usage("a margin is defined for the parameter cd only"));
        }
        Ok(self)
    }
}

/// The fraction ε by which a travel time may be off.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Margin(pub Decimal);

impl Margin {
    /// Whether `near` (1 + ε) < `far` (1 − ε).
    #[inline]
    pub fn surely_before(self, near: Distance, far: Distance) -> bool {
        let (whole, part) = (10_u128.pow(self.0.scale()), self.0.mantissa().unsigned_abs());
        near != UNREACHABLE && (far == UNREACHABLE || near * (whole + part) < far * (whole - part))
    }
}
