//! The lower bounds that need no solving.

use crate::backend::Technique;
use crate::instance::Instance;
use crate::problem::{Cost, Parameter, theory};

/// Lower bounds on the number of landmarks, each only where the paper's proof holds.
pub(crate) fn counting_bounds(instance: &Instance) -> Vec<(&'static str, usize)> {
    let (problem, table) = (&instance.problem, &instance.table);
    let mut bounds = Vec::new();
    if problem.parameter == Parameter::Centroidal && instance.inseparable.is_empty() {
        bounds.push(("ordered-bell", theory::ordered_bell(instance.targets.len())));
    }
    if problem.is_plain() && instance.adjacency.is_connected() {
        // In a connected graph every distance up to the greatest occurs, so levels are distances; but not for `ld`.
        let from_table = || (0..table.target_count()).map(|target| table.depth(target) - 1).max();
        let diameter = if problem.parameter == Parameter::LocationDomination {
            instance.adjacency.diameter()
        } else {
            from_table()
        };
        bounds.extend(theory::lower_bounds(problem, &instance.adjacency, diameter.unwrap_or(0)));
    }
    bounds
}

/// The best bound that needs no solving, by the techniques that `uses` allows.
pub(crate) fn starting_bound(instance: &Instance, uses: impl Fn(Technique) -> bool) -> Cost {
    let by_counting = if uses(Technique::PaperBounds) { counting_bounds(instance) } else { Vec::new() };
    let size = by_counting.into_iter().map(|(_, size)| size).fold(1, usize::max);
    instance.cost_of_cheapest(size).max(if uses(Technique::Packing) { instance.packing_bound() } else { 0 })
}
