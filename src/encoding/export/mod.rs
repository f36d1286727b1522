//! Complete models as files for other solvers.

pub(crate) mod header;
mod lines;
mod model;
mod mps;
mod size;
mod tally;
mod text;

use std::cell::Cell;
use std::io::Write;
use std::path::Path;

use rust_decimal::Decimal;

pub(crate) use model::Model;
pub use size::{ModelSize, SizeCount};
use tally::Tally;

use super::Encoding;
use super::cardinality::Cardinality;

use crate::base::error::{Error, Result};
use crate::base::limits::{Deadline, Limits};
use crate::base::names::named_enum;
use crate::base::output::without_packing;
use crate::base::setters::setters;
use crate::instance::Instance;
use crate::problem::Problem;

named_enum! {
    /// A file format for models.
    pub enum ModelFormat {
        /// DIMACS CNF, for SAT solvers. It needs a bound.
        Cnf = "cnf",
        /// WCNF in the dialect of 2022, for MaxSAT solvers.
        Wcnf = "wcnf",
        /// WCNF with the older `p wcnf` line.
        OldWcnf = "old-wcnf",
        /// OPB, for pseudo-Boolean solvers.
        Opb = "opb",
        /// CPLEX LP, for MILP solvers.
        Lp = "lp",
        /// MPS, for MILP solvers. It suits readers of the fixed format and of the free one.
        Mps = "mps",
        /// The same, but numbers may be too wide for the fixed format.
        FreeMps = "free-mps",
    }
}

impl ModelFormat {
    /// The format that a file's extension stands for, looking past `.gz` and `.xz`.
    pub fn from_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        without_packing(&name).rsplit_once('.')?.1.parse().ok()
    }

    #[cfg(feature = "external")]
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::OldWcnf => "wcnf",
            Self::FreeMps => "mps",
            _ => self.name(),
        }
    }

    pub(crate) fn is_milp(self) -> bool {
        matches!(self, Self::Lp | Self::Mps | Self::FreeMps)
    }
}

/// What to export.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The file format.
    pub format: ModelFormat,
    /// `None` takes `cells`, or `pairs` with a margin.
    pub encoding: Option<Encoding>,
    /// Allow at most this many landmarks.
    pub max_size: Option<usize>,
    /// Allow at most this total cost.
    pub max_cost: Option<Decimal>,
    /// How CNF and WCNF count landmarks.
    pub cardinality: Cardinality,
    /// Renumber the vertices by this seed first.
    pub shuffle: Option<u64>,
    /// Add clauses that break the graph's symmetries. The optimum stays, but not every optimal set.
    pub symmetry: bool,
    /// When to give up.
    pub limits: Limits,
}

impl ExportOptions {
    /// The defaults for a format.
    pub fn new(format: ModelFormat) -> Self {
        Self {
            format,
            encoding: None,
            max_size: None,
            max_cost: None,
            cardinality: Cardinality::Totalizer,
            shuffle: None,
            symmetry: false,
            limits: Limits::default(),
        }
    }
}

setters!(ExportOptions {
    with_encoding: encoding = impl Into<Option<Encoding>>,
    with_max_size: max_size = impl Into<Option<usize>>,
    with_max_cost: max_cost = impl Into<Option<Decimal>>,
    with_cardinality: cardinality = Cardinality,
    with_shuffle: shuffle = impl Into<Option<u64>>,
    with_symmetry: symmetry = bool,
    with_limits: limits = Limits,
});

/// Streams the complete model. The same problem and options give the same bytes.
pub fn export(problem: &Problem, options: &ExportOptions, out: &mut dyn Write) -> Result<ModelSize> {
    let deadline = Deadline::start(&options.limits);
    Model::new(problem, &instance_for(problem, options, &deadline)?, options, &deadline)?.write(out)
}

/// The size of what [`export`] would write.
pub fn model_size(problem: &Problem, options: &ExportOptions) -> Result<ModelSize> {
    let count = count_size(problem, options)?;
    count.stop_reason.map_or(Ok(count.counted), |reason| Err(reason.into()))
}

/// As [`model_size`], but a limit is no error: it gives what was counted by then.
pub fn count_size(problem: &Problem, options: &ExportOptions) -> Result<SizeCount> {
    let deadline = Deadline::start(&options.limits);
    let mut tally = Tally::new(problem.sites().len());
    let pairs_begun = Cell::new(0_usize);
    let mut pairs = 0;
    let outcome = instance_for(problem, options, &deadline).and_then(|instance| {
        pairs = instance.open.pair_count();
        Model::new(problem, &instance, options, &deadline)?.run(&mut tally, || {
            pairs_begun.set(pairs_begun.get() + 1);
            Ok(())
        })
    });
    match outcome {
        Ok(()) => Ok(SizeCount { counted: tally.size, share: 1.0, stop_reason: None }),
        Err(Error::Stopped(reason)) => {
            let share = pairs_begun.get().saturating_sub(1) as f64 / pairs.max(1) as f64;
            Ok(SizeCount { counted: tally.size, share, stop_reason: Some(reason) })
        }
        Err(error) => Err(error),
    }
}

fn instance_for(problem: &Problem, options: &ExportOptions, deadline: &Deadline) -> Result<Instance> {
    let shuffled = options.shuffle.map(|seed| problem.shuffled(seed).0);
    let instance = Instance::new(shuffled.as_ref().unwrap_or(problem), deadline)?;
    if instance.site_count() == 0 {
        return Err(Error::usage("no site is allowed, so the model has no variables"));
    }
    Ok(instance)
}
