//! The pairs of which nothing is asked.

use crate::base::error::StopReason;
use crate::base::limits::Deadline;
use crate::base::lists::Lists;
use crate::graph::Vertex;
use crate::graph::distances::Adjacency;
use crate::graph::outward::Outward;
use crate::instance::{Pair, Target};
use crate::problem::Problem;

/// So many of the nearest targets beyond the resolution count as a target's neighbours.
const NEIGHBOURS: usize = 8;

/// A bit for each pair of a table's rows.
#[derive(Clone, Debug)]
pub(crate) struct Excused {
    row_count: usize,
    bits: Vec<u64>,
}

impl Excused {
    pub fn none(row_count: usize) -> Self {
        Self { row_count, bits: vec![0; (row_count * row_count).div_ceil(64)] }
    }

    /// By the resolution, and the pairs of a table's last rows that stand for nothing. `None` if there are none.
    ///
    /// With a resolution, each target's neighbours come too: the nearest pairs that count are the hardest.
    pub fn of(
        problem: &Problem,
        row_count: usize,
        targets: &[Vertex],
        deadline: &Deadline,
    ) -> Result<(Option<Self>, Option<Lists>), StopReason> {
        if problem.whole_resolution().is_none() && problem.failures() == 0 {
            return Ok((None, None));
        }
        deadline.reserve((row_count.pow(2) / 8) as u64)?;
        let mut excused = Self::none(row_count);
        let asked_rows = targets.len() + usize::from(problem.must_hear_every_target());
        for row in asked_rows..row_count {
            for target in 0..targets.len() {
                excused.add((target, row));
            }
        }
        let Some(resolution) = problem.whole_resolution() else { return Ok((Some(excused), None)) };

        let both_ways = Adjacency::both_ways(problem.network());
        let mut outward = Outward::new(&both_ways);
        let mut neighbours = Lists::default();
        for (x, &vertex) in targets.iter().enumerate() {
            deadline.check_with_grace()?;
            let mut beyond = Vec::new();
            for (other, distance) in outward.from(vertex) {
                let Ok(y) = targets.binary_search(&other) else { continue };
                if distance <= resolution {
                    excused.add((x, y));
                } else if beyond.len() < NEIGHBOURS {
                    beyond.push(other as u32);
                } else {
                    break;
                }
            }
            neighbours.push(beyond);
        }
        Ok((Some(excused), Some(neighbours)))
    }

    pub fn add(&mut self, (x, y): Pair) {
        for bit in [x * self.row_count + y, y * self.row_count + x] {
            self.bits[bit / 64] |= 1 << (bit % 64);
        }
    }

    #[inline(always)]
    pub fn has(&self, x: Target, y: Target) -> bool {
        let bit = x * self.row_count + y;
        self.bits[bit / 64] >> (bit % 64) & 1 == 1
    }
}
