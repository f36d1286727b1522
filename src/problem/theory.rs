//! The paper's bounds that need no solving. Each lower bound is the least k that its inequality allows.

use std::collections::HashSet;

use itertools::Itertools;

use super::{Parameter, Problem};
use crate::graph::Vertex;
use crate::graph::distances::Adjacency;

/// The least k ≥ 1 for which `most_vertices(k)` reaches `n`.
fn least_k(n: usize, most_vertices: impl Fn(u32) -> u128) -> usize {
    (1..).find(|&k| most_vertices(k) >= n as u128).unwrap_or(1) as usize
}

fn power(base: usize, exponent: u32) -> u128 {
    (base as u128).saturating_pow(exponent).min(1 << 100)
}

/// k landmarks have only b(k) rankings, the ordered Bell number. This holds with every option, for CD.
pub(crate) fn ordered_bell(targets: usize) -> usize {
    // `by_places[t]` counts the rankings with t places. A new landmark joins one of t, or opens a t-th among t - 1.
    let mut by_places: Vec<u128> = vec![0, 1];
    while by_places.iter().sum::<u128>() < targets as u128 {
        by_places.push(0);
        (1..by_places.len()).rev().for_each(|t| by_places[t] = t as u128 * (by_places[t] + by_places[t - 1]));
    }
    by_places.len() - 1
}

/// Named lower bounds for a connected plain graph of this diameter, without options.
pub(crate) fn lower_bounds(problem: &Problem, adjacency: &Adjacency, diameter: usize) -> Vec<(&'static str, usize)> {
    let n = problem.network().vertex_count();
    // A vertex that is no landmark has one of D^k vectors of distances. MD is at most CD and at most LD.
    let mut bounds = vec![("diameter", least_k(n, |k| u128::from(k) + power(diameter, k)))];
    if diameter >= 2 {
        // Hernando, Mora, Pelayo, Seara and Wood: the largest order at this diameter and metric dimension.
        let near_a_landmark =
            |k: u32| (1..=diameter.div_ceil(3)).map(|i| power(2 * i - 1, k - 1)).fold(0, u128::saturating_add);
        bounds.push((
            "hernando",
            least_k(n, |k| power(2 * diameter / 3 + 1, k).saturating_add(near_a_landmark(k).saturating_mul(k.into()))),
        ));
    }
    match problem.parameter {
        Parameter::Metric => {}
        // A vertex that is no landmark has its own non-empty set of landmarks as neighbours.
        Parameter::LocationDomination => {
            bounds.push(("neighbourhoods", least_k(n, |k| power(2, k) + u128::from(k) - 1)))
        }
        Parameter::Centroidal => {
            if diameter == 2 {
                // As for distances, but "next to all" and "next to none" give the same ranking.
                bounds.push(("diameter-2", least_k(n, |k| power(2, k) + u128::from(k) - 1)));
            }
            if diameter == 3 {
                // The paper proves 3^k - 2^(k+1) + 2 from k = 5 on. Below that only b(k) is sure, which is 1, 3, 13, 75.
                bounds.push((
                    "diameter-3",
                    least_k(
                        n,
                        |k| if k < 5 { [1, 3, 13, 75][k as usize - 1] } else { power(3, k) - power(2, k + 1) + 2 },
                    ),
                ));
            }
            // Each edge needs two landmarks and a path between them with its middle at that edge. An odd path has one
            // such edge, and an even one two. So m <= paths × C(k, 2).
            let edges = problem.network().edge_count();
            bounds.extend(
                weighted_path_count(adjacency, edges)
                    .map(|paths| ("paths", least_k(edges, |k| paths as u128 * u128::from(k) * u128::from(k - 1) / 2))),
            );
        }
    }
    bounds
}

