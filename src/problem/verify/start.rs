//! The start of a target's ranking, as a key that confused targets share.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::graph::Vertex;
use crate::graph::distances::Distance;
use crate::problem::parameter::{Definition, Observation};

#[derive(Default)]
pub(super) struct Start {
    /// For each place its distance, and a hash of its landmarks that ignores their order.
    distances: Vec<Distance>,
    hashes: Vec<u64>,
    pub landmark_count: usize,
}

impl Start {
    /// Landmarks come nearest first.
    pub fn add(&mut self, distance: Distance, landmark: Vertex) {
        if self.distances.last() != Some(&distance) {
            self.distances.push(distance);
            self.hashes.push(0);
        }
        let mixed = FxBuildHasher.hash_one(landmark + 1);
        let place = self.hashes.len() - 1;
        self.hashes[place] ^= mixed.wrapping_mul(mixed >> 32 | 1);
        self.landmark_count += 1;
    }

    /// A hash that is the same by chance only leaves more to look at.
    ///
    /// A start with `most` landmarks goes without its last place: that may be cut short, or for another target be the
    /// landmarks that are out of reach.
    pub fn key(mut self, observation: Observation, most: usize) -> u64 {
        if self.landmark_count == most {
            self.distances.pop();
            self.hashes.pop();
        }
        FxBuildHasher.hash_one((self.hashes, observation.signature(self.distances)))
    }
}
