//! How to solve.

use std::num::NonZeroUsize;
use std::sync::{Arc, OnceLock};

use rust_decimal::Decimal;

use crate::backend::external::External;
use crate::backend::{Builtin, Technique};
use crate::base::error::{Error, Result};
use crate::base::limits::Limits;
use crate::base::shard::Shard;
use crate::encoding::Encoding;
use crate::graph::Vertex;

/// Is given the lower bound and the upper bound, if there is one.
pub type Progress = Arc<dyn Fn(Decimal, Option<Decimal>) + Send + Sync>;

/// How to solve. By default: a proved minimum, by `auto`, on all cores, however long it takes.
#[derive(Clone)]
#[non_exhaustive]
pub struct SolveOptions {
    /// The backend, unless there is an `external` one.
    pub backend: Builtin,
    /// A solver program. It gets the whole model, without our reductions.
    pub external: Option<External>,
    /// `None` suits the backend.
    pub encoding: Option<Encoding>,
    /// Seek any set of at most this many landmarks.
    pub max_size: Option<usize>,
    /// Seek any set of at most this cost.
    pub max_cost: Option<Decimal>,
    /// List every minimum set, up to this many.
    pub all: Option<usize>,
    /// When to give up.
    pub limits: Limits,
    /// `None` takes all cores. Only `auto` and `search` use more than one.
    pub threads: Option<NonZeroUsize>,
    /// With one thread and no time limit, the same seed gives the same result.
    pub seed: u64,
    /// Renumber the vertices by this seed first. The result has the old numbers.
    pub shuffle: Option<u64>,
    /// A locating set to go on from.
    pub start: Option<Vec<Vertex>>,
    /// Do only this part of the proof. [`merge`](crate::merge) joins the parts.
    pub shard: Option<Shard>,
    /// Techniques to switch off.
    pub without: Vec<Technique>,
    /// Called many times a second, on the calling thread.
    pub progress: Option<Progress>,
}

impl Default for SolveOptions {
    fn default() -> Self {
        Self {
            backend: Builtin::Auto,
            external: None,
            encoding: None,
            max_size: None,
            max_cost: None,
            all: None,
            limits: Limits::default(),
            threads: None,
            seed: 0,
            shuffle: None,
            start: None,
            shard: None,
            without: Vec::new(),
            progress: None,
        }
    }
}

impl SolveOptions {
    pub(crate) fn check(&self) -> Result<()> {
        let is_bounded = self.max_size.is_some() || self.max_cost.is_some();
        let clashes = [
            (self.max_size.is_some() && self.max_cost.is_some(), "--max-size and --max-cost"),
            (self.all.is_some() && is_bounded, "--all and a bound on the size or cost"),
            (self.all.is_some() && self.shard.is_some(), "--all and --shard"),
            (self.external.is_some() && self.shard.is_some(), "an external solver and --shard"),
        ];
        match clashes.into_iter().find(|clash| clash.0) {
            Some((_, options)) => Err(Error::usage(format!("{options} do not go together"))),
            None => self.backend.check_available(),
        }
    }

    pub(crate) fn uses(&self, technique: Technique) -> bool {
        !self.without.contains(&technique)
    }
}

/// Asking the system reads several files, so it is done once.
pub(crate) fn thread_count(chosen: Option<NonZeroUsize>) -> usize {
    const MOST: usize = 1024;
    static CORES: OnceLock<usize> = OnceLock::new();
    chosen
        .map_or_else(|| *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from)), usize::from)
        .min(MOST)
}
