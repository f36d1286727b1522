//! What a certificate says, and so what its proof must show.

use std::io::BufRead;

use serde::{Deserialize, Serialize};

use super::Ruling;
use super::lines::Lines;
use crate::base::error::Parsed;
use crate::base::json::Exact;
use crate::io::record::{ProblemRecord, Stored, check_syntax, named_vertices};
use crate::problem::verify::Verifier;
use crate::problem::{Cost, Problem};

/// Raise it only with a migration, and keep a fixture of the old one.
pub(crate) const FORMAT_VERSION: u64 = 2;
/// An optimum by cores needs nothing newer than this.
pub(crate) const BY_CORES: u64 = 1;
pub(crate) const TITLE: &str = "c centroidal certificate";

/// A set that is a minimum. Without one: that no set keeps the bound, or if there is none, that no set locates.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct ClaimRecord {
    pub landmarks: Option<Vec<String>>,
    pub size: Option<usize>,
    pub cost: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_size: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_cost: Option<Exact>,
}

impl ClaimRecord {
    /// A problem, and the least that each of its locating sets must cost.
    pub fn to_prove(&self, problem: &Problem) -> Result<(Problem, Cost), &'static str> {
        match (&self.landmarks, self.cost, self.max_size, self.max_cost) {
            (Some(_), Some(Exact(cost)), None, None) => Ok((problem.clone(), problem.units(cost))),
            (None, None, Some(most), None) => {
                Ok((problem.without_costs(), most.min(problem.sites().len()) as Cost + 1))
            }
            (None, None, None, Some(Exact(most))) => Ok((problem.clone(), problem.units(most) + 1)),
            (None, None, None, None) => Ok((problem.clone(), problem.total_in_units(&problem.sites()) + 1)),
            _ => Err("a certificate is of a minimum, or of one bound"),
        }
    }
}

/// Checks the set, if there is one. The ruling holds if the proof does.
pub(super) fn read(problem: &Problem, lines: &mut Lines<impl BufRead>) -> Parsed<(ClaimRecord, Ruling)> {
    let title = lines.next()?;
    let version = title.strip_prefix(TITLE).and_then(|rest| rest.strip_prefix(", format version ")?.parse().ok());
    let version: u64 = version.ok_or_else(|| lines.fault("this is no certificate of centroidal"))?;
    if version > FORMAT_VERSION {
        return Err(lines.fault(format!("format version {version} needs a newer centroidal")));
    }
    let line = lines.next()?;
    let Some(about) = line.strip_prefix("c about ").filter(|text| check_syntax(text).is_ok()) else {
        return Err(lines.wrong("the claim is damaged"));
    };
    let about = Stored::new(about, lines.number, version)?;
    if ProblemRecord::read(&about)?.about.fingerprint != problem.fingerprint() {
        return Err(lines.fault("the certificate is for another graph or other options"));
    }
    let claim: ClaimRecord = about.read()?;
    let Some(names) = &claim.landmarks else {
        let ruling = Ruling::NoSet { max_size: claim.max_size, max_cost: claim.max_cost.map(|most| most.0) };
        return Ok((claim, ruling));
    };
    let listed = named_vertices(names, problem.network()).map_err(|error| lines.fault(error))?;
    let Some(verdict) = Verifier::new(problem).verdict(&listed, lines.go_on).ok().filter(|verdict| verdict.locating)
    else {
        return Err(lines.fault("the set does not locate"));
    };
    let cost = problem.total_cost(&verdict.landmarks);
    if claim.size != Some(verdict.landmarks.len()) || claim.cost != Some(Exact(cost)) {
        return Err(lines.fault("the claimed size or cost is not that of the set"));
    }
    Ok((claim, Ruling::Valid { landmarks: verdict.landmarks, cost }))
}
