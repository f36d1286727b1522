//! When each landmark hears a source, if it does.

use super::Problem;
use crate::graph::distances::{Adjacency, Distance, Row};
use crate::graph::{Network, Vertex};

pub(crate) struct Signal {
    pub times: Adjacency,
    range: Option<Distance>,
    /// The range goes by lengths, whatever the speeds.
    lengths: Option<Adjacency>,
}

impl Signal {
    /// A row is for one source.
    pub fn outgoing(problem: &Problem) -> Self {
        Self::new(problem, Adjacency::outgoing)
    }

    /// A row is for one landmark.
    pub fn incoming(problem: &Problem) -> Self {
        Self::new(problem, Adjacency::incoming)
    }

    fn new(problem: &Problem, adjacency: fn(&Network) -> Adjacency) -> Self {
        let range = problem.range().map(|range| problem.network().in_whole_units(range));
        let lengths = (range.is_some() && !problem.has_one_speed()).then(|| adjacency(problem.network()));
        Self { times: adjacency(problem.travel()), range, lengths }
    }

    /// Travel times. What is out of range counts as out of reach.
    pub fn row(&self, vertex: Vertex) -> Row {
        let mut row = self.times.row(vertex);
        let Some(range) = self.range else { return row };
        let lengths = self.lengths.as_ref().map(|lengths| lengths.row(vertex));
        for other in 0..self.times.vertex_count() {
            if lengths.as_ref().unwrap_or(&row).get(other) > range {
                row.cut_off(other);
            }
        }
        row
    }
}
