//! `census`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use centroidal::input::Format;
use centroidal::serde_json::Value;
use centroidal::theory::{self, CensusOptions};
use centroidal::{Error, Parameter, Result, Shard};

use super::console::{Printer, warn};
use super::flags::{LimitFlags, ReadFlags, one_of};
use super::stop::Stop;
use super::{Answer, text};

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
