//! The middle of a graph in three senses: centre, median and centroid.

use itertools::Itertools;
use rust_decimal::Decimal;
use serde::Serialize;

use crate::base::error::{Error, Result};
use crate::base::json::{Exact, Json};
use crate::base::limits::{Deadline, Limits};
use crate::graph::distances::{Adjacency, Distance, Row, UNREACHABLE};
use crate::graph::{Network, Vertex};
use crate::problem::Problem;

/// What [`centers`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Centers {
    /// The vertices of least eccentricity.
    pub center: Vec<Vertex>,
    /// The vertices of least status.
    pub median: Vec<Vertex>,
    /// The vertices of greatest f(u).
    pub centroid: Vec<Vertex>,
    /// The measures of each vertex.
    pub vertices: Vec<Centrality>,
}

/// How central one vertex u is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Centrality {
    /// The greatest distance from u; `None` if some vertex is out of reach.
    pub eccentricity: Option<Decimal>,
    /// The sum of the distances from u; `None` if some vertex is out of reach.
    pub status: Option<Decimal>,
    /// f(u): the least, over all other v, of |V(u,v)| − |V(v,u)|. See [`closer_to`].
    pub advantage: i64,
    /// On a tree, the most edges in a subtree that has u as a leaf.
    pub branch_weight: Option<usize>,
}

#[derive(Serialize)]
struct CentersRecord<'a> {
    center: Vec<String>,
    median: Vec<String>,
    centroid: Vec<String>,
    vertices: Vec<CentralityRecord<'a>>,
}

#[derive(Serialize)]
struct CentralityRecord<'a> {
    vertex: &'a str,
    eccentricity: Option<Exact>,
    status: Option<Exact>,
    f: i64,
    branch_weight: Option<usize>,
}

impl Centers {
    /// The object that `centers --json` prints, less `closer`. `problem` has the network that was measured.
    pub fn json(&self, problem: &Problem) -> Json {
        let network = problem.network();
        let record = |(vertex, own): (Vertex, &Centrality)| CentralityRecord {
            vertex: network.name(vertex),
            eccentricity: own.eccentricity.map(Exact),
            status: own.status.map(Exact),
            f: own.advantage,
            branch_weight: own.branch_weight,
        };
        problem.json().and(&CentersRecord {
            center: network.names_of(&self.center),
            median: network.names_of(&self.median),
            centroid: network.names_of(&self.centroid),
            vertices: self.vertices.iter().enumerate().map(record).collect(),
        })
    }
}

/// Finds the centre, median and centroid, in time cubic in the number of vertices.
pub fn centers(network: &Network, limits: &Limits) -> Result<Centers> {
    let deadline = Deadline::start(limits);
    let count = network.vertex_count();
    deadline.reserve((count as u64).pow(2) * if network.length_scale.is_some() { 16 } else { 4 })?;
    let incoming = Adjacency::incoming(network);
    let to: Vec<Row> =
        (0..count).map(|vertex| deadline.check().map(|()| incoming.row(vertex))).collect::<Result<_, _>>()?;

    let from = |u: Vertex| to.iter().map(move |row| row.get(u));
    let eccentricities: Vec<Distance> = (0..count).map(|u| from(u).max().unwrap_or(0)).collect();
    let statuses: Vec<Distance> = (0..count).map(|u| from(u).fold(0, Distance::saturating_add)).collect();
    if statuses.iter().any(|&status| status != UNREACHABLE && status >> 96 != 0) {
        return Err(Error::usage("a sum of distances has more than 28 digits: round the lengths"));
    }
    let mut advantages = vec![if count == 1 { 0 } else { i64::MAX }; count];
    for u in 0..count {
        deadline.check()?;
        for v in 0..u {
            let lead = lead(&to[u], &to[v], count);
            advantages[u] = advantages[u].min(lead);
            advantages[v] = advantages[v].min(-lead);
        }
    }

    let is_tree = !network.is_directed() && network.edge_count() + 1 == count && incoming.is_connected();
    // In a tree, the branch at u through a neighbour v has one edge for each vertex nearer to v.
    let branch = |u: Vertex, v: Vertex| (0..count).filter(|&x| to[v].get(x) < to[u].get(x)).count();

    let measure = |u: Vertex| Centrality {
        eccentricity: network.in_file_units_if_finite(eccentricities[u]),
        status: network.in_file_units_if_finite(statuses[u]),
        advantage: advantages[u],
        branch_weight: is_tree.then(|| incoming.neighbours(u).map(|v| branch(u, v)).max().unwrap_or(0)),
    };
    Ok(Centers {
        center: (0..count).min_set_by_key(|&u| eccentricities[u]),
        median: (0..count).min_set_by_key(|&u| statuses[u]),
        centroid: (0..count).max_set_by_key(|&u| advantages[u]),
        vertices: (0..count).map(measure).collect(),
    })
}

/// V(u,v): the vertices strictly closer to `u` than to `v`. Panics if either is no vertex.
pub fn closer_to(network: &Network, u: Vertex, v: Vertex) -> Vec<Vertex> {
    let incoming = Adjacency::incoming(network);
    let (to_u, to_v) = (incoming.row(u), incoming.row(v));
    (0..network.vertex_count()).filter(|&x| to_u.get(x) < to_v.get(x)).collect()
}

/// |V(u,v)| − |V(v,u)|.
fn lead(to_u: &Row, to_v: &Row, count: usize) -> i64 {
    match (to_u, to_v) {
        // The common case, in a form that the compiler turns into vector instructions.
        (Row::Hops(to_u), Row::Hops(to_v)) => {
            to_u.iter().zip(to_v).map(|(u, v)| i32::from(u < v) - i32::from(v < u)).sum::<i32>().into()
        }
        _ => (0..count).map(|x| to_v.get(x).cmp(&to_u.get(x)) as i64).sum(),
    }
}
