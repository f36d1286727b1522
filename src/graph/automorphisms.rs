//! Generators of a network's automorphism group, found by canonaut and checked here.

use std::cell::RefCell;

use canonaut::structs::{CanonautManager, DenseGraph};
use itertools::Itertools;

use super::{Edge, Network, Vertex};

/// Where each vertex goes.
pub(crate) type Permutation = Vec<u32>;

/// canonaut works on a dense matrix and cannot be stopped, so larger graphs go without symmetry.
const LARGEST: usize = 2048;

thread_local! {
    /// canonaut reports through a plain function, which can capture nothing.
    static FOUND: RefCell<Vec<Permutation>> = const { RefCell::new(Vec::new()) };
}

/// Permutations that keep edges, lengths, directions and `colours`. They generate the whole group, unless the
/// network is too large; then there are none, which is as sound and only slower.
pub(crate) fn generators<C: Ord>(network: &Network, colours: &[C]) -> Vec<Permutation> {
    let Some(graph) = coloured_graph(network, colours) else { return Vec::new() };
    // Unless it is asked for a canonical form too, canonaut misses generators.
    CanonautManager::new(graph.number_of_vertices())
        .with_canonization()
        .with_automorphism_callback(|_, permutation, _, _, _, _| {
            FOUND.with_borrow_mut(|found| found.push(permutation.to_vec()))
        })
        .canonize_graph(&graph);
    let mut found = FOUND.take();
    found.iter_mut().for_each(|permutation| permutation.truncate(network.vertex_count()));
    // A wrong generator would make a proof wrong, and checking one is cheap.
    found.retain(|permutation| is_automorphism(network, colours, permutation));
    found
}

/// An undirected graph with vertex colours and the same symmetries.
///
/// An edge of the commonest length stays as it is. Any other gets a middle vertex coloured by its length, and an arc
/// gets a second one, of a colour of its own, on the side of its head.
fn coloured_graph<C: Ord>(network: &Network, colours: &[C]) -> Option<DenseGraph> {
    let lengths = network.edges.iter().map(|edge| edge.length).sorted_unstable().dedup_with_count().collect_vec();
    let commonest = lengths.iter().max().map(|&(_, length)| length);
    let middles = |edge: &Edge| if network.is_directed() { 2 } else { usize::from(Some(edge.length) != commonest) };
    let size = network.vertex_count() + network.edges.iter().map(middles).sum::<usize>();
    if !(2..=LARGEST).contains(&size) {
        return None;
    }
    let palette = colours.iter().sorted_unstable().dedup().collect_vec();
    let mut painted = colours.iter().map(|colour| palette.partition_point(|&other| other < colour)).collect_vec();
    let mut graph = DenseGraph::new(size);
    for edge in &network.edges {
        let length_colour = palette.len() + lengths.partition_point(|&(_, length)| length < edge.length);
        let mut last = edge.from;
        for colour in [length_colour, palette.len() + lengths.len()].into_iter().take(middles(edge)) {
            graph.add_edge(last, painted.len());
            last = painted.len();
            painted.push(colour);
        }
        graph.add_edge(last, edge.to);
    }
    graph.set_colors(painted.into_iter().map(|colour| colour as u32).collect());
    Some(graph)
}

fn is_automorphism<C: Ord>(network: &Network, colours: &[C], permutation: &[u32]) -> bool {
    let image = |vertex: Vertex| permutation[vertex] as Vertex;
    let keeps_edge = |edge: &Edge| {
        let (from, to) = (image(edge.from), image(edge.to));
        let (from, to) = if network.is_directed() || from < to { (from, to) } else { (to, from) };
        (from, to) == (edge.from, edge.to) || network.edges.binary_search(&Edge { from, to, ..*edge }).is_ok()
    };
    permutation.iter().copied().sorted_unstable().eq(0..colours.len() as u32)
        && (0..colours.len()).all(|vertex| colours[vertex] == colours[image(vertex)])
        && network.edges.iter().all(keeps_edge)
}
