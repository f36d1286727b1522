//! Joining the shards of a solve.

use std::collections::HashMap;

use rust_decimal::Decimal;
use serde::de::IgnoredAny;

use super::parts::{Part, Text, agree, check_all_shards, typed};
use crate::backend::claim::Prover;
use crate::base::error::Result;
use crate::base::interface::option;
use crate::base::json::{Exact, Json};
use crate::io::record::About;
use crate::problem::ProblemOptions;
use crate::solve::conclusion::{Conclusion, Floor, LowerBound, Measures, Question, Status, conclude};
use crate::solve::record::SolutionRecord;

/// What the shards of a solve come to. A merge has no graph, so the set is that which a shard has verified.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MergedSolve {
    /// What the result is worth.
    pub status: Status,
    /// The best set, by name.
    pub landmarks: Option<Vec<String>>,
    /// `None` if no set locates at all.
    pub lower_bound: Option<Decimal>,
    /// That of a verified set.
    pub upper_bound: Option<Decimal>,
    /// Whether a part is from a build that did not record its shuffle. If the shuffles differed, the result is false.
    pub has_unchecked_shuffle: bool,
    pub(super) json: Json,
}

pub(super) fn merge(texts: &[Text]) -> Result<MergedSolve> {
    let problems = typed::<About>(texts)?;
    agree(&problems, "another problem", |part| part.record.fingerprint.clone())?;
    check_all_shards(&problems)?;
    let mut parts = typed::<SolutionRecord>(texts)?;
    for part in &parts {
        part.check_finished(part.record.stop_reason)?;
    }
    agree(&parts, "another problem", |part| (part.record.max_size, part.record.max_cost.map(|most| most.0)))?;
    let split = |part: &Part<SolutionRecord>| part.record.shard.as_ref().map(|own| own.split.clone());
    agree(
        &parts,
        &format!("another split of the work ({} or {} differs)", option("without"), option("shuffle")),
        split,
    )?;

    // The builds that put the shuffle into the split are those that write `doubt`.
    let fields = typed::<HashMap<String, IgnoredAny>>(texts)?;
    let has_unchecked_shuffle = parts.len() > 1 && fields.iter().any(|part| !part.record.contains_key("doubt"));

    let question = Question {
        has_costs: typed::<ProblemOptions<String, Exact>>(&texts[..1])?[0].record.costs.is_some(),
        max_size: parts[0].record.max_size,
        max_cost: parts[0].record.max_cost.map(|most| most.0),
    };
    let bounds = lower_bounds(question, &parts);
    let seconds = parts.iter().fold(Decimal::ZERO, |sum, part| sum.saturating_add(part.record.seconds.0));
    parts.sort_by_key(|part| {
        let upper = part.record.upper_bound.map_or(Decimal::MAX, |upper| upper.0);
        (part.record.landmarks.is_none(), upper, part.shard.map(|shard| shard.index()))
    });
    let best = parts.swap_remove(0);
    let measures = best.record.size.zip(best.record.cost).map(|(size, Exact(cost))| Measures { size, cost });
    let conclusion = conclude(question, measures, &bounds)
        .map_err(|_| best.fault("its set is below the bound that the parts claim, so some part is damaged"))?;

    let record = SolutionRecord::concluded(best.record, question, &conclusion, seconds);
    Ok(MergedSolve {
        json: best.text.read::<Json>()?.and(&record),
        has_unchecked_shuffle,
        status: record.status,
        lower_bound: record.lower_bound.map(|bound| bound.0),
        upper_bound: record.upper_bound.map(|bound| bound.0),
        landmarks: record.landmarks,
    })
}

fn lower_bounds(question: Question, parts: &[Part<SolutionRecord>]) -> Vec<LowerBound> {
    // Every set is in some shard, up to symmetry, so none is cheaper than the least of their bounds.
    let together = parts.iter().filter_map(|part| part.record.shard.as_ref()).map(|own| own.lower_bound.0).min();
    let mut bounds = vec![LowerBound::proved(Floor::AtLeast(together.unwrap_or_default()), Prover::Shards)];
    // What a part says of the whole comes from the bounds that need no solving.
    for part in parts {
        let floor = match part.record.lower_bound {
            None => Floor::NoSet,
            Some(Exact(least)) if question.bounds_the_objective() => Floor::AtLeast(least),
            Some(_) if part.record.status == Status::Infeasible => Floor::PastLimits,
            Some(_) => continue,
        };
        bounds.push(LowerBound::proved(floor, Prover::Bounds));
    }
    bounds
}

impl SolutionRecord {
    /// The record of the whole, from that of the part with the best set.
    fn concluded(mut self, question: Question, conclusion: &Conclusion, seconds: Decimal) -> Self {
        self.status = conclusion.outcome.status();
        self.proved_by = conclusion.outcome.prover().map(|prover| prover.name().to_owned());
        self.dimension = if self.status == Status::Optimal && !question.has_costs { self.size } else { None };
        if question.bounds_the_objective() {
            self.lower_bound = conclusion.lower_bound.map(Exact);
        }
        if self.status == Status::Infeasible {
            self.upper_bound = None;
        }
        self.shard = None;
        self.seconds = Exact(seconds);
        self
    }
}
