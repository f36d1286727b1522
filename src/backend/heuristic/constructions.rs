//! The paper's locating sets of about √(2n) landmarks for a cycle, and 2√n for a path.
//!
//! One landmark starts each stretch of 2Q + 2 vertices, and a comb takes every second vertex of the first stretch. The
//! midpoints between a start and the comb's teeth are then Q + 1 vertices in a row, and the next start goes on from there.

use itertools::Itertools;

use crate::instance::{Instance, Site};

/// `None` unless the theorem's hypothesis holds: exact rankings on a plain path or cycle.
///
/// The paper takes orders that its stretches divide. For another, the set may lack a few landmarks.
pub(super) fn on_path_or_cycle(instance: &Instance) -> Option<Vec<Site>> {
    let Instance { adjacency, assumptions, .. } = instance;
    let count = adjacency.vertex_count();
    let has_no_branch = (0..count).all(|vertex| adjacency.degree(vertex) <= 2);
    if !(assumptions.is_plain && assumptions.has_exact_rankings && has_no_branch && adjacency.is_connected()) {
        return None;
    }
    // A walk from a remote vertex goes along the path, or round the cycle.
    let order = adjacency.walk_order();
    let is_path = instance.problem.network().edge_count() < count;
    let teeth = (count / if is_path { 4 } else { 2 }).isqrt().max(1);
    let comb = (0..2 * teeth).step_by(2).filter(|&place| place < count);
    let far_comb = comb.clone().filter(|_| is_path).map(|place| count - 1 - place);
    let places = (0..count).step_by(2 * teeth).chain(comb).chain(far_comb);
    Some(places.map(|place| order[place]).unique().collect())
}
