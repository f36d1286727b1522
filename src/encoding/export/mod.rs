//! Complete models as files for other solvers.

pub(crate) mod header;
mod lines;
mod model;
mod mps;
mod tally;
mod text;

use std::io::Write;
use std::path::Path;

use rust_decimal::Decimal;
use serde_json::{Value, json};

pub(crate) use model::Model;

use super::Encoding;
use super::cardinality::Cardinality;
use super::sink::Literal;
use crate::base::error::{Error, Result};
use crate::base::limits::{Deadline, Limits};
use crate::base::names::named_enum;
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
        /// MPS, for MILP solvers.
        Mps = "mps",
    }
}

impl ModelFormat {
    /// The format that a file's extension stands for, looking past `.gz`.
    pub fn from_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1.parse().ok()
    }

    pub(crate) fn extension(self) -> &'static str {
        if self == Self::OldWcnf { "wcnf" } else { self.name() }
    }

    pub(crate) fn is_milp(self) -> bool {
        matches!(self, Self::Lp | Self::Mps)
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

/// How large a model is, without its objective.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModelSize {
    /// Variables of all kinds.
    pub variables: u64,
    /// Clauses or rows.
    pub constraints: u64,
    /// Literals or terms in them.
    pub literals: u64,
}

impl ModelSize {
    pub(crate) fn of_sites(count: usize) -> Self {
        Self { variables: count as u64, ..Self::default() }
    }

    pub(crate) fn add_variable(&mut self) -> Literal {
        self.variables += 1;
        self.variables as Literal
    }

    pub(crate) fn add_clause(&mut self, literals: &[Literal]) {
        self.constraints += 1;
        self.literals += literals.len() as u64;
    }

    /// The object that `export --stats --json` prints under `model_size`.
    pub fn to_json(self) -> Value {
        json!({"variables": self.variables, "constraints": self.constraints, "literals": self.literals})
    }
}

/// Streams the complete model. The same problem and options give the same bytes.
pub fn export(problem: &Problem, options: &ExportOptions, out: &mut dyn Write) -> Result<ModelSize> {
    let deadline = Deadline::start(&options.limits);
    Model::new(&instance_for(problem, options, &deadline)?, options, &deadline)?.write(problem, out)
}

/// The size of what [`export`] would write.
pub fn model_size(problem: &Problem, options: &ExportOptions) -> Result<ModelSize> {
    let deadline = Deadline::start(&options.limits);
    Ok(Model::new(&instance_for(problem, options, &deadline)?, options, &deadline)?.measure()?.size)
}

fn instance_for(problem: &Problem, options: &ExportOptions, deadline: &Deadline) -> Result<Instance> {
    let shuffled = options.shuffle.map(|seed| problem.shuffled(seed).0);
    let instance = Instance::new(shuffled.as_ref().unwrap_or(problem), deadline)?;
    if instance.site_count() == 0 {
        return Err(Error::usage("no site is allowed, so the model has no variables"));
    }
    Ok(instance)
}
