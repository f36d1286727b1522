//! The rows of a census, and its JSON.

use std::collections::BTreeMap;
use std::time::Duration;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::base::error::StopReason;
use crate::base::shard::Shard;
use crate::io::record::{joined, versioned};
use crate::problem::Parameter;
use crate::solve::solution::seconds;

/// The graphs of one order and dimension.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CensusRow {
    /// Their number of vertices.
    pub vertex_count: usize,
    /// Their diameter, if the census is by diameter and they are connected.
    pub diameter: Option<usize>,
    /// Their dimension.
    pub dimension: usize,
    /// How many there are.
    pub count: u64,
    /// The one whose line sorts first, so that it does not depend on how the work was split.
    pub example: String,
}

/// What [`census`](super::census) finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Census {
    /// By order, diameter and dimension.
    pub rows: Vec<CensusRow>,
    /// Why the stream was not read to its end, if it was not.
    pub stop_reason: Option<StopReason>,
    /// Wall time.
    pub elapsed: Duration,
    pub(super) source: String,
    pub(super) parameter: Parameter,
    pub(super) by_diameter: bool,
    pub(super) shard: Option<Shard>,
    pub(super) part: Option<Shard>,
    /// A hash of the whole stream, by which a merge tells one stream from another.
    pub(super) stream: String,
}

impl Census {
    /// How many graphs were tallied.
    pub fn graph_count(&self) -> u64 {
        self.rows.iter().map(|row| row.count).sum()
    }

    /// The object that `census --json` prints.
    pub fn to_json(&self) -> Value {
        versioned(json!({
            "graph": self.source,
            "parameter": self.parameter.name(),
            "by": self.by_diameter.then_some("diameter"),
            "shard": self.shard.map(Shard::to_json),
            "part": self.part.map(Shard::to_json),
            "stream": self.stream,
            "stop_reason": self.stop_reason.map(StopReason::name),
            "graph_count": self.graph_count(),
            "rows": rows_json(&self.rows, self.by_diameter),
            "seconds": seconds(self.elapsed),
        }))
    }
}

pub(crate) fn rows_json(rows: &[CensusRow], by_diameter: bool) -> Value {
    let one = |row: &CensusRow| {
        let fields = json!({"vertex_count": row.vertex_count, "dimension": row.dimension, "count": row.count, "example": row.example});
        joined(fields, if by_diameter { json!({"diameter": row.diameter}) } else { Value::Null })
    };
    rows.iter().map(one).collect()
}

/// The order, the diameter and the dimension.
pub(crate) type Kind = (usize, Option<usize>, usize);

#[derive(Default)]
pub(crate) struct Tally(BTreeMap<Kind, (u64, Vec<u8>)>);

impl Tally {
    pub fn add(&mut self, kind: Kind, count: u64, example: &[u8]) {
        let (total, first) = self.0.entry(kind).or_insert_with(|| (0, example.to_vec()));
        *total = total.saturating_add(count);
        if example < first.as_slice() {
            example.clone_into(first);
        }
    }

    pub fn add_all(&mut self, other: Self) {
        other.0.into_iter().for_each(|(kind, (count, example))| self.add(kind, count, &example));
    }

    /// `None` if the rows are not those of a census.
    pub fn add_json(&mut self, rows: &Value) -> Option<()> {
        rows.as_array()?.iter().try_for_each(|row| {
            let number = |field: &str| row[field].as_u64().map(|number| number as usize);
            self.add(
                (number("vertex_count")?, number("diameter"), number("dimension")?),
                row["count"].as_u64()?,
                row["example"].as_str()?.as_bytes(),
            );
            Some(())
        })
    }

    pub fn into_rows(self) -> Vec<CensusRow> {
        let row = |((vertex_count, diameter, dimension), (count, example)): (Kind, (u64, Vec<u8>))| CensusRow {
            vertex_count,
            diameter,
            dimension,
            count,
            example: String::from_utf8_lossy(&example).into_owned(),
        };
        self.0.into_iter().map(row).collect_vec()
    }
}
