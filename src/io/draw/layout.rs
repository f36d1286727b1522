//! Where each vertex goes in a picture.

use fjadra::{Link, ManyBody, Node, PositionX, PositionY, SimulationBuilder};
use itertools::Itertools;

use crate::graph::distances::Adjacency;
use crate::graph::{Network, can_be_drawn};

pub(super) type Point = [f64; 2];

const EDGE_LENGTH: f64 = 30.0;
/// A small graph gets all its ticks, and a large one so many moves of a vertex.
const MAX_TICKS: usize = 300;
const MAX_MOVES: usize = 600_000;

#[derive(Debug)]
pub(super) struct Layout {
    /// With y growing downwards.
    pub points: Vec<Point>,
    /// That of their box.
    pub size: Point,
    pub is_from_file: bool,
}

/// Both axes are scaled alike, so that the longer side is `side`.
pub(super) fn layout(network: &Network, side: f64) -> Layout {
    let adjacency = without_lengths(network);
    let given = from_file(network, &adjacency);
    let is_from_file = given.is_some();
    let points = given.unwrap_or_else(|| by_forces(network, &adjacency));
    let [xs, ys] = [0, 1].map(|axis| points.iter().map(|point| point[axis]).minmax().into_option().unwrap_or_default());
    let scale = side / (xs.1 - xs.0).max(ys.1 - ys.0).max(1e-300);
    Layout {
        points: points.iter().map(|[x, y]| [(x - xs.0) * scale, (ys.1 - y) * scale]).collect(),
        size: [(xs.1 - xs.0) * scale, (ys.1 - ys.0) * scale],
        is_from_file,
    }
}

fn without_lengths(network: &Network) -> Adjacency {
    Adjacency::outgoing(&Network::unweighted(vec![String::new(); network.vertex_count()], false, network.edges()))
}

/// The file's coordinates, if most vertices have their own. The others go between their neighbours.
fn from_file(network: &Network, adjacency: &Adjacency) -> Option<Vec<Point>> {
    let given = network.positions.iter().map(|point| point.filter(can_be_drawn)).collect_vec();
    let distinct = given.iter().flatten().map(|point| point.map(f64::to_bits)).unique().count();
    if 2 * distinct <= network.vertex_count() {
        return None;
    }
    let mean =
        |points: &[Point]| [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64);
    let known = given.iter().flatten().copied().collect_vec();
    let (left, right) = known.iter().map(|point| point[0]).minmax().into_option()?;
    let mut points = given.iter().map(|point| point.unwrap_or(mean(&known[..known.len().min(64)]))).collect_vec();
    for vertex in std::iter::repeat_n(given.iter().positions(Option::is_none), 30).flatten() {
        let around = adjacency.neighbours(vertex).map(|neighbour| points[neighbour]).collect_vec();
        // A small step aside keeps a leaf from hiding under its neighbour.
        let [x, y] = mean(if around.is_empty() { &known[..1] } else { &around });
        let step = (right - left) / 100.0;
        points[vertex] = [x + step * (vertex as f64).cos(), y + step * (vertex as f64).sin()];
    }
    Some(points)
}

fn by_forces(network: &Network, adjacency: &Adjacency) -> Vec<Point> {
    let nodes =
        unfolded(adjacency).into_iter().map(|[x, y]| Node::default().position(x * EDGE_LENGTH, y * EDGE_LENGTH));
    // A weak pull to the middle keeps components from drifting apart.
    let pull = if adjacency.is_connected() { 0.002 } else { 0.04 };
    let mut simulation = SimulationBuilder::default()
        .build(nodes)
        .add_force("link", Link::new(network.edges()).distance(EDGE_LENGTH).iterations(3))
        .add_force("charge", ManyBody::new().strength(-60.0))
        .add_force("x", PositionX::new().strength(pull))
        .add_force("y", PositionY::new().strength(pull));
    simulation.tick((MAX_MOVES / network.vertex_count().max(1)).min(MAX_TICKS));
    simulation.positions().collect()
}

/// A start without folds, which forces alone seldom undo: each axis runs between two vertices that are far apart.
fn unfolded(adjacency: &Adjacency) -> Vec<Point> {
    let count = adjacency.vertex_count();
    let hops = |from: usize| {
        adjacency.hops(from).into_iter().map(|hops| if hops == u32::MAX { 0.0 } else { f64::from(hops) }).collect_vec()
    };
    let best = |merit: &dyn Fn(usize) -> f64| (0..count).max_by(|&a, &b| merit(a).total_cmp(&merit(b))).unwrap_or(0);
    let from_hub = hops(best(&|vertex| adjacency.degree(vertex) as f64));
    let west = hops(best(&|vertex| from_hub[vertex]));
    let east = hops(best(&|vertex| west[vertex]));
    let middle = hops(best(&|vertex| west[vertex].min(east[vertex])));
    let north = hops(best(&|vertex| west[vertex].min(east[vertex]) + middle[vertex]));
    let south = hops(best(&|vertex| west[vertex].min(east[vertex]) + north[vertex]));
    let place = |vertex: usize| {
        // Vertices with the same distances must not start on one spot, and other components start in a wide spiral.
        let angle = 2.4 * vertex as f64;
        let spread = if west[vertex] + east[vertex] == 0.0 { (vertex as f64).sqrt() } else { 0.3 };
        [
            (west[vertex] - east[vertex]) / 2.0 + spread * angle.cos(),
            (south[vertex] - north[vertex]) / 2.0 + spread * angle.sin(),
        ]
    };
    (0..count).map(place).collect()
}
