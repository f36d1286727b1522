//! The errors that a plan is reported with. They come from the whole network, and share no code with the objectives.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::base::error::{Result, StopReason};
use crate::base::parallel::in_parallel;
use crate::graph::Vertex;
use crate::placement::dispatch::Roads;
use crate::placement::errors::{Errors, IdealErrors};
use crate::placement::evaluate::Conditions;
use crate::placement::locate::Locator;
use crate::problem::Problem;
use crate::problem::verify::{GoOn, Verifier};

/// Simulating a plan takes about so many nanoseconds, within these numbers of events.
const WORK: usize = 600_000_000;
const MIN_EVENTS: usize = 200;
const MAX_EVENTS: usize = 4000;
const MIN_EVENTS_IN_CURVE: usize = 20;

pub(super) struct PlanScore<'a> {
    pub problem: &'a Problem,
    /// The problem in ideal conditions.
    pub ideal: &'a Problem,
    pub roads: &'a Roads,
    pub conditions: Option<Conditions>,
    pub threads: usize,
}

#[derive(Clone)]
pub(super) struct Judged {
    pub errors: Errors,
    pub silent: Vec<Vertex>,
    /// If the errors come from simulated events.
    pub events: Option<usize>,
}

impl PlanScore<'_> {
    pub fn judge(&self, set: &[Vertex], go_on: GoOn) -> Result<Judged> {
        let Some(conditions) = &self.conditions else {
            let (errors, silent) = IdealErrors::new(self.ideal, self.roads).of(set, go_on)?;
            return Ok(Judged { errors: Errors::of(errors), silent, events: None });
        };
        let silent =
            Verifier::new(self.ideal).failures(&set.iter().copied().sorted_unstable().collect_vec(), go_on)?.silent;
        let errors = self.simulate(conditions, set, self.events(set.len()), self.threads, go_on)?;
        if errors.is_empty() {
            go_on()?;
        }
        Ok(Judged { events: Some(errors.len()), errors: Errors::of(errors), silent })
    }

    /// The mean error with exact times. Noise can beat it only on a tiny network, by how large it is.
    pub fn with_all_sites(&self, go_on: GoOn) -> Result<f64, StopReason> {
        Ok(Errors::of(IdealErrors::new(self.ideal, self.roads).of(&self.ideal.sites(), go_on)?.0).mean)
    }

    /// The mean errors of the first landmark, the first two, and so on to all but one. A stop leaves the later ones out.
    ///
    /// With noise, each gets its share of `time`, and as many events as that allows.
    pub fn curve(&self, set: &[Vertex], time: Duration, go_on: GoOn) -> Vec<Option<f64>> {
        let mut workers = (0..self.threads).map(|_| IdealErrors::new(self.ideal, self.roads)).collect_vec();
        let share = time.mul_f64(self.threads.min(set.len()) as f64 / (set.len() + self.threads) as f64);
        in_parallel(&mut workers, 1..set.len(), |ideal, count| {
            go_on().ok()?;
            let Some(conditions) = &self.conditions else {
                return Some(Errors::of(ideal.of(&set[..count], go_on).ok()?.0).mean);
            };
            let (started, done) = (Instant::now(), AtomicUsize::new(0));
            let in_its_share = || {
                let has_enough = done.fetch_add(1, Relaxed) >= count + MIN_EVENTS_IN_CURVE && started.elapsed() > share;
                if has_enough { Err(StopReason::TimeLimit) } else { go_on() }
            };
            let errors = self.simulate(conditions, &set[..count], self.events(set.len()), 1, &in_its_share).ok()?;
            (errors.len() >= MIN_EVENTS_IN_CURVE).then(|| Errors::of(errors).mean)
        })
    }

    fn events(&self, landmarks: usize) -> usize {
        (WORK / Conditions::work_per_event(self.problem, landmarks)).clamp(MIN_EVENTS, MAX_EVENTS)
    }

    /// The targets take turns as sources, which leaves less to chance. A stop leaves fewer errors.
    fn simulate(
        &self,
        conditions: &Conditions,
        set: &[Vertex],
        events: usize,
        threads: usize,
        go_on: GoOn,
    ) -> Result<Vec<f64>> {
        let locator = Locator::of_just(self.problem, set.iter().copied().sorted_unstable().collect(), go_on)?;
        let mut targets = (0..locator.arrivals.targets.len()).collect_vec();
        targets.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(0));
        let sources = targets.into_iter().cycle().take(events).collect_vec();
        Ok(conditions.simulate(&locator, sources, threads, go_on).iter().map(|outcome| outcome.error).collect())
    }
}
