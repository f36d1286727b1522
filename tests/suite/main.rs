//! All tests that use the crate as its users do. They are one program, so that the solvers are linked once.

mod bench;
mod census;
mod certificate;
mod command;
mod conformance;
mod decode;
mod export;
mod external;
mod formats;
mod fuzz;
mod limits;
mod manual;
#[cfg(feature = "outside-programs")]
mod outside;
mod paper;
mod placement;
mod shards;
mod stored;
mod support;
