//! Certificates of optimality. `docs/certificates.md` has the format, and what must be trusted.

pub(crate) mod check;
mod formula;
mod lrat;
pub(crate) mod prove;

/// Raise it only with a migration, and keep a fixture of the old one.
const FORMAT_VERSION: u64 = 1;
const TITLE: &str = "c centroidal certificate";
