//! The whole result from the JSON of its parts.

mod censuses;
mod parts;
mod runs;
mod solves;

use std::io::Read;
use std::path::PathBuf;

use itertools::Itertools;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use parts::{Text, agree, read_texts};
pub use solves::MergedSolve;

use crate::base::error::{Error, Result};
use crate::base::json::Json;
use crate::io::read::text::open;
use crate::io::record::Versions;
use crate::paper::census::Census;

/// What some parts come to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Merged {
    /// The shards of a solve.
    Solve(MergedSolve),
    /// The shards of a census, or censuses of different streams.
    Census(Census),
    /// The runs of a benchmark, in order.
    Runs(Vec<Json>),
}

impl Merged {
    /// The objects that `merge --json` prints: one, or for a benchmark one for each run.
    pub fn json(&self) -> Vec<Json> {
        match self {
            Self::Solve(solve) => vec![solve.json.clone()],
            Self::Census(census) => vec![census.json()],
            Self::Runs(runs) => runs.clone(),
        }
    }
}

/// The fields by which the kinds of record are known.
#[derive(Deserialize)]
struct Kind {
    run: Option<IgnoredAny>,
    rows: Option<IgnoredAny>,
}

/// Joins the shards of a solve, a census or a benchmark, or censuses of different streams.
///
/// Gives one object, or for a benchmark one for each run. Fails, naming what to run again, on parts that are missing,
/// repeated, cut short, or from another problem or version.
pub fn merge(files: &[PathBuf]) -> Result<Vec<Value>> {
    Ok(merge_files(files)?.json().iter().map(Json::to_value).collect())
}

/// As [`merge`], with a typed result.
pub fn merge_files(files: &[PathBuf]) -> Result<Merged> {
    let texts = files.iter().map(|path| read_texts(open(path)?, &path.to_string_lossy()));
    merge_texts(&texts.flatten_ok().collect::<Result<Vec<Text>>>()?)
}

/// As [`merge_files`], from bytes. Each part comes with the name that goes into errors.
pub fn merge_from(parts: impl IntoIterator<Item = (impl Read, impl AsRef<str>)>) -> Result<Merged> {
    let texts = parts.into_iter().map(|(reader, name)| read_texts(reader, name.as_ref()));
    merge_texts(&texts.flatten_ok().collect::<Result<Vec<Text>>>()?)
}

fn merge_texts(texts: &[Text]) -> Result<Merged> {
    let first = texts.first().ok_or_else(|| Error::usage("there is nothing to merge"))?;
    agree(&parts::typed::<Versions>(texts)?, "another version of centroidal", |part| part.record.version.clone())?;
    let kinds = parts::typed::<Kind>(texts)?;
    agree(&kinds, "another command", |part| (part.record.run.is_some(), part.record.rows.is_some()))?;
    Ok(match first.read()? {
        Kind { run: Some(_), .. } => Merged::Runs(runs::merge(texts)?),
        Kind { rows: Some(_), .. } => Merged::Census(censuses::merge(texts)?),
        Kind { .. } => Merged::Solve(solves::merge(texts)?),
    })
}