/// The most, over pairs of vertices, of 2 × (even paths) + (odd paths); `None` where counting would take long.
fn weighted_path_count(adjacency: &Adjacency, edges: usize) -> Option<usize> {
    const MOST_STEPS: usize = 20_000;
    let n = adjacency.vertex_count();
    if edges + 1 == n {
        return Some(2);
    }
    if edges == n && (0..n).all(|vertex| adjacency.degree(vertex) == 2) {
        return Some(if n % 2 == 1 { 3 } else { 4 });
    }
    if n * n > MOST_STEPS || edges > n + 6 {
        return None;
    }
    let (mut most, mut steps) = (0, 0);
    for start in 0..n {
        let (mut counts, mut on_path) = (vec![0; n], vec![false; n]);
        let mut path = vec![(start, adjacency.neighbours(start))];
        on_path[start] = true;
        while let Some((last, onward)) = path.last_mut() {
            let Some(next) = onward.find(|&next| !on_path[next]) else {
                on_path[*last] = false;
                path.pop();
                continue;
            };
            counts[next] += 2 - path.len() % 2;
            on_path[next] = true;
            path.push((next, adjacency.neighbours(next)));
            steps += 1;
            if steps > MOST_STEPS {
                return None;
            }
        }
        most = counts.into_iter().fold(most, usize::max);
    }
    Some(most)
}

/// V∖S for a greedy S whose members each have their own set of at least two neighbours outside S.
///
/// That set is the member's first place, while every other vertex is alone in its own. So V∖S locates.
pub(crate) fn all_but_an_independent_set(adjacency: &Adjacency) -> Vec<Vertex> {
    let n = adjacency.vertex_count();
    let (mut left_out, mut neighbourhoods) = (vec![false; n], HashSet::new());
    for vertex in
        (0..n).filter(|&vertex| adjacency.degree(vertex) >= 2).sorted_by_key(|&vertex| adjacency.degree(vertex))
    {
        left_out[vertex] = !adjacency.neighbours(vertex).any(|neighbour| left_out[neighbour])
            && neighbourhoods.insert(adjacency.neighbours(vertex).collect_vec());
    }
    left_out.into_iter().positions(|out| !out).collect()
}

/// The paper's name for a connected plain graph with CD = n − 1, if it is one of the six.
pub(crate) fn extremal_family(adjacency: &Adjacency) -> Option<&'static str> {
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

/// Classes of two or more vertices with the same `role` and the same edges to all others. Undirected graphs only.
pub(crate) fn twin_classes<R: Ord>(adjacency: &Adjacency, role: impl Fn(Vertex) -> R) -> Vec<Vec<Vertex>> {
    let (n, mut classes) = (adjacency.vertex_count(), Vec::new());
    for closed in [false, true] {
        let neighbourhood = |vertex: Vertex| adjacency.neighbours(vertex).merge(closed.then_some(vertex));
        let compare =
            |u: &Vertex, v: &Vertex| neighbourhood(*u).cmp(neighbourhood(*v)).then_with(|| role(*u).cmp(&role(*v)));
        let arcs_but = |vertex: Vertex, other: Vertex| adjacency.arcs(vertex).filter(move |&(head, _)| head != other);
        for alike in (0..n)
            .sorted_by(compare)
            .collect_vec()
            .chunk_by(|u, v| compare(u, v).is_eq())
            .filter(|alike| alike.len() > 1)
        {
            // Swaps with the first generate all permutations of the class, so comparing with it is enough.
            classes.push(
                alike
                    .iter()
                    .copied()
                    .filter(|&other| arcs_but(alike[0], other).eq(arcs_but(other, alike[0])))
                    .collect_vec(),
            );
        }
    }
    classes.retain(|class| class.len() > 1);
    classes
}

/// A locating-dominating set, and the ℓ vertices outside it that have just one neighbour in it.
///
/// Every other vertex outside has its two or more neighbours in the set as its first place, so this locates.
pub(crate) fn with_lone_neighbours(adjacency: &Adjacency, dominating: &[Vertex]) -> Vec<Vertex> {
    let is_in = |vertex: &Vertex| dominating.binary_search(vertex).is_ok();
    (0..adjacency.vertex_count())
        .filter(|vertex| is_in(vertex) || adjacency.neighbours(*vertex).filter(is_in).count() == 1)
        .collect()
}
