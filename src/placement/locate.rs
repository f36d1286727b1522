//! From an order of reporting back to the vertex.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use itertools::Itertools;
use rust_decimal::Decimal;

use crate::base::error::{Error, Result};
use crate::base::wording::quoted;
use crate::graph::Vertex;
use crate::graph::distances::{Distance, UNREACHABLE};
use crate::problem::Parameter;
use crate::problem::verify::Readings;

/// A target, and how badly it fits an observed order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Candidate {
    /// The target.
    pub vertex: Vertex,
    /// Summed over the pairs of landmarks: 2 for the wrong order, 1 for a tie on one side only. 0 is a perfect fit.
    ///
    /// With a margin, only an order that the margin rules out counts.
    pub mismatch: u64,
}

/// Groups arrival times into places: a report within `tolerance` of the first of a place ties with it.
pub fn order_from_times(times: &[(Vertex, Decimal)], tolerance: Decimal) -> Vec<Vec<Vertex>> {
    let mut places: Vec<(Decimal, Vec<Vertex>)> = Vec::new();
    for &(landmark, time) in times.iter().sorted_by_key(|(_, time)| time) {
        match places.last_mut() {
            Some((first, tie)) if time.saturating_sub(*first) <= tolerance => tie.push(landmark),
            _ => places.push((time, vec![landmark])),
        }
    }
    places.into_iter().map(|(_, tie)| tie).collect()
}

impl Readings<'_> {
    /// Every target, best fit first. A landmark left out of `order` has not reported yet: it comes after those that
    /// have, in an unknown order.
    pub fn locate(&self, order: &[Vec<Vertex>]) -> Result<Vec<Candidate>> {
        if self.problem.parameter != Parameter::Centroidal {
            return Err(Error::usage("an order of reporting locates with the parameter cd only"));
        }
        let places = self.places(order)?;
        // Each pair in which at least the first has reported, and how the two came.
        let observed = (0..places.len()).array_combinations().filter_map(|[a, b]| match (places[a], places[b]) {
            (None, None) => None,
            (Some(first), Some(second)) if first == second => Some((a, b, Equal)),
            (first, second) if first.unwrap_or(usize::MAX) < second.unwrap_or(usize::MAX) => Some((a, b, Less)),
            _ => Some((b, a, Less)),
        });
        let observed = observed.collect_vec();
        let reported = places.iter().positions(Option::is_some).collect_vec();
        let score = |vertex: Vertex| {
            let distances = self.raw(vertex);
            // A landmark out of reach cannot have reported, whatever the order says.
            let unheard = 2 * reported.iter().filter(|&&landmark| distances[landmark] == UNREACHABLE).count() as u64;
            let total = |penalty: &dyn Fn(Distance, Distance, Ordering) -> u64| {
                observed.iter().map(|&(a, b, seen)| penalty(distances[a], distances[b], seen)).sum::<u64>()
            };
            let plain =
                observed.iter().map(|&(a, b, seen)| steps_between(distances[a].cmp(&distances[b]), seen)).sum::<u64>();
            let strict = self.problem.margin.map(|margin| {
                total(&|a, b, seen| match (margin.surely_before(a, b), margin.surely_before(b, a)) {
                    (true, _) => steps_between(Less, seen),
                    (_, true) => steps_between(Greater, seen),
                    _ => 0,
                })
            });
            (strict.unwrap_or(plain) + unheard, plain, vertex)
        };
        Ok(self
            .problem
            .targets()
            .into_iter()
            .map(score)
            .sorted_unstable()
            .map(|(mismatch, _, vertex)| Candidate { vertex, mismatch })
            .collect())
    }

    /// For each landmark, its place in the order.
    fn places(&self, order: &[Vec<Vertex>]) -> Result<Vec<Option<usize>>> {
        if self.problem.vertex_set(order.concat())?.is_empty() {
            return Err(Error::usage("no landmark has reported"));
        }
        let mut places = vec![None; self.landmarks().len()];
        for (place, &vertex) in
            order.iter().enumerate().flat_map(|(place, tie)| tie.iter().map(move |vertex| (place, vertex)))
        {
            let fault = |cause: &str| Error::usage(format!("{} {cause}", quoted(self.problem.network().name(vertex))));
            let landmark =
                self.landmarks().binary_search(&vertex).map_err(|_| fault("reported, but is not a landmark"))?;
            if places[landmark].replace(place).is_some() {
                return Err(fault("reported twice"));
            }
        }
        Ok(places)
    }
}

fn steps_between(expected: Ordering, seen: Ordering) -> u64 {
    (expected as i8).abs_diff(seen as i8).into()
}
