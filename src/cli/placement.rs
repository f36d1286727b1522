//! `verify`, `locate` and `draw`: what is done with a set of landmarks.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use centroidal::input::{self, SavedResult};
use centroidal::output::{self, PictureFormat, inert, order_text};
use centroidal::serde_json::{Value, json};
use centroidal::{Candidate, Decimal, Error, Parameter, Problem, Readings, Result, Verdict, Vertex, order_from_times};
use itertools::Itertools;

use super::console::{Console, Printer, warn};
use super::flags::{ProblemFlags, decimal, one_of};
use super::stop::Stop;
use super::{Answer, text};

#[derive(clap::Args)]
struct Placement {
    /// A file, - for standard input, or a family such as path:8
    graph: PathBuf,
    /// The landmarks; @FILE reads a list [default: the required ones, or those of a construction]
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    landmarks: Option<String>,
    /// Take the landmarks from what solve --json wrote, and its options too unless some are given
    #[arg(long, value_name = "FILE", conflicts_with = "landmarks")]
    result: Option<PathBuf>,
}

impl Placement {
    fn saved(&self) -> Result<Option<SavedResult>> {
        let named = self.landmarks.as_deref().map(|list| Path::new(list.trim_start_matches('@')));
        let named = named.filter(|path| path.is_file()).and_then(|path| SavedResult::open(path).ok());
        Ok(self.result.as_deref().map(SavedResult::open).transpose()?.or(named))
    }

    fn load(&self, flags: &ProblemFlags) -> Result<(Problem, Vec<Vertex>)> {
        let Some(saved) = self.saved()? else {
            let problem = flags.problem(&self.graph)?;
            return self.listed(&problem).map(|landmarks| (problem, landmarks));
        };
        let problem = flags.problem_or(&self.graph, |graph, options| saved.problem(graph, options))?;
        if !saved.is_about(&problem) {
            warn("warning", "the result was found for another graph or with other options");
        }
        saved.landmarks(problem.network()).map(|landmarks| (problem, landmarks))
    }

    fn listed(&self, problem: &Problem) -> Result<Vec<Vertex>> {
        let network = problem.network();
        self.landmarks.as_ref().map_or_else(
            || Ok(network.construction().unwrap_or_default().to_vec()),
            |list| input::vertex_list(list, network),
        )
    }
}

fn readings<'a>(problem: &'a Problem, landmarks: &[Vertex]) -> Result<Readings<'a>> {
    let hint = |error: Error| {
        if landmarks.is_empty() { Error::Usage(format!("{error}: give --landmarks or --result")) } else { error }
    };
    Readings::new(problem, landmarks).map_err(hint)
}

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
                .try_for_each(|target| writeln!(out, "{}", output::printable(&reading(problem, &readings, target))))?;
            writeln!(out, "{}", verdict_text(problem, &verdict))?;
        }
        Ok(verdict.locating.into())
    }
}

/// What the landmarks learn of a target.
fn reading(problem: &Problem, readings: &Readings, target: Vertex) -> String {
    let (network, distances) = (problem.network(), || readings.distances(target).into_iter());
    match problem.parameter() {
        Parameter::Metric => format!("d({}) = ({})", network.name(target), distances().map(text::or_dash).join(", ")),
        Parameter::LocationDomination => {
            let near = readings
                .landmarks()
                .iter()
                .zip(distances())
                .filter(|(_, distance)| distance.is_some_and(|distance| distance <= Decimal::ONE));
            format!(
                "N[{}] = {{{}}}",
                network.name(target),
                near.map(|(&landmark, _)| network.name(landmark)).join(", ")
            )
        }
        _ => format!("r({}) = {}", network.name(target), readings.ranking_text(target, usize::MAX)),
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
            inert(network.name(target)),
            inert(&order_text(&readings.ranking(target), network)),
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

impl Locate {
    pub fn run(self, stop: &Stop) -> Result<Answer> {
        let (problem, landmarks) = self.placement.load(&self.problem)?;
        let (network, readings) = (problem.network(), readings(&problem, &landmarks)?);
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
            let mut json = problem.to_json();
            let one = |candidate: &Candidate| json!({"vertex": network.name(candidate.vertex), "mismatch": candidate.mismatch});
            (json["exact"], json["candidates"]) = (is_exact.into(), candidates.iter().map(one).collect());
            json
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

#[derive(clap::Args)]
#[command(after_help = "Without landmarks it draws a basis that it finds in a few seconds, or the best set by then.

Examples:
  centroidal draw grid:5x5 --landmarks 1,5,13 -o grid.svg
  centroidal draw pipes.inp --result plan.json -o plan.svg")]
pub struct Draw {
    #[command(flatten)]
    placement: Placement,
    /// The picture's format [default: from the extension, else svg]
    #[arg(long, value_name = "FORMAT", value_parser = one_of::<PictureFormat>(PictureFormat::NAMES))]
    output_format: Option<PictureFormat>,
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    console: Console,
}

impl Draw {
    pub fn run(self, stop: &Stop) -> Result<Answer> {
        let extension =
            self.console.file().and_then(Path::extension).map(|extension| extension.to_string_lossy().to_lowercase());
        let format = match (self.output_format, extension.as_deref()) {
            (Some(format), _) => format,
            (None, Some("dot" | "gv")) => PictureFormat::Dot,
            (None, Some("svg" | "gz") | None) => PictureFormat::Svg,
            (None, Some(other)) => {
                return Err(Error::Usage(format!(
                    "a picture is .svg or .dot, not .{other}; --output-format overrides the name"
                )));
            }
        };
        let (problem, mut landmarks) = self.placement.load(&self.problem)?;
        if landmarks.is_empty() && self.placement.landmarks.is_none() {
            let mut options = centroidal::SolveOptions::default();
            (options.limits, options.limits.time) = (stop.limits(), Some(std::time::Duration::from_secs(5)));
            landmarks = centroidal::solve(&problem, &options)?.landmarks.unwrap_or_default();
        }
        let mut picture = Vec::new();
        output::draw(&problem, &landmarks, format, &mut picture)?;
        self.console.with(stop, |out| Ok(out.write_all(&picture).map(|()| Answer::Yes)?))
    }
}
