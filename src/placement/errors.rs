//! How far from the source the crew is sent.

use itertools::Itertools;

use super::dispatch::Roads;
use crate::base::error::StopReason;
use crate::graph::Vertex;
use crate::problem::Problem;
use crate::problem::verify::{GoOn, Verifier};

/// Ways along the network from where the crew is sent to the source, in the unit of the lengths.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Errors {
    /// Over all sources.
    pub mean: f64,
    /// Half of them are no more.
    pub median: f64,
    /// Nine in ten are no more.
    pub p90: f64,
    /// The greatest.
    pub worst: f64,
}

impl Errors {
    pub(super) fn of(errors: impl IntoIterator<Item = f64>) -> Self {
        let sorted = errors.into_iter().sorted_unstable_by(f64::total_cmp).collect_vec();
        let Some(&worst) = sorted.last() else { return Self::default() };
        let percentile = |percent: usize| sorted[(percent * sorted.len()).div_ceil(100) - 1];
        Self {
            mean: sorted.iter().sum::<f64>() / sorted.len() as f64,
            median: percentile(50),
            p90: percentile(90),
            worst,
        }
    }
}

/// With exact times and no failures, the crew goes to the centre of the targets that look like the source.
pub(super) struct IdealErrors<'a> {
    problem: &'a Problem,
    roads: &'a Roads,
    verifier: Verifier<'a>,
}

impl<'a> IdealErrors<'a> {
    /// The problem must be in ideal conditions.
    pub fn new(problem: &'a Problem, roads: &'a Roads) -> Self {
        Self { problem, roads, verifier: Verifier::new(problem) }
    }

    /// The error for each target in turn, and the targets that no landmark hears.
    pub fn of(&mut self, landmarks: &[Vertex], go_on: GoOn) -> Result<(Vec<f64>, Vec<Vertex>), StopReason> {
        let failures = self.verifier.failures(&landmarks.iter().copied().sorted_unstable().collect_vec(), go_on)?;
        let mut by_vertex = vec![0.0; self.problem.network().vertex_count()];
        let mut dispatcher = self.roads.dispatcher();
        for class in &failures.confused {
            let centre = dispatcher.centre(class, |_| 1.0, go_on)?;
            for (&member, distance) in class.iter().zip(dispatcher.distances(centre, class)) {
                by_vertex[member] = distance;
            }
        }
        Ok((self.problem.targets().into_iter().map(|target| by_vertex[target]).collect(), failures.silent))
    }
}
