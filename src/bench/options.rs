//! How to run a suite.

use std::path::PathBuf;

use crate::base::limits::Limits;
use crate::base::setters::setters;
use crate::base::shard::Shard;

/// How to run a suite.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BenchOptions {
    /// The `centroidal` command.
    pub program: PathBuf,
    /// Each run is added to this file as a line of JSON, and a run that it has already is not made again.
    pub results: Option<PathBuf>,
    /// Make only these of the runs, which are dealt out in turn.
    pub shard: Option<Shard>,
    /// Only the cancel flag counts; the suite has the other limits.
    pub limits: Limits,
}

impl BenchOptions {
    /// Runs everything, and stores nothing.
    pub fn new(program: PathBuf) -> Self {
        Self { program, results: None, shard: None, limits: Limits::default() }
    }
}

setters!(BenchOptions {
    with_results: results = impl Into<Option<PathBuf>>,
    with_shard: shard = impl Into<Option<Shard>>,
    with_limits: limits = Limits,
});
