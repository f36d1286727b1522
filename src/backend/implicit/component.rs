//! Solving one component of the reduced clauses.

use std::sync::Arc;
use std::time::Duration;

use itertools::Itertools;

use crate::backend::claim::Prover;
use crate::backend::hitting::{Hitting, cores, lagrangian};
use crate::backend::sat::Oracle;
use crate::backend::sat::cadical::Cadical;
use crate::backend::spec::TaskSpec;
use crate::backend::{Task, Technique};
use crate::base::error::Result;
use crate::bounds::packing;
use crate::instance::Instance;
use crate::problem::Cost;

/// Works on a task for about so long, on the calling thread and without a clock. Returns how long it took.
pub(crate) type ComponentSolver = fn(&Task, Duration) -> Result<Duration>;

/// To start a SAT solver, in nanoseconds.
const WORK_TO_START: u64 = 100_000;
/// Beside the work on cores, the LP's bound and a task of its own each get one part in so many.
const LP_SHARE: u64 = 8;
const TASK_SHARE: u64 = 2;
/// Up to so many sites and clauses, a component can be a task with a table.
const MAX_SITES_FOR_TASK: usize = 1024;
const MAX_CLAUSES_FOR_TASK: usize = 16_384;
/// With more sites in all its clauses, it gets no SAT solver.
const MAX_ENTRIES_FOR_SAT: usize = 500_000;

#[derive(Clone)]
pub(super) struct Solved {
    pub bound: Cost,
    pub prover: Prover,
    /// A cheapest set, if one was found.
    pub set: Option<Vec<u32>>,
    pub work: u64,
}

/// Most components give way to a few cores. A hard one goes to all backends, or if it is large gets the LP's bound.
pub(super) fn solve(component: &Hitting, task: &Task, effort: u64, solver: ComponentSolver) -> Result<Solved> {
    let mut solved = Solved { bound: 0, prover: Prover::Bounds, set: None, work: 0 };
    if task.should_stop() {
        return Ok(solved);
    }
    let uses_lp = task.spec().uses(Technique::Lp);
    let is_small = component.site_count() <= MAX_SITES_FOR_TASK && component.clauses.len() <= MAX_CLAUSES_FOR_TASK;
    if uses_lp && !is_small {
        (solved.bound, solved.work) = lagrangian::bound(component, effort / LP_SHARE, || task.should_stop());
        solved.prover = Prover::Lp;
    }
    if component.clauses.total_length() <= MAX_ENTRIES_FOR_SAT {
        solved = solved.and(by_cores(component, task, effort)?);
    } else {
        let clauses = component.clauses.iter().sorted_by_key(|clause| clause.len());
        let bound = packing(component.costs.clone(), clauses.map(|clause| clause.iter().map(|&site| site as usize)));
        solved = solved.and(Solved { bound, prover: Prover::Bounds, set: None, work: 0 });
    }
    if uses_lp && is_small && solved.set.is_none() && !task.should_stop() {
        let known = solved.bound;
        solved = solved.and(as_task(component, task, known, effort / TASK_SHARE, solver)?);
    }
    Ok(solved)
}

impl Solved {
    fn and(self, other: Self) -> Self {
        let work = self.work + other.work;
        let has_other_won = other.bound > self.bound || other.set.is_some();
        Self { work, ..if has_other_won { other } else { self } }
    }
}

fn by_cores(component: &Hitting, task: &Task, effort: u64) -> Result<Solved> {
    let own = task.clone();
    let solver = Cadical::with_sites(component.site_count(), task.spec().seed, move || own.should_stop());
    let mut oll = cores::start(component, solver);
    let set = cores::solve(component, &mut oll, effort, || task.should_stop())?;
    Ok(Solved { bound: oll.lower_bound(), prover: Prover::Cadical, set, work: WORK_TO_START + oll.oracle.work() })
}

fn as_task(component: &Hitting, whole: &Task, known: Cost, effort: u64, solver: ComponentSolver) -> Result<Solved> {
    let deadline = Arc::clone(&whole.instance().deadline);
    let mut spec = TaskSpec::new(Instance::of_clauses(&component.clauses, &component.costs, &deadline)?);
    spec.seed = whole.spec().seed;
    spec.without = [&whole.spec().without[..], &[Technique::Components, Technique::Symmetry]].concat();
    let task = Task::new(spec);
    task.held_by(Prover::Cadical).raise_lower_bound(known);
    let work = solver(&task, Duration::from_nanos(effort))?.as_nanos() as u64;
    let set = task.best().filter(|_| task.lower_bound() >= task.cutoff());
    Ok(Solved {
        bound: task.lower_bound(),
        prover: task.bounds().leader().unwrap_or(Prover::Bounds),
        set: set.map(|set| set.into_iter().map(|site| site as u32).collect()),
        work,
    })
}
