//! The set and the lower bounds that need no solving.

use super::solution::Evidence;
use crate::backend::Technique;
use crate::base::error::Result;
use crate::base::limits::Deadline;
use crate::bounds;
use crate::instance::Instance;
use crate::problem::Cost;
use crate::problem::verify::{Verified, verify_in_time};

/// The best bound by counting and by disjoint clauses, `without` some techniques.
pub(super) fn first_bound(instance: &Instance, without: &[Technique]) -> Cost {
    let mut costs = vec![bounds::cost_of_cheapest(instance, &instance.fixed, 1)];
    if !without.contains(&Technique::PaperBounds) {
        costs.extend(bounds::by_paper(instance, &instance.fixed).into_iter().map(|(_, cost)| cost));
    }
    if !without.contains(&Technique::Counting) {
        costs.extend(bounds::by_information(instance).into_iter().map(|(_, cost)| cost));
    }
    if !without.contains(&Technique::Packing) {
        costs.push(bounds::by_packing(instance));
    }
    costs.into_iter().max().unwrap_or(0)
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
