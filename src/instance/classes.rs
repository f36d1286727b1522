//! Targets that still look alike.

use itertools::Itertools;

use super::{Pair, Site, Table, Target};
use crate::base::error::StopReason;
use crate::base::limits::Deadline;
use crate::problem::parameter::Rule;
use crate::problem::parameter::levels::Scratch;

/// So many landmarks are enough to break up groups that have more than `LARGE_GROUP` members on average.
const SAMPLE: usize = 24;
const LARGE_GROUP: usize = 8;
/// A pair takes three words, and the list is held about three times.
const BYTES_PER_PAIR: usize = 72;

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
        let mut groups = Self::default();
        let count = table.target_count();
        if !table.traits().forms_classes {
            deadline.reserve((count * count / 2 * BYTES_PER_PAIR) as u64)?;
            for pair in (0..count).array_combinations::<2>() {
                groups.push(pair);
            }
        } else {
            groups.push(0..count);
        }
        Ok(groups)
    }

    fn push(&mut self, group: impl IntoIterator<Item = Target>) {
        let start = self.members.len();
        self.members.extend(group);
        debug_assert!(self.members[start..].is_sorted());
        if self.members.len() > start + 1 {
            self.ends.push(self.members.len());
        } else {
            self.members.truncate(start);
        }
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
        if !table.traits().forms_classes {
            let mut dropped = inseparable.iter().peekable();
            for pair in self.iter().filter(|pair| dropped.next_if_eq(pair).is_none()) {
                kept.push(pair.iter().copied());
            }
        } else {
            // The members of such a class look alike to every set, so the last can stand for them all.
            let mut is_stood_for = vec![false; table.target_count()];
            for (earlier, _) in inseparable.successive_pairs() {
                is_stood_for[earlier] = true;
            }
            for group in self.iter() {
                kept.push(group.iter().copied().filter(|&target| !is_stood_for[target]));
            }
        }
        kept
    }

    /// What is left of these groups when `set` has told apart all it can.
    pub fn confused_by(&self, table: &Table, set: &[Site]) -> Self {
        // A few landmarks break large groups up, and the rest then have far fewer targets to rank.
        if set.len() > 4 * SAMPLE && self.members.len() > LARGE_GROUP * self.ends.len() {
            let sample = set.iter().copied().step_by(set.len() / SAMPLE).collect_vec();
            return self.split(table, &sample).split(table, set);
        }
        self.split(table, set)
    }

    fn split(&self, table: &Table, set: &[Site]) -> Self {
        let mut parts = Self::default();
        let mut scratch = Scratch::default();
        for group in self.iter() {
            let keep = |part: &[Target]| parts.push(part.iter().copied());
            table.observation().split(group, |target| table.level_row(target), set, &mut scratch, keep);
        }
        parts
    }
}
