//! microlp. It cannot be interrupted, but it can go on where a time limit ended it, so it works in slices.

use std::time::Duration;

use itertools::Itertools;
use microlp::{ComparisonOp, OptimizationDirection, Problem, Solution, SolveOptions, SolveOutcome, Variable};

use super::{Outcome, Program};
use crate::backend::Task;
use crate::base::error::{Error, Result};

const SLICE: Duration = Duration::from_millis(100);

pub(crate) fn solve(program: &Program, task: &Task) -> Result<Outcome> {
    let mut model = Problem::new(OptimizationDirection::Minimize);
    let mut columns: Vec<Variable> = Vec::new();
    for column in program.columns() {
        columns.push(if column.is_whole { model.add_binary_var(column.cost) } else { model.add_var(0.0, (0.0, 1.0)) });
    }
    for row in program.rows() {
        let terms = row.terms.into_iter().map(|(column, coefficient)| (columns[column], coefficient));
        model.add_constraint(terms, ComparisonOp::Ge, row.least);
    }
    let set_of = |solution: &Solution| {
        columns[..task.site_count()].iter().positions(|&site| solution.var_value(site) > 0.5).collect()
    };
    match in_slices(&model, task) {
        Ok(SolveOutcome::Solution(solution)) if solution.status() == microlp::SolutionStatus::Optimal => {
            Ok(Outcome::Optimal(set_of(&solution)))
        }
        Ok(outcome) => Ok(Outcome::Stopped(outcome.solution().map(set_of))),
        Err(microlp::Error::Infeasible) => Ok(Outcome::Infeasible),
        Err(error) => Err(Error::Solver(format!("microlp failed: {error}"))),
    }
}

fn in_slices(model: &Problem, task: &Task) -> Result<SolveOutcome, microlp::Error> {
    let mut options = SolveOptions::default();
    options.mip_gap = 0.0;
    options.time_limit = Some(SLICE);
    let mut outcome = model.solve_with(options)?;
    while outcome.termination_reason() == microlp::TerminationReason::TimeLimit && !task.should_stop() {
        outcome = outcome.resume()?;
    }
    Ok(outcome)
}
