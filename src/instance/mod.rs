//! A problem as solvers see it: a table from targets to sites, and the classes of targets to tell apart.

mod classes;
mod clauses;
mod excused;
mod hard_pairs;
mod information;
pub(crate) mod local;
mod reduce;
mod symmetry;
mod table;

use std::sync::Arc;

use itertools::Itertools;

pub(crate) use classes::ConfusedClasses;
pub(crate) use clauses::ClauseFinder;
use excused::Excused;
pub(crate) use reduce::{Reductions, packing};
pub(crate) use table::Table;

use crate::base::error::Result;
use crate::base::limits::Deadline;
use crate::base::lists::Lists;
use crate::graph::distances::Adjacency;
use crate::graph::{Network, Vertex};
pub use crate::problem::parameter::levels::Site;
pub(crate) use crate::problem::parameter::levels::{Level, Target};
use crate::problem::{Assumptions, Cost, Problem, Role};

pub(crate) type Pair = (Target, Target);

/// Splitting a group takes about so many nanoseconds for each member, and so many more for each member and landmark.
const WORK_PER_MEMBER: usize = 30;
const WORK_PER_LEVEL: usize = 2;
const CLAUSE_WORK_PER_SITE: usize = 15;
/// A pair takes three words, and the list is held about three times.
const BYTES_PER_PAIR: usize = 72;

pub(crate) struct Instance {
    pub table: Table,
    /// The vertex of each site, in increasing order.
    pub sites: Vec<Vertex>,
    /// The vertex of each target. The table may have more rows.
    pub targets: Vec<Vertex>,
    pub costs: Vec<Cost>,
    /// Whether some set does what the problem asks.
    pub is_feasible: bool,
    /// Targets that not even all sites tell apart. The classes below ask nothing of them.
    pub inseparable: ConfusedClasses,
    /// Sites taken as given: the required ones, then those that [`reduce`](Self::reduce) adds.
    pub fixed: Vec<Site>,
    pub is_fixed: Vec<bool>,
    /// The targets that the fixed sites still confuse.
    pub open: ConfusedClasses,
    /// Each site that a pair forced in, with that pair.
    pub forced_by: Vec<(Site, Pair)>,
    /// Each twin that was fixed, with the one of its class that was not.
    pub twins: Vec<(Site, Site)>,
    /// The shortest clause of some open pairs that are likely to be hard, shortest first.
    pub clauses: Vec<(Pair, Vec<Site>)>,
    /// The graph serves only to find twins, symmetries and hard pairs.
    pub network: Arc<Network>,
    pub adjacency: Adjacency,
    /// With a resolution: for each target, the vertices of the nearest that it must be told from.
    neighbours: Option<Lists>,
    pub assumptions: Assumptions,
    /// By vertex.
    roles: Vec<Role>,
}

impl Instance {
    pub fn new(problem: &Problem, deadline: &Deadline) -> Result<Self> {
        let network = problem.shared_network();
        let sites = problem.sites();
        let targets = problem.targets();
        let adjacency = Adjacency::outgoing(&network);
        let table = Table::new(problem, &targets, &sites, deadline)?;
        let (excused, neighbours) = Excused::of(problem, &table, &targets, deadline)?;
        if !table.traits().forms_classes || table.failures() > 0 {
            deadline.reserve((targets.len().pow(2) / 2 * BYTES_PER_PAIR) as u64)?;
        }
        let everyone = ConfusedClasses::everyone(&table, excused);
        let inseparable = if problem.forbidden().is_empty() && problem.assumptions().landmarks_resolve_each_other {
            ConfusedClasses::default()
        } else {
            everyone.confused_by(&table, &(0..sites.len()).collect_vec())
        };
        let is_fixed = sites.iter().map(|vertex| problem.required().binary_search(vertex).is_ok()).collect_vec();
        let fixed = is_fixed.iter().positions(|&is_fixed| is_fixed).collect_vec();
        Ok(Self {
            is_feasible: sites.len() > problem.failures() && (inseparable.is_empty() || problem.is_best_effort()),
            open: everyone.without(&table, &inseparable).confused_by(&table, &fixed),
            costs: sites.iter().map(|&vertex| problem.cost_in_units(vertex)).collect(),
            roles: (0..network.vertex_count()).map(|vertex| problem.role(vertex)).collect(),
            table,
            sites,
            targets,
            inseparable,
            fixed,
            is_fixed,
            forced_by: Vec::new(),
            twins: Vec::new(),
            clauses: Vec::new(),
            network,
            adjacency,
            neighbours,
            assumptions: problem.assumptions(),
        })
    }

    pub fn site_count(&self) -> usize {
        self.sites.len()
    }

    /// The sites that are not fixed.
    pub fn free_sites(&self) -> impl Iterator<Item = Site> {
        (0..self.site_count()).filter(|&site| !self.is_fixed[site])
    }

    pub fn has_unit_costs(&self) -> bool {
        self.costs.iter().all(|&cost| cost == 1)
    }

    pub fn cost(&self, set: &[Site]) -> Cost {
        set.iter().map(|&site| self.costs[site]).sum()
    }

    pub fn vertices(&self, set: &[Site]) -> Vec<Vertex> {
        set.iter().map(|&site| self.sites[site]).sorted_unstable().collect()
    }

    /// The sites of those vertices that have one.
    pub fn sites_of(&self, vertices: &[Vertex]) -> Vec<Site> {
        vertices.iter().filter_map(|vertex| self.sites.binary_search(vertex).ok()).collect()
    }

    /// For each site, whether it is in the set.
    pub fn mask(&self, set: &[Site]) -> Vec<bool> {
        let mut mask = vec![false; self.site_count()];
        for &site in set {
            mask[site] = true;
        }
        mask
    }

    /// The fixed sites, then the other members of the set.
    pub fn with_fixed(&self, set: &[Site]) -> Vec<Site> {
        let mut is_taken = self.is_fixed.clone();
        let mut whole = self.fixed.clone();
        for &site in set {
            if !is_taken[site] {
                is_taken[site] = true;
                whole.push(site);
            }
        }
        whole
    }

    /// What a set that holds the fixed sites still confuses.
    pub fn confused_by(&self, set: &[Site]) -> ConfusedClasses {
        debug_assert_eq!(set.iter().filter(|&&site| self.is_fixed[site]).count(), self.fixed.len());
        self.open.confused_by(&self.table, set)
    }

    /// About how many nanoseconds [`confused_by`](Self::confused_by) takes. Counting work keeps runs repeatable.
    pub fn check_work(&self, set: &[Site]) -> u64 {
        let members =
            if self.table.traits().forms_classes { self.open.members().len() } else { 2 * self.open.most_pairs() };
        (members * (WORK_PER_LEVEL * set.len() + WORK_PER_MEMBER) * (self.table.failures() + 1)) as u64
    }

    /// The same for finding one clause.
    pub fn clause_work(&self) -> u64 {
        (CLAUSE_WORK_PER_SITE * self.site_count()) as u64
    }
}
