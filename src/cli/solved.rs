//! A solution, and what `solve` adds to it.

use std::path::Path;

use centroidal::output::write_file;
use centroidal::{Error, Limits, Problem, Purpose, Remedy, Result, Solution, Status, certificate};

use super::console::warn;
use super::text;

/// All that was found out about one graph.
pub struct Solved<'a> {
    pub problem: &'a Problem,
    pub solution: Solution,
    pub purposes: Option<Vec<Purpose>>,
    pub is_certified: bool,
    /// Where no set locates.
    pub remedies: Option<Vec<Remedy>>,
}

impl Solved<'_> {
    pub fn find_remedies(&mut self, limits: Limits) -> Result<()> {
        self.remedies = Some(centroidal::remedies(self.problem, &limits.for_remedies())?);
        Ok(())
    }

    pub fn explain(&mut self, limits: Limits) -> Result<()> {
        let Some(set) = &self.solution.landmarks else { return Ok(()) };
        match centroidal::explain(self.problem, set, &limits.for_explaining()) {
            Err(Error::Stopped(reason)) => {
                warn("warning", format!("the set is not explained: {}", text::stopped(reason)))
            }
            outcome => self.purposes = Some(outcome?),
        }
        Ok(())
    }

    pub fn certify(&mut self, path: &Path, limits: &Limits) -> Result<()> {
        if ![Status::Optimal, Status::Infeasible].contains(&self.solution.status) {
            warn("warning", "no certificate was written: there is no proved optimum");
            return Ok(());
        }
        match write_file(path, |out| certificate::certify_solution(self.problem, &self.solution, out, limits)) {
            Ok(()) => self.is_certified = true,
            Err(Error::Stopped(reason)) => {
                warn("warning", format!("no certificate was written: {}", text::stopped(reason)))
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }
}
