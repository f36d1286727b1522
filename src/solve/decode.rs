//! Going on from stored files: a saved result, or an exported model and a solver's output on it.

use std::path::Path;

use itertools::Itertools;
use serde_json::Value;

use super::solution::{Solution, Status, Verified};
use crate::backend::external::output::read_report;
use crate::backend::external::report::Claim;
use crate::base::error::{Error, Fault, Result};
use crate::base::number::from_json;
use crate::encoding::export::header::Header;
use crate::graph::{Network, Vertex};
use crate::io::lists::{landmarks_of_result, list_text, one_record};
use crate::io::read::text::{open, read_file, unpacked};
use crate::io::read::{ReadOptions, read};
use crate::problem::Problem;

/// A result that `solve --json` or [`Solution::to_json`] wrote.
pub struct SavedResult {
    file: String,
    record: Value,
}

impl SavedResult {
    /// Reads the one result of a file.
    pub fn open(path: &Path) -> Result<Self> {
        let file = path.display().to_string();
        Ok(Self { record: one_record(&read_file(path)?).map_err(|fault| fault.in_file(&file))?, file })
    }

    /// Reads the graph, and gives it the options that the result was found with.
    pub fn problem(&self, graph: &Path, options: &ReadOptions) -> Result<Problem> {
        problem_of(&self.record, &self.file, graph, options)
    }

    /// Its set.
    pub fn landmarks(&self, network: &Network) -> Result<Vec<Vertex>> {
        landmarks_of_result(&self.record, network).map_err(|fault| fault.in_file(&self.file))
    }

    /// Whether it was found for just this graph and these options.
    pub fn is_about(&self, problem: &Problem) -> bool {
        self.record["fingerprint"] == problem.fingerprint()
    }
}

fn problem_of(record: &Value, file: &str, graph: &Path, options: &ReadOptions) -> Result<Problem> {
    let (weight, directed) = (record["weight"].as_str().map(str::to_owned), record["directed"] == true);
    let network = read(graph, &ReadOptions { weight, directed, ..options.clone() })?;
    let misfit = |fault: Fault| Fault::whole(format!("made for another graph: {}", fault.cause)).in_file(file);
    Problem::from_options_json(network, record, 1).map_err(misfit)
}

/// A model that [`export`](crate::model::export) wrote.
pub struct SavedModel {
    file: String,
    header: Header,
}

impl SavedModel {
    /// Reads the model's header.
    pub fn open(path: &Path) -> Result<Self> {
        let file = path.display().to_string();
        let model = unpacked(open(path)?).map_err(|error| Error::io(&file, error))?;
        Ok(Self { header: Header::read(model).map_err(|fault| fault.in_file(&file))?, file })
    }

    /// Reads the graph, and gives it the options that the model was made with.
    pub fn problem(&self, graph: &Path, options: &ReadOptions) -> Result<Problem> {
        problem_of(&self.header.about, &self.file, graph, options)
    }

    /// Reads what a solver wrote about this model, and verifies its set. Any proof is the solver's word.
    pub fn decode(&self, problem: &Problem, output: &Path) -> Result<Solution> {
        let (started, about, network) = (std::time::Instant::now(), &self.header.about, problem.network());
        if about["fingerprint"] != problem.fingerprint() {
            return Err(Fault::whole(format!(
                "this is a model of another graph or other options: it was made from {}",
                about["graph"]
            ))
            .in_file(&self.file));
        }
        let in_output = |fault: Fault| fault.in_file(output.display());
        let report =
            read_report(&read_file(output)?, self.header.format, self.header.variables, self.header.names.len())
                .map_err(in_output)?;
        let mut solution = Solution {
            encoding: about["encoding"].as_str().and_then(|name| name.parse().ok()),
            max_size: about["max_size"].as_u64().map(|size| size as usize),
            max_cost: from_json(&about["max_cost"]),
            ..Solution::unknown(problem, "external")
        };
        if let Some(set) = &report.set {
            let set: Vec<Vertex> = set.iter().map(|&site| network.vertex(&self.header.names[site])).try_collect()?;
            report.check_objective(problem.total_in_units(&set)).map_err(in_output)?;
            solution.take_set(problem, verified(problem, &set).map_err(in_output)?);
            if solution.max_size.is_some_and(|most| set.len() > most)
                || solution.max_cost.is_some_and(|most| solution.upper_bound > Some(most))
            {
                return Err(in_output(Fault::whole("the set is past the bound in the model")));
            }
        }
        // With costs, the cheapest set of a bounded size need not be the cheapest of all.
        let bounds_the_objective = !(solution.has_costs && solution.max_size.is_some());
        match report.claim {
            Claim::Optimal if bounds_the_objective => {
                solution.lower_bound = solution.upper_bound;
                solution.conclude(Status::Optimal, "external");
            }
            Claim::Infeasible => {
                let most = solution
                    .max_size
                    .map(|size| size as u64)
                    .into_iter()
                    .chain(solution.max_cost.map(|cost| problem.units(cost)))
                    .min();
                solution.lower_bound =
                    most.map(|most| problem.amount(if bounds_the_objective { most.saturating_add(1) } else { 0 }));
                solution.conclude(Status::Infeasible, "external");
            }
            _ => {}
        }
        Ok(Solution { elapsed: started.elapsed(), ..solution })
    }
}

fn verified(problem: &Problem, set: &[Vertex]) -> Result<Verified, Fault> {
    let fails = |why: String| Fault::whole(format!("the solver's set does not locate: {why}"));
    match Verified::if_locating(problem, set).map_err(|error| fails(error.to_string()))? {
        Ok(verified) if verified.landmarks().len() == set.len() => Ok(verified),
        Ok(_) => Err(fails("it lacks a required landmark".to_owned())),
        Err(verdict) => Err(fails(match verdict.confused.first() {
            Some(class) => format!("it confuses {}", list_text(&class[..2], problem.network())),
            None => "a vertex has no landmark next to it".to_owned(),
        })),
    }
}
