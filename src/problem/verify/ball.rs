//! The vertices round one vertex, found a layer at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::Vertex;
use crate::graph::distances::{Adjacency, Distance, UNREACHABLE};
use crate::problem::parameter::{Definition, Observation};

const OUTSIDE: u32 = u32::MAX;

/// Starting anew takes only as long as the last search did.
#[derive(Clone)]
pub(super) struct Ball {
    observation: Observation,
    /// Nearest first.
    members: Vec<u32>,
    /// Where the outermost layer starts among them. Its arcs are followed only when needed, as it may hold a hub.
    outermost: usize,
    /// The distance of each layer, and by vertex its layer.
    radii: Vec<Distance>,
    layers: Vec<u32>,
    /// With lengths: the paths out of the other layers.
    arcs_out: BinaryHeap<Reverse<(Distance, u32)>>,
    /// How many members it has had in all.
    pub work: u64,
}

impl Ball {
    pub fn new(outgoing: &Adjacency, observation: Observation) -> Self {
        let layers = vec![OUTSIDE; outgoing.vertex_count()];
        let (members, radii, arcs_out) = Default::default();
        Self { observation, members, outermost: 0, radii, layers, arcs_out, work: 0 }
    }

    pub fn start(&mut self, centre: Vertex) {
        for member in self.members.drain(..) {
            self.layers[member as Vertex] = OUTSIDE;
        }
        self.arcs_out.clear();
        self.radii.clear();
        self.outermost = 0;
        self.admit(centre);
        self.radii.push(0);
    }

    /// Adds all vertices at the next distance. Once no more are within hearing, the radius is `UNREACHABLE`.
    pub fn grow(&mut self, outgoing: &Adjacency) {
        let layer = self.outermost..self.members.len();
        self.outermost = layer.end;
        let mut next = self.radius().saturating_add(1);
        if outgoing.has_lengths() {
            for at in layer {
                for (neighbour, length) in outgoing.arcs(self.members[at] as Vertex) {
                    if self.layers[neighbour] == OUTSIDE {
                        self.arcs_out.push(Reverse((self.radius() + length, neighbour as u32)));
                    }
                }
            }
            while let Some(&Reverse((distance, vertex))) = self.arcs_out.peek()
                && (self.members.len() == self.outermost || distance == next)
                && self.observation.hears(distance)
            {
                self.arcs_out.pop();
                self.admit(vertex as Vertex);
                next = distance;
            }
        } else if self.observation.hears(next) {
            for at in layer {
                for neighbour in outgoing.neighbours(self.members[at] as Vertex) {
                    self.admit(neighbour);
                }
            }
        }
        self.work += (self.members.len() - self.outermost) as u64;
        self.radii.push(if self.members.len() > self.outermost { next } else { UNREACHABLE });
    }

    #[inline(always)]
    fn admit(&mut self, vertex: Vertex) {
        if self.layers[vertex] == OUTSIDE {
            self.layers[vertex] = self.radii.len() as u32;
            self.members.push(vertex as u32);
        }
    }

    pub fn radius(&self) -> Distance {
        self.radii[self.radii.len() - 1]
    }

    pub fn is_whole(&self) -> bool {
        self.radius() == UNREACHABLE
    }

    pub fn members(&self) -> impl ExactSizeIterator<Item = Vertex> {
        self.members.iter().map(|&member| member as Vertex)
    }

    /// The members at the radius.
    pub fn outermost(&self) -> impl Iterator<Item = Vertex> {
        self.members[self.outermost..].iter().map(|&member| member as Vertex)
    }

    /// `None` past the radius.
    #[inline(always)]
    pub fn distance(&self, vertex: Vertex) -> Option<Distance> {
        self.radii.get(self.layers[vertex] as usize).copied().or(self.is_whole().then_some(UNREACHABLE))
    }
}
