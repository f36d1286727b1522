//! MILP solvers, on a model that grows as its optima turn out not to locate.
//!
//! They work in floating point, so the conclusion weighs each bound that they claim.

#[cfg(feature = "highs")]
pub(crate) mod highs;
pub(crate) mod microlp;
mod program;

use std::time::Duration;

use super::heuristic::repair;
use super::restrict::{break_symmetry, confine_to_cubes};
use super::{Backend, Task};
use crate::base::error::{Error, Result};
use crate::encoding::Encoding;
use crate::encoding::lazy::LazyModel;
use crate::encoding::sink::Clauses;
use crate::instance::Site;
use program::Program;

pub(crate) enum Outcome {
    Optimal(Vec<Site>),
    Infeasible,
    /// With the best set so far.
    Stopped(Option<Vec<Site>>),
}

/// Solves one program. It may raise the task's lower bound on the way.
type Solver = fn(&Program, &Task) -> Result<Outcome>;

/// Symmetry rows slow an easy model down, so they wait for this many rounds.
const ROUNDS_BEFORE_SYMMETRY: usize = 2;

pub(crate) struct Milp {
    name: &'static str,
    solver: Solver,
    rows: Clauses,
    model: LazyModel,
    rounds: usize,
}

impl Milp {
    pub fn new(task: &Task, name: &'static str, solver: Solver, encoding: Encoding) -> Self {
        let mut rows = Clauses::new(task.site_count());
        let model = LazyModel::start(task.instance(), encoding, &mut rows);
        confine_to_cubes(task, &mut rows);
        Self { name, solver, rows, model, rounds: 0 }
    }

    /// HiGHS, on clauses that are known to matter. The instance's own may be far more.
    #[cfg(feature = "highs")]
    pub fn on_clauses(task: &Task, clauses: impl Iterator<Item = Vec<Site>>) -> Self {
        use crate::encoding::sink::{Sink, landmarks};
        let mut rows = Clauses::new(task.site_count());
        let model = LazyModel::bare(task.instance(), Encoding::Chains, &mut rows);
        for clause in clauses {
            rows.clause(&landmarks(&clause));
        }
        confine_to_cubes(task, &mut rows);
        Self { name: "highs", solver: highs::solve, rows, model, rounds: 0 }
    }
}

impl Backend for Milp {
    fn name(&self) -> &str {
        self.name
    }

    fn advance(&mut self, task: &Task, _effort: Duration) -> Result<()> {
        let instance = task.instance();
        let cutoff = task.cutoff();
        task.bounds().findings().has_milp = true;
        if self.rounds == ROUNDS_BEFORE_SYMMETRY {
            break_symmetry(task, &mut self.rows);
        }
        self.rounds += 1;
        let outcome = match Program::new(&self.rows, task, cutoff)? {
            Some(program) => (self.solver)(&program, task)?,
            None => Outcome::Infeasible,
        };
        match outcome {
            Outcome::Infeasible => task.raise_lower_bound(cutoff),
            Outcome::Stopped(_) if !task.should_stop() => {
                return Err(Error::Solver(format!("{} gave up on the model", self.name)));
            }
            Outcome::Stopped(Some(set)) => _ = task.offer(&set),
            Outcome::Stopped(None) => {}
            Outcome::Optimal(set) => {
                // The model asks less than the problem does, so its optimum is a lower bound.
                let set = instance.with_fixed(&set);
                task.raise_lower_bound(instance.cost(&set).min(cutoff));
                let confused = task.try_set(&set)?;
                if !confused.is_empty() {
                    self.model.refine(instance, &set, &confused, &mut self.rows, || !task.should_stop());
                    repair(task, &set);
                }
            }
        }
        Ok(())
    }
}
