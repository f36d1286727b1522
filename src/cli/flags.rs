//! The flags that several commands share.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use centroidal::input::{self, Format, ReadOptions};
use centroidal::{Decimal, Error, Limits, Network, Parameter, Problem, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::Answer;
use super::console::{Console, warn};
use super::stop::Stop;

/// A parser that lists the names in help and completions.
pub fn one_of<T: FromStr<Err = Error> + Clone + Send + Sync + 'static>(
    names: &'static [&'static str],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

pub fn decimal(text: &str) -> Result<Decimal, String> {
    Decimal::from_str_exact(text.trim())
        .ok()
        .filter(|value| *value >= Decimal::ZERO)
        .ok_or_else(|| "expected a decimal number, at least 0".to_owned())
}

fn fraction(text: &str) -> Result<Decimal, String> {
    text.strip_suffix('%').map_or_else(|| decimal(text), |percent| Ok(decimal(percent)? / Decimal::ONE_HUNDRED))
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds: Option<f64> = text.parse().ok().filter(|&seconds| seconds >= 0.0);
    seconds
        .map(|seconds| Duration::from_secs_f64(seconds.min(1e10)))
        .ok_or_else(|| "expected a number of seconds, at least 0".to_owned())
}

fn two_columns(text: &str) -> Result<[String; 2], String> {
    text.split_once(',')
        .map(|(from, to)| [from.to_owned(), to.to_owned()])
        .ok_or_else(|| "expected two columns, such as from,to".to_owned())
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading the graph")]
pub struct ReadFlags {
    /// The file's format [default: detected]
    #[arg(long, value_name = "FORMAT", value_parser = one_of::<Format>(Format::NAMES))]
    input_format: Option<Format>,
    /// Edge lengths from this attribute or column; `weight` where the format has no name for it
    #[arg(long, value_name = "NAME")]
    weight: Option<String>,
    /// Follow arcs from the intruder to the landmark
    #[arg(long)]
    directed: bool,
    /// Whether a table's first full row names its columns [default: detected]
    #[arg(long, value_name = "yes|no", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,
    /// The two columns of a table that hold an edge's ends, by name or by number from 1
    #[arg(long, value_name = "FROM,TO", value_parser = two_columns)]
    columns: Option<[String; 2]>,
    /// Refuse a graph with more vertices
    #[arg(long, value_name = "N", default_value_t = ReadOptions::default().max_vertices, hide_short_help = true)]
    max_vertices: usize,
    /// Refuse a graph with more edges
    #[arg(long, value_name = "N", default_value_t = ReadOptions::default().max_edges, hide_short_help = true)]
    max_edges: usize,
    /// Refuse a file that is nested more deeply
    #[arg(long, value_name = "N", default_value_t = ReadOptions::default().max_nesting, hide_short_help = true)]
    max_nesting: usize,
    /// Refuse a file with more bytes, once unpacked
    #[arg(long, value_name = "N", default_value_t = ReadOptions::default().max_bytes, hide_short_help = true)]
    max_bytes: u64,
}

impl ReadFlags {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.format, options.weight, options.directed) = (self.input_format, self.weight.clone(), self.directed);
        (options.header, options.columns) = (self.header, self.columns.clone());
        (options.max_vertices, options.max_edges) = (self.max_vertices, self.max_edges);
        (options.max_nesting, options.max_bytes) = (self.max_nesting, self.max_bytes);
        options
    }

    /// Runs `each` on every network of the source, telling it whether there are several. A stream's answer is yes.
    pub fn for_each(
        &self,
        graph: &Path,
        console: &Console,
        stop: &Stop,
        mut each: impl FnMut(Network, bool, &mut dyn Write) -> Result<Answer>,
    ) -> Result<Answer> {
        let mut networks = input::read_all(graph, &self.options())?.peekable();
        console.with(stop, |out| {
            let (mut answer, mut is_stream) = (Answer::Yes, false);
            while let Some(network) = networks.next().filter(|_| !(is_stream && stop.was_asked())) {
                is_stream |= networks.peek().is_some();
                answer = each(network.inspect(show_notes)?, is_stream, out)?;
            }
            Ok(if is_stream { Answer::Yes } else { answer })
        })
    }
}

