//! The size of a model that is not written: counted, or estimated from some of its pairs.

use std::cell::Cell;

use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{ExportOptions, Model, ModelSize, SizeCount, SizeEstimate, instance_for};
use crate::base::error::{Error, Result};
use crate::base::limits::Deadline;
use crate::encoding::sink::{LinearSink, Literal, Sink};
use crate::instance::{Instance, Pair};
use crate::problem::Problem;

/// An estimate makes a table of no more entries, by leaving targets out, unless that leaves too few.
const MOST_ENTRIES: usize = 1 << 21;
const FEWEST_TARGETS: usize = 6;
/// It looks at pairs until their sites and their literals come to this, which takes about a second.
const WORK: u64 = 8_000_000;
/// No more pairs than this can be looked at with that work.
const MOST_PAIRS: usize = 1 << 18;

/// The size of what [`export`](super::export) would write.
pub fn model_size(problem: &Problem, options: &ExportOptions) -> Result<ModelSize> {
    let count = count_size(problem, options)?;
    count.stop_reason.map_or(Ok(count.counted), |reason| Err(reason.into()))
}

/// As [`model_size`], but a limit is no error: it gives what was counted by then.
pub fn count_size(problem: &Problem, options: &ExportOptions) -> Result<SizeCount> {
    let deadline = Deadline::start(&options.limits);
    let size = Cell::new(ModelSize::of_sites(problem.sites().len()));
    let mut pairs_begun = 0_usize;
    let mut all_pairs = 0;
    let outcome = instance_for(problem, options, &deadline).and_then(|instance| {
        all_pairs = instance.open.pair_count();
        let pairs = instance.open.pairs().inspect(|_| pairs_begun += 1);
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

/// As [`model_size`] where that takes about a second. A larger model is estimated from a sample of its pairs.
///
/// The same problem and options give the same figures. A reduced model needs the table of all distances first.
pub fn estimate_size(problem: &Problem, options: &ExportOptions) -> Result<SizeEstimate> {
    let deadline = Deadline::start(&options.limits);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let targets = problem.targets();
    let kept = (MOST_ENTRIES / problem.sites().len().max(1)).max(FEWEST_TARGETS);
    let mut sampled = problem.clone();
    let mut pairs_for_each = 1.0;
    if kept < targets.len() && !options.reduced {
        sampled = sampled.on_targets(targets.sample(&mut random, kept).copied().sorted_unstable().collect());
        pairs_for_each = (targets.len() * (targets.len() - 1)) as f64 / (kept * (kept - 1)) as f64;
    }
    let instance = instance_for(&sampled, options, &deadline)?;
    let model = Model::new(problem, &instance, options, &deadline)?;
    let all_pairs = pairs_for_each * instance.open.pair_count() as f64;

    // What a reduced model leaves out depends on the order of the pairs, so only the true order gives the true size.
    if pairs_for_each == 1.0
        && all_pairs * instance.site_count() as f64 <= WORK as f64
        && let (size, before_each) = look_at(&model, instance.open.pairs())?
        && (before_each.is_empty() || before_each.len() > instance.open.pair_count())
    {
        return Ok(SizeEstimate { size, is_exact: true });
    }
    let (size, before_each) = look_at(&model, shuffled_pairs(&instance, &mut random).into_iter())?;
    Ok(SizeEstimate { size: extrapolated(size, &before_each, all_pairs), is_exact: false })
}

fn shuffled_pairs(instance: &Instance, random: &mut Xoshiro256PlusPlus) -> Vec<Pair> {
    // An odd step does not fall in with the rows of a grid or a cube.
    let step = (instance.open.pair_count() / MOST_PAIRS) | 1;
    let mut pairs = instance.open.pairs().step_by(step).collect_vec();
    pairs.shuffle(random);
    pairs
}

/// The size of the model of the first pairs, and its size before each of them and after the last, if it asks for any.
fn look_at(model: &Model, mut pairs: impl Iterator<Item = Pair>) -> Result<(ModelSize, Vec<ModelSize>)> {
    let sites = model.instance.site_count();
    let size = Cell::new(ModelSize::of_sites(sites));
    let mut before_each = Vec::new();
    let while_quick = std::iter::from_fn(|| {
        before_each.push(size.get());
        let work = size.get().literals + (before_each.len() * sites) as u64;
        pairs.next().filter(|_| work <= WORK || before_each.len() == 1).map(Ok)
    });
    model.run_on(while_quick, &mut Meter(&size))?;
    Ok((size.get(), before_each))
}

/// Pairs share gates, so each adds less than those before. The later half of the sample is most like the rest.
fn extrapolated(size: ModelSize, before_each: &[ModelSize], all_pairs: f64) -> ModelSize {
    let seen = before_each.len().saturating_sub(1);
    if seen == 0 {
        return size;
    }
    let halves_left = (all_pairs - seen as f64) / (seen - seen / 2) as f64;
    let grown = |count: fn(&ModelSize) -> u64| {
        let in_later_half = count(&before_each[seen]) - count(&before_each[seen / 2]);
        (count(&size) as f64 + halves_left * in_later_half as f64) as u64
    };
    ModelSize {
        variables: grown(|size| size.variables),
        constraints: grown(|size| size.constraints),
        literals: grown(|size| size.literals),
    }
}

/// A sink that only counts, where others can watch.
struct Meter<'a>(&'a Cell<ModelSize>);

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
