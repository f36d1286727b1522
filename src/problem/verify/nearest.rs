//! The few nearest landmarks of every vertex, by one search out of all landmarks at once.

use super::GoOn;
use crate::base::error::StopReason;
use crate::graph::Vertex;
use crate::graph::distances::{Adjacency, Distance, UNREACHABLE};
use crate::graph::frontier::Frontier;
use crate::problem::parameter::{Definition, Observation};

/// How many each vertex gets.
pub(super) const FEW: usize = 4;
const STEPS_BETWEEN_CHECKS: u64 = 256;
const NONE: (Distance, u32) = (UNREACHABLE, u32::MAX);

/// For each vertex the first landmarks that hear it, by distance and then by number.
pub(super) struct Nearest {
    distances: Vec<[Distance; FEW]>,
    landmarks: Vec<[u32; FEW]>,
}

impl Nearest {
    /// A landmark that is among a vertex's first is so all along the path there, so no other need be passed on.
    pub fn find(
        incoming: &Adjacency,
        landmarks: &[Vertex],
        observation: Observation,
        go_on: GoOn,
    ) -> Result<Self, StopReason> {
        let count = incoming.vertex_count();
        let mut nearest = Self { distances: vec![[NONE.0; FEW]; count], landmarks: vec![[NONE.1; FEW]; count] };
        let mut frontier = Frontier::default();
        for &landmark in landmarks {
            nearest.offer(landmark, 0, landmark as u32);
            frontier.push(0, (landmark as u32, landmark as u32));
        }
        for step in 0.. {
            let Some((distance, (landmark, vertex))) = frontier.pop() else { break };
            if step % STEPS_BETWEEN_CHECKS == 0 {
                go_on()?;
            }
            for (neighbour, length) in incoming.arcs(vertex as Vertex) {
                if observation.hears(distance + length) && nearest.offer(neighbour, distance + length, landmark) {
                    frontier.push(distance + length, (landmark, neighbour as u32));
                }
            }
        }
        Ok(nearest)
    }

    pub fn of(&self, vertex: Vertex) -> impl Iterator<Item = (Distance, Vertex)> {
        let entries = self.distances[vertex].into_iter().zip(self.landmarks[vertex]);
        entries.take_while(|&entry| entry != NONE).map(|(distance, landmark)| (distance, landmark as Vertex))
    }

    /// Says whether the vertex has taken it.
    fn offer(&mut self, vertex: Vertex, distance: Distance, landmark: u32) -> bool {
        let (distances, landmarks) = (&mut self.distances[vertex], &mut self.landmarks[vertex]);
        let mut at = landmarks.iter().position(|&known| known == landmark).unwrap_or(FEW - 1);
        if (distance, landmark) >= (distances[at], landmarks[at]) {
            return false;
        }
        while at > 0 && (distance, landmark) < (distances[at - 1], landmarks[at - 1]) {
            (distances[at], landmarks[at]) = (distances[at - 1], landmarks[at - 1]);
            at -= 1;
        }
        (distances[at], landmarks[at]) = (distance, landmark);
        true
    }
}