pub fn show_notes(network: &Network) {
    network.notes().iter().for_each(|note| warn("note", format!("{}: {note}", network.label())));
}

#[derive(clap::Args)]
#[command(next_help_heading = "The problem")]
pub struct ProblemFlags {
    /// Centroidal dimension, metric dimension or location-domination number [default: cd]
    #[arg(long, value_parser = one_of::<Parameter>(Parameter::NAMES))]
    parameter: Option<Parameter>,
    /// Landmarks that are already in place; @FILE reads a list
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    require: Vec<String>,
    /// Vertices where no landmark may go
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    forbid: Vec<String>,
    /// Only these vertices need telling apart
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    targets: Vec<String>,
    /// Seek the least total cost, by this CSV of vertex,cost
    #[arg(long, value_name = "FILE")]
    costs: Option<PathBuf>,
    /// The set must work even if every travel time is off by this much
    #[arg(long, value_name = "5%", value_parser = fraction)]
    margin: Option<Decimal>,
    /// Tell apart all that can be told apart, and list the rest
    #[arg(long)]
    best_effort: bool,
    #[command(flatten)]
    pub read: ReadFlags,
}

impl ProblemFlags {
    pub fn apply(&self, network: Network) -> Result<Problem> {
        let list = |lists: &[String]| {
            lists
                .iter()
                .map(|list| input::vertex_list(list, &network))
                .collect::<Result<Vec<_>>>()
                .map(|lists| lists.concat())
        };
        let (required, forbidden, targets) = (list(&self.require)?, list(&self.forbid)?, list(&self.targets)?);
        let costs = self.costs.as_ref().map(|path| input::read_costs(path, &network)).transpose()?;
        let mut problem = Problem::new(network).with_parameter(self.parameter.unwrap_or(Parameter::Centroidal))?;
        problem = problem
            .with_required(required)?
            .with_forbidden(forbidden.iter().copied())?
            .with_best_effort(self.best_effort);
        if !self.targets.is_empty() {
            problem = problem.with_targets(targets)?;
        }
        if let Some(costs) = costs {
            let mut is_priced = vec![false; problem.network().vertex_count()];
            costs.iter().map(|&(vertex, _)| vertex).chain(forbidden).for_each(|vertex| is_priced[vertex] = true);
            let unpriced: Vec<_> = (0..is_priced.len()).filter(|&vertex| !is_priced[vertex]).collect();
            if !unpriced.is_empty() {
                warn(
                    "warning",
                    format!("a site without a cost costs 1: {}", super::text::some_names(&unpriced, problem.network())),
                );
            }
            problem = problem.with_costs(costs)?;
        }
        self.margin.into_iter().try_fold(problem, Problem::with_margin)
    }

    /// The one problem of a source.
    pub fn problem(&self, graph: &Path) -> Result<Problem> {
        self.apply(input::read(graph, &self.read.options()).inspect(show_notes)?)
    }

    /// As [`problem`](Self::problem); but if no flag defines it, the one that a stored file was made for.
    pub fn problem_or(
        &self,
        graph: &Path,
        stored: impl FnOnce(&Path, &ReadOptions) -> Result<Problem>,
    ) -> Result<Problem> {
        let has_lists = [&self.require, &self.forbid, &self.targets].iter().any(|lists| !lists.is_empty());
        let has_others = self.parameter.is_some() || self.costs.is_some() || self.margin.is_some() || self.best_effort;
        if has_lists || has_others || self.read.weight.is_some() || self.read.directed {
            return self.problem(graph);
        }
        stored(graph, &self.read.options()).inspect(|problem| show_notes(problem.network()))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitFlags {
    /// Stop after this long, for each graph
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Stop at this much memory [default: three quarters of the machine's]
    #[arg(long, value_name = "MB")]
    memory_limit: Option<u64>,
}

impl LimitFlags {
    pub fn limits(&self, stop: &Stop) -> Limits {
        let mut limits = stop.limits();
        (limits.time, limits.memory) =
            (self.time_limit, self.memory_limit.map(|megabytes| megabytes.saturating_mul(1 << 20)));
        limits
    }
}
