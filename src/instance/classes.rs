//! Targets that still look alike.

use itertools::Itertools;

use super::{Level, Pair, Rule, Site, Table, Target};
use crate::base::error::StopReason;
use crate::base::limits::Deadline;

/// Groups of two or more targets, each in increasing order. Any two members of a group are a pair to tell apart.
///
/// They are disjoint classes, but for a margin: then looking alike is not transitive, and each group is one pair.
#[derive(Clone, Debug, Default)]
pub(crate) struct ConfusedClasses {
    members: Vec<Target>,
    ends: Vec<usize>,
}

impl ConfusedClasses {
    pub fn everyone(table: &Table, deadline: &Deadline) -> Result<Self, StopReason> {
        let (mut groups, count) = (Self::default(), table.target_count());
        if table.rule == Rule::Margin {
            // The list and its copies, at three words a pair.
            deadline.reserve((count * count * 36) as u64)?;
            (0..count).array_combinations::<2>().for_each(|pair| groups.push(pair));
        } else {
            groups.push(0..count);
        }
        Ok(groups)
    }

    fn push(&mut self, group: impl IntoIterator<Item = Target>) {
        let start = self.members.len();
        self.members.extend(group);
        if self.members.len() > start + 1 { self.ends.push(self.members.len()) } else { self.members.truncate(start) }
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn members(&self) -> &[Target] {
        &self.members
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Target]> + Clone {
        [&0].into_iter().chain(&self.ends).zip(&self.ends).map(|(&start, &end)| &self.members[start..end])
    }

    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.iter().flat_map(|group| group.iter().copied().array_combinations().map(|[x, y]| (x, y)))
    }

    pub fn pair_count(&self) -> usize {
        self.iter().map(|group| group.len() * (group.len() - 1) / 2).sum()
    }

    /// Each member with the next: few pairs, but some for every member.
    pub fn successive_pairs(&self) -> impl Iterator<Item = Pair> {
        self.iter().flat_map(|group| group.iter().copied().tuple_windows())
    }

    /// These groups, asking nothing of pairs within `inseparable`, which must refine them.
    pub fn without(self, table: &Table, inseparable: &Self) -> Self {
        if inseparable.is_empty() {
            return self;
        }
        let mut kept = Self::default();
        if table.rule == Rule::Margin {
            let mut dropped = inseparable.iter().peekable();
            self.iter()
                .filter(|pair| dropped.next_if_eq(pair).is_none())
                .for_each(|pair| kept.push(pair.iter().copied()));
        } else {
            // The members of such a class look alike to every set, so the last can stand for them all.
            let mut is_stood_for = vec![false; table.target_count()];
            inseparable.successive_pairs().for_each(|(earlier, _)| is_stood_for[earlier] = true);
            self.iter().for_each(|group| kept.push(group.iter().copied().filter(|&target| !is_stood_for[target])));
        }
        kept
    }

    /// What is left of these groups when `set` has told apart all it can.
    pub fn confused_by(&self, table: &Table, set: &[Site]) -> Self {
        const SAMPLE: usize = 24;
        // A few landmarks break large groups up, and the rest then have far fewer targets to rank.
        if set.len() > 4 * SAMPLE && self.members.len() > 8 * self.ends.len() {
            let sample = set.iter().copied().step_by(set.len() / SAMPLE).collect_vec();
            return self.split(table, &sample).split(table, set);
        }
        self.split(table, set)
    }

    fn split(&self, table: &Table, set: &[Site]) -> Self {
        if table.rule == Rule::Margin {
            return self.split_pairs(table, set);
        }
        let (mut parts, mut looks, mut order, mut scratch) = (Self::default(), Vec::new(), Vec::new(), Vec::new());
        for group in self.iter() {
            looks.clear();
            group.iter().for_each(|&target| push_look(table, target, set, &mut looks, &mut scratch));
            let look = |member: &usize| &looks[member * set.len()..][..set.len()];
            order.clear();
            order.extend(0..group.len());
            order.sort_by_key(look);
            order
                .chunk_by(|a, b| look(a) == look(b))
                .for_each(|part| parts.push(part.iter().map(|&member| group[member])));
        }
        parts
    }

    fn split_pairs(&self, table: &Table, set: &[Site]) -> Self {
        let (mut left, mut by_nearness, mut sorted_for) = (Self::default(), set.to_vec(), None);
        for (x, y) in self.pairs() {
            if sorted_for.replace(x) != Some(x) {
                by_nearness.sort_unstable_by_key(|&site| table.row(x)[site]);
            }
            // Of the landmarks surely before b for x, the one farthest from y is the likeliest to be after b for y.
            let (mut earlier, mut farthest) = (by_nearness.iter().peekable(), None);
            let is_separated = by_nearness.iter().any(|&b| {
                while let Some(&a) =
                    earlier.next_if(|&&a| table.uncertain(x, table.row(x)[a]).end <= table.row(x)[b].into())
                {
                    farthest = farthest.max(Some((table.row(y)[a], a)));
                }
                farthest.is_some_and(|(_, a)| table.separates((x, y), a, b))
            });
            if !is_separated {
                left.push([x, y]);
            }
        }
        left
    }
}

/// Appends one level for each landmark, such that targets look alike exactly when theirs are equal.
fn push_look(table: &Table, target: Target, set: &[Site], looks: &mut Vec<Level>, scratch: &mut Vec<u32>) {
    let levels = set.iter().map(|&site| table.row(target)[site]);
    if table.rule == Rule::Distance {
        looks.extend(levels);
    } else if table.depth(target) <= 64 {
        let present = levels.clone().fold(0_u64, |present, level| present | 1 << level);
        looks.extend(levels.map(|level| (present & ((1 << level) - 1)).count_ones() as Level));
    } else {
        table.positions(target, set, scratch);
        looks.extend(levels.map(|level| (scratch[usize::from(level)] / 2) as Level));
    }
}
