//! From the first plan to a better one: choose the sample and the objective, and anneal on all threads.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::exact::{Exact, Reader};
use super::features::Model;
use super::improve::{Annealer, Objective, Rules, Scored, sort_for_buying};
use super::noisy::Noisy;
use super::sample::Sample;
use crate::base::error::StopReason;
use crate::base::limits::Deadline;
use crate::base::parallel::in_parallel;
use crate::graph::Vertex;
use crate::graph::distances::{Adjacency, UNREACHABLE};
use crate::placement::dispatch::Roads;
use crate::problem::{Cost, Problem};

/// The tables then take 240 MB at most. With noise, a move takes as long as the targets are many.
const MAX_TARGETS: usize = 8000;
const MAX_TARGETS_WITH_NOISE: usize = 4000;
const MAX_SITES: usize = 3500;
/// Few landmarks leave large classes, which take long and for which a sample does as well.
const TARGETS_PER_PAIR_OF_LANDMARKS: usize = 100;
const ENOUGH_TARGETS: usize = 2000;
const MIN_TARGETS: usize = 100;
/// The shares of the time that the tables may take, and that is kept for putting the plan in order.
const SHARE_FOR_TABLES: f64 = 0.35;
const SHARE_FOR_SORTING: f64 = 0.04;

pub(super) struct Search<'a> {
    pub problem: &'a Problem,
    pub roads: &'a Roads,
    pub budget: Cost,
    /// So many landmarks at the start of the set stay.
    pub fixed: usize,
    pub is_noisy: bool,
    pub is_patient: bool,
    pub threads: usize,
    pub seed: u64,
    pub deadline: &'a Deadline,
    /// When it must be done, by the deadline's clock.
    pub until: Duration,
}

impl Search<'_> {
    /// The set comes back in the order to buy, as far as there was time for that.
    pub fn improved(&self, start: &[Vertex]) -> Result<Vec<Vertex>, StopReason> {
        let problem = self.problem;
        let times = Adjacency::outgoing(problem.travel());
        let measured = Instant::now();
        let row = times.row(start[0]);
        let one_search = measured.elapsed();
        let (targets, sites) = self.sample_of(start, one_search);
        let until = self.until;
        let go_on = &|| self.go_on_until(until);
        let set = if self.is_noisy {
            let finite = (0..times.vertex_count()).map(|vertex| row.get(vertex)).filter(|&time| time != UNREACHABLE);
            let longest_edge = problem.travel().edges.iter().map(|edge| edge.length);
            let model = Model::of(problem, finite.chain(longest_edge).max().unwrap_or(0).max(1) as f64);
            let sample =
                Sample::new(problem, self.roads, [&targets, &sites], |times| model.read(times), self.threads, go_on)?;
            self.anneal(&sample, || Noisy { sample: &sample, model }, &sites, start.len())
        } else {
            let reader = Reader::of(problem);
            let sample =
                Sample::new(problem, self.roads, [&targets, &sites], |times| reader.read(times), self.threads, go_on)?;
            self.anneal(&sample, || Exact::new(&sample, reader), &sites, start.len())
        };
        Ok(set.into_iter().map(|site| sites[site]).collect())
    }

    fn go_on_until(&self, until: Duration) -> Result<(), StopReason> {
        self.deadline.check()?;
        if self.deadline.elapsed() < until { Ok(()) } else { Err(StopReason::TimeLimit) }
    }

    /// The targets, with near ones together, and the sites, which begin with `start`.
    fn sample_of(&self, start: &[Vertex], one_search: Duration) -> (Vec<Vertex>, Vec<Vertex>) {
        let (problem, network) = (self.problem, self.problem.network());
        let is_in_start = network.mask(start);
        let mut others = problem.sites().into_iter().filter(|&site| !is_in_start[site]).collect_vec();
        others.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(self.seed));
        others.truncate(MAX_SITES);
        let sites = [start, &others].concat();

        let time = self.until.saturating_sub(self.deadline.elapsed()).mul_f64(SHARE_FOR_TABLES);
        // A target takes a search or two, and the ranking of the sites.
        let in_time = (self.threads as f64 * time.div_duration_f64(2 * one_search)) as usize;
        let mut count = if self.is_noisy { MAX_TARGETS_WITH_NOISE } else { MAX_TARGETS };
        count = count
            .min((TARGETS_PER_PAIR_OF_LANDMARKS * start.len().pow(2)).max(ENOUGH_TARGETS))
            .min(in_time.max(MIN_TARGETS));
        let bytes = |count: usize| count * (size_of::<u16>() * count + size_of::<u32>() * sites.len());
        while count > MIN_TARGETS && !self.deadline.has_room(2 * bytes(count) as u64) {
            count /= 2;
        }
        let is_target = network.mask(&problem.targets());
        let all = self.roads.both_ways.walk_order().into_iter().filter(|&vertex| is_target[vertex]).collect_vec();
        let count = count.min(all.len());
        ((0..count).map(|number| all[number * all.len() / count]).collect(), sites)
    }

    fn anneal<T: Sync, O: Objective>(
        &self,
        sample: &Sample<T>,
        objective: impl Fn() -> O + Sync,
        sites: &[Vertex],
        size: usize,
    ) -> Vec<usize> {
        let prices = sites.iter().map(|&site| self.problem.cost_in_units(site)).collect();
        let rules = &Rules { prices, budget: self.budget, fixed: self.fixed, is_patient: self.is_patient };
        let best = Mutex::new(Scored { set: (0..size).collect(), cost: f64::INFINITY });
        let until = self.until.mul_f64(1.0 - SHARE_FOR_SORTING);
        in_parallel(&mut vec![(); self.threads], 0..self.threads, |(), thread| {
            let random = Xoshiro256PlusPlus::seed_from_u64(self.seed.rotate_left(32) ^ thread as u64);
            let mut annealer = Annealer { objective: objective(), sample, rules, best: &best, random };
            // A stop only ends the work, and leaves the best set.
            _ = annealer
                .run(|| until.saturating_sub(self.deadline.elapsed()).as_secs_f64(), &|| self.go_on_until(until));
        });
        let mut set = best.into_inner().unwrap_or_else(PoisonError::into_inner).set;
        _ = sort_for_buying(&mut objective(), &mut set, rules, &|| self.deadline.check_with_grace());
        set
    }
}
