//! The set in hand, and the pool of all clauses found so far.

use itertools::Itertools;

use crate::backend::hitting::scores::Scores;
use crate::instance::{Instance, Pair, Site};
use crate::problem::Cost;

pub(super) struct Candidate<'a> {
    instance: &'a Instance,
    /// The fixed sites never go, and are in no clause.
    pub is_landmark: Vec<bool>,
    pub cost: Cost,
    pub scores: Scores,
    /// For each clause its pair, which a certificate needs.
    pub pairs: Vec<Option<Pair>>,
    /// Whether some clause is empty, so that no set locates.
    pub is_hopeless: bool,
    pub inseparable: Option<Pair>,
}

/// Every locating set has one of these sites: to resolve the pair, or without one, to have enough landmarks.
pub(super) struct Clause {
    pub pair: Option<Pair>,
    pub sites: Vec<u32>,
}

impl Clause {
    pub fn new(pair: Option<Pair>, sites: &[Site]) -> Self {
        Self { pair, sites: sites.iter().map(|&site| site as u32).collect() }
    }
}

impl<'a> Candidate<'a> {
    /// The fixed sites, against the instance's clauses.
    pub fn new(instance: &'a Instance) -> Self {
        let mut candidate = Self {
            instance,
            is_landmark: instance.is_fixed.clone(),
            cost: instance.cost(&instance.fixed),
            scores: Scores::new(instance.site_count()),
            pairs: Vec::new(),
            is_hopeless: false,
            inseparable: None,
        };
        for (pair, clause) in instance.distinct_clauses() {
            candidate.add(Clause::new(Some(*pair), clause));
        }
        candidate
    }

    /// The set in hand must violate it.
    pub fn add(&mut self, clause: Clause) {
        debug_assert!(!clause.sites.iter().any(|&site| self.is_landmark[site as Site]));
        if clause.sites.is_empty() {
            (self.is_hopeless, self.inseparable) = (true, clause.pair);
        } else {
            self.pairs.push(clause.pair);
            self.scores.add_unmet(clause.sites);
        }
    }

    /// Adds the site, or drops it if it is a landmark.
    pub fn flip(&mut self, site: Site) {
        let (enters, cost) = (!self.is_landmark[site], self.instance.costs[site]);
        self.is_landmark[site] = enters;
        self.cost = if enters { self.cost + cost } else { self.cost - cost };
        self.scores.flip(site, enters);
    }

    /// Adds the best site of each clause that is not met.
    pub fn meet_all(&mut self) {
        let costs = &self.instance.costs;
        while let Some(site) = self.scores.unmet.last().and_then(|&clause| self.scores.best_to_add(clause, costs)) {
            self.flip(site);
        }
    }

    pub fn landmarks(&self) -> Vec<Site> {
        self.is_landmark.iter().positions(|&is_landmark| is_landmark).collect()
    }
}
