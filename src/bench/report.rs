//! What the runs of a suite come to.

use itertools::{Itertools, iproduct};

use super::record::{Outcome, Run};
use super::suite::{Contender, Entry, Suite};

/// The runs of a suite, with their scores and faults.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// In the suite's order.
    pub runs: Vec<Run>,
    /// The names of the graphs.
    pub graphs: Vec<String>,
    /// One for each contender, in the suite's order.
    pub scores: Vec<Score>,
    /// Each wrong run, and each two runs whose bounds contradict each other.
    pub conflicts: Vec<String>,
    pub(super) time_limit: f64,
}

/// How one contender did. With repeats, a graph counts by its median run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Score {
    /// The contender's name.
    pub contender: String,
    /// For each graph: `None` if it was not run, else its seconds, which are infinite if it was not solved.
    pub seconds: Vec<Option<f64>>,
    /// How many graphs it solved.
    pub solved: usize,
    /// The mean of the seconds, an unsolved graph counting as twice the limit.
    pub par2: f64,
    /// The geometric mean of the first contender's seconds over its own, an unsolved graph counting as the limit.
    pub speedup: f64,
    /// The most memory of any run.
    pub peak_bytes: u64,
}

impl Report {
    pub(super) fn new(suite: &Suite, runs: Vec<Run>) -> Self {
        let graphs = suite.graphs.iter().map(Entry::name).collect_vec();
        let limit = suite.time_limit;
        let seconds_of = |contender: &str| {
            graphs
                .iter()
                .map(|graph| median(runs.iter().filter(|run| run.graph == *graph && run.contender == contender)))
                .collect_vec()
        };
        let first = seconds_of(&suite.contenders[0].name());
        let score = |contender: String| {
            let seconds = seconds_of(&contender);
            let ratio =
                |(first, own): (&Option<f64>, &Option<f64>)| Some(((*first)?.min(limit) / (*own)?.min(limit)).ln());
            Score {
                solved: seconds.iter().flatten().filter(|seconds| seconds.is_finite()).count(),
                par2: mean(seconds.iter().flatten().map(|seconds| seconds.min(2.0 * limit))),
                speedup: mean(first.iter().zip(&seconds).filter_map(ratio)).exp(),
                peak_bytes: runs
                    .iter()
                    .filter(|run| run.contender == contender)
                    .map(|run| run.peak_bytes)
                    .max()
                    .unwrap_or(0),
                contender,
                seconds,
            }
        };
        let scores = suite.contenders.iter().map(Contender::name).map(score).collect();
        Self { conflicts: conflicts(&runs), scores, graphs, runs, time_limit: limit }
    }
}

fn median<'a>(runs: impl Iterator<Item = &'a Run>) -> Option<f64> {
    let seconds = runs
        .map(|run| if run.outcome == Outcome::Solved { run.seconds.max(1e-6) } else { f64::INFINITY })
        .sorted_by(f64::total_cmp)
        .collect_vec();
    seconds.get(seconds.len() / 2).copied()
}

fn mean(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().sum::<f64>() / values.count().max(1) as f64
}

fn conflicts(runs: &[Run]) -> Vec<String> {
    let (wrong, others): (Vec<&Run>, Vec<&Run>) = runs.iter().partition(|run| run.outcome == Outcome::Wrong);
    let wrong = wrong
        .iter()
        .map(|run| format!("{} on {}: {}", run.contender, run.graph, run.message.as_deref().unwrap_or("wrong")));
    let clash = |(high, low): (&&Run, &&Run)| {
        let (lower, upper) = high.lower_bound.zip(low.upper_bound).filter(|(lower, upper)| lower > upper)?;
        Some(format!(
            "on {}, {} says at least {lower} and {} at most {upper}",
            high.graph, high.contender, low.contender
        ))
    };
    let clashes = others.chunk_by(|a, b| a.graph == b.graph).flat_map(|same| iproduct!(same, same)).filter_map(clash);
    wrong.chain(clashes).unique().collect()
}
