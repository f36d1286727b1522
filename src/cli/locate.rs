//! `locate`.

use std::path::PathBuf;

use centroidal::input::{self};

use centroidal::{Candidate, Decimal, Result, order_from_times};
use itertools::Itertools;
use serde::Serialize;

use super::console::Printer;
use super::flags::decimal;
use super::placement::{Placement, readings};
use super::problem_flags::ProblemFlags;
use super::stop::Stop;
use super::{Answer, text};

#[derive(clap::Args)]
#[command(after_help = "A landmark that is left out has not reported yet.

Examples:
  centroidal locate path:8 --landmarks 1,3,6,8 --order '1=3,6,8'
  centroidal locate pipes.inp --result plan.json --times alarms.csv --tolerance 0.5")]
pub struct Locate {
    #[command(flatten)]
    placement: Placement,
    /// The order of reporting; = joins a tie
    #[arg(long, value_name = "A=B,C", required_unless_present = "times", allow_hyphen_values = true)]
    order: Option<String>,
    /// A CSV of landmark,time
    #[arg(long, value_name = "FILE", conflicts_with = "order")]
    times: Option<PathBuf>,
    /// Times this near to the first of a place tie with it
    #[arg(long, value_name = "TIME", default_value = "0", value_parser = decimal, conflicts_with = "order")]
    tolerance: Decimal,
    /// How many candidates to show; all that tie for best are shown
    #[arg(long, value_name = "N", default_value_t = 10)]
    top: usize,
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    printer: Printer,
}

#[derive(Serialize)]
struct CandidateRecord<'a> {
    vertex: &'a str,
    mismatch: u64,
}

impl Locate {
    pub fn run(self, stop: &Stop) -> Result<Answer> {
        let (problem, landmarks) = self.placement.load(&self.problem)?;
        let network = problem.network();
        let readings = readings(&problem, &landmarks)?;
        let order = match &self.times {
            Some(path) => order_from_times(&input::read_times(path, network)?, self.tolerance),
            None => input::reporting_order(self.order.as_deref().unwrap_or_default(), network)?,
        };
        let mut candidates = readings.locate(&order)?;
        let best = candidates
            .iter()
            .take_while(|candidate| candidate.mismatch == candidates[0].mismatch)
            .map(|candidate| candidate.vertex)
            .collect_vec();
        candidates.truncate(self.top.max(best.len()));
        let is_exact = candidates.first().is_some_and(|first| first.mismatch == 0);
        let json = || {
            let record =
                |&Candidate { vertex, mismatch, .. }| CandidateRecord { vertex: network.name(vertex), mismatch };
            problem.json().with("exact", is_exact).with("candidates", candidates.iter().map(record).collect_vec())
        };
        let text = || {
            let rows = candidates
                .iter()
                .map(|candidate| vec![network.name(candidate.vertex).to_owned(), candidate.mismatch.to_string()]);
            let fit = if is_exact { "The order fits" } else { "No vertex fits exactly. Nearest" };
            format!("{fit}: {}\n{}", text::some_names(&best, network), text::table(&["vertex", "mismatch"], rows))
        };
        self.printer.print_only(stop, json, text).map(|()| Answer::Yes)
    }
}
