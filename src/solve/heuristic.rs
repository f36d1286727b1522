//! A solution from a heuristic: its set, and the bounds that need no solving.

use super::conclusion::{Question, Status};
use super::first_bound::first_bound;
use super::solution::{Evidence, Solution};
use super::verified::Verified;
use crate::backend::heuristic::greedy;
use crate::base::error::{Error, Result, StopReason};
use crate::base::limits::{Deadline, Limits};
use crate::graph::Vertex;
use crate::instance::{Instance, Reductions, Site};
use crate::problem::Problem;
use crate::problem::verify::verify;

/// The greedy is run again from up to so many first sites, while targets times sites times runs stay below the work.
const MOST_RESTARTS: usize = 12;
const RESTART_WORK: usize = 500_000;

/// `find` gets an instance of `relaxed`, which asks no more than the problem does.
///
/// If its set does not locate, the status is `Unknown`, and the solution has the set with what it confuses.
pub(crate) fn by_heuristic(
    problem: &Problem,
    relaxed: &Problem,
    name: &str,
    limits: &Limits,
    find: impl FnOnce(&mut Instance, &Deadline) -> Result<Vec<Vertex>>,
) -> Result<Solution> {
    let deadline = Deadline::start(limits);
    let mut evidence = Evidence::new(problem, Question::minimum(problem));
    let mut attempt = None;
    let mut stop_reason = None;
    match Instance::new(relaxed, &deadline) {
        Err(reason) => stop_reason = Some(reason),
        Ok(instance) if !instance.is_feasible => evidence.add_infeasible(&instance),
        Ok(mut instance) => {
            match find(&mut instance, &deadline) {
                Err(Error::Stopped(reason)) => _ = deadline.stop(reason),
                set => match Verified::if_locating(verify(problem, &set?)?) {
                    Ok(verified) => evidence.best = Some(verified),
                    Err(verdict) => attempt = Some(verdict),
                },
            }
            stop_reason = deadline.reason();
            reduce_once(&mut instance, &deadline);
            evidence.add_own_bound(relaxed.amount(first_bound(relaxed, &instance, &[])));
        }
    }
    let mut solution = evidence.into_solution(name, deadline.elapsed())?;
    if solution.status != Status::Optimal {
        solution.stop_reason = stop_reason;
    }
    if let Some(verdict) = attempt {
        solution.landmarks = Some(verdict.landmarks);
        solution.confused = verdict.confused;
        solution.silent = verdict.silent;
    }
    Ok(solution)
}

fn reduce_once(instance: &mut Instance, deadline: &Deadline) {
    if instance.clauses.is_empty() {
        instance.reduce(Reductions::ALL, deadline);
    }
}

/// The best of a few runs from different first sites: as many as a small graph can afford.
pub(crate) fn best_greedy(instance: &mut Instance, deadline: &Deadline) -> Result<Vec<Vertex>, StopReason> {
    reduce_once(instance, deadline);
    let count = instance.site_count();
    let restarts = (RESTART_WORK / (count * instance.targets.len()).max(1)).min(MOST_RESTARTS);
    let firsts = (0..count).step_by(count.div_ceil(MOST_RESTARTS)).take(restarts);
    let run_from = |first: Option<Site>| {
        greedy::complete(instance, first.as_slice(), greedy::THOROUGH, || deadline.check_with_grace().is_ok())
    };
    let sets = [None].into_iter().chain(firsts.map(Some)).map_while(run_from);
    let best = sets.min_by_key(|set| instance.cost(set)).ok_or_else(|| deadline.stop(StopReason::TimeLimit))?;
    Ok(instance.vertices(&best))
}
