//! A suite's graphs as a family of instances for solver builders.

use std::fs;
use std::path::Path;

use serde::Serialize;
use serde_json::Value;

use super::models::{Best, size_and_hash};
use super::suite::{Entry, Suite};
use crate::base::error::{Error, Result};
use crate::base::json::Exact;
use crate::base::output::write_file;
use crate::encoding::Encoding;
use crate::encoding::cardinality::Cardinality;
use crate::encoding::export::{ExportOptions, ModelFormat, ModelSize, export};
use crate::io::record::Versions;
use crate::problem::Parameter;

#[derive(Serialize)]
struct Manifest {
    #[serde(flatten)]
    versions: Versions,
    encoding: Encoding,
    cardinality: Cardinality,
    symmetry: bool,
    reduced: bool,
    graphs: Vec<GraphRecord>,
}

#[derive(Serialize)]
struct GraphRecord {
    name: String,
    graph: String,
    fingerprint: String,
    parameter: Parameter,
    shuffle: Option<u64>,
    optimum: Option<usize>,
    lower_bound: Option<Exact>,
    upper_bound: usize,
    files: Vec<FileRecord>,
}

#[derive(Serialize)]
struct FileRecord {
    file: String,
    model_format: ModelFormat,
    max_size: Option<usize>,
    answer: Option<Answer>,
    model_size: ModelSize,
    bytes: usize,
    sha256: String,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum Answer {
    Satisfiable,
    Unsatisfiable,
    #[serde(untagged)]
    Optimum(usize),
}

/// Writes five models of each graph into the folder, and then `manifest.json`, which it also returns.
///
/// They are the CNF at the optimum and one below, WCNF, OPB and MPS. An optimum that the suite does not give is solved
/// for within its time limit; if that fails, the CNFs are at the best set found, and the lower one's answer is unknown.
/// `options` gives the encoding and the like, but no bound. Its format counts only if it is [`ModelFormat::Opb2024`].
pub fn export_suite(suite: &Suite, options: &ExportOptions, folder: &Path) -> Result<Value> {
    export_with_suffix(suite, options, folder, "")
}

/// As [`export_suite`], and each model is compressed with xz.
pub fn export_packed_suite(suite: &Suite, options: &ExportOptions, folder: &Path) -> Result<Value> {
    export_with_suffix(suite, options, folder, ".xz")
}

fn export_with_suffix(suite: &Suite, options: &ExportOptions, folder: &Path, suffix: &str) -> Result<Value> {
    // A suite has no margin, which alone has another default.
    let encoding = options.encoding.unwrap_or(Encoding::Cells);
    let options = &options.clone().with_encoding(encoding);
    suite.check_names()?;
    fs::create_dir_all(folder).map_err(|error| Error::io(folder.display(), error))?;
    let one = |(number, entry): (usize, &Entry)| export_graph(suite, entry, number + 1, options, folder, suffix);
    let graphs = suite.graphs.iter().enumerate().map(one).collect::<Result<_>>()?;
    let ExportOptions { cardinality, symmetry, reduced, .. } = *options;
    let manifest = Manifest { versions: Versions::current(), encoding, cardinality, symmetry, reduced, graphs };
    write_file(&folder.join("manifest.json"), |out| {
        serde_json::to_writer_pretty(&mut *out, &manifest).map_err(std::io::Error::from)?;
        Ok(writeln!(out)?)
    })?;
    Ok(serde_json::to_value(manifest).unwrap_or_default())
}

fn export_graph(
    suite: &Suite,
    entry: &Entry,
    number: usize,
    options: &ExportOptions,
    folder: &Path,
    suffix: &str,
) -> Result<GraphRecord> {
    let problem = entry.problem()?;
    let Best { size, optimum, lower_bound } = Best::of(suite, entry, &problem, &options.limits)?;
    let shuffle = entry.shuffle.or(options.shuffle);
    let opb = if options.format == ModelFormat::Opb2024 { options.format } else { ModelFormat::Opb };
    // The number keeps apart two names that differ only in what a file name cannot hold.
    let stem = format!("{number:02}-{}", entry.name().replace(|letter: char| !letter.is_ascii_alphanumeric(), "-"));
    let models = [
        (format!("{stem}-k{size}.cnf"), ModelFormat::Cnf, Some(size), Some(Answer::Satisfiable)),
        (format!("{stem}-k{}.cnf", size - 1), ModelFormat::Cnf, Some(size - 1), optimum.map(|_| Answer::Unsatisfiable)),
        (format!("{stem}.wcnf"), ModelFormat::Wcnf, None, optimum.map(Answer::Optimum)),
        (format!("{stem}.opb"), opb, None, optimum.map(Answer::Optimum)),
        (format!("{stem}.mps"), ModelFormat::Mps, None, optimum.map(Answer::Optimum)),
    ];
    let mut files = Vec::new();
    for (file, format, max_size, answer) in models {
        let file = file + suffix;
        let path = folder.join(&file);
        let options = ExportOptions { format, max_size, max_cost: None, shuffle, ..options.clone() };
        let model_size = write_file(&path, |out| export(&problem, &options, out))?;
        let (bytes, sha256) = size_and_hash(&path)?;
        files.push(FileRecord { file, model_format: format, max_size, answer, model_size, bytes, sha256 });
    }
    Ok(GraphRecord {
        name: entry.name(),
        graph: entry.source.clone(),
        fingerprint: problem.fingerprint(),
        parameter: problem.parameter(),
        shuffle,
        optimum,
        lower_bound: lower_bound.map(Exact),
        upper_bound: size,
        files,
    })
}
