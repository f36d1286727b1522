//! The comments at the top of a model: how it was made, and which variable is which vertex.
//!
//! Names and options are JSON in ASCII, cut into short lines, so that no name can end a comment or overflow a reader.

use std::io::BufRead;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Model, ModelFormat, ModelSize};
use crate::base::error::{Fault, Parsed};
use crate::base::escape::ascii_json;
use crate::base::json::Exact;
use crate::encoding::Encoding;
use crate::encoding::cardinality::Cardinality;
use crate::encoding::sink::landmark;
use crate::io::record::{ProblemRecord, Stored, Versions, check_syntax};

/// The version of the header. Raise it only with a migration, and keep a fixture of the old one.
const FORMAT_VERSION: u64 = 1;
/// With its keyword and mark, a line stays within the 80 columns of the strictest reader.
const WIDTH: usize = 70;

/// How a model was made.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct ModelRecord {
    pub model_format: ModelFormat,
    pub encoding: Encoding,
    pub max_size: Option<usize>,
    pub max_cost: Option<Exact>,
    cardinality: Cardinality,
    shuffle: Option<u64>,
    symmetry: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    reduced: bool,
    pub variables: u64,
    constraints: u64,
    sites: usize,
    cost_unit: Exact,
}

/// Without the format's comment mark.
pub(super) fn lines(model: &Model, size: ModelSize) -> Vec<String> {
    let Model { problem, instance, options, .. } = *model;
    let record = ModelRecord {
        model_format: options.format,
        encoding: model.encoding,
        max_size: options.max_size,
        max_cost: options.max_cost.map(Exact),
        cardinality: options.cardinality,
        shuffle: options.shuffle,
        symmetry: options.symmetry,
        reduced: options.reduced,
        variables: size.variables,
        constraints: size.constraints,
        sites: instance.site_count(),
        cost_unit: Exact(problem.amount(1)),
    };
    let about = Versions::of_format(FORMAT_VERSION).and_problem(problem).and(&record);
    let mut lines = vec![format!("centroidal model, format version {FORMAT_VERSION}")];
    push_entry("about", &ascii_json(&about), &mut lines);
    for (site, &vertex) in instance.sites.iter().enumerate() {
        let name = ascii_json(&Value::from(instance.problem.network().name(vertex)));
        push_entry("var", &format!("{} {name}", landmark(site)), &mut lines);
    }
    lines
}

/// `|` closes each piece but the last, so that a tool that trims lines loses no space.
fn push_entry(mut keyword: &str, mut ascii: &str, lines: &mut Vec<String>) {
    while ascii.len() > WIDTH {
        let (piece, rest) = ascii.split_at(WIDTH);
        lines.push(format!("{keyword} {piece}|"));
        keyword = "...";
        ascii = rest;
    }
    lines.push(format!("{keyword} {ascii}"));
}

/// What the header of a model says.
#[derive(Debug)]
pub(crate) struct Header {
    pub problem: ProblemRecord,
    pub model: ModelRecord,
    /// The name of the vertex of each of the first variables.
    pub names: Vec<String>,
}

impl Header {
    /// Reads no further than the comments go.
    pub fn read(model: impl BufRead) -> Parsed<Self> {
        let entries = read_entries(model)?;
        let with = |keyword: &'static str| {
            entries.iter().filter_map(move |(line, entry)| Some((*line, entry.strip_prefix(keyword)?)))
        };
        let Some((line, about)) = with("about ").next() else {
            return Err(Fault::whole("not a model that centroidal exported: its header is missing"));
        };
        let damaged = |line: usize| Fault::at(line, "the model's header is damaged or cut short");
        check_syntax(about).map_err(|_| damaged(line))?;
        let about = Stored::new(about, line, FORMAT_VERSION)?;
        let mut names = Vec::new();
        for (variable, (line, entry)) in (1..).zip(with("var ")) {
            let name = entry.strip_prefix(&format!("{variable} ")).and_then(|name| serde_json::from_str(name).ok());
            names.push(name.ok_or_else(|| damaged(line))?);
        }
        let model: ModelRecord = about.read()?;
        if model.sites != names.len() || !(model.sites as u64..=i32::MAX as u64).contains(&model.variables) {
            return Err(damaged(line));
        }
        Ok(Self { problem: ProblemRecord::read(&about)?, model, names })
    }
}

/// Each entry with its first line, its pieces joined.
fn read_entries(model: impl BufRead) -> Parsed<Vec<(usize, String)>> {
    let mut entries: Vec<(usize, String)> = Vec::new();
    for (number, line) in (1..).zip(model.lines()) {
        let line = line.map_err(|error| Fault::of_reading(number, error))?;
        let Some(comment) = line.trim_start_matches('\u{feff}').strip_prefix(['c', '*', '\\']) else { break };
        let comment = comment.trim_end();
        match (comment.strip_prefix(" ... "), entries.last_mut()) {
            (Some(more), Some((_, entry))) if entry.ends_with('|') => entry.replace_range(entry.len() - 1.., more),
            _ => entries.push((number, comment.trim_start().to_owned())),
        }
    }
    Ok(entries)
}
