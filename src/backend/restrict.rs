//! Clauses that narrow a model to the sets that a task needs looked at.

use super::Task;
use crate::encoding::sink::{Sink, landmark};
use crate::encoding::symmetry::lex_leader;

/// Not in a shard, whose cubes have picked their own symmetric images. And one automorphism alone costs more than it saves.
pub(super) fn break_symmetry(task: &Task, sink: &mut impl Sink) {
    if task.spec().cubes.is_none() {
        let symmetries = task.spec().symmetries(|| task.should_stop());
        if symmetries.len() > 1 {
            lex_leader(symmetries, sink);
        }
    }
}

/// For a shard: clauses that allow only its cubes.
pub(super) fn confine_to_cubes(task: &Task, sink: &mut impl Sink) {
    let Some(cubes) = &task.spec().cubes else { return };
    let instance = task.instance();
    let mut selectors = Vec::new();
    for cube in cubes {
        let selector = sink.variable();
        let may_be_used = instance.mask(&[&cube.chosen[..], &cube.allowed].concat());
        for site in instance.free_sites().filter(|&site| !may_be_used[site]) {
            sink.clause(&[-selector, -landmark(site)]);
        }
        for &site in &cube.chosen {
            sink.clause(&[-selector, landmark(site)]);
        }
        selectors.push(selector);
    }
    sink.clause(&selectors);
}
