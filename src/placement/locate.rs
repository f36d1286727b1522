//! From an order of reporting back to the vertex.

use std::cmp::Ordering::{self, Greater, Less};

use itertools::Itertools;
use rust_decimal::Decimal;

use crate::base::error::{Error, Result};
use crate::base::wording::quoted;
use crate::graph::Vertex;
use crate::graph::distances::{Distance, UNREACHABLE};
use crate::problem::Parameter;
use crate::problem::parameter::Margin;
use crate::problem::verify::Readings;

/// The steps from one order to its opposite, by way of a tie.
const WRONG_ORDER: u64 = 2;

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
        let observed = observed_pairs(&places);
        let reported = places.iter().positions(Option::is_some).collect_vec();
        let mut fits = Vec::new();
        for vertex in self.problem.targets() {
            let distances = self.raw(vertex);
            let exact: u64 =
                observed.iter().map(|&(a, b, seen)| steps_between(distances[a].cmp(&distances[b]), seen)).sum();
            let mismatch = match self.problem.margin {
                Some(margin) => {
                    let steps = |&(a, b, seen): &Observed| {
                        Some(steps_between(sure_order(margin, distances[a], distances[b])?, seen))
                    };
                    observed.iter().filter_map(steps).sum()
                }
                None => exact,
            };
            // A landmark out of reach cannot have reported, whatever the order says.
            let unheard = reported.iter().filter(|&&landmark| distances[landmark] == UNREACHABLE).count() as u64;
            fits.push((mismatch + WRONG_ORDER * unheard, exact, vertex));
        }
        fits.sort_unstable();
        Ok(fits.into_iter().map(|(mismatch, _, vertex)| Candidate { vertex, mismatch }).collect())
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

/// Two landmarks, and how the first came compared with the second.
type Observed = (usize, usize, Ordering);

/// Each two landmarks of which at least the first has reported.
fn observed_pairs(places: &[Option<usize>]) -> Vec<Observed> {
    let mut observed = Vec::new();
    for [a, b] in (0..places.len()).array_combinations() {
        match (places[a], places[b]) {
            (None, None) => {}
            (Some(_), None) => observed.push((a, b, Less)),
            (None, Some(_)) => observed.push((b, a, Less)),
            (Some(first), Some(second)) => observed.push((a, b, first.cmp(&second))),
        }
    }
    observed
}

/// `None` if the margin allows either order.
fn sure_order(margin: Margin, a: Distance, b: Distance) -> Option<Ordering> {
    if margin.surely_before(a, b) { Some(Less) } else { margin.surely_before(b, a).then_some(Greater) }
}

fn steps_between(expected: Ordering, seen: Ordering) -> u64 {
    (expected as i8).abs_diff(seen as i8).into()
}
