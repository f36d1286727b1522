//! Tallying one block.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::CensusOptions;
use super::kernel::{MAX_VERTICES, Small};
use super::stream::{Block, Entry};
use super::tally::{Kind, Tally};
use crate::base::error::StopReason;
use crate::base::error::{Error, Fault, Result};
use crate::base::limits::Deadline;
use crate::graph::distances::Adjacency;
use crate::io::read::graph6::{self, Code};
use crate::problem::Problem;
use crate::solve::options::SolveOptions;
use crate::solve::run::solve;

/// A block is cut into this many pieces for the threads to share.
const PIECES: usize = 128;

pub(super) struct Counter<'a> {
    pub options: &'a CensusOptions,
    pub deadline: &'a Deadline,
    pub file: &'a str,
    /// The dimensions of the graphs to pass on.
    pub wanted: Option<RangeInclusive<usize>>,
}

/// What some lines came to, up to the first that failed.
#[derive(Default)]
pub(super) struct Piece {
    pub tally: Tally,
    pub passed: Vec<u8>,
    pub failure: Option<Error>,
}

impl Counter<'_> {
    pub fn block(&self, block: &Block) -> Vec<Piece> {
        block
            .graphs
            .par_chunks(block.graphs.len().div_ceil(PIECES).max(1))
            .map(|entries| self.piece(block, entries))
            .collect()
    }

    fn piece(&self, block: &Block, entries: &[Entry]) -> Piece {
        let mut piece = Piece::default();
        for entry in entries.iter().filter(|entry| self.options.shard.is_none_or(|shard| shard.holds(entry.index))) {
            let code = &block.bytes[entry.code.clone()];
            let kind = match self.kind(code, entry.line) {
                Ok(kind) => kind,
                Err(error) => return Piece { failure: Some(error), ..piece },
            };
            piece.tally.add(kind, 1, code);
            if self.wanted.as_ref().is_some_and(|wanted| wanted.contains(&kind.dimension)) {
                piece.passed.extend(code.iter().chain(b"\n"));
            }
        }
        piece
    }

    fn kind(&self, line_text: &[u8], line: usize) -> Result<Kind> {
        let code = Code::parse(line_text).map_err(|cause| Fault::at(line, cause).in_file(self.file))?;
        let count = code.vertex_count;
        let parameter = self.options.parameter;
        let has_arcs = self.options.read.directed && code.is_directed();
        if has_arcs || count + usize::from(parameter.must_hear_every_target()) > MAX_VERTICES {
            return self.kind_of_large(line_text, line);
        }
        let mut neighbours = [0; MAX_VERTICES];
        code.for_each_edge(|from, to| {
            neighbours[from] |= u16::from(from != to) << to;
            neighbours[to] |= u16::from(from != to) << from;
        });
        let graph = Small::new(count, neighbours);
        let diameter = if self.options.by_diameter { graph.diameter() } else { None };
        Ok(Kind { vertex_count: count, diameter, dimension: graph.dimension(parameter) })
    }

    fn kind_of_large(&self, code: &[u8], line: usize) -> Result<Kind> {
        self.deadline.check_with_grace()?;
        let network = graph6::network(code, line, &self.options.read).map_err(|fault| fault.in_file(self.file))?;
        let diameter = self.options.by_diameter.then(|| Adjacency::outgoing(&network).diameter()).flatten();
        let problem = Problem::new(network).with_parameter(self.options.parameter)?;
        let limits = self.deadline.limits_left();
        let solution =
            solve(&problem, &SolveOptions { limits, threads: Some(NonZeroUsize::MIN), ..SolveOptions::default() })?;
        let dimension = solution
            .dimension()
            .ok_or_else(|| self.deadline.stop(solution.stop_reason.unwrap_or(StopReason::TimeLimit)))?;
        Ok(Kind { vertex_count: problem.network().vertex_count(), diameter, dimension })
    }
}
