//! Checking a certificate. It uses the distances and the verifier, and no code that solves.
//!
//! `docs/certificates.md` has the format, and what must be trusted.

mod cases;
mod claim;
mod formula;
mod lines;
mod lrat;
mod pairs;
mod ruling;

use std::io::{BufRead, Read};
use std::path::Path;

pub(crate) use cases::{STACK_BYTES, has_rules_for_orders};
pub(crate) use claim::{BY_CORES, ClaimRecord, FORMAT_VERSION, TITLE};
use formula::Formula;
use lines::Lines;
use lrat::Lrat;
pub use ruling::Ruling;

use crate::base::error::{Error, Fault, Parsed, Result};
use crate::io::read::text::{decompressed, open};
use crate::problem::verify::GoOn;
use crate::problem::{Cost, Problem};

/// Accepts a certificate only if its set locates, if it has one, and its proof rules out all that it says are none.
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
    let reader = decompressed(certificate).map_err(|error| Error::io(name, error))?;
    let mut lines = Lines { reader, number: 0, refusal: None, go_on };
    match proved(problem, &mut lines) {
        Ok(ruling) => Ok(ruling),
        Err(fault) => {
            // A check that was stopped says nothing of the certificate.
            go_on()?;
            lines.refusal.map_or_else(|| Ok(Ruling::Rejected { reason: fault.in_file(name).to_string() }), Err)
        }
    }
}

fn proved(problem: &Problem, lines: &mut Lines<impl BufRead>) -> Parsed<Ruling> {
    let (claim, ruling) = claim::read(problem, lines)?;
    let (asked, least) = claim.to_prove(problem).map_err(|cause| lines.fault(cause))?;
    let form = lines.next()?;
    if form == "p cases" {
        cases::check(&asked, least, lines)?;
    } else if form.starts_with("p cnf") {
        let clauses = formula(&asked, least, &form, lines)?;
        proof(clauses, lines)?;
    } else {
        return Err(lines.wrong("this is neither `p cases` nor `p cnf`"));
    }
    Ok(ruling)
}

fn formula(problem: &Problem, cost: Cost, counts: &str, lines: &mut Lines<impl BufRead>) -> Parsed<Vec<Vec<i64>>> {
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
