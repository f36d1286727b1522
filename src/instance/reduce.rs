//! Fixing sites before any solver sees the instance, and the short clauses found on the way.

use itertools::Itertools;

use super::{ClauseFinder, Instance, Pair, Site};
use crate::base::limits::Deadline;
use crate::graph::twins::twin_classes;
use crate::problem::Cost;

/// Which rules may fix sites.
#[derive(Clone, Copy)]
pub(crate) struct Reductions {
    /// Keeps every solution.
    pub forced: bool,
    /// Keeps a solution of least cost, but not all of them.
    pub twins: bool,
    /// Likewise: a site that costs nothing never hurts.
    pub free: bool,
}

impl Reductions {
    pub const ALL: Self = Self { forced: true, twins: true, free: true };
}

/// Groups this small have all their pairs looked at, not only the adjacent ones.
const SMALL_GROUP: usize = 5;
/// In a large instance, longer clauses are not worth their memory.
const LONGEST_KEPT: usize = 400;
/// The search for short ones ends once so many pairs times sites in a row have given none.
const MOST_WASTED: usize = 40_000_000;

impl Instance {
    /// A stop leaves the instance less reduced, but right.
    pub fn reduce(&mut self, rules: Reductions, deadline: &Deadline) {
        if rules.twins {
            self.twins = self.twins_to_fix();
            self.fix(self.twins.iter().map(|&(twin, _)| twin).collect());
        }
        if rules.free {
            self.fix(self.costs.iter().positions(|&cost| cost == 0).collect());
        }
        // Leaves go first: they settle most other pairs, whose clauses then need not be found.
        if rules.forced {
            let is_leaf =
                |target: usize| self.targets.get(target).is_some_and(|&vertex| self.adjacency.degree(vertex) == 1);
            let at_leaves =
                self.adjacent_pairs(&self.open).into_iter().filter(|&(x, y)| is_leaf(x) || is_leaf(y)).collect();
            self.find_clauses(at_leaves, deadline);
            self.fix_units();
        }
        let small_groups = self.open.iter().filter(|group| group.len() <= SMALL_GROUP);
        let within_them = small_groups.flat_map(|group| self.open.pairs_in(group));
        let mut pairs = self.adjacent_pairs(&self.open);
        pairs.extend(within_them.take(SMALL_GROUP * self.targets.len()));
        self.find_clauses(pairs.into_iter().sorted_unstable().dedup().collect(), deadline);
        if rules.forced {
            self.fix_units();
        }
    }

    /// Two twins differ only at themselves, so a set holds one of them: it holds all but one of a class, and swapping
    /// twins lets that one be the last. Gives each other with the last.
    fn twins_to_fix(&self) -> Vec<(Site, Site)> {
        let mut sites = Vec::new();
        if !self.network.is_directed() && self.assumptions.keeps_symmetries {
            for class in twin_classes(&self.adjacency, |vertex| self.roles[vertex]) {
                if let [Ok(x), Ok(y)] = [class[0], class[1]].map(|twin| self.targets.binary_search(&twin))
                    && self.open.asks_for((x, y))
                {
                    let class = self.sites_of(&class);
                    sites.extend(
                        class
                            .iter()
                            .dropping_back(1)
                            .filter(|&&twin| !self.is_fixed[twin])
                            .map(|&twin| (twin, class[class.len() - 1])),
                    );
                }
            }
        }
        sites
    }

    fn find_clauses(&mut self, mut pairs: Vec<Pair>, deadline: &Deadline) {
        // Short clauses lie mostly where the degrees are low.
        let degree = |target: usize| self.targets.get(target).map_or(0, |&vertex| self.adjacency.degree(vertex));
        pairs.sort_by_key(|&(x, y)| degree(x).min(degree(y)));
        let mut finder = ClauseFinder::default();
        let mut wasted = 0;
        self.clauses.clear();
        for pair in pairs {
            if wasted > MOST_WASTED || deadline.check().is_err() {
                break;
            }
            let clause = finder.clause(&self.table, pair, &self.fixed);
            // A set has F + 1 sites of a clause, the dead ones included. If it has no more, each is a clause alone.
            if self.table.failures() > 0
                && clause.len() + finder.dead(&self.table, pair, &self.fixed).len() == self.table.failures() + 1
            {
                self.clauses.extend(clause.into_iter().map(|site| (pair, vec![site])));
            } else if clause.len() <= LONGEST_KEPT {
                self.clauses.push((pair, clause));
                wasted = 0;
            } else {
                wasted += self.site_count();
            }
        }
        self.clauses.sort_unstable_by_key(|(pair, clause)| (clause.len(), *pair));
    }

    /// A clause of one site forces it. On a plain graph this is the paper's lemma on leaves.
    fn fix_units(&mut self) {
        let units = self.clauses.iter().filter_map(|(pair, clause)| Some((*clause.iter().exactly_one().ok()?, *pair)));
        let units = units.unique_by(|&(site, _)| site).collect_vec();
        self.fix(units.iter().map(|&(site, _)| site).collect());
        self.forced_by.extend(units);
    }

    fn fix(&mut self, sites: Vec<Site>) {
        if sites.is_empty() {
            return;
        }
        self.fixed = self.with_fixed(&sites);
        self.is_fixed = self.mask(&self.fixed);
        self.open = self.confused_by(&self.fixed);
        self.clauses.retain(|(_, clause)| !clause.iter().any(|&site| self.is_fixed[site]));
    }

    /// The fixed sites, plus what the clauses cost.
    pub fn packing_bound(&self) -> Cost {
        self.cost(&self.fixed)
            + packing(self.costs.clone(), self.clauses.iter().map(|(_, clause)| clause.iter().copied()))
    }

    /// The least that a set of this many sites, the fixed ones among them, can cost.
    pub fn cost_of_cheapest(&self, size: usize) -> Cost {
        let others = self.free_sites().map(|site| self.costs[site]);
        self.cost(&self.fixed) + others.k_smallest(size.saturating_sub(self.fixed.len())).sum::<Cost>()
    }
}

/// A lower bound on meeting the clauses: each in turn takes the least that its sites have left to pay.
pub(crate) fn packing(
    mut unpaid: Vec<Cost>,
    clauses: impl Iterator<Item = impl Iterator<Item = Site> + Clone>,
) -> Cost {
    let mut bound = 0;
    for clause in clauses {
        let share = clause.clone().map(|site| unpaid[site]).min().unwrap_or(0);
        for site in clause {
            unpaid[site] -= share;
        }
        bound += share;
    }
    bound
}
