//! Lower bounds that need no solving.

pub(crate) mod information;
pub(crate) mod paper;

use itertools::Itertools;

use crate::instance::{Instance, Site};
use crate::problem::Cost;

/// A bound's name in the manual, and its value.
pub(crate) type Named = (&'static str, Cost);

/// The paper's bounds by counting, for the sets that hold the `paid` sites.
pub(crate) fn by_paper(instance: &Instance, paid: &[Site]) -> Vec<Named> {
    paper::sizes(instance).into_iter().map(|(name, size)| (name, cost_of_cheapest(instance, paid, size))).collect()
}

/// The bounds by entropy and by rare distances.
pub(crate) fn by_information(instance: &Instance) -> Vec<Named> {
    let Some(more) = information::of(instance) else { return Vec::new() };
    let cost = |more: usize| cost_of_cheapest(instance, &instance.fixed, instance.fixed.len() + more);
    vec![("entropy", cost(more.by_entropy)), ("rare-distances", cost(more.by_rare_ranks))]
}

/// The fixed sites, plus what the instance's clauses cost.
pub(crate) fn by_packing(instance: &Instance) -> Cost {
    let clauses = instance.clauses.iter().map(|(_, clause)| clause.iter().copied());
    instance.cost(&instance.fixed) + packing(instance.costs.clone(), clauses)
}

/// The least that a set of this many sites can cost, if the `paid` ones are among them.
pub(crate) fn cost_of_cheapest(instance: &Instance, paid: &[Site], size: usize) -> Cost {
    let is_paid = instance.mask(paid);
    let others = (0..instance.site_count()).filter(|&site| !is_paid[site]).map(|site| instance.costs[site]);
    instance.cost(paid) + others.k_smallest(size.saturating_sub(paid.len())).sum::<Cost>()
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
