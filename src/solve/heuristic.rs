//! A solution from a heuristic: its set, and the bounds that need no solving.

use std::sync::Arc;
use std::time::Duration;

use super::conclusion::{Question, Status};
use super::first::{find_first_set, first_bound};
use super::solution::{Evidence, Solution};
use crate::problem::verify::Verified;

use crate::backend::heuristic::greedy;
use crate::base::error::{Result, StopReason};
use crate::base::limits::{Deadline, Limits, unless_stopped};
use crate::graph::Vertex;
use crate::instance::{Instance, Reductions, Site};
use crate::problem::Problem;
use crate::problem::verify::{Verdict, verify_in_time};

/// The greedy is run again from up to so many first sites, while targets times sites times runs stay below the work.
const MAX_RESTARTS: usize = 12;
const RESTART_WORK: usize = 500_000;

/// A heuristic at work.
pub(crate) struct Heuristic<'a> {
    evidence: Evidence<'a>,
    deadline: Arc<Deadline>,
    /// A set that does not locate, with what it confuses.
    attempt: Option<Verdict>,
    stop_reason: Option<StopReason>,
}

impl<'a> Heuristic<'a> {
    pub fn start(problem: &'a Problem, limits: &Limits) -> Self {
        let evidence = Evidence::new(problem, Question::minimum(problem));
        Self { evidence, deadline: Arc::new(Deadline::start(limits)), attempt: None, stop_reason: None }
    }

    /// `find` gets an instance of `relaxed`, which asks no more than the problem does.
    pub fn on_table(
        &mut self,
        relaxed: &Problem,
        find: impl FnOnce(&mut Instance) -> Result<Vec<Vertex>>,
    ) -> Result<()> {
        let Self { evidence, deadline, .. } = self;
        let Some(mut instance) = unless_stopped(Instance::with_table(relaxed, deadline), deadline)? else {
            self.stop_reason = deadline.reason();
            return Ok(());
        };
        if instance.is_infeasible() {
            evidence.add_infeasible(&instance);
            return Ok(());
        }
        let verdict = find(&mut instance).and_then(|set| verify_in_time(evidence.problem, &set, deadline));
        let verdict = unless_stopped(verdict, deadline)?;
        self.stop_reason = deadline.reason();
        reduce_once(&mut instance);
        evidence.add_own_bound(relaxed.amount(first_bound(&instance, &[])));
        self.take(verdict);
        Ok(())
    }

    /// If a limit has left it without any set, it takes this one, locating or not.
    pub fn fall_back_on(&mut self, set: impl FnOnce() -> Vec<Vertex>) -> Result<()> {
        if self.was_stopped() && self.attempt.is_none() && self.evidence.best.is_none() {
            let grace = Deadline::start(&Limits::default().with_time(Duration::ZERO));
            let verdict = unless_stopped(verify_in_time(self.evidence.problem, &set(), &grace), &grace)?;
            self.take(verdict);
        }
        Ok(())
    }

    fn take(&mut self, verdict: Option<Verdict>) {
        match verdict.map(Verified::if_locating) {
            Some(Ok(verified)) => self.evidence.offer(verified),
            Some(Err(verdict)) => self.attempt = Some(verdict),
            None => {}
        }
    }

    pub fn was_stopped(&self) -> bool {
        self.stop_reason.is_some()
    }

    pub fn fall_back_on_all_sites(&mut self) -> Result<()> {
        unless_stopped(find_first_set(&mut self.evidence, &self.deadline), &self.deadline)?;
        self.stop_reason = self.deadline.reason();
        Ok(())
    }

    /// If its set does not locate, the status is `Unknown`, and the solution has the set with what it confuses.
    pub fn into_solution(self, name: &str) -> Result<Solution> {
        let mut solution = self.evidence.into_solution(name, self.deadline.elapsed())?;
        if solution.status != Status::Optimal {
            solution.stop_reason = self.stop_reason;
        }
        if let Some(verdict) = self.attempt.filter(|_| solution.landmarks.is_none()) {
            solution.landmarks = Some(verdict.landmarks);
            solution.confused = verdict.confused;
            solution.silent = verdict.silent;
        }
        Ok(solution)
    }
}

pub(crate) fn reduce_once(instance: &mut Instance) {
    if instance.clauses.is_empty() {
        instance.reduce(Reductions::ALL);
    }
}

/// The best of a few runs from different first sites: as many as a small graph can afford.
pub(crate) fn best_greedy(instance: &Instance) -> Option<Vec<Site>> {
    let count = instance.site_count();
    let restarts = (RESTART_WORK / (count * instance.targets.len()).max(1)).min(MAX_RESTARTS);
    let firsts = (0..count).step_by(count.div_ceil(MAX_RESTARTS)).take(restarts);
    let run_from = |first: Option<Site>| {
        greedy::complete(instance, first.as_slice(), greedy::THOROUGH, || instance.deadline.check_with_grace().is_ok())
    };
    let sets = [None].into_iter().chain(firsts.map(Some)).map_while(run_from);
    sets.min_by_key(|set| instance.cost(set))
}
