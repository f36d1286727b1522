//! Making a certificate: find cores that add up to the optimum, then have CaDiCaL prove each from the clauses.
//!
//! One bound on the whole count would make a hopeless proof for a large optimum.

mod cores;
mod recorder;

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};
use std::os::fd::AsRawFd;
use std::path::Path;
use std::sync::Arc;

use cadical_sys::{CaDiCal, Status};

use recorder::Formula;

use super::verified::Verified;
use crate::backend::sat::cadical::Stopper;
use crate::base::error::{Error, Result};
use crate::base::escape::ascii_json;
use crate::base::json::Exact;
use crate::base::limits::{Deadline, Limits};
use crate::base::output::write_file;
use crate::check::{ClaimRecord, FORMAT_VERSION, Ruling, TITLE, check_while};
use crate::encoding::sink::Literal;
use crate::graph::Vertex;
use crate::io::record::{ProblemRecord, Versions};
use crate::problem::Problem;
use crate::problem::verify::verify_in_time;

/// Writes a certificate that `landmarks` is a minimum locating set. If a limit ends it, nothing is written.
pub fn certify(problem: &Problem, landmarks: &[Vertex], path: &Path, limits: &Limits) -> Result<()> {
    write_file(path, |out| certify_to(problem, landmarks, out, limits))
}

/// As [`certify`], to any writer. It gets nothing until the checker has accepted the whole certificate.
pub fn certify_to(problem: &Problem, landmarks: &[Vertex], out: &mut dyn Write, limits: &Limits) -> Result<()> {
    let deadline = Arc::new(Deadline::start(limits));
    let verified = Verified::if_locating(verify_in_time(problem, landmarks, &deadline)?)
        .map_err(|_| Error::usage("the set to certify does not locate"))?;
    let landmarks = verified.landmarks();
    let formula = cores::find(problem, &verified, &deadline)?;
    let parts = Parts::new(problem, landmarks).map_err(in_temporary_file)?;
    let flags = parts.write_formula(&formula).map_err(in_temporary_file)?;
    refute(&deadline, &parts, &flags)?;

    // CaDiCaL does not notice when a write of its proof fails.
    let whole = parts.joined().map_err(in_temporary_file)?;
    if let Ruling::Rejected { reason } = check_while(problem, whole, "the new certificate", &|| deadline.check())? {
        return Err(Error::Solver(format!("{reason}; is the temporary folder full?")));
    }
    io::copy(&mut parts.joined().map_err(in_temporary_file)?, out)?;
    Ok(())
}

/// The formula is loaded from its file, as clauses added one by one would not get the numbers that they have there.
fn refute(deadline: &Arc<Deadline>, parts: &Parts, flags: &[Literal]) -> Result<()> {
    let mut solver = CaDiCal::new();
    for (option, value) in [("quiet", 1), ("lrat", 1), ("binary", 0), ("factor", 0), ("phase", 0), ("lucky", 0)] {
        solver.set(option, value);
    }
    if !solver.trace_proof2(&path_of(&parts.proof)) {
        return Err(Error::Solver("cadical could not open its proof file".to_owned()));
    }
    solver.read_dimacs2(&path_of(&parts.formula), &mut 0, 0).map_err(Error::Solver)?;
    let own = Arc::clone(deadline);
    solver.connect_terminator(Stopper::new(move || own.check().is_err()));
    for &flag in flags {
        solver.freeze(flag);
    }
    // Core by core, in the order found, each builds on what the last has taught the solver. The goal comes last.
    for flag in flags.iter().map(Some).chain([None]) {
        if let Some(&flag) = flag {
            solver.assume(flag);
        }
        match solver.solve() {
            Status::UNSATISFIABLE | Status::UNKNOWN => deadline.check()?,
            Status::SATISFIABLE => {
                return Err(Error::Solver("a core of the certificate does not hold; please report this".to_owned()));
            }
        }
    }
    solver.close_proof_trace(false);
    Ok(())
}

/// A certificate in the making. Its files have no names, so not even a kill leaves them behind.
struct Parts {
    head: String,
    formula: File,
    proof: File,
}

impl Parts {
    fn new(problem: &Problem, landmarks: &[Vertex]) -> io::Result<Self> {
        let claim = ClaimRecord {
            landmarks: problem.network().names_of(landmarks),
            size: landmarks.len(),
            cost: Exact(problem.total_cost(landmarks)),
        };
        let about = ascii_json(&Versions::of_format(FORMAT_VERSION).and(&ProblemRecord::of(problem)).and(&claim));
        let head = format!("{TITLE}, format version {FORMAT_VERSION}\nc about {about}\n");
        Ok(Self { head, formula: tempfile::tempfile()?, proof: tempfile::tempfile()? })
    }

    fn write_formula(&self, formula: &Formula) -> io::Result<Vec<Literal>> {
        let mut out = BufWriter::new(&self.formula);
        let flags = formula.write(&mut out)?;
        out.rewind()?;
        Ok(flags)
    }

    fn joined(&self) -> io::Result<impl Read> {
        (&self.formula).rewind()?;
        (&self.proof).rewind()?;
        Ok(self.head.as_bytes().chain(&self.formula).chain(&b"c proof\n"[..]).chain(&self.proof).chain(&b"c end\n"[..]))
    }
}

/// CaDiCaL takes only paths.
fn path_of(file: &File) -> String {
    format!("/dev/fd/{}", file.as_raw_fd())
}

fn in_temporary_file(error: io::Error) -> Error {
    Error::io("a temporary file", error)
}
