//! The set in hand, and all clauses found so far.

use itertools::Itertools;

use crate::backend::hitting::scores::Scores;
use crate::graph::Vertex;
use crate::instance::local::VertexPair;
use crate::problem::Cost;

pub(super) struct Draft {
    pub is_landmark: Vec<bool>,
    /// These landmarks never go, and are in no clause.
    pub is_fixed: Vec<bool>,
    pub cost: Cost,
    pub fixed_cost: Cost,
    pub scores: Scores,
    /// For each clause its pair, and each fixed site that a pair forced in. A certificate needs them.
    pub pairs: Vec<Option<VertexPair>>,
    pub forced: Vec<Clause>,
}

/// Every locating set has one of these sites: to tell the pair apart, or without one, so as not to be empty.
#[derive(Clone)]
pub(crate) struct Clause {
    pub pair: Option<VertexPair>,
    pub sites: Vec<u32>,
}

impl Draft {
    pub fn new(site_count: usize) -> Self {
        Self {
            is_landmark: vec![false; site_count],
            is_fixed: vec![false; site_count],
            cost: 0,
            fixed_cost: 0,
            scores: Scores::new(site_count),
            pairs: Vec::new(),
            forced: Vec::new(),
        }
    }

    pub fn fix(&mut self, site: Vertex, costs: &[Cost]) {
        debug_assert_eq!(self.scores.clause_count(), 0);
        if !self.is_fixed[site] {
            self.is_fixed[site] = true;
            self.fixed_cost += costs[site];
            self.flip(site, costs);
        }
    }

    /// The set in hand must violate it.
    pub fn add(&mut self, clause: Clause) {
        debug_assert!(!clause.sites.iter().any(|&site| self.is_landmark[site as Vertex]));
        self.pairs.push(clause.pair);
        self.scores.add_unmet(clause.sites);
    }

    /// Adds the site, or drops it if it is a landmark.
    pub fn flip(&mut self, site: Vertex, costs: &[Cost]) {
        let enters = !self.is_landmark[site];
        self.is_landmark[site] = enters;
        self.cost = if enters { self.cost + costs[site] } else { self.cost - costs[site] };
        self.scores.flip(site, enters);
    }

    /// Adds the best site of each clause that is not met.
    pub fn meet_all(&mut self, costs: &[Cost]) {
        while let Some(site) = self.scores.unmet.last().and_then(|&clause| self.scores.best_to_add(clause, costs)) {
            self.flip(site, costs);
        }
    }

    pub fn landmarks(&self) -> Vec<Vertex> {
        self.is_landmark.iter().positions(|&is_landmark| is_landmark).collect()
    }
}
