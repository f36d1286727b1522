//! From a file or a family to a [`Network`], and what can be measured on one.

pub(crate) mod automorphisms;
pub(crate) mod centers;
pub(crate) mod distances;
pub(crate) mod family;
mod network;
mod options;
pub(crate) mod read;
pub(crate) mod write;

pub(crate) use network::Edge;
pub use network::{Network, Vertex};
