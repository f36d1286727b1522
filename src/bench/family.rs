//! A suite's graphs as a family of instances for solver builders.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;
use std::time::Duration;

use serde::Serialize;
use serde_json::Value;
use sha2::{Digest, Sha256};

use super::suite::{Entry, Suite};
use crate::base::digest::hex;
use crate::base::error::StopReason;
use crate::base::error::{Error, Result};
use crate::base::json::Exact;
use crate::base::limits::Limits;
use crate::base::output::write_file;
use crate::encoding::export::{ExportOptions, ModelFormat, ModelSize, export};
use crate::io::record::Versions;
use crate::problem::Parameter;
use crate::solve::options::SolveOptions;
use crate::solve::run::solve;

#[derive(Serialize)]
struct Manifest {
    #[serde(flatten)]
    versions: Versions,
    graphs: Vec<GraphRecord>,
}

#[derive(Serialize)]
struct GraphRecord {
    name: String,
    graph: String,
    fingerprint: String,
    parameter: Parameter,
    optimum: Option<usize>,
    lower_bound: Option<Exact>,
    upper_bound: usize,
    files: Vec<FileRecord>,
}

#[derive(Serialize)]
struct FileRecord {
    file: String,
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
/// `options` gives the encoding and the like; its format and bounds are not used.
pub fn export_suite(suite: &Suite, options: &ExportOptions, folder: &Path) -> Result<Value> {
    suite.check_names()?;
    fs::create_dir_all(folder).map_err(|error| Error::io(folder.display(), error))?;
    let one = |(number, entry): (usize, &Entry)| export_graph(suite, entry, number + 1, options, folder);
    let graphs = suite.graphs.iter().enumerate().map(one).collect::<Result<_>>()?;
    let manifest = Manifest { versions: Versions::current(), graphs };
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
) -> Result<GraphRecord> {
    let problem = entry.problem()?;
    let limits = Limits { time: Some(Duration::from_secs_f64(suite.time_limit)), ..options.limits.clone() };
    let solution = solve(&problem, &SolveOptions { limits, ..SolveOptions::default() })?;
    let found = solution.landmarks.as_ref().ok_or(solution.stop_reason.unwrap_or(StopReason::TimeLimit))?.len();
    let stated = entry.optimum.map(|optimum| optimum as usize);
    if stated.is_some_and(|stated| stated > found || Some(stated.into()) < solution.lower_bound) {
        return Err(Error::usage(format!(
            "{}: the suite's optimum is not within the bounds that solving gives",
            entry.name()
        )));
    }
    let optimum = solution.dimension().or(stated);
    let size = optimum.unwrap_or(found);
    // The number keeps apart two names that differ only in what a file name cannot hold.
    let stem = format!("{number:02}-{}", entry.name().replace(|letter: char| !letter.is_ascii_alphanumeric(), "-"));
    let models = [
        (format!("{stem}-k{size}.cnf"), ModelFormat::Cnf, Some(size), Some(Answer::Satisfiable)),
        (format!("{stem}-k{}.cnf", size - 1), ModelFormat::Cnf, Some(size - 1), optimum.map(|_| Answer::Unsatisfiable)),
        (format!("{stem}.wcnf"), ModelFormat::Wcnf, None, optimum.map(Answer::Optimum)),
        (format!("{stem}.opb"), ModelFormat::Opb, None, optimum.map(Answer::Optimum)),
        (format!("{stem}.mps"), ModelFormat::Mps, None, optimum.map(Answer::Optimum)),
    ];
    let mut files = Vec::new();
    for (file, format, max_size, answer) in models {
        let path = folder.join(&file);
        let options = ExportOptions {
            format,
            max_size,
            max_cost: None,
            shuffle: entry.shuffle.or(options.shuffle),
            ..options.clone()
        };
        let model_size = write_file(&path, |out| export(&problem, &options, out))?;
        let (bytes, sha256) = measure(&path).map_err(|error| Error::io(path.display(), error))?;
        files.push(FileRecord { file, max_size, answer, model_size, bytes, sha256 });
    }
    Ok(GraphRecord {
        name: entry.name(),
        graph: entry.source.clone(),
        fingerprint: problem.fingerprint(),
        parameter: problem.parameter(),
        optimum,
        lower_bound: optimum.map(Into::into).or(solution.lower_bound).map(Exact),
        upper_bound: size,
        files,
    })
}

fn measure(path: &Path) -> std::io::Result<(usize, String)> {
    let mut file = File::open(path)?;
    let mut hash = Sha256::new();
    let mut buffer = vec![0; 1 << 16];
    let mut bytes = 0;
    while let count @ 1.. = file.read(&mut buffer)? {
        hash.update(&buffer[..count]);
        bytes += count;
    }
    Ok((bytes, hex(&hash.finalize())))
}
