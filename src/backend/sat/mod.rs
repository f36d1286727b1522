//! SAT solvers, driven to the optimum by unsatisfiable cores.

pub(crate) mod cadical;
mod core_guided;
pub(crate) mod objective;
pub(crate) mod oll;
pub(crate) mod varisat;

pub(crate) use core_guided::CoreGuided;

use crate::base::error::Error;
use crate::encoding::export::ModelSize;
use crate::encoding::sink::{Literal, Sink};

pub(crate) enum Outcome {
    Satisfiable,
    /// These assumptions cannot all hold.
    Core(Vec<Literal>),
    Unknown,
}

/// An incremental SAT solver whose first variables are the sites.
pub(crate) trait Oracle: Sink {
    const NAME: &str;

    /// May give up after that many conflicts, and does when the task stops.
    fn solve(&mut self, assumptions: &[Literal], conflicts: u64) -> Outcome;

    /// The value in the model just found.
    fn is_true(&mut self, variable: Literal) -> bool;

    /// About how many nanoseconds it has worked, by counting.
    fn work(&mut self) -> u64;

    fn size(&self) -> ModelSize;

    /// Adds a clause that follows from the others.
    fn learn(&mut self, clause: &[Literal]) {
        self.clause(clause);
    }

    /// Whether `solve` heeds its limit on conflicts.
    fn can_give_up(&self) -> bool {
        true
    }
}

/// For a solver that says so of clauses that all sites together meet.
pub(crate) fn found_no_model<O: Oracle>() -> Error {
    Error::Solver(format!("{} found no model of clauses that have one; please report this", O::NAME))
}
