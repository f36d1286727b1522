//! Finds a graph's **centroidal basis** exactly: the fewest landmarks whose order by distance, ties included, tells
//! every vertex apart.
//!
//! ```
//! use centroidal::petgraph::graph::UnGraph;
//! use centroidal::{Problem, SolveOptions, Status, solve, verify};
//!
//! let path = UnGraph::<(), ()>::from_edges((0..7).map(|vertex| (vertex, vertex + 1)));
//! let problem = Problem::new(&path);
//!
//! let solution = solve(&problem, &SolveOptions::default())?;
//! assert_eq!(solution.status, Status::Optimal);
//! assert_eq!(solution.landmarks, Some(vec![0, 2, 5, 7]));
//!
//! // Without the third landmark, some vertices look alike.
//! assert_eq!(verify(&problem, &[0, 2, 7])?.confused, [vec![2, 3], vec![5, 6, 7]]);
//! # Ok::<(), centroidal::Error>(())
//! ```
//!
//! A [`Network`] comes from petgraph or from [`input::read`]. A [`Problem`] adds options to it, and [`solve`] gives a
//! [`Solution`]. Structs of options start from `default()` or `new()`; then set the fields that you need.

#![warn(missing_docs)]

mod answer;
pub mod backend;
pub mod bench;
mod encoding;
mod graph;
mod problem;
mod support;

pub use answer::explain::{Purpose, explain};
pub use answer::merge::merge;
pub use answer::options::{Progress, SolveOptions};
pub use answer::solution::{AllSets, Solution, Status};
pub use answer::solve::{solve, solve_with};
pub use encoding::Encoding;
pub use graph::{Network, Vertex};
pub use problem::locate::{Candidate, order_from_times};
pub use problem::verify::{Readings, Verdict, verify};
pub use problem::{Parameter, Problem};
pub use rust_decimal::Decimal;
pub use support::error::{Error, Result};
pub use support::limits::{Limits, StopReason};
pub use support::shard::Shard;
pub use {petgraph, serde_json};

/// Reading networks, lists of vertices and saved results.
pub mod input {
    pub use crate::answer::stored::SavedResult;
    pub use crate::graph::family::{FAMILIES, Family};
    pub use crate::graph::read::{Format, Networks, ReadOptions, read, read_all, read_from};
    pub use crate::problem::lists::{read_costs, read_times, reporting_order, vertex_list};
}

/// Writing networks, pictures and text.
pub mod output {
    pub use crate::answer::draw::{PictureFormat, draw};
    pub use crate::graph::write::write;
    pub use crate::problem::lists::{list_text, order_text};
    pub use crate::support::output::write_file;
    pub use crate::support::words::{inert, printable};
}

/// Models for other solvers, and their answers.
pub mod model {
    pub use crate::answer::stored::SavedModel;
    pub use crate::encoding::cardinality::Cardinality;
    pub use crate::encoding::export::{ExportOptions, ModelFormat, ModelSize, export, model_size};
}

/// The rest of the paper: its bounds, approximations and centres, and the census.
pub mod theory {
    pub use crate::answer::approx::{Method, approximate, within_budget};
    pub use crate::answer::bounds::{Bound, Bounds, Side, bounds};
    pub use crate::answer::census::{Census, CensusOptions, CensusRow, census};
    pub use crate::graph::centers::{Centers, Centrality, centers, closer_to};
}

/// Proofs of optimality that others can check.
pub mod certificate {
    pub use crate::answer::certificate::check::{Ruling, check};
    pub use crate::answer::certificate::prove::certify;
}
