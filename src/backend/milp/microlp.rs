//! microlp. It can be given a time limit, but not interrupted.

use good_lp::{ResolutionError, Solution, SolutionStatus, SolverModel, WithTimeLimit};
use itertools::Itertools;

use super::{Outcome, Program};
use crate::backend::Task;
use crate::base::error::{Error, Result};

pub(crate) fn solve(program: Program, task: &Task) -> Result<Outcome> {
    let mut model = program.objective.using(good_lp::microlp).with_all(program.constraints);
    if let Some(left) = task.deadline().time_left() {
        model = model.with_time_limit(left.as_secs_f64());
    }
    match model.solve() {
        Ok(solution) => {
            let set = program.sites.iter().positions(|&site| solution.value(site) > 0.5).collect();
            Ok(if matches!(solution.status(), SolutionStatus::Optimal) {
                Outcome::Optimal(set)
            } else {
                Outcome::Stopped(Some(set))
            })
        }
        Err(ResolutionError::Infeasible) => Ok(Outcome::Infeasible),
        Err(_) if task.should_stop() => Ok(Outcome::Stopped(None)),
        Err(error) => Err(Error::Solver(format!("microlp failed: {error}"))),
    }
}
