//! Reading a solver's output, whichever solver wrote it.

use super::report::{Claim, Report, Values, cut_short};
use super::{milp_output, sat_output};
use crate::base::error::{Fault, Parsed};
use crate::encoding::export::ModelFormat;

/// `variables` and `sites` are the model's counts.
pub(crate) fn read_report(text: &str, format: ModelFormat, variables: usize, sites: usize) -> Parsed<Report> {
    let values = || Values::new(variables, sites);
    let report = milp_output::read(text, values()).or_else(|| sat_output::read(text, format, values()));
    let mut report =
        report.ok_or_else(|| Fault::whole("no status and no values: the output is cut short, or not a solver's"))??;
    match (report.claim, &report.set) {
        (Claim::Optimal | Claim::Feasible, None) => {
            return Err(cut_short("it claims a solution, but gives no values"));
        }
        (Claim::Infeasible, Some(_)) => {
            return Err(Fault::whole("it says that there is no solution, and gives one"));
        }
        _ => {}
    }
    // A CNF has no objective to be optimal for.
    if format == ModelFormat::Cnf {
        report.objective = None;
        report.claim = if report.claim == Claim::Optimal { Claim::Feasible } else { report.claim };
    }
    Ok(report)
}
