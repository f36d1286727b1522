//! `bounds`, `centers`, `generate` and `census`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use centroidal::input::{self, FAMILIES, Format};
use centroidal::output::{self, printable};
use centroidal::serde_json::{Value, json};
use centroidal::theory::{self, Bound, CensusOptions, Centrality, Side};
use centroidal::{Decimal, Error, Network, Parameter, Problem, Result, Shard, Vertex};
use itertools::Itertools;

use super::console::{Console, Printer, warn};
use super::flags::{LimitFlags, ProblemFlags, ReadFlags, one_of};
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

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  centroidal centers tree:20\n  centroidal centers cycle:8 --pair 1,4")]
pub struct Centers {
    /// A file, - for standard input, or a family such as path:8
    graph: PathBuf,
    /// Also show V(u,v), the vertices nearer to u than to v, and V(v,u)
    #[arg(long, value_name = "U,V", allow_hyphen_values = true)]
    pair: Option<String>,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    printer: Printer,
}

impl Centers {
    pub fn run(self, stop: &Stop) -> Result<Answer> {
        self.read.for_each(&self.graph, &self.printer.console, stop, |network, _, out| {
            let (sides, found) = (self.sides(&network)?, theory::centers(&network, &self.limits.limits(stop))?);
            let problem = Problem::new(network);
            self.printer
                .print(
                    out,
                    || centers_json(&problem, &found, &sides),
                    || centers_text(problem.network(), &found, &sides),
                )
                .map(|()| Answer::Yes)
        })
    }

    fn sides(&self, network: &Network) -> Result<Vec<Nearer>> {
        match self.pair.as_ref().map(|pair| input::vertex_list(pair, network)).transpose()?.as_deref() {
            None => Ok(Vec::new()),
            Some(&[u, v]) => Ok([(u, v), (v, u)].map(|(u, v)| (u, v, theory::closer_to(network, u, v))).into()),
            Some(_) => Err(Error::Usage("--pair takes two vertices".to_owned())),
        }
    }
}

/// u, v and V(u,v).
type Nearer = (Vertex, Vertex, Vec<Vertex>);

fn centers_json(problem: &Problem, found: &theory::Centers, sides: &[Nearer]) -> Value {
    let (network, mut json) = (problem.network(), problem.to_json());
    let names = |vertices: &[Vertex]| vertices.iter().map(|&vertex| network.name(vertex)).collect::<Value>();
    let exact = |value: Option<Decimal>| value.and_then(|value| value.to_string().parse::<Value>().ok());
    let vertex = |(vertex, own): (Vertex, &Centrality)| {
        let (eccentricity, status) = (exact(own.eccentricity), exact(own.status));
        json!({"vertex": network.name(vertex), "eccentricity": eccentricity, "status": status, "f": own.advantage, "branch_weight": own.branch_weight})
    };
    (json["center"], json["median"], json["centroid"]) =
        (names(&found.center), names(&found.median), names(&found.centroid));
    json["vertices"] = found.vertices.iter().enumerate().map(vertex).collect();
    json["closer"] = sides
        .iter()
        .map(|(u, v, nearer)| json!({"to": network.name(*u), "than": network.name(*v), "vertices": names(nearer)}))
        .collect();
    json
}

