//! The definitions, applied to shortest distances. No encoder or backend shares this code, and every set passes it.

use std::collections::HashMap;
use std::hash::BuildHasher;

use itertools::Itertools;
use rust_decimal::Decimal;
use rustc_hash::FxBuildHasher;

use super::definition::Margin;

use super::{Parameter, Problem};
use crate::base::error::{Error, Result};
use crate::base::wording::quoted;
use crate::graph::Vertex;
use crate::graph::distances::{Adjacency, Distance, Row, UNREACHABLE};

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

/// The distances from every vertex to each landmark. It takes one search of the graph for each landmark.
pub struct Readings<'a> {
    pub(crate) problem: &'a Problem,
    landmarks: Vec<Vertex>,
    rows: Vec<Row>,
}

impl<'a> Readings<'a> {
    /// Fails as [`verify`] does.
    pub fn new(problem: &'a Problem, landmarks: &[Vertex]) -> Result<Self> {
        let landmarks = problem.vertex_set(landmarks.iter().chain(&problem.required).copied())?;
        if landmarks.is_empty() {
            return Err(Error::usage("at least one landmark is needed"));
        }
        if let Some(&site) = landmarks.iter().find(|site| problem.forbidden.binary_search(site).is_ok()) {
            return Err(Error::usage(format!(
                "the landmark {} is on a forbidden site",
                quoted(problem.network().name(site))
            )));
        }
        let incoming = Adjacency::incoming(problem.network());
        let rows = landmarks.iter().map(|&landmark| incoming.row(landmark)).collect();
        Ok(Self { problem, landmarks, rows })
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

    /// r(x) as the paper writes it, such as `({1, 3}, 6, 8)`, cut off after `most_places`.
    pub fn ranking_text(&self, vertex: Vertex, most_places: usize) -> String {
        let place = |tie: &Vec<Vertex>| match self.problem.network().names_of(tie).join(", ") {
            names if tie.len() > 1 => format!("{{{names}}}"),
            name => name,
        };
        let ranking = self.ranking(vertex);
        format!(
            "({}{})",
            ranking.iter().take(most_places).map(place).join(", "),
            if ranking.len() > most_places { ", …" } else { "" }
        )
    }

    /// The distance to each landmark; `None` where there is no way.
    pub fn distances(&self, vertex: Vertex) -> Vec<Option<Decimal>> {
        self.raw(vertex)
            .into_iter()
            .map(|distance| (distance != UNREACHABLE).then(|| self.problem.network().in_file_units(distance)))
            .collect()
    }

    pub(crate) fn raw(&self, vertex: Vertex) -> Vec<Distance> {
        self.rows.iter().map(|row| row.get(vertex)).collect()
    }

    /// Who is confused with whom.
    pub fn verdict(&self) -> Verdict {
        let (problem, targets) = (self.problem, self.problem.targets());
        let confused = confused(problem, &targets, |target| self.raw(target));
        let silent = targets
            .into_iter()
            .filter(|&target| !self.rows.iter().any(|row| is_heard(problem, row.get(target))))
            .collect_vec();
        let undominated = if problem.parameter == Parameter::LocationDomination { &silent[..] } else { &[] };
        let locating = confused.is_empty() && undominated.is_empty()
            || problem.best_effort && no_set_does_better(problem, &confused, undominated);
        Verdict { locating, landmarks: self.landmarks.clone(), confused, silent }
    }
}

pub(crate) fn is_heard(problem: &Problem, distance: Distance) -> bool {
    if problem.parameter == Parameter::LocationDomination { distance <= 1 } else { distance != UNREACHABLE }
}

/// More landmarks never tell less, so what all the allowed sites confuse, every set does.
fn no_set_does_better(problem: &Problem, confused: &[Vec<Vertex>], undominated: &[Vertex]) -> bool {
    let (outgoing, sites) = (Adjacency::outgoing(problem.network()), problem.sites());
    let to_all_sites = |target: Vertex| {
        let row = outgoing.row(target);
        sites.iter().map(|&site| row.get(site)).collect_vec()
    };
    confused.iter().all(|class| {
        class.iter().map(|&target| to_all_sites(target)).tuple_windows().all(|(x, y)| !tells_apart(problem, &x, &y))
    }) && undominated
        .iter()
        .all(|&target| !to_all_sites(target).into_iter().any(|distance| is_heard(problem, distance)))
}

/// Whether two vertices with these distances to the landmarks look different.
pub(crate) fn tells_apart(problem: &Problem, x: &[Distance], y: &[Distance]) -> bool {
    match problem.margin {
        Some(margin) => surely_reversed(margin, x, &nearest_first(x), y),
        None => appearance(problem.parameter, x.to_vec()) != appearance(problem.parameter, y.to_vec()),
    }
}

/// The targets that look alike, given each one's distances to the landmarks.
pub(crate) fn confused(
    problem: &Problem,
    targets: &[Vertex],
    distances: impl Fn(Vertex) -> Vec<Distance>,
) -> Vec<Vec<Vertex>> {
    if let Some(margin) = problem.margin {
        let all = targets.iter().map(|&target| distances(target)).collect_vec();
        let with_later = |(at, x): (usize, &Vec<Distance>)| {
            let order = nearest_first(x);
            (at + 1..all.len())
                .filter(|&other| !surely_reversed(margin, x, &order, &all[other]))
                .map(|other| vec![targets[at], targets[other]])
                .collect_vec()
        };
        return all.iter().enumerate().flat_map(with_later).collect();
    }
    // Hashes only spare memory: targets with the same hash are compared in full.
    let look = |target: Vertex| appearance(problem.parameter, distances(target));
    let hashed =
        targets.iter().map(|&target| (FxBuildHasher.hash_one(look(target)), target)).sorted_unstable().collect_vec();
    let mut confused = Vec::new();
    for suspects in hashed.chunk_by(|a, b| a.0 == b.0).filter(|suspects| suspects.len() > 1) {
        let classes: HashMap<_, Vec<Vertex>> =
            suspects.iter().map(|&(_, target)| (look(target), target)).into_group_map();
        confused.extend(classes.into_values().filter(|class| class.len() > 1));
    }
    confused.sort_unstable();
    confused
}

/// All that the landmarks learn of a vertex at these distances.
fn appearance(parameter: Parameter, mut distances: Vec<Distance>) -> Vec<Distance> {
    match parameter {
        Parameter::Metric => {}
        Parameter::LocationDomination => distances.iter_mut().for_each(|distance| *distance = (*distance).min(2)),
        Parameter::Centroidal => to_places(&mut distances),
    }
    distances
}

/// Replaces each landmark's distance by its place in r(x): the number of distinct distances below it.
fn to_places(distances: &mut [Distance]) {
    let farthest = distances.iter().copied().max().unwrap_or(0);
    if farthest > 4 * distances.len() as Distance {
        let distinct = distances.iter().copied().sorted_unstable().dedup().collect_vec();
        return distances
            .iter_mut()
            .for_each(|distance| *distance = distinct.partition_point(|other| other < distance) as Distance);
    }
    // Small distances are counted faster than they are sorted.
    let mut below = vec![0_u32; farthest as usize + 2];
    distances.iter().for_each(|&distance| below[distance as usize + 1] = 1);
    (1..below.len()).for_each(|distance| below[distance] += below[distance - 1]);
    distances.iter_mut().for_each(|distance| *distance = below[*distance as usize].into());
}

fn nearest_first(distances: &[Distance]) -> Vec<usize> {
    (0..distances.len()).sorted_unstable_by_key(|&landmark| distances[landmark]).collect()
}

/// Whether some landmark a surely reports before some b for x, and b surely before a for y.
fn surely_reversed(margin: Margin, x: &[Distance], order_for_x: &[usize], y: &[Distance]) -> bool {
    // Of the landmarks surely before b for x, only the one farthest from y matters.
    let (mut earlier, mut farthest_from_y) = (order_for_x.iter().peekable(), 0);
    order_for_x.iter().any(|&b| {
        while let Some(&a) = earlier.next_if(|&&a| margin.surely_before(x[a], x[b])) {
            farthest_from_y = farthest_from_y.max(y[a]);
        }
        margin.surely_before(y[b], farthest_from_y)
    })
}
