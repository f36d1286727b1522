//! Sites with the same distances to x and to y are interchangeable for that pair, so it is cells that conflict.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::sink::{Literal, Sink, landmarks};
use crate::instance::{Pair, Rank, Site, Table};

/// The sites at one pair of ranks.
pub(super) struct Cell {
    pub ranks: (Rank, Rank),
    pub sites: Vec<Site>,
}

/// In lexicographic order.
pub(super) fn cells(table: &Table, (x, y): Pair, sites: &[Site]) -> Vec<Cell> {
    let placed =
        sites.iter().map(|&site| ((table.row(x)[site], table.row(y)[site]), site)).sorted_unstable().collect_vec();
    placed
        .chunk_by(|a, b| a.0 == b.0)
        .map(|cell| Cell { ranks: cell[0].0, sites: cell.iter().map(|&(_, site)| site).collect() })
        .collect()
}

/// Gates by their inputs, so that pairs share them.
#[derive(Default)]
pub(super) struct Cells {
    occupied: FxHashMap<Vec<Site>, Literal>,
    in_conflict: FxHashMap<(Literal, Vec<Literal>), Literal>,
}

impl Cells {
    /// The t_c of each cell of `sites` that conflicts with a later one.
    pub fn conflicts(
        &mut self,
        table: &Table,
        pair: Pair,
        sites: &[Site],
        max_literals: usize,
        sink: &mut impl Sink,
    ) -> Option<Vec<Literal>> {
        let cells = cells(table, pair, sites);
        // A later cell is no nearer to x, so it conflicts only if it ties for x or is no farther from y.
        let mut lowest_from = cells.iter().map(|cell| cell.ranks.1).collect_vec();
        for at in (1..cells.len()).rev() {
            lowest_from[at - 1] = lowest_from[at - 1].min(lowest_from[at]);
        }
        let mut literals = 0;
        let mut rivals = Vec::with_capacity(cells.len());
        for (at, cell) in cells.iter().enumerate() {
            let may_conflict =
                |&later: &usize| cells[later].ranks.0 == cell.ranks.0 || lowest_from[later] <= cell.ranks.1;
            let conflicts = |&later: &usize| table.separates(pair, cell.sites[0], cells[later].sites[0]);
            rivals.push((at + 1..cells.len()).take_while(may_conflict).filter(conflicts).collect_vec());
            literals += rivals[at].len() + if rivals[at].is_empty() { 0 } else { 2 * cell.sites.len() };
            if literals > max_literals {
                return None;
            }
        }
        let mut gates = Vec::new();
        for (cell, rivals) in cells.iter().zip(rivals).filter(|(_, rivals)| !rivals.is_empty()) {
            let own = self.occupied(&cell.sites, sink);
            let others =
                rivals.into_iter().map(|rival| self.occupied(&cells[rival].sites, sink)).sorted_unstable().collect();
            gates.push(self.in_conflict(own, others, sink));
        }
        Some(gates)
    }

    /// u_c → some site of the cell is a landmark.
    fn occupied(&mut self, sites: &[Site], sink: &mut impl Sink) -> Literal {
        if let [only] = landmarks(sites)[..] {
            return only;
        }
        *self.occupied.entry(sites.to_vec()).or_insert_with(|| {
            let gate = sink.variable();
            sink.clause(&[vec![-gate], landmarks(sites)].concat());
            gate
        })
    }

    /// t_c → the cell is occupied, and so is one that conflicts with it.
    fn in_conflict(&mut self, own: Literal, mut others: Vec<Literal>, sink: &mut impl Sink) -> Literal {
        // With one rival the gate is symmetric, and its symmetric image in another pair is the same gate.
        let own = match &mut others[..] {
            [other] if *other < own => std::mem::replace(other, own),
            _ => own,
        };
        *self.in_conflict.entry((own, others)).or_insert_with_key(|(_, others)| {
            let gate = sink.variable();
            sink.clause(&[-gate, own]);
            sink.clause(&[&[-gate], &others[..]].concat());
            gate
        })
    }
}
