//! All that a set of landmarks observes, for those who want to see it.

use itertools::Itertools;
use rust_decimal::Decimal;

use super::{Verdict, Verifier, by_rows, whole_set};
use crate::base::error::Result;
use crate::graph::Vertex;
use crate::graph::distances::{Adjacency, Distance, Row};
use crate::problem::Problem;

/// The distances from every vertex to each landmark. It takes one search of the graph for each landmark.
#[derive(Debug)]
pub struct Readings<'a> {
    pub(crate) problem: &'a Problem,
    landmarks: Vec<Vertex>,
    rows: Vec<Row>,
}

impl<'a> Readings<'a> {
    /// Fails as [`verify`] does.
    pub fn new(problem: &'a Problem, landmarks: &[Vertex]) -> Result<Self> {
        let landmarks = whole_set(problem, landmarks)?;
        let incoming = Adjacency::incoming(problem.network());
        Ok(Self { problem, rows: landmarks.iter().map(|&landmark| incoming.row(landmark)).collect(), landmarks })
    }

    /// The landmarks in increasing order, the required ones included.
    pub fn landmarks(&self) -> &[Vertex] {
        &self.landmarks
    }

    /// r(x): the landmarks from nearest to farthest, ties together. Those out of reach tie for last.
    pub fn ranking(&self, vertex: Vertex) -> Vec<Vec<Vertex>> {
        let by_distance =
            self.raw(vertex).into_iter().zip(self.landmarks.iter().copied()).sorted_unstable().collect_vec();
        by_distance.chunk_by(|a, b| a.0 == b.0).map(|tie| tie.iter().map(|&(_, landmark)| landmark).collect()).collect()
    }

    /// The distance to each landmark; `None` where there is no way.
    pub fn distances(&self, vertex: Vertex) -> Vec<Option<Decimal>> {
        self.rows.iter().map(|row| self.problem.network().in_file_units_if_finite(row.get(vertex))).collect()
    }

    pub(crate) fn raw(&self, vertex: Vertex) -> Vec<Distance> {
        self.rows.iter().map(|row| row.get(vertex)).collect()
    }

    /// Who is confused with whom.
    pub fn verdict(&self) -> Verdict {
        let mut verifier = Verifier::new(self.problem);
        let go_on = &mut || Ok(());
        let verdict = by_rows(self.problem, &self.rows.iter().collect_vec(), &self.problem.targets(), go_on)
            .and_then(|failures| verifier.judge(self.landmarks.clone(), failures, go_on));
        verdict.expect("only `go_on` stops a verdict")
    }
}
