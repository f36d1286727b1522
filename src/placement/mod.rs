//! Landmarks in the field: where a few should go,  where an event was, and how near that gets.

pub(crate) mod budget;
mod dispatch;
pub(crate) mod errors;
pub(crate) mod evaluate;

pub(crate) mod locate;
pub(crate) mod map;
pub(crate) mod place;
pub(crate) mod remedy;
