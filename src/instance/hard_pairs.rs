//! Which of many confused pairs to look at. Near targets have the shortest clauses, which say the most.

use itertools::Itertools;

use super::{ConfusedClasses, Instance, Pair, Target};
use crate::graph::Vertex;

impl Instance {
    /// The adjacent pairs, and as many others as make one pair for each target. At least one, if any is confused.
    pub fn likely_hard_pairs(&self, confused: &ConfusedClasses) -> Vec<Pair> {
        let mut pairs = self.adjacent_pairs(confused);
        let room = self.targets.len().saturating_sub(pairs.len());
        pairs.extend(confused.successive_pairs().take(room.max(1)));
        pairs.into_iter().sorted_unstable().dedup().collect()
    }

    /// The pairs within these classes that an edge joins, or that are just beyond the resolution, in order.
    pub fn adjacent_pairs(&self, classes: &ConfusedClasses) -> Vec<Pair> {
        let silent_row = self.targets.len();
        let mut member_at: Vec<Option<Target>> = vec![None; self.adjacency.vertex_count()];
        let mut pairs = Vec::new();
        for class in classes.iter() {
            let members = &class[..class.partition_point(|&row| row < silent_row)];
            for &x in members {
                member_at[self.targets[x]] = Some(x);
            }
            for &x in members {
                let mut pair_with = |vertex: Vertex| pairs.extend(member_at[vertex].map(|y| (x.min(y), x.max(y))));
                match &self.neighbours {
                    Some(neighbours) => neighbours[x].iter().for_each(|&vertex| pair_with(vertex as Vertex)),
                    None => self.adjacency.neighbours(self.targets[x]).for_each(pair_with),
                }
            }
            // To be heard is to differ from the silent row, so that row is everyone's neighbour.
            if class.get(members.len()) == Some(&silent_row) {
                pairs.extend(members.iter().map(|&x| (x, silent_row)));
            }
            for &x in members {
                member_at[self.targets[x]] = None;
            }
        }
        pairs.into_iter().filter(|&pair| classes.asks_for(pair)).sorted_unstable().dedup().collect()
    }
}
