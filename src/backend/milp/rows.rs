//! Clauses as the rows of a good_lp model.

use good_lp::{Constraint, Expression, ProblemVariables, Variable, variable, variable::UnsolvedProblem};

use crate::backend::Task;
use crate::base::error::Result;
use crate::encoding::export::ModelSize;
use crate::encoding::sink::{Clauses, Literal, as_row};
use crate::problem::Cost;

/// A solver's copies of a term take about this many bytes.
const BYTES_PER_TERM: u64 = 150;

pub(super) type Rows = Clauses;

pub(crate) struct Program {
    pub objective: UnsolvedProblem,
    pub constraints: Vec<Constraint>,
    /// These are the first columns.
    pub sites: Vec<Variable>,
    /// The program allows only costs below this.
    #[cfg_attr(not(feature = "highs"), expect(dead_code, reason = "only HiGHS reports bounds on the way"))]
    pub cutoff: Cost,
}

impl Rows {
    /// The least cost below `cutoff`. `None` if a clause is empty, which not every solver takes.
    pub(super) fn program(&self, task: &Task, cutoff: Cost) -> Result<Option<Program>> {
        if cutoff == 0 || self.list.iter().any(Vec::is_empty) {
            return Ok(None);
        }
        let mut size = ModelSize::of_sites(self.variables as usize);
        self.list.iter().for_each(|clause| size.add_clause(clause));
        task.note_model_size(size);
        task.deadline().reserve(size.literals * BYTES_PER_TERM)?;
        let mut variables = ProblemVariables::new();
        let sites = variables.add_vector(variable().binary(), task.site_count());
        // A gate that is above 0 forces its inputs to be, and so in the end some sites to be 1. It need not be whole.
        let gates = variables.add_vector(variable().min(0).max(1), self.variables as usize - sites.len());
        let columns = [&sites[..], &gates].concat();
        let row = |clause: &Vec<Literal>| {
            let (terms, least) = as_row(clause);
            terms
                .map(|(sign, variable)| sign as f64 * columns[variable as usize - 1])
                .sum::<Expression>()
                .geq(least as f64)
        };
        let cost: Expression = sites.iter().zip(&task.instance().costs).map(|(&site, &cost)| cost as f64 * site).sum();
        // Costs are whole, so half a unit of slack keeps rounding from cutting off a set that is just cheap enough.
        let constraints = self.list.iter().map(row).chain([cost.clone().leq(cutoff as f64 - 0.5)]).collect();
        Ok(Some(Program { objective: variables.minimise(cost), constraints, sites, cutoff }))
    }
}
