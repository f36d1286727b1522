//! How large a model is.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::base::error::StopReason;
use crate::encoding::sink::Literal;

/// How large a model is, without its objective.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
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
    #[deprecated = "use `serde_json::to_value`"]
    pub fn to_json(self) -> Value {
        serde_json::to_value(self).unwrap_or_default()
    }
}

/// The size of a model, as far as it was counted before a limit.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SizeCount {
    /// The model is at least this large. Without a `stop_reason`, it is just so.
    pub counted: ModelSize,
    /// The share of the pairs of targets that were counted, from 0 to 1.
    pub share: f64,
    /// Why the count ended early, if it did.
    pub stop_reason: Option<StopReason>,
}

impl SizeCount {
    /// The literals of the whole model, if the other pairs are like those counted. `None` if none was.
    pub fn estimated_literals(&self) -> Option<u64> {
        (self.share > 0.0).then(|| (self.counted.literals as f64 / self.share) as u64)
    }
}

/// What [`estimate_size`](super::estimate_size) finds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SizeEstimate {
    /// Of the whole model.
    pub size: ModelSize,
    /// Whether all of it was counted.
    pub is_exact: bool,
}
