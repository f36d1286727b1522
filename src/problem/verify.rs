//! The definitions, applied to shortest distances. No encoder or backend shares this code, and every set passes it.

use std::sync::Arc;

use itertools::Itertools;
use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

use super::Problem;
use super::parameter::Definition;
use crate::base::error::{Error, Result, StopReason};
use crate::base::wording::quoted;
use crate::graph::Vertex;
use crate::graph::distances::{Adjacency, Distance, Row};

/// Past this many distances, a verifier forgets the landmarks that the next set lacks.
const MOST_DISTANCES_KEPT: usize = 4 << 20;

/// What [`verify`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether the set does what the problem asks. With best effort: all that any set could do.
    pub locating: bool,
    /// The set that was checked, with the required landmarks.
    pub landmarks: Vec<Vertex>,
    /// Targets that look alike: whole classes, or with a margin pairs.
    pub confused: Vec<Vec<Vertex>>,
    /// Targets that raise no alarm. Only the parameter `ld` counts that as a failure.
    pub silent: Vec<Vertex>,
}

/// Checks a set against the definition. The required landmarks are in place, so they count whether listed or not.
///
/// Fails on an empty set and on a forbidden site.
pub fn verify(problem: &Problem, landmarks: &[Vertex]) -> Result<Verdict> {
    Ok(Readings::new(problem, landmarks)?.verdict())
}

/// Is asked often during a long check, and ends it with its reason.
pub(crate) type GoOn<'a> = &'a mut dyn FnMut() -> Result<(), StopReason>;

/// Checks one set after another, and searches the graph only for the landmarks that are new.
pub(crate) struct Verifier<'a> {
    problem: &'a Problem,
    incoming: Adjacency,
    rows: FxHashMap<Vertex, Arc<Row>>,
}

impl<'a> Verifier<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, incoming: Adjacency::incoming(problem.network()), rows: FxHashMap::default() }
    }

    pub fn verdict(&mut self, landmarks: &[Vertex], go_on: GoOn) -> Result<Verdict> {
        Ok(self.readings(landmarks, go_on)?.verdict_while(go_on)?)
    }

    fn readings(&mut self, landmarks: &[Vertex], go_on: GoOn) -> Result<Readings<'a>> {
        let problem = self.problem;
        let landmarks = problem.vertex_set(landmarks.iter().chain(problem.required()).copied())?;
        if landmarks.is_empty() {
            return Err(Error::usage("at least one landmark is needed"));
        }
        if let Some(&site) = landmarks.iter().find(|site| problem.forbidden().binary_search(site).is_ok()) {
            let name = quoted(problem.network().name(site));
            return Err(Error::usage(format!("the landmark {name} is on a forbidden site")));
        }
        if self.rows.len() * problem.network().vertex_count() > MOST_DISTANCES_KEPT {
            self.rows.retain(|landmark, _| landmarks.binary_search(landmark).is_ok());
        }
        let mut rows = Vec::with_capacity(landmarks.len());
        for &landmark in &landmarks {
            go_on()?;
            rows.push(Arc::clone(self.rows.entry(landmark).or_insert_with(|| Arc::new(self.incoming.row(landmark)))));
        }
        Ok(Readings { problem, landmarks, rows })
    }
}

/// The distances from every vertex to each landmark. It takes one search of the graph for each landmark.
#[derive(Debug)]
pub struct Readings<'a> {
    pub(crate) problem: &'a Problem,
    landmarks: Vec<Vertex>,
    rows: Vec<Arc<Row>>,
}

impl<'a> Readings<'a> {
    /// Fails as [`verify`] does.
    pub fn new(problem: &'a Problem, landmarks: &[Vertex]) -> Result<Self> {
        Verifier::new(problem).readings(landmarks, &mut || Ok(()))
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
        self.verdict_while(&mut || Ok(())).expect("only `go_on` stops a verdict")
    }

    fn verdict_while(&self, go_on: GoOn) -> Result<Verdict, StopReason> {
        let problem = self.problem;
        let observation = problem.observation();
        let targets = problem.targets();
        let confused = observation.confused(&targets, |target| go_on().map(|()| self.raw(target)))?;
        let is_silent = |&target: &Vertex| !self.rows.iter().any(|row| observation.hears(row.get(target)));
        let silent = targets.into_iter().filter(is_silent).collect_vec();
        let wrongly_silent = if observation.traits().must_hear_every_target { &silent[..] } else { &[] };
        let is_flawless = confused.is_empty() && wrongly_silent.is_empty();
        let locating =
            is_flawless || problem.is_best_effort() && no_set_does_better(problem, &confused, wrongly_silent, go_on)?;
        Ok(Verdict { locating, landmarks: self.landmarks.clone(), confused, silent })
    }
}

/// More landmarks never tell less, so what all the allowed sites confuse, every set does.
fn no_set_does_better(
    problem: &Problem,
    confused: &[Vec<Vertex>],
    silent: &[Vertex],
    go_on: GoOn,
) -> Result<bool, StopReason> {
    let observation = problem.observation();
    let outgoing = Adjacency::outgoing(problem.network());
    let sites = problem.sites();
    let mut to_all_sites = |target: Vertex| -> Result<Vec<Distance>, StopReason> {
        go_on()?;
        let row = outgoing.row(target);
        Ok(sites.iter().map(|&site| row.get(site)).collect())
    };
    for class in confused {
        let first = to_all_sites(class[0])?;
        for &other in &class[1..] {
            if observation.tells_apart(&first, &to_all_sites(other)?) {
                return Ok(false);
            }
        }
    }
    for &target in silent {
        if to_all_sites(target)?.into_iter().any(|distance| observation.hears(distance)) {
            return Ok(false);
        }
    }
    Ok(true)
}
