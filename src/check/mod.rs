//! Checking a certificate. It uses the distances and the verifier, and no code of the encoders or backends.

mod formula;
mod lrat;

use std::io::BufRead;
use std::path::Path;

use rust_decimal::Decimal;
use serde_json::{Value, json};

use crate::base::error::{Error, Fault, Parsed, Result};
use crate::base::number::{from_json, to_json};
use crate::graph::Vertex;
use crate::io::read::text::{open, unpacked};
use crate::io::record::{check_version, joined, named_vertices};
use crate::problem::Problem;
use crate::problem::verify::verify;
use formula::Formula;
use lrat::Lrat;

/// Raise it only with a migration, and keep a fixture of the old one.
pub(crate) const FORMAT_VERSION: u64 = 1;
pub(crate) const TITLE: &str = "c centroidal certificate";

/// What [`check`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Ruling {
    /// The set locates, and none is cheaper.
    #[non_exhaustive]
    Valid {
        /// The set.
        landmarks: Vec<Vertex>,
        /// Its cost, which without costs is its size.
        cost: Decimal,
    },
    /// The certificate proves nothing.
    #[non_exhaustive]
    Rejected {
        /// The first thing that is wrong, with its line.
        reason: String,
    },
}

impl Ruling {
    /// The object that `check-certificate --json` prints.
    pub fn to_json(&self, problem: &Problem) -> Value {
        let fields = match self {
            Self::Valid { landmarks, cost } => json!({
                "valid": true,
                "dimension": problem.costs.is_none().then_some(landmarks.len()),
                "landmarks": problem.network().names_of(landmarks),
                "cost": to_json(*cost),
                "reason": null,
            }),
            Self::Rejected { reason } => {
                json!({"valid": false, "dimension": null, "landmarks": null, "cost": null, "reason": reason})
            }
        };
        joined(problem.to_json(), fields)
    }
}

/// Accepts a certificate only if its set locates, its formula follows from the problem, and its proof refutes it.
///
/// Fails only if the file cannot be opened.
pub fn check(problem: &Problem, certificate: &Path) -> Result<Ruling> {
    let reader = unpacked(open(certificate)?).map_err(|error| Error::io(certificate.display(), error))?;
    let mut lines = Lines { lines: reader.lines(), number: 0 };
    let outcome = claim(problem, &mut lines).and_then(|landmarks| {
        let cost = problem.total_in_units(&landmarks);
        let clauses = formula(problem, cost.into(), &mut lines)?;
        proof(clauses, &mut lines).map(|()| Ruling::Valid { landmarks, cost: problem.amount(cost) })
    });
    Ok(outcome.unwrap_or_else(|fault| Ruling::Rejected { reason: fault.in_file(certificate.display()).to_string() }))
}

struct Lines<R> {
    lines: std::io::Lines<R>,
    number: usize,
}

impl<R: BufRead> Lines<R> {
    fn next(&mut self) -> Parsed<String> {
        self.number += 1;
        let line = self.lines.next().ok_or_else(|| self.fault("the certificate is cut short"))?;
        line.map_err(|error| self.fault(format!("the certificate is cut short or damaged: {error}")))
    }

    /// A last line that is wrong is better reported as cut short.
    fn wrong(&mut self, cause: impl std::fmt::Display) -> Fault {
        let fault = self.fault(cause);
        self.next().err().unwrap_or(fault)
    }

    fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::at(self.number, cause)
    }
}

fn claim(problem: &Problem, lines: &mut Lines<impl BufRead>) -> Parsed<Vec<Vertex>> {
    if !lines.next()?.starts_with(TITLE) {
        return Err(lines.fault("this is no certificate of centroidal"));
    }
    let about = lines.next()?.strip_prefix("c about ").and_then(|text| serde_json::from_str::<Value>(text).ok());
    let about = about.ok_or_else(|| lines.wrong("the claim is damaged"))?;
    check_version(&about, FORMAT_VERSION, lines.number)?;
    if about["fingerprint"] != problem.fingerprint() {
        return Err(lines.fault("the certificate is for another graph or other options"));
    }
    let listed = named_vertices(&about["landmarks"], problem.network(), lines.number)?;
    let verdict = verify(problem, &listed)
        .ok()
        .filter(|verdict| verdict.locating)
        .ok_or_else(|| lines.fault("the set does not locate"))?;
    let cost = problem.total_cost(&verdict.landmarks);
    if about["size"] != verdict.landmarks.len() || from_json(&about["cost"]) != Some(cost) {
        return Err(lines.fault("the claimed size or cost is not that of the set"));
    }
    Ok(verdict.landmarks)
}

fn formula(problem: &Problem, cost: u128, lines: &mut Lines<impl BufRead>) -> Parsed<Vec<Vec<i64>>> {
    let (mut formula, mut clauses, mut pair, counts) = (Formula::new(problem), Vec::new(), None, lines.next()?);
    loop {
        let line = lines.next()?;
        let (keyword, rest) =
            line.strip_prefix("c ").map_or(("", &*line), |comment| comment.split_once(' ').unwrap_or((comment, "")));
        let numbers: Option<Vec<i64>> = rest.split_ascii_whitespace().map(|word| word.parse().ok()).collect();
        let outcome = match (keyword, numbers.as_deref()) {
            ("proof", _) => break,
            ("counter", Some([variable, count, inputs @ ..])) => formula.counter(*variable, *count, inputs),
            ("core", Some([flag, weight, members @ ..])) => formula.core(*flag, *weight, members),
            ("apart", Some(&[x, y])) => {
                pair = Some((x, y));
                Ok(())
            }
            ("", Some([clause @ .., 0])) if !clause.contains(&0) => {
                let follows = if let Some((x, y)) = pair.take() {
                    formula.is_needed_for(x, y, clause)
                } else {
                    formula.is_given(clause)
                };
                clauses.push(clause.to_vec());
                follows.then_some(()).ok_or_else(|| "the clause does not follow from the problem".to_owned())
            }
            _ => Err("this is no part of a formula".to_owned()),
        };
        outcome.map_err(|cause| lines.wrong(cause))?;
    }
    let highest = clauses.iter().flatten().map(|literal| literal.unsigned_abs()).max().unwrap_or(0);
    if counts != format!("p cnf {highest} {}", clauses.len())
        || highest > clauses.iter().map(Vec::len).sum::<usize>() as u64
    {
        return Err(Fault::at(3, "the formula does not have the variables and clauses that it states"));
    }
    if formula.lower_bound < cost {
        return Err(lines.fault("the cores do not add up to the claimed size or cost"));
    }
    Ok(clauses)
}

fn proof(clauses: Vec<Vec<i64>>, lines: &mut Lines<impl BufRead>) -> Parsed<()> {
    let mut proof = Lrat::new(clauses);
    loop {
        match lines.next()?.as_str() {
            "c end" if proof.is_refuted => return Ok(()),
            "c end" => return Err(lines.fault("the proof does not reach the empty clause")),
            step => proof.step(step).map_err(|cause| lines.wrong(format!("the proof step is wrong: {cause}")))?,
        }
    }
}
