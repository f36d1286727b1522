//! A suite's graphs as a family of instances for solver builders.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;
use std::time::Duration;

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::suite::{Entry, Suite};
use crate::base::digest::hex;
use crate::base::error::StopReason;
use crate::base::error::{Error, Result};
use crate::base::limits::Limits;
use crate::base::number::to_json;
use crate::base::output::write_file;
use crate::encoding::export::{ExportOptions, ModelFormat, export};
use crate::io::record::versioned;
use crate::solve::options::SolveOptions;
use crate::solve::run::solve;

/// Writes five models of each graph into the folder, and then `manifest.json`, which it also returns.
///
/// They are the CNF at the optimum and one below, WCNF, OPB and MPS. An optimum that the suite does not give is solved
/// for within its time limit; if that fails, the CNFs are at the best set found, and the lower one's answer is unknown.
/// `options` gives the encoding and the like; its format and bounds are not used.
pub fn export_suite(suite: &Suite, options: &ExportOptions, folder: &Path) -> Result<Value> {
    suite.check_names()?;
    fs::create_dir_all(folder).map_err(|error| Error::io(folder.display(), error))?;
    let one = |(number, entry): (usize, &Entry)| export_graph(suite, entry, number + 1, options, folder);
    let graphs: Vec<Value> = suite.graphs.iter().enumerate().map(one).collect::<Result<_>>()?;
    let manifest = versioned(json!({"graphs": graphs}));
    write_file(&folder.join("manifest.json"), |out| Ok(writeln!(out, "{manifest:#}")?))?;
    Ok(manifest)
}

fn export_graph(suite: &Suite, entry: &Entry, number: usize, options: &ExportOptions, folder: &Path) -> Result<Value> {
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
        (format!("{stem}-k{size}.cnf"), ModelFormat::Cnf, Some(size), json!("satisfiable")),
        (
            format!("{stem}-k{}.cnf", size - 1),
            ModelFormat::Cnf,
            Some(size - 1),
            json!(optimum.map(|_| "unsatisfiable")),
        ),
        (format!("{stem}.wcnf"), ModelFormat::Wcnf, None, json!(optimum)),
        (format!("{stem}.opb"), ModelFormat::Opb, None, json!(optimum)),
        (format!("{stem}.mps"), ModelFormat::Mps, None, json!(optimum)),
    ];
    let mut files = Vec::new();
    for (file, format, max_size, answer) in models {
        let (path, options) = (
            folder.join(&file),
            ExportOptions {
                format,
                max_size,
                max_cost: None,
                shuffle: entry.shuffle.or(options.shuffle),
                ..options.clone()
            },
        );
        let size = write_file(&path, |out| export(&problem, &options, out))?;
        let (bytes, sha256) = measure(&path).map_err(|error| Error::io(path.display(), error))?;
        files.push(json!({"file": file, "max_size": max_size, "answer": answer, "model_size": size.to_json(), "bytes": bytes, "sha256": sha256}));
    }
    Ok(json!({
        "name": entry.name(),
        "graph": entry.source,
        "fingerprint": problem.fingerprint(),
        "parameter": problem.parameter().name(),
        "optimum": optimum,
        "lower_bound": optimum.map(Value::from).or(solution.lower_bound.map(to_json)),
        "upper_bound": size,
        "files": files,
    }))
}

fn measure(path: &Path) -> std::io::Result<(usize, String)> {
    let (mut file, mut hash, mut buffer, mut bytes) = (File::open(path)?, Sha256::new(), vec![0; 1 << 16], 0);
    while let count @ 1.. = file.read(&mut buffer)? {
        hash.update(&buffer[..count]);
        bytes += count;
    }
    Ok((bytes, hex(&hash.finalize())))
}
