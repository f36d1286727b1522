//! Checking a certificate. It uses the distances and the verifier, and no code that solves.
//!
//! `docs/certificates.md` has the format, and what must be trusted.

mod formula;
mod lrat;
mod ruling;

use std::io::{BufRead, Read};
use std::path::Path;

use serde::{Deserialize, Serialize};

use formula::Formula;
use lrat::Lrat;
pub use ruling::Ruling;

use crate::base::error::{Error, Fault, Parsed, Result};
use crate::base::json::Exact;
use crate::graph::Vertex;
use crate::io::read::text::{open, unpacked};
use crate::io::record::{ProblemRecord, Stored, check_syntax, named_vertices};
use crate::problem::verify::{GoOn, Verifier};
use crate::problem::{Cost, Problem};

/// Raise it only with a migration, and keep a fixture of the old one.
pub(crate) const FORMAT_VERSION: u64 = 1;
const LONGEST_LINE: u64 = 1 << 30;
pub(crate) const TITLE: &str = "c centroidal certificate";

/// The set that a certificate says is a minimum.
#[derive(Serialize, Deserialize)]
pub(crate) struct ClaimRecord {
    pub landmarks: Vec<String>,
    pub size: usize,
    pub cost: Exact,
}

/// Accepts a certificate only if its set locates, its formula follows from the problem, and its proof refutes it.
///
/// Fails only if the file cannot be opened.
pub fn check(problem: &Problem, certificate: &Path) -> Result<Ruling> {
    check_from(problem, open(certificate)?, &certificate.to_string_lossy())
}

/// As [`check`], from bytes. `name` goes into the reason for a rejection.
pub fn check_from(problem: &Problem, certificate: impl Read, name: &str) -> Result<Ruling> {
    check_while(problem, certificate, name, &|| Ok(()))
}

pub(crate) fn check_while(problem: &Problem, certificate: impl Read, name: &str, go_on: GoOn) -> Result<Ruling> {
    let reader = unpacked(certificate).map_err(|error| Error::io(name, error))?;
    let mut lines = Lines { reader, number: 0, refusal: None, go_on };
    match proved_set(problem, &mut lines) {
        Ok(landmarks) => Ok(Ruling::Valid { cost: problem.total_cost(&landmarks), landmarks }),
        Err(fault) => {
            // A check that was stopped says nothing of the certificate.
            go_on()?;
            lines.refusal.map_or_else(|| Ok(Ruling::Rejected { reason: fault.in_file(name).to_string() }), Err)
        }
    }
}

fn proved_set(problem: &Problem, lines: &mut Lines<impl BufRead>) -> Parsed<Vec<Vertex>> {
    let landmarks = claim(problem, lines)?;
    let clauses = formula(problem, problem.total_in_units(&landmarks), lines)?;
    proof(clauses, lines)?;
    Ok(landmarks)
}

struct Lines<'a, R> {
    go_on: GoOn<'a>,
    reader: R,
    number: usize,
    /// A limit of the reader's, which says nothing of the certificate.
    refusal: Option<Error>,
}

impl<R: BufRead> Lines<'_, R> {
    fn next(&mut self) -> Parsed<String> {
        self.number += 1;
        (self.go_on)().map_err(|reason| self.fault(reason))?;
        let mut line = String::new();
        match self.reader.by_ref().take(LONGEST_LINE).read_line(&mut line).map_err(std::io::Error::downcast) {
            Ok(0) => Err(self.fault("the certificate is cut short")),
            Ok(length) if length as u64 == LONGEST_LINE => Err(self.fault("the line is too long")),
            Ok(_) => {
                line.truncate(line.trim_end_matches(['\n', '\r']).len());
                Ok(line)
            }
            Err(Ok(refusal)) => {
                self.refusal = Some(refusal);
                Err(self.fault("the certificate cannot be read"))
            }
            Err(Err(error)) => Err(self.fault(format!("the certificate is cut short or damaged: {error}"))),
        }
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
    let line = lines.next()?;
    let Some(about) = line.strip_prefix("c about ").filter(|text| check_syntax(text).is_ok()) else {
        return Err(lines.wrong("the claim is damaged"));
    };
    let about = Stored::new(about, lines.number, FORMAT_VERSION)?;
    if about.read::<ProblemRecord>()?.fingerprint != problem.fingerprint() {
        return Err(lines.fault("the certificate is for another graph or other options"));
    }
    let claim: ClaimRecord = about.read()?;
    let listed = named_vertices(&claim.landmarks, problem.network()).map_err(|error| lines.fault(error))?;
    let Some(verdict) = Verifier::new(problem).verdict(&listed, lines.go_on).ok().filter(|verdict| verdict.locating)
    else {
        return Err(lines.fault("the set does not locate"));
    };
    if claim.size != verdict.landmarks.len() || claim.cost.0 != problem.total_cost(&verdict.landmarks) {
        return Err(lines.fault("the claimed size or cost is not that of the set"));
    }
    Ok(verdict.landmarks)
}

fn formula(problem: &Problem, cost: Cost, lines: &mut Lines<impl BufRead>) -> Parsed<Vec<Vec<i64>>> {
    let counts = lines.next()?;
    let counts_line = lines.number;
    let mut formula = Formula::new(problem);
    loop {
        let line = lines.next()?;
        let (keyword, rest) = match line.strip_prefix("c ") {
            Some(comment) => comment.split_once(' ').unwrap_or((comment, "")),
            None => ("", &*line),
        };
        let numbers: Option<Vec<i64>> = rest.split_ascii_whitespace().map(|word| word.parse().ok()).collect();
        let outcome = match (keyword, numbers.as_deref()) {
            ("proof", _) => break,
            ("counter", Some([variable, count, inputs @ ..])) => formula.counter(*variable, *count, inputs),
            ("core", Some([flag, weight, members @ ..])) => formula.core(*flag, *weight, members),
            ("apart", Some(&[x, y])) => {
                formula.apart(x, y);
                Ok(())
            }
            ("", Some([clause @ .., 0])) if !clause.contains(&0) => formula.clause(clause),
            _ => Err("this is no part of a formula".to_owned()),
        };
        outcome.map_err(|cause| lines.wrong(cause))?;
    }
    let Formula { clauses, lower_bound, .. } = formula;
    let highest = clauses.iter().flatten().map(|literal| literal.unsigned_abs()).max().unwrap_or(0);
    // The proof's checker keeps a value for each variable, so their number is held to what the file has room for.
    let is_dense = highest <= clauses.iter().map(Vec::len).sum::<usize>() as u64;
    if counts != format!("p cnf {highest} {}", clauses.len()) || !is_dense {
        return Err(Fault::at(counts_line, "the formula does not have the variables and clauses that it states"));
    }
    if lower_bound < cost.into() {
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
