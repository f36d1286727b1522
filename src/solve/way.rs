//! The choice between a table of all distances and the local way.

use crate::backend::Technique;
use crate::backend::local::LocalSolver;
use crate::base::limits::Deadline;
use crate::instance::Level;
use crate::problem::Problem;

/// Below this a table is made before the local way has got going.
const FEWEST_VERTICES: usize = 1024;
/// With more than one edge for so many pairs of vertices, no search stays near its pair.
const DENSE: usize = 64;
/// A table is chosen only up to this size.
const MOST_BYTES: u64 = 1 << 30;
/// For each target and site: two bytes, or with a margin, the lists of all pairs too.
const BYTES_PER_ENTRY: u64 = 2;
const BYTES_PER_ENTRY_WITH_MARGIN: u64 = 48;
/// Making a table takes so many nanoseconds for each target and each vertex or edge.
const WORK_PER_STEP: u64 = 4;
/// On so few vertices the table's backends are better at a hard proof. They take over after so many tables' work.
const MOST_VERTICES_TAKEN_OVER: usize = 2048;
const PATIENCE: u64 = 32;

#[derive(Clone, Copy)]
pub(crate) struct Way {
    pub starts_locally: bool,
    /// What making the table would take, if it may be made.
    table_work: Option<u64>,
    is_small: bool,
}

impl Way {
    pub fn choose(problem: &Problem, without: &[Technique], deadline: &Deadline) -> Self {
        let (vertices, edges) = (problem.network().vertex_count(), problem.network().edge_count());
        let targets = problem.chosen_targets.as_ref().map_or(vertices, Vec::len) as u64;
        let sites = (vertices - problem.forbidden().len()) as u64;
        let bytes = match problem.margin() {
            Some(_) => targets * (BYTES_PER_ENTRY_WITH_MARGIN * targets).max(3 * BYTES_PER_ENTRY * sites),
            None => targets * sites * BYTES_PER_ENTRY,
        };
        let may_make_table = !without.contains(&Technique::Table)
            && bytes <= MOST_BYTES
            && vertices <= Level::MAX.into()
            && deadline.has_room(bytes);
        let is_large_and_sparse = vertices >= FEWEST_VERTICES && edges <= vertices * vertices / DENSE;
        Self {
            starts_locally: sites > 0
                && problem.assumptions().is_local
                && !without.contains(&Technique::Local)
                && (is_large_and_sparse || !may_make_table),
            table_work: may_make_table.then_some(WORK_PER_STEP * targets * (vertices + edges) as u64),
            is_small: vertices <= MOST_VERTICES_TAKEN_OVER,
        }
    }

    /// With few landmarks the local way gets as long as the table would take, which is enough for an easy problem.
    pub fn prefers_table(self, solver: &LocalSolver) -> bool {
        self.table_work.is_some_and(|work| {
            solver.is_sparse && solver.work() >= work || self.is_small && solver.work() >= PATIENCE * work
        })
    }
}
