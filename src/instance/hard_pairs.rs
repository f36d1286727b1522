//! Which of many confused pairs to look at. Near targets have the shortest clauses, which say the most.

use itertools::Itertools;

use super::{ConfusedClasses, Instance, Pair, Target};

impl Instance {
    /// The adjacent pairs, and as many others as make one pair for each target. At least one, if any is confused.
    pub fn likely_hard_pairs(&self, confused: &ConfusedClasses) -> Vec<Pair> {
        let mut pairs = self.adjacent_pairs(confused);
        let room = self.targets.len().saturating_sub(pairs.len());
        pairs.extend(confused.successive_pairs().take(room.max(1)));
        pairs.into_iter().sorted_unstable().dedup().collect()
    }

    /// The pairs within these classes that an edge joins, in order.
    pub fn adjacent_pairs(&self, classes: &ConfusedClasses) -> Vec<Pair> {
        let silent_row = self.targets.len();
        let mut member_at: Vec<Option<Target>> = vec![None; self.adjacency.vertex_count()];
        let mut pairs = Vec::new();
        for class in classes.iter() {
            let members = class.strip_suffix(&[silent_row]).unwrap_or(class);
            for &x in members {
                member_at[self.targets[x]] = Some(x);
            }
            for &x in members {
                let neighbours = self.adjacency.neighbours(self.targets[x]).filter_map(|vertex| member_at[vertex]);
                pairs.extend(neighbours.map(|y| (x.min(y), x.max(y))));
            }
            // To be heard is to differ from the silent row, so that row is everyone's neighbour.
            if members.len() < class.len() {
                pairs.extend(members.iter().map(|&x| (x, silent_row)));
            }
            for &x in members {
                member_at[self.targets[x]] = None;
            }
        }
        pairs.into_iter().sorted_unstable().dedup().collect()
    }
}
