//! Counting graphs by kind.

use std::collections::BTreeMap;

use super::CensusRow;

/// The rows come in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Kind {
    pub vertex_count: usize,
    pub diameter: Option<usize>,
    pub dimension: usize,
}

/// For each kind, its count and the example that sorts first.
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
        for (kind, (count, example)) in other.0 {
            self.add(kind, count, &example);
        }
    }

    pub fn into_rows(self) -> Vec<CensusRow> {
        let mut rows = Vec::new();
        for (Kind { vertex_count, diameter, dimension }, (count, example)) in self.0 {
            let example = String::from_utf8_lossy(&example).into_owned();
            rows.push(CensusRow { vertex_count, diameter, dimension, count, example });
        }
        rows
    }
}
