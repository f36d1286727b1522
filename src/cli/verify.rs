//! `verify`.

use std::io::{self, Write};

use centroidal::output::{self, escape_formula, order_text};
use centroidal::serde_json::{Value, json};
use centroidal::{Problem, Readings, Result, Verdict, Vertex};
use itertools::Itertools;

use super::console::Printer;
use super::flags::ProblemFlags;
use super::placement::{Placement, readings};
use super::stop::Stop;
use super::{Answer, text};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  centroidal verify path:8 --landmarks 1,3,6,8\n  centroidal verify pipes.inp --result plan.json --csv"
)]
pub struct Verify {
    #[command(flatten)]
    placement: Placement,
    /// Print the table as CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Leave the table out
    #[arg(long, conflicts_with = "csv")]
    brief: bool,
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    printer: Printer,
}

impl Verify {
    pub fn run(self, stop: &Stop) -> Result<Answer> {
        if self.placement.saved()?.is_some() {
            let (problem, landmarks) = self.placement.load(&self.problem)?;
            return self.printer.console.with(stop, |out| self.verify_one(&problem, &landmarks, false, out));
        }
        self.problem.read.for_each(&self.placement.graph, &self.printer.console, stop, |network, is_stream, out| {
            let problem = self.problem.apply(network)?;
            self.verify_one(&problem, &self.placement.listed(&problem)?, is_stream, out)
        })
    }

    fn verify_one(
        &self,
        problem: &Problem,
        landmarks: &[Vertex],
        is_stream: bool,
        out: &mut dyn Write,
    ) -> Result<Answer> {
        let (readings, network) = (readings(problem, landmarks)?, problem.network());
        let verdict = readings.verdict();
        text::warn_of_silence(&verdict.silent, problem);
        let targets = if self.brief { Vec::new() } else { problem.targets() };
        if self.csv
            || !self.printer.json
                && self
                    .printer
                    .console
                    .file()
                    .is_some_and(|path| path.extension().is_some_and(|extension| extension == "csv"))
        {
            write_csv(problem, &readings, &verdict, out).map_err(io_error)?;
        } else if self.printer.json {
            // The rankings can be far larger than the graph, so they are streamed into the object.
            let head = verdict.to_json(problem).to_string();
            write!(out, "{},\"rankings\":{{", &head[..head.len() - 1])?;
            for (at, &target) in targets.iter().enumerate() {
                let places: Value = readings
                    .ranking(target)
                    .iter()
                    .map(|tie| tie.iter().map(|&landmark| network.name(landmark)).collect_vec())
                    .collect();
                write!(out, "{}{}:{places}", if at > 0 { "," } else { "" }, json!(network.name(target)))?;
            }
            writeln!(out, "}}}}")?;
        } else if is_stream {
            writeln!(
                out,
                "{}\t{}",
                output::printable(network.label()),
                if verdict.locating { "locating" } else { "not locating" }
            )?;
        } else {
            targets
                .into_iter()
                .try_for_each(|target| writeln!(out, "{}", output::printable(&readings.reading_text(target))))?;
            writeln!(out, "{}", verdict_text(problem, &verdict))?;
        }
        Ok(verdict.locating.into())
    }
}

fn verdict_text(problem: &Problem, verdict: &Verdict) -> String {
    let headline = match (verdict.locating, verdict.confused.is_empty()) {
        (true, true) => "Locating: every target is told apart.".to_owned(),
        (true, false) => "Locating, as far as the allowed sites can.".to_owned(),
        (false, true) => {
            format!("Not locating. Next to no landmark: {}", text::names(&verdict.silent, problem.network()))
        }
        (false, false) => "Not locating.".to_owned(),
    };
    [headline].into_iter().chain(text::classes("Confused", &verdict.confused, problem.network())).join("\n")
}

/// For each target: its ranking as `locate --order` takes it, its class if it is confused, and its distances.
fn write_csv(problem: &Problem, readings: &Readings, verdict: &Verdict, out: &mut dyn Write) -> csv::Result<()> {
    let (network, mut writer) = (problem.network(), csv::Writer::from_writer(out));
    let mut classes = vec![None; network.vertex_count()];
    (1..)
        .zip(&verdict.confused)
        .for_each(|(number, class)| class.iter().for_each(|&member| _ = classes[member].get_or_insert(number)));
    let to_each = readings.landmarks().iter().map(|&landmark| format!("distance to {}", network.name(landmark)));
    writer.write_record(["vertex", "ranking", "confused class"].map(str::to_owned).into_iter().chain(to_each))?;
    for target in problem.targets() {
        let first = [
            escape_formula(network.name(target)),
            escape_formula(&order_text(&readings.ranking(target), network)),
            classes[target].iter().join(""),
        ];
        writer.write_record(
            first.into_iter().chain(readings.distances(target).iter().map(|distance| distance.iter().join(""))),
        )?;
    }
    Ok(writer.flush()?)
}

/// Keeps the kind, so that a closed pipe is still known as one.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}
