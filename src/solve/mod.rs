//! From a problem to a verified answer.

pub(crate) mod certify;
mod checker;
pub(crate) mod decode;
pub(crate) mod first_bound;
pub(crate) mod options;
pub(crate) mod run;
pub(crate) mod solution;
mod supervisor;
