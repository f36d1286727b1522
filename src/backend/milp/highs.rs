//! HiGHS. good_lp builds the model; the dual bound and interruption need the solver's own interface.

use std::ffi::{c_char, c_int, c_void};

use good_lp::SolverModel;
use highs::{HighsModelStatus, HighsSolutionStatus, Model, SolvedModel};
use highs_sys::{Highs_setCallback, Highs_startCallback, HighsCallbackDataIn, HighsCallbackDataOut};
use highs_sys::{kHighsCallbackIpmInterrupt, kHighsCallbackMipInterrupt, kHighsCallbackSimplexInterrupt};
use itertools::Itertools;

use super::{Outcome, Program};
use crate::backend::Task;
use crate::base::error::{Error, Result};
use crate::problem::Cost;

pub(crate) fn solve(program: Program, task: &Task) -> Result<Outcome> {
    let mut model = program.objective.using(good_lp::highs).with_all(program.constraints).into_inner();
    // By default "optimal" means within 0.01%, and a site at 0.000001 counts as left out.
    model.set_option("mip_rel_gap", 0.0);
    model.set_option("mip_feasibility_tolerance", 1e-9);
    let solved = run(model, task, program.cutoff)?;
    let set =
        || solved.get_solution().columns()[..program.sites.len()].iter().positions(|&value| value > 0.5).collect();
    Ok(match solved.status() {
        HighsModelStatus::Optimal => Outcome::Optimal(set()),
        // All variables are bounded.
        HighsModelStatus::Infeasible | HighsModelStatus::UnboundedOrInfeasible => Outcome::Infeasible,
        _ => Outcome::Stopped((solved.primal_solution_status() == HighsSolutionStatus::Feasible).then(set)),
    })
}

/// Solves until the task stops, passing on dual bounds up to `cutoff`.
pub(super) fn run(mut model: Model, task: &Task, cutoff: Cost) -> Result<SolvedModel> {
    model.make_quiet();
    model.set_option("threads", 1);
    model.set_option("random_seed", (task.spec().seed % i32::MAX as u64) as i32);
    let listener = Listener { task, cutoff };
    // SAFETY: HiGHS calls back only while it solves, and `listener` outlives that. Each solve sets its own.
    unsafe {
        Highs_setCallback(model.as_mut_ptr(), Some(on_interrupt), (&raw const listener).cast_mut().cast());
        for kind in [kHighsCallbackMipInterrupt, kHighsCallbackSimplexInterrupt, kHighsCallbackIpmInterrupt] {
            Highs_startCallback(model.as_mut_ptr(), kind);
        }
    }
    model.try_solve().map_err(|status| Error::Solver(format!("highs failed: {status:?}")))
}

struct Listener<'a> {
    task: &'a Task,
    cutoff: Cost,
}

unsafe extern "C" fn on_interrupt(
    kind: c_int,
    _: *const c_char,
    out: *const HighsCallbackDataOut,
    into: *mut HighsCallbackDataIn,
    data: *mut c_void,
) {
    // SAFETY: `data` is the listener that `run` gave, and HiGHS passes its own structures or null.
    let (listener, out, into) = unsafe { (&*data.cast::<Listener>(), out.as_ref(), into.as_mut()) };
    if let Some(out) = out.filter(|out| kind == kHighsCallbackMipInterrupt && out.mip_dual_bound.is_finite()) {
        listener.task.raise_lower_bound(whole_bound(out.mip_dual_bound).min(listener.cutoff));
    }
    into.into_iter().for_each(|into| into.user_interrupt = listener.task.should_stop().into());
}

/// The least whole cost that a bound allows, if it may be a little too high.
pub(super) fn whole_bound(bound: f64) -> Cost {
    (bound - 1e-4 - bound.abs() * 1e-7).ceil() as Cost
}
