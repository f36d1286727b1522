//! `census`.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use centroidal::input::{self, Format};

use centroidal::theory::{self, CensusOptions, CensusRow};
use centroidal::{Deadline, Error, Parameter, Result, Shard, StopReason};
use clap::Arg;

use super::background::DeadlineReader;
use super::console::{Printer, warn};
use super::flags::{LimitFlags, one_of};
use super::read_flags::ReadFlags;
use super::stop::Stop;
use super::{Answer, text};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  nauty-geng -c 9 | centroidal census - --by diameter
  nauty-geng -c 8 | centroidal census - --filter 7 | nauty-showg
  nauty-geng -c 11 3/100 | centroidal census - --part 3/100 --json -o part-3.json")]
#[command(mut_args = hide_if_meaningless)]
pub struct Census {
    /// graph6, sparse6 or digraph6, perhaps compressed, or - for standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// Centroidal dimension, metric dimension, location-domination number or doubly resolving number
    #[arg(long, default_value = "cd", value_parser = one_of::<Parameter>(Parameter::NAMES))]
    parameter: Parameter,
    /// Split the rows further
    #[arg(long, value_parser = ["diameter"])]
    by: Option<String>,
    /// Print no tally, but pass on the graphs of this dimension, or of a range such as 5..7, 5.. or ..4
    #[arg(long, value_name = "DIMENSION", value_parser = dimensions, visible_alias = "dimension")]
    #[arg(conflicts_with_all = ["json", "by"])]
    filter: Option<RangeInclusive<usize>>,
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

fn dimensions(text: &str) -> Result<RangeInclusive<usize>, String> {
    let end = |word: &str, open: usize| if word.is_empty() { Some(open) } else { word.parse().ok() };
    let ends = match text.split_once("..") {
        Some((low, high)) => end(low, 0).zip(end(high.strip_prefix('=').unwrap_or(high), usize::MAX)),
        None => text.parse().ok().map(|only| (only, only)),
    };
    match ends {
        Some((low, high)) if low <= high => Ok(low..=high),
        _ => Err("expected a whole number, or LOW..HIGH with both included".to_owned()),
    }
}

/// Every command takes the flags for reading, but these mean nothing for graph6.
fn hide_if_meaningless(flag: Arg) -> Arg {
    const MEANINGLESS: [&str; 7] =
        ["input_format", "weight", "header", "columns", "sheet", "zero_length", "max_nesting"];
    if MEANINGLESS.contains(&flag.get_id().as_str()) { flag.hide(true) } else { flag }
}

impl Census {
    pub fn run(self, stop: &Stop) -> Result<Answer> {
        let options = CensusOptions::default()
            .with_parameter(self.parameter)
            .with_by_diameter(self.by.is_some())
            .with_shard(self.shard)
            .with_part(self.part)
            .with_threads(self.threads.map_or(0, usize::from))
            .with_limits(self.limits.limits(stop))
            .with_read(self.read.options());
        if options.read.weight.is_some()
            || !matches!(options.read.format, None | Some(Format::Graph6 | Format::Sparse6 | Format::Digraph6))
        {
            return Err(Error::Usage("a census reads graph6, sparse6 or digraph6, which have no lengths".to_owned()));
        }
        self.printer.console.check_writable()?;
        let input = DeadlineReader::new(input::open(&self.file)?, Deadline::start(&options.limits))?;
        let name = self.file.to_string_lossy();
        let census = stop.gently(|| match &self.filter {
            Some(dimensions) => self.printer.console.with(stop, |out| {
                let census = theory::filter_from(input, &name, &options, dimensions.clone(), out)?;
                // Nothing in a list of graphs would show that it was cut short.
                if census.stop_reason == Some(StopReason::Interrupted) {
                    Err(StopReason::Interrupted.into())
                } else {
                    Ok(census)
                }
            }),
            None => theory::census_from(input, &name, &options, None),
        })?;
        if let Some(reason) = census.stop_reason {
            warn("warning", format!("the stream was not read to its end: {}", text::stopped(reason)));
        }
        if !options.read.directed && census.rows.iter().any(|row| row.example.starts_with('&')) {
            warn("note", "ignored the directions of arcs; --directed keeps them");
        }
        if self.filter.is_none() {
            self.printer.print_only(stop, || census.json(), || census_text(&census))?;
        }
        Ok(Answer::Yes)
    }
}

pub fn census_text(census: &theory::Census) -> String {
    let row = |row: &CensusRow| {
        let mut cells = vec![row.vertex_count.to_string()];
        if census.is_by_diameter() {
            cells.push(text::or_dash(row.diameter));
        }
        cells.extend([row.dimension.to_string(), row.count.to_string(), row.example.clone()]);
        cells
    };
    let mut titles = vec!["vertices", "dimension", "graphs", "example"];
    if census.is_by_diameter() {
        titles.insert(1, "diameter");
    }
    format!("{}\n{} graphs", text::table(&titles, census.rows.iter().map(row)), census.graph_count())
}
