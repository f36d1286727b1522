//! The gate that every set passes on its path into a result.

use super::Verdict;
use crate::base::error::{Error, Result};
use crate::graph::Vertex;

/// A set that the verifier has passed.
#[derive(Clone, Debug)]
pub(crate) struct Verified(Verdict);

impl Verified {
    /// Gives the verdict back if the set does not locate.
    pub fn if_locating(verdict: Verdict) -> Result<Self, Verdict> {
        if verdict.locating { Ok(Self(verdict)) } else { Err(verdict) }
    }

    /// Failing here is a fault of ours, since `finder` has checked the set in its own path.
    pub fn found_by(finder: &str, verdict: Verdict) -> Result<Self> {
        Self::if_locating(verdict)
            .map_err(|_| Error::Solver(format!("{finder} returned a set that does not locate; please report this")))
    }

    pub fn landmarks(&self) -> &[Vertex] {
        &self.0.landmarks
    }

    pub fn verdict(&self) -> &Verdict {
        &self.0
    }

    pub fn into_verdict(self) -> Verdict {
        self.0
    }
}
