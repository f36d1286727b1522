//! Landmarks in the field: where a few should go, what each is for, and where an event was.

pub(crate) mod budget;
pub(crate) mod explain;
mod explain_locally;
pub(crate) mod locate;
