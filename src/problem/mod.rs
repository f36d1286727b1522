//! What is asked of a network, and the definition of a right answer.

mod definition;
pub(crate) mod theory;
pub(crate) mod verify;

pub(crate) use definition::Cost;
pub use definition::{Parameter, Problem};
