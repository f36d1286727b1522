//! What a family of instances and a benchmark on shared files both need: where to ask a SAT solver, and a file's hash.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::Duration;

use rust_decimal::Decimal;
use sha2::{Digest, Sha256};

use super::suite::{Entry, Suite};
use crate::base::digest::hex;
use crate::base::error::{Error, Result, StopReason};
use crate::base::limits::Limits;
use crate::problem::Problem;
use crate::solve::options::SolveOptions;
use crate::solve::run::solve;

/// What the suite states of a graph, and what solving it within the suite's time limit gives.
pub(super) struct Best {
    /// The optimum, or else that of the best set found.
    pub size: usize,
    pub optimum: Option<usize>,
    pub lower_bound: Option<Decimal>,
}

impl Best {
    pub fn of(suite: &Suite, entry: &Entry, problem: &Problem, limits: &Limits) -> Result<Self> {
        let limits = Limits { time: Some(Duration::from_secs_f64(suite.time_limit)), ..limits.clone() };
        let solution = solve(problem, &SolveOptions { limits, ..SolveOptions::default() })?;
        let found = solution.landmarks.as_ref().ok_or(solution.stop_reason.unwrap_or(StopReason::TimeLimit))?.len();
        let stated = entry.optimum.map(|optimum| optimum as usize);
        if stated.is_some_and(|stated| stated > found || Some(stated.into()) < solution.lower_bound) {
            return Err(Error::usage(format!(
                "{}: the suite's optimum is not within the bounds that solving gives",
                entry.name()
            )));
        }
        let optimum = solution.dimension().or(stated);
        Ok(Self {
            size: optimum.unwrap_or(found),
            optimum,
            lower_bound: optimum.map(Into::into).or(solution.lower_bound),
        })
    }
}

/// Its bytes, and its SHA-256.
pub(super) fn size_and_hash(path: &Path) -> Result<(usize, String)> {
    let measure = || -> io::Result<_> {
        let mut file = File::open(path)?;
        let mut hash = Sha256::new();
        let mut buffer = vec![0; 1 << 16];
        let mut bytes = 0;
        while let count @ 1.. = file.read(&mut buffer)? {
            hash.update(&buffer[..count]);
            bytes += count;
        }
        Ok((bytes, hex(&hash.finalize())))
    };
    measure().map_err(|error| Error::io(path.display(), error))
}
