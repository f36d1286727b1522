//! The comments at the top of a model: how it was made, and which variable is which vertex.
//!
//! Names and options are JSON in ASCII, cut into short lines, so that no name can end a comment or overflow a reader.

use std::io::BufRead;

use serde_json::{Value, json};

use super::{Model, ModelFormat, ModelSize};
use crate::base::error::{Fault, Parsed};
use crate::base::escape::ascii_json;
use crate::base::number::to_json;
use crate::encoding::sink::landmark;
use crate::io::record::{check_version, joined};
use crate::problem::Problem;

/// The version of the header. Raise it only with a migration, and keep a fixture of the old one.
const FORMAT_VERSION: u64 = 1;
/// With its keyword and mark, a line stays within the 80 columns of the strictest reader.
const WIDTH: usize = 70;

/// Without the format's comment mark.
pub(super) fn lines(problem: &Problem, model: &Model, size: ModelSize) -> Vec<String> {
    let (options, instance) = (model.options, model.instance);
    let how = json!({
        "format_version": FORMAT_VERSION,
        "model_format": options.format.name(),
        "encoding": model.encoding.name(),
        "max_size": options.max_size,
        "max_cost": options.max_cost.map(to_json),
        "cardinality": options.cardinality.name(),
        "shuffle": options.shuffle,
        "symmetry": options.symmetry,
        "variables": size.variables,
        "constraints": size.constraints,
        "sites": instance.site_count(),
        "cost_unit": to_json(problem.amount(1)),
    });
    let mut lines = vec![format!("centroidal model, format version {FORMAT_VERSION}")];
    let mut entry = |keyword: &str, text: String| {
        // `|` closes each piece, so that a tool that trims lines loses no space.
        let pieces: Vec<_> = text.as_bytes().chunks(WIDTH).map(String::from_utf8_lossy).collect();
        let last = pieces.len() - 1;
        lines.extend(pieces.iter().enumerate().map(|(at, piece)| {
            format!("{} {piece}{}", if at == 0 { keyword } else { "..." }, if at < last { "|" } else { "" })
        }));
    };
    entry("about", ascii_json(&joined(problem.to_json(), how)));
    for (site, &vertex) in instance.sites.iter().enumerate() {
        entry("var", format!("{} {}", landmark(site), ascii_json(&instance.problem.network().name(vertex).into())));
    }
    lines
}

/// What the header of a model says.
pub(crate) struct Header {
    pub about: Value,
    pub format: ModelFormat,
    pub variables: usize,
    /// The name of the vertex of each of the first variables.
    pub names: Vec<String>,
}

impl Header {
    /// Reads no further than the comments go.
    pub fn read(model: impl BufRead) -> Parsed<Self> {
        let mut entries: Vec<(usize, String)> = Vec::new();
        for (number, line) in (1..).zip(model.lines()) {
            let line = line.map_err(|error| Fault::at(number, error))?;
            let Some(comment) =
                line.trim_start_matches('\u{feff}').strip_prefix(['c', '*', '\\']).map(|rest| rest.trim_end())
            else {
                break;
            };
            match (comment.strip_prefix(" ... "), entries.last_mut()) {
                (Some(more), Some((_, entry))) if entry.ends_with('|') => entry.replace_range(entry.len() - 1.., more),
                _ => entries.push((number, comment.trim_start().to_owned())),
            }
        }
        let with = |keyword: &'static str| {
            entries.iter().filter_map(move |(line, entry)| Some((*line, entry.strip_prefix(keyword)?)))
        };
        let (line, about) = with("about ")
            .next()
            .ok_or_else(|| Fault::whole("not a model that `centroidal export` wrote: its header is missing"))?;
        let damaged = |line: usize| Fault::at(line, "the model's header is damaged or cut short");
        let about: Value = serde_json::from_str(about).map_err(|_| damaged(line))?;
        check_version(&about, FORMAT_VERSION, line)?;
        let name = |(variable, (line, entry)): (usize, (usize, &str))| {
            entry
                .strip_prefix(&format!("{variable} "))
                .and_then(|name| serde_json::from_str(name).ok())
                .ok_or_else(|| damaged(line))
        };
        let names: Vec<String> = (1..).zip(with("var ")).map(name).collect::<Parsed<_>>()?;
        match (about["model_format"].as_str().and_then(|name| name.parse().ok()), about["variables"].as_u64()) {
            (Some(format), Some(variables)) if about["sites"] == names.len() => {
                Ok(Self { about, format, variables: variables as usize, names })
            }
            _ => Err(damaged(line)),
        }
    }
}
