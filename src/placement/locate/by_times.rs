//! How well each target fits the times of an event, whose start is not known.
//!
//! Targets that fit within the stated noise come first. Beyond that they go by their likelihood, in which a long way
//! counts for less, since its time is less sure. The size of the noise is taken from the times themselves.

use itertools::{Itertools, izip};

use super::arrivals::{Arrivals, Objections};
use super::event::Heard;
use super::{DEAD, Fit};

/// Even next to a landmark, a time is as unsure as one of this share of the target's mean time.
const MIN_SHARE: f64 = 0.05;
/// Times that differ by less than this share of the longest are equal but for rounding.
const ROUNDING: f64 = 1e-11;
/// The stated noise counts for as much as so many reports.
const REPORTS_WORTH: f64 = 4.0;
/// Noise that is even between two bounds has a third of the square of either as its variance.
const EVEN: f64 = 3.0;

pub(super) struct ByTimes {
    /// For each landmark and target: one over the variance, and the logarithm of the deviation.
    weights: Vec<Vec<f64>>,
    logarithms: Vec<Vec<f32>>,
    rounding: f64,
    ticks_per_unit: f64,
    /// As with `md`.
    knows_start: bool,
}

/// For each target, over the landmarks that have reported. A residue is a time less the expected one.
struct Sums {
    residues: Vec<f64>,
    squares: Vec<f64>,
    weights: Vec<f64>,
    weighted_residues: Vec<f64>,
    weighted_squares: Vec<f64>,
    logarithms: Vec<f32>,
    /// The event's start lies between these, if all times are within the noise.
    earliest: Vec<f64>,
    latest: Vec<f64>,
}

impl ByTimes {
    pub fn new(arrivals: &Arrivals, ticks_per_unit: f64, knows_start: bool) -> Self {
        let finite = |target: usize| arrivals.times.iter().map(move |row| row[target]).filter(|time| time.is_finite());
        let mean = |target: usize| finite(target).sum::<f64>() / finite(target).count().max(1) as f64;
        let means = (0..arrivals.targets.len()).map(mean).collect_vec();
        let longest = (0..means.len()).flat_map(finite).fold(1.0, f64::max);
        let noise = arrivals.noise;
        let weight = |(&time, &mean): (&f64, &f64)| {
            let time = time.hypot(MIN_SHARE * mean).max(ROUNDING * longest);
            if noise.is_none() { time.powi(-2) } else { EVEN / (noise.fraction * time).hypot(noise.clock).powi(2) }
        };
        let weights = arrivals.times.iter().map(|row| row.iter().zip(&means).map(weight).collect_vec()).collect_vec();
        let logarithm = |&weight: &f64| if weight > 0.0 { (-0.5 * weight.ln()) as f32 } else { 0.0 };
        let logarithms = weights.iter().map(|row| row.iter().map(logarithm).collect()).collect();
        Self { weights, logarithms, rounding: ROUNDING * longest, ticks_per_unit, knows_start }
    }

    /// `failures` landmarks may be dead at no cost.
    pub fn fits(&self, arrivals: &Arrivals, heard: &Heard, objections: &Objections, failures: u32) -> Vec<Fit> {
        let sums = self.sums(arrivals, heard);
        let reports = heard.reported().count() as f64;
        let freedom = if self.knows_start { reports } else { (reports - 1.0).max(0.0) };
        let fit = |target: usize| {
            let impossible = objections.impossible[target];
            let dead = objections.overdue[target].saturating_sub(failures);
            let is_within = sums.earliest[target] <= sums.latest[target];
            let mut squares = sums.squares[target];
            let mut weighted_squares = sums.weighted_squares[target];
            // Up to a constant, the negative logarithms of the likelihood: by the weights, and with all weights equal.
            let (mut weighted, mut plain) = (f64::from(sums.logarithms[target]), 0.0);
            if !self.knows_start && sums.weights[target] > 0.0 {
                squares -= sums.residues[target].powi(2) / reports;
                weighted_squares -= sums.weighted_residues[target].powi(2) / sums.weights[target];
                weighted += 0.5 * sums.weights[target].ln();
                plain += 0.5 * reports.ln();
            }
            let misfit = (squares.max(0.0) / reports.max(1.0)).sqrt() / self.ticks_per_unit;
            let squares = squares.max(self.rounding.powi(2));
            let weighted_squares = weighted_squares.max(ROUNDING.powi(2));
            let unlikeliness = if !arrivals.noise.is_none() {
                weighted + 0.5 * (freedom + REPORTS_WORTH) * (REPORTS_WORTH + weighted_squares).ln()
            } else if is_within {
                0.0
            } else {
                f64::min(weighted + 0.5 * freedom * weighted_squares.ln(), plain + 0.5 * freedom * squares.ln())
            };
            let is_exact = is_within && arrivals.noise.is_none() && heard.tolerance == 0.0;
            Fit {
                grade: (impossible, if is_within { dead.into() } else { u64::MAX }),
                score: unlikeliness + DEAD * f64::from(objections.overdue[target]),
                mismatch: u64::from(impossible) + u64::from(dead) + u64::from(!is_within),
                misfit: Some(if is_exact { 0.0 } else { misfit }),
            }
        };
        (0..arrivals.targets.len()).map(fit).collect()
    }

    fn sums(&self, arrivals: &Arrivals, heard: &Heard) -> Sums {
        let all = |value: f64| vec![value; arrivals.targets.len()];
        let start = if self.knows_start { 0.0 } else { f64::INFINITY };
        let mut sums = Sums {
            residues: all(0.0),
            squares: all(0.0),
            weights: all(0.0),
            weighted_residues: all(0.0),
            weighted_squares: all(0.0),
            logarithms: vec![0.0; arrivals.targets.len()],
            earliest: all(-start),
            latest: all(start),
        };
        let slack = self.rounding + heard.tolerance / 2.0;
        for (landmark, seen) in heard.reported() {
            // A landmark that cannot hear the target counts against it elsewhere.
            let times = || arrivals.times[landmark].iter().map(|&time| if time < f64::INFINITY { time } else { 0.0 });
            for (time, residues, squares) in izip!(times(), &mut sums.residues, &mut sums.squares) {
                *residues += seen - time;
                *squares += (seen - time) * (seen - time);
            }
            let weighted = izip!(&mut sums.weights, &mut sums.weighted_residues, &mut sums.weighted_squares);
            for (time, weight, (weights, residues, squares)) in izip!(times(), &self.weights[landmark], weighted) {
                *weights += weight;
                *residues += weight * (seen - time);
                *squares += weight * (seen - time) * (seen - time);
            }
            for (sum, logarithm) in sums.logarithms.iter_mut().zip(&self.logarithms[landmark]) {
                *sum += logarithm;
            }
            for (time, earliest, latest) in izip!(times(), &mut sums.earliest, &mut sums.latest) {
                let doubt = arrivals.noise.at(time) + slack;
                let (low, high) = (seen - time - doubt, seen - time + doubt);
                *earliest = if low > *earliest { low } else { *earliest };
                *latest = if high < *latest { high } else { *latest };
            }
        }
        sums
    }
}
