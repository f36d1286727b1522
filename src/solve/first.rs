//! The set and the lower bounds that need no solving.

use itertools::Itertools;

use super::counting::{counting_bounds, counting_bounds_of};
use super::solution::Evidence;
use super::verified::Verified;
use crate::backend::Technique;
use crate::base::error::Result;
use crate::base::limits::Deadline;
use crate::graph::distances::Adjacency;
use crate::instance::Instance;
use crate::problem::verify::verify_in_time;
use crate::problem::{Cost, Problem};

/// The best bound by counting and by disjoint clauses, `without` some techniques.
pub(super) fn first_bound(problem: &Problem, instance: &Instance, without: &[Technique]) -> Cost {
    let mut size = 1;
    if !without.contains(&Technique::PaperBounds) {
        size = counting_bounds_of(problem, instance).into_iter().map(|(_, size)| size).fold(size, usize::max);
    }
    if !without.contains(&Technique::Counting)
        && let Some(information) = instance.information()
    {
        size = size.max(instance.fixed.len() + information.by_entropy.max(information.by_rare_levels));
    }
    let by_clauses = if without.contains(&Technique::Packing) { 0 } else { instance.packing_bound() };
    instance.cost_of_cheapest(size).max(by_clauses)
}

/// The paper's bounds on the number of landmarks as costs, by name, without a table. `first` is a locating set.
pub(crate) fn counted_costs(problem: &Problem, first: &Verified) -> Vec<(&'static str, Cost)> {
    let adjacency = Adjacency::outgoing(problem.network());
    let bounds = counting_bounds(problem, &adjacency, first.confuses_none(), || adjacency.diameter_at_most());
    let free = problem.sites().into_iter().filter(|site| problem.required().binary_search(site).is_err());
    let costs = free.map(|site| problem.cost_in_units(site)).collect_vec();
    let paid = problem.total_in_units(problem.required());
    let cost =
        |size: usize| paid + costs.iter().k_smallest(size.saturating_sub(problem.required().len())).sum::<Cost>();
    bounds.into_iter().map(|(name, size)| (name, cost(size))).collect()
}

/// Gives the evidence a set if it has none: all sites locate if any set does. Says whether one does.
pub(crate) fn find_first_set(evidence: &mut Evidence, deadline: &Deadline) -> Result<bool> {
    let problem = evidence.problem;
    let sites = problem.sites();
    if sites.is_empty() {
        evidence.add_no_set(Vec::new(), Vec::new());
    } else if evidence.best.is_none() {
        match Verified::if_locating(verify_in_time(problem, &sites, deadline)?) {
            Ok(all) => evidence.best = Some(all),
            Err(verdict) => evidence.add_no_set(verdict.confused, verdict.silent),
        }
    }
    Ok(evidence.best.is_some())
}
