//! The sets and families that the paper's lemmas build, for plain graphs.

use std::collections::HashSet;

use itertools::Itertools;

use crate::graph::Vertex;
use crate::graph::distances::Adjacency;

/// V∖S for a greedy S whose members each have their own set of at least two neighbours outside S.
///
/// That set is the member's first place, while every other vertex is alone in its own. So V∖S locates.
pub(super) fn all_but_an_independent_set(adjacency: &Adjacency) -> Vec<Vertex> {
    let n = adjacency.vertex_count();
    let mut left_out = vec![false; n];
    let mut neighbourhoods = HashSet::new();
    for vertex in
        (0..n).filter(|&vertex| adjacency.degree(vertex) >= 2).sorted_by_key(|&vertex| adjacency.degree(vertex))
    {
        left_out[vertex] = !adjacency.neighbours(vertex).any(|neighbour| left_out[neighbour])
            && neighbourhoods.insert(adjacency.neighbours(vertex).collect_vec());
    }
    left_out.into_iter().positions(|out| !out).collect()
}

/// A locating-dominating set, and the ℓ vertices outside it that have just one neighbour in it.
///
/// Every other vertex outside has its two or more neighbours in the set as its first place, so this locates.
pub(super) fn with_lone_neighbours(adjacency: &Adjacency, dominating: &[Vertex]) -> Vec<Vertex> {
    let is_in = |vertex: &Vertex| dominating.binary_search(vertex).is_ok();
    (0..adjacency.vertex_count())
        .filter(|vertex| is_in(vertex) || adjacency.neighbours(*vertex).filter(is_in).count() == 1)
        .collect()
}

/// The paper's name for a connected plain graph with CD = n − 1, if it is one of the six.
pub(super) fn extremal_family(adjacency: &Adjacency) -> Option<&'static str> {
    let n = adjacency.vertex_count();
    if n < 3 {
        return None;
    }
    let by_degree = (0..n).sorted_by_key(|&vertex| std::cmp::Reverse(adjacency.degree(vertex))).collect_vec();
    let degrees = by_degree.iter().map(|&vertex| adjacency.degree(vertex)).collect_vec();
    let is = |first: &[usize], rest: usize| {
        degrees.starts_with(first) && degrees[first.len()..].iter().all(|&degree| degree == rest)
    };
    let hubs_are_adjacent = adjacency.neighbours(by_degree[0]).contains(&by_degree[1]);
    // Among connected graphs the degrees settle each family, but for whether the two hubs of K_{2,n-2} are adjacent.
    let families = [
        ("K_n", is(&[], n - 1)),
        ("K_{1,n-1}", is(&[n - 1], 1)),
        ("K_{2,n-2}", is(&[n - 2, n - 2], 2) && (n == 4 || !hubs_are_adjacent)),
        ("S_n", is(&[n - 1, n - 1], 2)),
        ("T_n", is(&[n - 2, 2], 1)),
        ("U_n", is(&[n - 1, 2, 2], 1)),
    ];
    families.into_iter().find_map(|(name, matches)| matches.then_some(name))
}
