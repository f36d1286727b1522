//! Landmarks in the field: what each is for, and where an event was.

pub(crate) mod explain;
pub(crate) mod locate;
