//! The lower bound that needs no solving.

use super::counting::counting_bounds_of;
use crate::backend::Technique;
use crate::instance::Instance;
use crate::problem::{Cost, Problem};

/// The best bound by counting and by disjoint clauses, `without` some techniques.
pub(super) fn first_bound(problem: &Problem, instance: &Instance, without: &[Technique]) -> Cost {
    let mut size = 1;
    if !without.contains(&Technique::PaperBounds) {
        size = counting_bounds_of(problem, instance).into_iter().map(|(_, size)| size).fold(size, usize::max);
    }
    let by_clauses = if without.contains(&Technique::Packing) { 0 } else { instance.packing_bound() };
    instance.cost_of_cheapest(size).max(by_clauses)
}
