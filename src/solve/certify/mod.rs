//! Making a certificate: by cores where those come quickly or SAT has found the optimum, and otherwise by cases.

mod cases;
mod cores;
mod recorder;
mod refutation;

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;
use std::sync::Arc;

use super::conclusion::Status;
use super::options::SolveOptions;
use super::run::solve;
use super::solution::Solution;
use crate::backend::claim::Prover;
use crate::backend::proof::found_a_set;
use crate::base::error::{Error, Result, StopReason};
use crate::base::escape::ascii_json;
use crate::base::json::Exact;
use crate::base::limits::{Deadline, Limits};
use crate::base::output::write_file;
use crate::check::{BY_CORES, ClaimRecord, FORMAT_VERSION, Ruling, TITLE, check_while};
use crate::graph::Vertex;
use crate::io::record::Versions;
use crate::problem::verify::Verified;
use crate::problem::verify::verify_in_time;
use crate::problem::{Cost, Problem};

/// A proof by cores suits outside checkers too, so it gets so many nanoseconds of work first.
const QUICK: u64 = 150_000_000;
const IS_FULL: &str = "is the temporary folder full?";

/// As [`certify_to`], to a file.
#[deprecated = "use `certify_to` within `output::write_file`"]
pub fn certify(problem: &Problem, landmarks: &[Vertex], path: &Path, limits: &Limits) -> Result<()> {
    write_file(path, |out| certify_to(problem, landmarks, out, limits))
}

/// Writes a certificate that `landmarks` is a minimum locating set.
///
/// The writer gets nothing until the checker has accepted the whole certificate.
pub fn certify_to(problem: &Problem, landmarks: &[Vertex], out: &mut dyn Write, limits: &Limits) -> Result<()> {
    Certifier { problem, deadline: Arc::new(Deadline::start(limits)) }.minimum(landmarks, None, out)
}

/// A certificate of what a solve has proved: its optimum, or that there is no set, or none within the bound asked for.
///
/// It is quicker than [`certify_to`], since it knows which method has worked.
pub fn certify_solution(problem: &Problem, solution: &Solution, out: &mut dyn Write, limits: &Limits) -> Result<()> {
    let certifier = Certifier { problem, deadline: Arc::new(Deadline::start(limits)) };
    match (solution.status, &solution.landmarks, &solution.prover) {
        (Status::Optimal, Some(landmarks), prover) => certifier.minimum(landmarks, prover.clone(), out),
        (Status::Infeasible, _, prover) => {
            let question = solution.question;
            let claim = ClaimRecord {
                max_size: question.max_size,
                max_cost: question.max_cost.map(Exact),
                ..ClaimRecord::default()
            };
            let sites = problem.sites();
            let any = if sites.is_empty() {
                None
            } else {
                Verified::if_locating(verify_in_time(problem, &sites, &certifier.deadline)?).ok()
            };
            certifier.certify(&claim, any.as_ref(), prover.clone(), out)
        }
        (Status::Optimal | Status::Feasible | Status::Unknown, ..) => {
            Err(Error::usage("nothing is proved, so there is nothing to certify"))
        }
    }
}

struct Certifier<'a> {
    problem: &'a Problem,
    deadline: Arc<Deadline>,
}

impl Certifier<'_> {
    fn minimum(&self, landmarks: &[Vertex], prover: Option<Prover>, out: &mut dyn Write) -> Result<()> {
        let verified = Verified::if_locating(verify_in_time(self.problem, landmarks, &self.deadline)?)
            .map_err(|_| Error::usage("the set to certify does not locate"))?;
        let landmarks = verified.landmarks();
        let claim = ClaimRecord {
            landmarks: Some(self.problem.network().names_of(landmarks)),
            size: Some(landmarks.len()),
            cost: Some(Exact(self.problem.total_cost(landmarks))),
            ..ClaimRecord::default()
        };
        self.certify(&claim, Some(&verified), prover, out)
    }

    /// `set` is any that locates, if there is one.
    fn certify(
        &self,
        claim: &ClaimRecord,
        set: Option<&Verified>,
        prover: Option<Prover>,
        out: &mut dyn Write,
    ) -> Result<()> {
        let deadline = &self.deadline;
        let (asked, least) = claim.to_prove(self.problem).map_err(Error::usage)?;
        let by_cores = |max_work: u64| set.map_or(Ok(None), |set| cores::find(&asked, set, least, max_work, deadline));
        let mut formula = by_cores(QUICK)?;
        let prover = match prover
            .filter(|prover| [Prover::Bounds, Prover::Search, Prover::Lp, Prover::Cadical].contains(prover))
        {
            Some(prover) => prover,
            None if formula.is_some() => Prover::Cadical,
            None => self.who_proves(&asked, least)?,
        };
        if formula.is_none() && prover == Prover::Cadical {
            formula = by_cores(u64::MAX)?;
        }

        // The file has no name, so not even a kill leaves it behind.
        let mut file = BufWriter::new(tempfile::tempfile().map_err(in_temporary_file)?);
        let version = if formula.is_some() && claim.landmarks.is_some() { BY_CORES } else { FORMAT_VERSION };
        let about = ascii_json(&Versions::of_format(version).and_problem(self.problem).and(claim));
        writeln!(file, "{TITLE}, format version {version}\nc about {about}").map_err(in_temporary_file)?;
        match formula {
            Some(formula) => refutation::write(&formula, deadline, &mut file)?,
            None => cases::write(&asked, least - 1, &prover, deadline, &mut file)?,
        }
        self.hand_in(file.into_inner().map_err(|error| in_temporary_file(error.into_error()))?, out)
    }

    fn who_proves(&self, asked: &Problem, least: Cost) -> Result<Prover> {
        let options =
            SolveOptions::default().with_limits(self.deadline.limits_left()).with_max_cost(asked.amount(least - 1));
        let solution = solve(asked, &options)?;
        match (solution.status, solution.prover) {
            (Status::Infeasible, Some(prover)) => Ok(prover),
            _ if solution.landmarks.is_some() => Err(found_a_set()),
            _ => Err(solution.stop_reason.unwrap_or(StopReason::TimeLimit).into()),
        }
    }

    fn hand_in(&self, mut file: File, out: &mut dyn Write) -> Result<()> {
        file.rewind().map_err(in_temporary_file)?;
        // CaDiCaL does not notice when a write of its proof fails.
        if let Ruling::Rejected { reason } =
            check_while(self.problem, &file, "the new certificate", &|| self.deadline.check())?
        {
            return Err(Error::Solver(format!("{reason}; {IS_FULL}")));
        }
        file.rewind().map_err(in_temporary_file)?;
        Ok(io::copy(&mut file, out).map(drop)?)
    }
}

fn in_temporary_file(error: io::Error) -> Error {
    if matches!(error.kind(), io::ErrorKind::StorageFull | io::ErrorKind::FileTooLarge) {
        return Error::io("a temporary file", io::Error::new(error.kind(), format!("{error}; {IS_FULL}")));
    }
    Error::io("a temporary file", error)
}
