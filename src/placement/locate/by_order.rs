//! How well each target fits an order of reporting: by the pairs of landmarks that came otherwise.

use itertools::Itertools;

use super::arrivals::{Arrivals, Objections};
use super::event::Heard;
use super::{DEAD, Fit};
use crate::graph::distances::UNREACHABLE;
use crate::problem::parameter::Margin;

/// The steps from one order to its opposite, by way of a tie.
const WRONG_ORDER: u64 = 2;
/// A target's steps against so many landmarks fit in 16 bits.
const AT_A_TIME: usize = 1 << 14;
pub(super) const MAX_LANDMARKS: usize = u16::MAX as usize;

/// For each landmark and target.
pub(super) struct ByOrder {
    /// The landmark's place in the target's ranking.
    places: Vec<Vec<u16>>,
    /// With a margin: the last place that need not come after it.
    last_in_doubt: Option<Vec<Vec<u16>>>,
}

impl ByOrder {
    pub fn new(arrivals: &Arrivals, margin: Option<Margin>) -> Self {
        let empty = || vec![Vec::with_capacity(arrivals.targets.len()); arrivals.rows.len()];
        let (mut places, mut last_in_doubt) = (empty(), margin.map(|_| empty()));
        for &target in &arrivals.targets {
            let times = arrivals.rows.iter().map(|row| row.get(target)).collect_vec();
            let distinct = times.iter().copied().sorted_unstable().dedup().collect_vec();
            for (landmark, &time) in times.iter().enumerate() {
                places[landmark].push(distinct.partition_point(|&sooner| sooner < time) as u16);
                if let (Some(margin), Some(last_in_doubt)) = (margin, &mut last_in_doubt) {
                    let in_doubt =
                        distinct.partition_point(|&later| time == UNREACHABLE || !margin.surely_before(time, later));
                    last_in_doubt[landmark].push(in_doubt as u16 - 1);
                }
            }
        }
        Self { places, last_in_doubt }
    }

    /// `failures` landmarks may be dead at no cost.
    pub fn fits(&self, arrivals: &Arrivals, heard: &Heard, objections: &Objections, failures: u32) -> Vec<Fit> {
        let count = arrivals.targets.len();
        let (mut exact, mut sure) = (vec![0; count], vec![0; count]);
        let reported = heard.reported().sorted_by(|a, b| a.1.total_cmp(&b.1)).collect_vec();
        for (at, &(landmark, place)) in reported.iter().enumerate() {
            let earlier = reported[..at].iter().map(|&(other, its_place)| (other, its_place == place)).collect_vec();
            self.add_steps(&earlier, landmark, &mut exact, &mut sure);
        }

        // Silent landmarks are taken to be late if some target fits that, and otherwise may be dead, at one step each.
        let Objections { impossible, overdue, .. } = objections;
        let is_explained =
            (0..count).any(|target| sure[target] == 0 && impossible[target] == 0 && overdue[target] == 0);
        let are_late = is_explained && failures == 0 && !arrivals.has_range;
        if are_late {
            let earlier = reported.iter().map(|&(landmark, _)| (landmark, false)).collect_vec();
            for landmark in heard.silent() {
                self.add_steps(&earlier, landmark, &mut exact, &mut sure);
            }
        }
        let fit = |target: usize| {
            let dead = if are_late { 0 } else { overdue[target].saturating_sub(failures) };
            let mismatch = sure[target] + u64::from(dead) + WRONG_ORDER * u64::from(impossible[target]);
            let impossible = if arrivals.has_range { impossible[target] } else { 0 };
            // Within a margin, each exchange of two landmarks makes a target less likely by about e.
            let score =
                (exact[target] - sure[target]) as f64 / WRONG_ORDER as f64 + DEAD * f64::from(overdue[target] - dead);
            Fit { grade: (impossible, mismatch), score, mismatch, misfit: None }
        };
        (0..count).map(fit).collect()
    }

    /// `earlier` has the landmarks that came before `landmark`, or with it where they are marked.
    fn add_steps(&self, earlier: &[(usize, bool)], landmark: usize, exact: &mut [u64], sure: &mut [u64]) {
        for some in earlier.chunks(AT_A_TIME) {
            let steps = self.steps(some, landmark, &self.places, true);
            let sure_steps = self.last_in_doubt.as_ref().map(|last| self.steps(some, landmark, last, false));
            for (totals, steps) in [(&mut *exact, &steps), (&mut *sure, sure_steps.as_ref().unwrap_or(&steps))] {
                for (total, &steps) in totals.iter_mut().zip(steps) {
                    *total += u64::from(steps);
                }
            }
        }
    }

    /// A landmark is expected before another if its `last` is below that one's place.
    fn steps(&self, earlier: &[(usize, bool)], landmark: usize, last: &[Vec<u16>], expects_ties: bool) -> Vec<u16> {
        let mut steps = vec![0; self.places[landmark].len()];
        for &(other, came_together) in earlier {
            // The steps where `other` is expected first, where neither is, and where `landmark` is.
            let [if_first, if_neither, if_second] =
                if came_together { [1, 0, 1] } else { [0, u16::from(expects_ties), 2] };
            let own = self.places[landmark].iter().zip(&last[landmark]);
            let others = self.places[other].iter().zip(&last[other]);
            for (steps, ((&place, &last), (&other_place, &other_last))) in steps.iter_mut().zip(own.zip(others)) {
                let unless_second = if other_last < place { if_first } else { if_neither };
                *steps += if last < other_place { if_second } else { unless_second };
            }
        }
        steps
    }
}
