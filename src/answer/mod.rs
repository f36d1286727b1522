//! From a problem to a verified answer, and what is done with answers.

pub(crate) mod approx;
pub(crate) mod bounds;
pub(crate) mod census;
pub(crate) mod certificate;
mod checker;
pub(crate) mod draw;
pub(crate) mod explain;
mod first_bound;
pub(crate) mod merge;
pub(crate) mod options;
pub(crate) mod solution;
pub(crate) mod solve;
pub(crate) mod stored;
mod supervisor;
