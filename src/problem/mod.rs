//! What is asked of a network, and the definition of a right answer.

mod definition;
mod fingerprint;
mod options;
pub(crate) mod parameter;

#[cfg(test)]
pub(crate) mod samples;
pub(crate) mod signal;
pub(crate) mod speeds;
mod steps;
mod table;
pub(crate) mod verify;

pub use definition::Problem;
pub(crate) use definition::{Cost, Role};
pub use parameter::Parameter;
pub use speeds::Speeds;