fn centers_text(network: &Network, found: &theory::Centers, sides: &[Nearer]) -> String {
    let row = |(vertex, own): (Vertex, &Centrality)| {
        vec![
            network.name(vertex).to_owned(),
            text::or_dash(own.eccentricity),
            text::or_dash(own.status),
            own.advantage.to_string(),
            text::or_dash(own.branch_weight),
        ]
    };
    let table = text::table(
        &["vertex", "eccentricity", "status", "f(u)", "branch weight"],
        found.vertices.iter().enumerate().map(row),
    );
    let middles = [("Centre", &found.center), ("Median", &found.median), ("Centroid", &found.centroid)]
        .map(|(title, set)| (title.to_owned(), set));
    let sides = sides.iter().map(|(u, v, nearer)| (format!("V({})", text::names(&[*u, *v], network)), nearer));
    [table]
        .into_iter()
        .chain(middles.into_iter().chain(sides).map(|(title, set)| format!("{title}: {}", text::names(set, network))))
        .join("\n")
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  centroidal generate --list
  centroidal generate kneser:7,3 -o kneser.graphml
  centroidal generate cycle:3..60 --output-format graph6")]
pub struct Generate {
    /// Such as grid:6x6, or cycle:3..60 for several
    #[arg(required_unless_present = "list")]
    family: Option<PathBuf>,
    /// List the families
    #[arg(long, conflicts_with = "family")]
    list: bool,
    /// The format to write [default: from the extension, else gr, or graph6 for several graphs]
    #[arg(long, value_name = "FORMAT", value_parser = one_of::<Format>(Format::NAMES))]
    output_format: Option<Format>,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    console: Console,
}

impl Generate {
    pub fn run(self, stop: &Stop) -> Result<Answer> {
        let Some(family) = &self.family else {
            let rows = FAMILIES
                .iter()
                .map(|family| vec![format!("{}:{}", family.name, family.arguments), family.description.to_owned()]);
            return self.console.with(stop, |out| {
                Ok(writeln!(out, "{}", text::table(&["family", "graphs"], rows)).map(|()| Answer::Yes)?)
            });
        };
        let named = self.output_format.or_else(|| self.console.file().and_then(Format::from_path));
        self.read.for_each(family, &self.console, stop, |network, is_stream, out| {
            let format = named.unwrap_or(if is_stream { Format::Graph6 } else { Format::Gr });
            if is_stream && !matches!(format, Format::Graph6 | Format::Sparse6) {
                return Err(Error::Usage(format!(
                    "a file of {format} holds one graph: for several take graph6 or sparse6"
                )));
            }
            if let Some(set) = network.construction() {
                warn("note", format!("{}: the paper's landmarks are {}", network.label(), text::names(set, &network)));
            }
            output::write(&network, format, out)?;
            // The other commands have a result to show for an interrupted stream; a part of a family is none.
            if stop.was_asked() { Err(Error::Stopped(centroidal::StopReason::Interrupted)) } else { Ok(Answer::Yes) }
        })
    }
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  nauty-geng -c 9 | centroidal census - --by diameter
  nauty-geng -c 8 | centroidal census - --filter 7 | nauty-showg
  nauty-geng -c 11 3/100 | centroidal census - --part 3/100 --json -o part-3.json")]
pub struct Census {
    /// graph6 or sparse6, perhaps gzipped, or - for standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// Centroidal dimension, metric dimension or location-domination number
    #[arg(long, default_value = "cd", value_parser = one_of::<Parameter>(Parameter::NAMES))]
    parameter: Parameter,
    /// Split the rows further
    #[arg(long, value_parser = ["diameter"])]
    by: Option<String>,
    /// Print no tally, but pass on the graphs of this dimension, in their order
    #[arg(long, value_name = "DIMENSION", visible_alias = "dimension", conflicts_with_all = ["json", "by"])]
    filter: Option<usize>,
    /// Take part I of N of the graphs, from 0; merge joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// The stream is part I of N already, as from geng's res/mod; merge then names a missing part
    #[arg(long, value_name = "I/N")]
    part: Option<Shard>,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    printer: Printer,
}

impl Census {
    pub fn run(self, stop: &Stop) -> Result<Answer> {
        let mut options = CensusOptions::default();
        (options.parameter, options.by_diameter, options.shard, options.part) =
            (self.parameter, self.by.is_some(), self.shard, self.part);
        (options.threads, options.limits, options.read) = (self.threads, self.limits.limits(stop), self.read.options());
        if options.read.weight.is_some()
            || options.read.directed
            || !matches!(options.read.format, None | Some(Format::Graph6 | Format::Sparse6))
        {
            return Err(Error::Usage(
                "a census reads graph6 or sparse6, which have no lengths or directions".to_owned(),
            ));
        }
        stop.end_soon_after_signal();
        let census = stop.gently(|| match self.filter {
            Some(dimension) => {
                self.printer.console.with(stop, |out| theory::census(&self.file, &options, Some((dimension, out))))
            }
            None => theory::census(&self.file, &options, None),
        })?;
        if let Some(reason) = census.stop_reason {
            warn("warning", format!("the stream was not read to its end: {}", text::stopped(reason)));
        }
        if self.filter.is_none() {
            self.printer.print_only(stop, || census.to_json(), || census_text(&census.to_json()))?;
        }
        Ok(Answer::Yes)
    }
}

/// From the JSON, as that is all that a merge has.
pub fn census_text(census: &Value) -> String {
    let columns = [
        ("vertices", "vertex_count"),
        ("diameter", "diameter"),
        ("dimension", "dimension"),
        ("graphs", "count"),
        ("example", "example"),
    ];
    let (titles, fields): (Vec<_>, Vec<_>) =
        columns.into_iter().filter(|column| column.1 != "diameter" || !census["by"].is_null()).unzip();
    let cell = |value: &Value| value.as_str().map_or_else(|| text::or_dash(value.as_u64()), str::to_owned);
    let rows = census["rows"]
        .as_array()
        .into_iter()
        .flatten()
        .map(|row| fields.iter().map(|field| cell(&row[field])).collect());
    format!("{}\n{} graphs", text::table(&titles, rows), census["graph_count"])
}
