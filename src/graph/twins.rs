//! Twins: vertices that nothing but themselves can tell apart.

use std::hash::BuildHasher;

use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::Vertex;
use super::distances::Adjacency;

/// Classes of two or more vertices with the same `role` and the same edges to all others. Undirected graphs only.
pub(crate) fn twin_classes<R: Ord>(adjacency: &Adjacency, role: impl Fn(Vertex) -> R) -> Vec<Vec<Vertex>> {
    let arcs_but = |vertex: Vertex, other: Vertex| adjacency.arcs(vertex).filter(move |&(head, _)| head != other);
    let mut classes = Vec::new();
    for are_adjacent in [false, true] {
        let neighbourhood = |vertex: Vertex| adjacency.neighbours(vertex).merge(are_adjacent.then_some(vertex));
        let compare =
            |u: &Vertex, v: &Vertex| neighbourhood(*u).cmp(neighbourhood(*v)).then_with(|| role(*u).cmp(&role(*v)));
        let hash =
            |vertex: Vertex| neighbourhood(vertex).fold(0, |hash, next| FxBuildHasher.hash_one((hash, next + 1)));
        let hashed = (0..adjacency.vertex_count()).map(|vertex| (hash(vertex), vertex)).sorted_unstable().collect_vec();
        let suspects = hashed.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1).flatten();
        let by_neighbourhood = suspects.map(|&(_, vertex)| vertex).sorted_by(compare).collect_vec();
        for alike in by_neighbourhood.chunk_by(|u, v| compare(u, v).is_eq()).filter(|alike| alike.len() > 1) {
            // Swaps with the first generate all permutations of the class, so comparing lengths with it is enough.
            let first = alike[0];
            let is_twin = |&other: &Vertex| arcs_but(first, other).eq(arcs_but(other, first));
            classes.push(alike.iter().copied().filter(is_twin).collect_vec());
        }
    }
    classes.retain(|class| class.len() > 1);
    classes
}
