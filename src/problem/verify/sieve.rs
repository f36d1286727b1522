//! The targets that many landmarks confuse. Most differ in their first few landmarks, and need no search beyond them.

use itertools::Itertools;

use super::GoOn;
use super::comparison::Comparison;
use super::nearest::{FEW, Nearest};
use super::start::Start;
use crate::base::error::StopReason;
use crate::base::parallel::in_parallel;
use crate::graph::Vertex;
use crate::problem::parameter::{Margin, Observation};

/// Each search from a target goes on to so many times the landmarks of the last.
const GROWTH: usize = 3;

type Group = Vec<Vertex>;
type Sifted<T> = Result<T, StopReason>;

pub(super) struct Sieve<'a> {
    pub observation: Observation,
    pub is_landmark: &'a [bool],
    pub landmark_count: usize,
    pub nearest: &'a Nearest,
    pub go_on: GoOn<'a>,
}

/// Targets that may be confused, and to how many landmarks they are searched next.
struct Suspects {
    group: Group,
    count: usize,
}

impl Sieve<'_> {
    /// The confused classes.
    pub fn classes(&self, targets: &[Vertex], comparisons: &mut [Comparison]) -> Sifted<Vec<Group>> {
        let first = self.split(targets, |target| {
            let mut start = Start::default();
            for (distance, landmark) in self.nearest.of(target) {
                start.add(distance, landmark);
            }
            start.key(self.observation, FEW.min(self.landmark_count))
        })?;
        let mut open = first.into_iter().map(|group| Suspects { group, count: FEW }).collect_vec();
        let mut confused = Vec::new();
        while !open.is_empty() {
            let refine = |comparison: &mut Comparison, suspects| self.refine(suspects, comparison);
            for outcome in in_parallel(comparisons, std::mem::take(&mut open).into_iter(), refine) {
                let (class, parts) = outcome?;
                confused.extend(class);
                open.extend(parts);
            }
        }
        confused.sort_unstable();
        Ok(confused)
    }

    /// Perhaps a confused class, and the suspects that are left.
    fn refine(&self, suspects: Suspects, comparison: &mut Comparison) -> Sifted<(Option<Group>, Vec<Suspects>)> {
        let Suspects { group, count } = suspects;
        let mut fewest_seen = usize::MAX;
        let mut parts = self.split(&group, |target| {
            let start = self.search(target, count, comparison);
            fewest_seen = fewest_seen.min(start.landmark_count);
            start.key(self.observation, self.landmark_count)
        })?;
        // A group that holds together may well be confused, and then searches from one target would never end.
        let holds_together = parts.first().is_some_and(|part| part.len() == group.len());
        let mut alike = vec![group[0]];
        if holds_together && (count > self.landmark_count || !self.tells_apart(group[0], group[1], comparison)?) {
            let mut others = Vec::new();
            for &other in &group[1..] {
                if self.tells_apart(group[0], other, comparison)? {
                    others.push(other);
                } else {
                    alike.push(other);
                }
            }
            parts = if others.len() > 1 { vec![others] } else { Vec::new() };
        }
        let count = (GROWTH * count.min(self.landmark_count)).max(fewest_seen + 1);
        Ok(((alike.len() > 1).then_some(alike), parts.into_iter().map(|group| Suspects { group, count }).collect()))
    }

    /// With a margin: the confused pairs.
    ///
    /// Two targets are told apart if the nearest landmark of each surely reports before that of the other.
    pub fn pairs(&self, margin: Margin, targets: &[Vertex], comparisons: &mut [Comparison]) -> Sifted<Vec<Group>> {
        let first = |target: Vertex| self.nearest.of(target).next();
        let by_nearest =
            targets.iter().copied().into_group_map_by(|&target| first(target).map(|(_, landmark)| landmark));
        let confused_with = |comparison: &mut Comparison, &target: &Vertex| -> Sifted<Vec<Group>> {
            (self.go_on)()?;
            let mut suspects = Vec::new();
            if let Some((least, own)) = first(target) {
                let Comparison { outgoing, balls: [ball, _], .. } = comparison;
                ball.start(target);
                while !margin.surely_before(least, ball.radius().saturating_add(1)) {
                    ball.grow(outgoing);
                }
                for member in ball.members() {
                    let others = by_nearest.get(&Some(member)).into_iter().flatten();
                    suspects.extend(others.filter(|&&other| member != own || other > target));
                }
            } else {
                suspects.extend(targets.iter().filter(|&&other| other != target));
            }
            let mut pairs = Vec::new();
            for other in suspects {
                if !self.tells_apart(target, other, comparison)? {
                    pairs.push(vec![target.min(other), target.max(other)]);
                }
            }
            Ok(pairs)
        };
        let pairs: Vec<Group> =
            in_parallel(comparisons, targets.iter(), confused_with).into_iter().flatten_ok().try_collect()?;
        Ok(pairs.into_iter().sorted_unstable().dedup().collect())
    }

    /// The target's first `count` landmarks, and those that tie with the last.
    fn search(&self, target: Vertex, count: usize, comparison: &mut Comparison) -> Start {
        let Comparison { outgoing, balls: [ball, _], .. } = comparison;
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

    fn tells_apart(&self, x: Vertex, y: Vertex, comparison: &mut Comparison) -> Sifted<bool> {
        comparison.tells_apart([x, y], |vertex| self.is_landmark[vertex], self.go_on)
    }

    /// The parts of two or more members with the same key.
    fn split(&self, group: &[Vertex], mut key: impl FnMut(Vertex) -> u64) -> Sifted<Vec<Group>> {
        let mut keyed: Vec<_> =
            group.iter().map(|&target| (self.go_on)().map(|()| (key(target), target))).try_collect()?;
        keyed.sort_unstable();
        let parts = keyed.chunk_by(|a, b| a.0 == b.0).filter(|part| part.len() > 1);
        Ok(parts.map(|part| part.iter().map(|&(_, target)| target).collect()).collect())
    }
}
