//! A search from one vertex that goes only as far as it is asked to.

use super::Vertex;
use super::distances::{Adjacency, Distance, UNREACHABLE};
use super::frontier::Frontier;

/// It gives the vertices nearest first. Starting anew takes only as long as the last search did.
pub(crate) struct Outward<'a> {
    adjacency: &'a Adjacency,
    /// The shortest paths so far.
    distances: Vec<Distance>,
    reached: Vec<u32>,
    frontier: Frontier<u32>,
}

impl<'a> Outward<'a> {
    pub fn new(adjacency: &'a Adjacency) -> Self {
        let distances = vec![UNREACHABLE; adjacency.vertex_count()];
        Self { adjacency, distances, reached: Vec::new(), frontier: Frontier::default() }
    }

    pub fn from(&mut self, vertex: Vertex) -> &mut Self {
        for vertex in self.reached.drain(..) {
            self.distances[vertex as Vertex] = UNREACHABLE;
        }
        self.frontier.clear();
        self.offer(vertex, 0);
        self
    }

    /// From the vertex where it started. It searches on as far as that takes.
    pub fn distance(&mut self, vertex: Vertex) -> Distance {
        while self.frontier.peek().is_some_and(|(nearest, _)| nearest < self.distances[vertex]) {
            self.next();
        }
        self.distances[vertex]
    }

    /// It searches no farther than `radius`.
    pub fn is_within(&mut self, vertex: Vertex, radius: Distance) -> bool {
        while self.distances[vertex] > radius && self.frontier.peek().is_some_and(|(nearest, _)| nearest < radius) {
            self.next();
        }
        self.distances[vertex] <= radius
    }

    #[inline]
    fn offer(&mut self, vertex: Vertex, distance: Distance) {
        if distance < self.distances[vertex] {
            if self.distances[vertex] == UNREACHABLE {
                self.reached.push(vertex as u32);
            }
            self.distances[vertex] = distance;
            self.frontier.push(distance, vertex as u32);
        }
    }
}

impl Iterator for Outward<'_> {
    type Item = (Vertex, Distance);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (distance, vertex) = self.frontier.pop()?;
            if distance == self.distances[vertex as Vertex] {
                for (neighbour, length) in self.adjacency.arcs(vertex as Vertex) {
                    self.offer(neighbour, distance + length);
                }
                return Some((vertex as Vertex, distance));
            }
        }
    }
}
