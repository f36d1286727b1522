//! A problem as solvers see it: a table from targets to sites, and the groups of targets to tell apart.
//!
//! Past this point nothing knows of lengths, directions or forbidden vertices.

mod classes;
mod clauses;
mod reduce;
mod table;

use itertools::Itertools;

pub(crate) use classes::ConfusedClasses;
pub(crate) use clauses::ClauseFinder;
pub(crate) use reduce::Reductions;
pub(crate) use table::Table;

use crate::base::error::StopReason;
use crate::base::limits::Deadline;
use crate::graph::Vertex;
use crate::graph::automorphisms::{self, Permutation};
use crate::graph::distances::Adjacency;
use crate::problem::{Cost, Problem};

pub use crate::problem::parameter::levels::Site;
pub(crate) use crate::problem::parameter::levels::{Level, Target};

pub(crate) type Pair = (Target, Target);

pub(crate) struct Instance {
    pub problem: Problem,
    pub table: Table,
    /// The vertex of each site, in increasing order.
    pub sites: Vec<Vertex>,
    /// The vertex of each target. For `ld` the table has one more row, which no landmark hears: to differ from it is
    /// to be dominated.
    pub targets: Vec<Vertex>,
    pub costs: Vec<Cost>,
    /// Targets that not even all sites tell apart. The groups below ask nothing of them.
    pub inseparable: ConfusedClasses,
    /// Sites taken as given: the required ones, then those that [`reduce`](Self::reduce) adds.
    pub fixed: Vec<Site>,
    /// The targets that the fixed sites still confuse.
    pub open: ConfusedClasses,
    /// Each site that a pair forced in, with that pair.
    pub forced_by: Vec<(Site, Pair)>,
    /// The shortest chain clause of some open pairs that are likely to be hard, shortest first.
    pub clauses: Vec<(Pair, Vec<Site>)>,
    pub adjacency: Adjacency,
}

impl Instance {
    pub fn new(problem: &Problem, deadline: &Deadline) -> Result<Self, StopReason> {
        let (sites, targets, adjacency) = (problem.sites(), problem.targets(), Adjacency::outgoing(problem.network()));
        let table = Table::new(problem.observation(), problem.network(), &adjacency, &targets, &sites, deadline)?;
        let everyone = ConfusedClasses::everyone(&table, deadline)?;
        // With no site forbidden, each target is nearer than any other to the landmark on itself.
        let all_sites = (0..sites.len()).collect_vec();
        let inseparable = if problem.forbidden.is_empty() {
            ConfusedClasses::default()
        } else {
            everyone.confused_by(&table, &all_sites)
        };
        let fixed = problem.required.iter().filter_map(|vertex| sites.binary_search(vertex).ok()).collect_vec();
        Ok(Self {
            problem: problem.clone(),
            open: everyone.without(&table, &inseparable).confused_by(&table, &fixed),
            costs: sites.iter().map(|&vertex| problem.cost_in_units(vertex)).collect(),
            table,
            sites,
            targets,
            inseparable,
            fixed,
            forced_by: Vec::new(),
            clauses: Vec::new(),
            adjacency,
        })
    }

    pub fn site_count(&self) -> usize {
        self.sites.len()
    }

    pub fn is_feasible(&self) -> bool {
        !self.sites.is_empty() && (self.inseparable.is_empty() || self.problem.best_effort)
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
        set.iter().for_each(|&site| mask[site] = true);
        mask
    }

    /// The fixed sites, then the other members of the set.
    pub fn with_fixed(&self, set: &[Site]) -> Vec<Site> {
        let mut taken = self.mask(&self.fixed);
        self.fixed
            .iter()
            .copied()
            .chain(set.iter().copied().filter(|&site| !std::mem::replace(&mut taken[site], true)))
            .collect()
    }

    /// What a set that holds the fixed sites still confuses.
    pub fn confused_by(&self, set: &[Site]) -> ConfusedClasses {
        self.open.confused_by(&self.table, set)
    }

    /// About how many nanoseconds [`confused_by`](Self::confused_by) takes. Counting work keeps runs repeatable.
    pub fn check_work(&self, set: &[Site]) -> u64 {
        (self.open.members().len() * (2 * set.len() + 30)) as u64
    }

    /// The pairs within these groups that an edge joins. They are the hardest to tell apart.
    pub fn adjacent_pairs(&self, groups: &ConfusedClasses) -> Vec<Pair> {
        let mut member: Vec<Option<Target>> = vec![None; self.adjacency.vertex_count()];
        let mut pairs = Vec::new();
        for group in groups.iter() {
            let real = || group.iter().filter_map(|&target| Some((target, *self.targets.get(target)?)));
            real().for_each(|(target, vertex)| member[vertex] = Some(target));
            for (x, vertex) in real() {
                pairs.extend(
                    self.adjacency
                        .neighbours(vertex)
                        .filter_map(|neighbour| member[neighbour])
                        .map(|y| (x.min(y), x.max(y))),
                );
            }
            // To be dominated is to differ from the silent row, so that row is everyone's neighbour.
            if group.last() == Some(&self.targets.len()) {
                pairs.extend(real().map(|(target, _)| (target, self.targets.len())));
            }
            real().for_each(|(_, vertex)| member[vertex] = None);
        }
        pairs.into_iter().sorted_unstable().dedup().collect()
    }

    /// Permutations of the sites that keep costs and fixed sites, and take solutions to solutions.
    pub fn symmetries(&self) -> Vec<Permutation> {
        let fixed = self.vertices(&self.fixed);
        let colour = |vertex: Vertex| (self.problem.role(vertex), fixed.binary_search(&vertex).is_ok());
        let colours = (0..self.adjacency.vertex_count()).map(colour).collect_vec();
        let is_fixed = self.mask(&self.fixed);
        // The fixed sites are in every set, so where they go does not matter.
        let on_sites = |permutation: Permutation| {
            let image = |site: Site| {
                if is_fixed[site] {
                    site
                } else {
                    self.sites.partition_point(|&other| other < permutation[self.sites[site]] as Vertex)
                }
            };
            (0..self.site_count()).map(|site| image(site) as u32).collect_vec()
        };
        automorphisms::generators(self.problem.network(), &colours)
            .into_iter()
            .map(on_sites)
            .filter(|permutation| !permutation.is_sorted())
            .collect()
    }
}
