//! `bounds`.

use std::path::PathBuf;

use centroidal::Result;
use centroidal::output::printable;
use centroidal::theory::{self, Bound, Side};
use itertools::Itertools;

use super::console::Printer;
use super::flags::{LimitFlags, ProblemFlags};
use super::stop::Stop;
use super::{Answer, text};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  centroidal bounds diameter2:4\n  centroidal bounds petersen:5,2 --solve")]
pub struct Bounds {
    /// A file, - for standard input, or a family such as path:8
    graph: PathBuf,
    /// Also those that need the metric dimension and the location-domination number to be solved
    #[arg(long)]
    solve: bool,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    printer: Printer,
}

impl Bounds {
    pub fn run(self, stop: &Stop) -> Result<Answer> {
        self.problem.read.for_each(&self.graph, &self.printer.console, stop, |network, is_stream, out| {
            let problem = self.problem.apply(network)?;
            let (found, network) =
                (stop.gently(|| theory::bounds(&problem, self.solve, &self.limits.limits(stop)))?, problem.network());
            let (lower, upper) = (text::or_dash(found.best(Side::Lower)), text::or_dash(found.best(Side::Upper)));
            let row = |bound: &Bound| {
                let set = bound.landmarks.as_ref().map(|set| text::some_names(set, network));
                vec![bound.name.to_owned(), bound.side.to_string(), bound.value.to_string(), set.unwrap_or_default()]
            };
            let text = || match found.family.map(|family| format!("\nThis is {family}, so CD = n - 1.")) {
                _ if is_stream => format!("{}\t{lower}\t{upper}", printable(network.label())),
                _ if found.bounds.is_empty() => "Infeasible: no set of allowed sites locates".to_owned(),
                family => {
                    let table = text::table(
                        &["bound", "side", "value", "verified set"],
                        found.bounds.iter().sorted_by_key(|bound| bound.side.name()).map(row),
                    );
                    format!("{table}\nThe optimum is between {lower} and {upper}.{}", family.unwrap_or_default())
                }
            };
            self.printer.print(out, || found.to_json(&problem), text).map(|()| (!found.bounds.is_empty()).into())
        })
    }
}
