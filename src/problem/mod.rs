//! What is asked of a network, the definition of a right answer, and the form in which solvers see it.

mod definition;
pub(crate) mod instance;
pub(crate) mod lists;
pub(crate) mod locate;
pub(crate) mod record;
pub(crate) mod theory;
pub(crate) mod verify;

pub(crate) use definition::Cost;
pub use definition::{Parameter, Problem};
