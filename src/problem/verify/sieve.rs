//! The targets that many landmarks confuse. Most differ in their first few landmarks, and need no search beyond them.

use std::hash::BuildHasher;

use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::GoOn;
use super::comparison::Comparison;
use super::nearest::{FEW, Nearest};
use crate::base::error::StopReason;
use crate::graph::Vertex;
use crate::graph::distances::Distance;
use crate::problem::parameter::{Definition, Margin, Observation};

/// Each search from a target goes on to so many times the landmarks of the last.
const GROWTH: usize = 3;

type Groups = Vec<Vec<Vertex>>;

/// The start of a target's ranking.
#[derive(Default)]
struct Start {
    /// For each place its distance, and a hash of its landmarks that ignores their order.
    distances: Vec<Distance>,
    hashes: Vec<u64>,
    landmark_count: usize,
}

impl Start {
    fn add(&mut self, distance: Distance, landmark: Vertex) {
        if self.distances.last() != Some(&distance) {
            self.distances.push(distance);
            self.hashes.push(0);
        }
        let mixed = FxBuildHasher.hash_one(landmark + 1);
        let place = self.hashes.len() - 1;
        self.hashes[place] ^= mixed.wrapping_mul(mixed >> 32 | 1);
        self.landmark_count += 1;
    }

    /// Confused targets have the same key. A hash that is the same by chance only leaves more to look at.
    ///
    /// A start with `most` landmarks goes without its last place: that may be cut short, or for another target be the
    /// landmarks that are out of reach.
    fn key(mut self, observation: Observation, most: usize) -> u64 {
        if self.landmark_count == most {
            self.distances.pop();
            self.hashes.pop();
        }
        FxBuildHasher.hash_one((self.hashes, observation.look(self.distances)))
    }
}

pub(super) struct Sieve<'a> {
    pub observation: Observation,
    pub is_landmark: &'a [bool],
    pub landmark_count: usize,
    pub nearest: &'a Nearest,
    pub comparison: &'a mut Comparison,
}

impl Sieve<'_> {
    /// The confused classes.
    pub fn classes(&mut self, targets: &[Vertex], go_on: GoOn) -> Result<Groups, StopReason> {
        let first = split(targets, |target| {
            go_on()?;
            let mut start = Start::default();
            for (distance, landmark) in self.nearest.of(target) {
                start.add(distance, landmark);
            }
            Ok(start.key(self.observation, FEW.min(self.landmark_count)))
        })?;
        let mut open = first.into_iter().map(|group| (group, FEW)).collect_vec();
        let mut confused = Vec::new();
        while let Some((group, count)) = open.pop() {
            let mut fewest_seen = usize::MAX;
            let mut parts = split(&group, |target| {
                go_on()?;
                let start = self.search(target, count);
                fewest_seen = fewest_seen.min(start.landmark_count);
                Ok(start.key(self.observation, self.landmark_count))
            })?;
            // A group that holds together may well be confused, and then no search from one target would end.
            let holds_together = parts.first().is_some_and(|part| part.len() == group.len());
            if holds_together && (count > self.landmark_count || !self.tells_apart(group[0], group[1], go_on)?) {
                let (alike, others) = self.alike_with_first(&group, go_on)?;
                if alike.len() > 1 {
                    confused.push(alike);
                }
                parts = if others.len() > 1 { vec![others] } else { Vec::new() };
            }
            let next_count = (GROWTH * count.min(self.landmark_count)).max(fewest_seen + 1);
            open.extend(parts.into_iter().map(|part| (part, next_count)));
        }
        confused.sort_unstable();
        Ok(confused)
    }

    /// With a margin: the confused pairs.
    ///
    /// Two targets are told apart if the nearest landmark of each surely reports before that of the other.
    pub fn pairs(&mut self, margin: Margin, targets: &[Vertex], go_on: GoOn) -> Result<Groups, StopReason> {
        let nearest = self.nearest;
        let first = |target: Vertex| nearest.of(target).next();
        let by_nearest =
            targets.iter().copied().into_group_map_by(|&target| first(target).map(|(_, landmark)| landmark));
        let mut confused = Vec::new();
        for &target in targets {
            let mut suspects = Vec::new();
            if let Some((least, own)) = first(target) {
                let Comparison { outgoing, balls: [ball, _], .. } = &mut *self.comparison;
                ball.start(target);
                while !margin.surely_before(least, ball.radius().saturating_add(1)) {
                    ball.grow(outgoing);
                }
                for (member, others) in
                    ball.members().filter_map(|member| Some((member, by_nearest.get(&Some(member))?)))
                {
                    suspects.extend(others.iter().filter(|&&other| member != own || other > target));
                }
            } else {
                suspects.extend(targets.iter().filter(|&&other| other != target));
            }
            go_on()?;
            for other in suspects {
                if !self.tells_apart(target, other, go_on)? {
                    confused.push(vec![target.min(other), target.max(other)]);
                }
            }
        }
        Ok(confused.into_iter().sorted_unstable().dedup().collect())
    }

    /// The target's first `count` landmarks, and those that tie with the last.
    fn search(&mut self, target: Vertex, count: usize) -> Start {
        let Comparison { outgoing, balls: [ball, _], .. } = &mut *self.comparison;
        let mut start = Start::default();
        ball.start(target);
        loop {
            for landmark in ball.outermost().filter(|&member| self.is_landmark[member]) {
                start.add(ball.radius(), landmark);
            }
            if start.landmark_count >= count || ball.is_whole() {
                return start;
            }
            ball.grow(outgoing);
        }
    }

    fn tells_apart(&mut self, x: Vertex, y: Vertex, go_on: GoOn) -> Result<bool, StopReason> {
        self.comparison.tells_apart([x, y], |vertex| self.is_landmark[vertex], go_on)
    }

    /// `(the first of the group and those confused with it, the others)`.
    fn alike_with_first(&mut self, group: &[Vertex], go_on: GoOn) -> Result<(Vec<Vertex>, Vec<Vertex>), StopReason> {
        let (mut alike, mut others) = (vec![group[0]], Vec::new());
        for &other in &group[1..] {
            if self.tells_apart(group[0], other, go_on)? {
                others.push(other);
            } else {
                alike.push(other);
            }
        }
        Ok((alike, others))
    }
}

/// The parts of two or more members with the same key.
fn split(group: &[Vertex], mut key: impl FnMut(Vertex) -> Result<u64, StopReason>) -> Result<Groups, StopReason> {
    let mut keyed: Vec<_> = group.iter().map(|&target| Ok((key(target)?, target))).try_collect()?;
    keyed.sort_unstable();
    let parts = keyed.chunk_by(|a, b| a.0 == b.0).filter(|part| part.len() > 1);
    Ok(parts.map(|part| part.iter().map(|&(_, target)| target).collect()).collect())
}
