//! The size of a model that is not written.

use std::cell::Cell;
use std::sync::Arc;

use super::{ExportOptions, Model, ModelSize, SizeCount, instance_for};
use crate::base::error::{Error, Result};
use crate::base::limits::Deadline;
use crate::encoding::sink::{LinearSink, Literal, Sink};
use crate::problem::Problem;

/// As [`count_size`], but a limit is an error.
#[deprecated = "use `count_size`"]
pub fn model_size(problem: &Problem, options: &ExportOptions) -> Result<ModelSize> {
    let count = count_size(problem, options)?;
    count.stop_reason.map_or(Ok(count.counted), |reason| Err(reason.into()))
}

/// The size of what [`export`](super::export) would write. A limit is no error: it gives what was counted by then.
pub fn count_size(problem: &Problem, options: &ExportOptions) -> Result<SizeCount> {
    let deadline = Arc::new(Deadline::start(&options.limits));
    let size = Cell::new(ModelSize::of_sites(problem.sites().len()));
    let mut pairs_begun = 0_usize;
    let mut all_pairs = 0;
    let outcome = instance_for(problem, options, &deadline).and_then(|instance| {
        all_pairs = instance.open().pair_count();
        let pairs = instance.open().pairs().inspect(|_| pairs_begun += 1);
        Model::new(problem, &instance, options, &deadline)?.run_on(pairs.map(Ok), &mut Meter(&size))
    });
    match outcome {
        Ok(()) => Ok(SizeCount { counted: size.get(), share: 1.0, stop_reason: None }),
        Err(Error::Stopped(reason)) => {
            let share = pairs_begun.saturating_sub(1) as f64 / all_pairs.max(1) as f64;
            Ok(SizeCount { counted: size.get(), share, stop_reason: Some(reason) })
        }
        Err(error) => Err(error),
    }
}

/// A sink that only counts, where others can watch.
pub(super) struct Meter<'a>(pub &'a Cell<ModelSize>);

impl Meter<'_> {
    fn add(&mut self, literals: usize) {
        let size = self.0.get();
        self.0.set(ModelSize { constraints: size.constraints + 1, literals: size.literals + literals as u64, ..size });
    }
}

impl Sink for Meter<'_> {
    fn variable(&mut self) -> Literal {
        let mut size = self.0.get();
        let variable = size.add_variable();
        self.0.set(size);
        variable
    }

    fn clause(&mut self, literals: &[Literal]) {
        self.add(literals.len());
    }
}

impl LinearSink for Meter<'_> {
    fn continuous(&mut self) -> Literal {
        self.variable()
    }

    fn row(&mut self, terms: &[(i64, Literal)], _least: i64) {
        self.add(terms.len());
    }
}
