//! From an instance to clauses and rows. Each encoding is written once, into a [`Sink`](sink::Sink).
//!
//! The pages in `encodings/` give each one's variables, the reason it is right, and its size.

pub(crate) mod cardinality;
mod cells;
mod chains;
pub(crate) mod complete;
mod encoder;
pub(crate) mod export;
pub(crate) mod lazy;
mod pairs;
mod reduced;
mod routes;
pub(crate) mod sink;
pub(crate) mod symmetry;
pub(crate) mod totalizer;

pub(crate) use encoder::Encoder;
pub use encoder::Encoding;
