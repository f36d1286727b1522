//! The graph's symmetries, as they move the sites.

use itertools::Itertools;

use super::{Instance, Site};
use crate::graph::Vertex;
use crate::graph::automorphisms::{self, Permutation};

impl Instance {
    /// Permutations of the sites that keep costs and fixed sites, and take solutions to solutions.
    ///
    /// There are none if `should_stop` says so before they are found.
    pub fn symmetries(&self, should_stop: impl Fn() -> bool + Sync) -> Vec<Permutation> {
        let of_vertices = self.symmetries_of_vertices(should_stop);
        of_vertices.iter().map(|moves| self.on_sites(moves)).filter(|moves| !moves.is_sorted()).collect()
    }

    /// Those of the graph that keep the roles of the vertices, and the fixed sites as a set.
    pub fn symmetries_of_vertices(&self, should_stop: impl Fn() -> bool + Sync) -> Vec<Permutation> {
        if !self.assumptions.keeps_symmetries {
            return Vec::new();
        }
        let fixed = self.vertices(&self.fixed);
        let colour = |vertex: Vertex| (self.problem.role(vertex), fixed.binary_search(&vertex).is_ok());
        let colours = (0..self.adjacency.vertex_count()).map(colour).collect_vec();
        automorphisms::generators(self.problem.network(), &colours, should_stop)
    }

    fn on_sites(&self, of_vertices: &Permutation) -> Permutation {
        let image = |site: Site| {
            // The fixed sites are in every set, so where they go does not matter.
            if self.is_fixed[site] {
                return site as u32;
            }
            let vertex = of_vertices[self.sites[site]] as Vertex;
            self.sites.binary_search(&vertex).expect("a symmetry keeps roles, so it takes sites to sites") as u32
        };
        (0..self.site_count()).map(image).collect()
    }
}
