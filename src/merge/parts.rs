//! Reading parts, and the checks that they belong together.

use std::hash::Hash;
use std::io::Read;

use itertools::Itertools;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::base::error::{Error, Fault, Result, StopReason};
use crate::base::shard::Shard;
use crate::io::read::lines::content_lines;
use crate::io::read::text::read_whole;
use crate::io::record::{Stored, check_syntax};

const MAX_NAMED: usize = 200;

/// One stored object, on one line.
pub(super) struct Text {
    file: String,
    line: usize,
    json: String,
}

/// A file holds one object, or one a line.
pub(super) fn read_texts(reader: impl Read, file: &str) -> Result<Vec<Text>> {
    let content = read_whole(reader, file)?;
    if content.trim().is_empty() {
        return Err(Fault::whole("empty, so cut short; delete it and run this shard again").in_file(file));
    }
    let text = |line: usize, json: String| Text { file: file.to_owned(), line, json };
    if check_syntax(&content).is_ok() {
        return Ok(vec![text(1, content.lines().map(str::trim).collect())]);
    }
    let mut texts = Vec::new();
    for (line, json) in content_lines(&content, &[]) {
        if check_syntax(json).is_err() {
            return Err(Fault::at(line, "cut short, or not a JSON result; run this shard again").in_file(file));
        }
        texts.push(text(line, json.to_owned()));
    }
    Ok(texts)
}

impl Text {
    pub fn read<T: DeserializeOwned>(&self) -> Result<T> {
        Stored::result(&self.json, self.line)
            .and_then(|stored| stored.read())
            .map_err(|fault| fault.in_file(&self.file))
    }
}

/// Which part of its whole an object says that it is.
#[derive(Deserialize)]
struct Place {
    shard: Option<Shard>,
    part: Option<Shard>,
}

pub(super) struct Part<'a, T> {
    pub text: &'a Text,
    pub shard: Option<Shard>,
    pub record: T,
}

pub(super) fn typed<T: DeserializeOwned>(texts: &[Text]) -> Result<Vec<Part<'_, T>>> {
    let mut parts = Vec::new();
    for text in texts {
        let place: Place = text.read()?;
        parts.push(Part { text, shard: place.shard.or(place.part), record: text.read()? });
    }
    Ok(parts)
}

impl<T> Part<'_, T> {
    pub fn fault(&self, cause: impl std::fmt::Display) -> Error {
        Fault::whole(cause).in_file(&self.text.file)
    }

    pub fn refused(&self, why: &str) -> Error {
        let again = self.shard.map_or("it".to_owned(), |shard| format!("shard {shard}"));
        self.fault(format!("{why}; run {again} again"))
    }

    pub fn check_finished(&self, stop_reason: Option<StopReason>) -> Result<()> {
        stop_reason.map_or(Ok(()), |reason| Err(self.refused(&format!("cut short by {reason}"))))
    }
}

/// Blames the first part whose key differs from that of most.
pub(super) fn agree<T, K: Eq + Hash>(parts: &[Part<T>], what: &str, key: impl Fn(&Part<T>) -> K) -> Result<()> {
    let counts = parts.iter().map(&key).counts();
    if let Some(usual) = parts.iter().rev().max_by_key(|part| counts[&key(part)])
        && let Some(odd) = parts.iter().find(|part| key(part) != key(usual))
    {
        if odd.text.file == usual.text.file {
            return Err(odd.fault(format!("line {} is from {what} than line {}", odd.text.line, usual.text.line)));
        }
        return Err(odd.refused(&format!("from {what} than {}", usual.text.file)));
    }
    Ok(())
}

/// Each shard must be there once.
pub(super) fn check_all_shards<T>(parts: &[Part<T>]) -> Result<()> {
    let shard_of = |part: &Part<T>| part.shard.ok_or_else(|| part.fault("not the result of a shard"));
    let shards: Vec<Shard> = parts.iter().map(shard_of).try_collect()?;
    agree(parts, "another number of shards", |part| part.shard.map(Shard::count))?;
    let mut files: Vec<Option<&str>> = vec![None; shards[0].count()];
    for (shard, part) in shards.iter().zip(parts) {
        if let Some(earlier) = files[shard.index()].replace(&part.text.file) {
            return Err(part.fault(format!("shard {shard} is repeated: {earlier} has it too")));
        }
    }
    check_none_missing(&files.iter().positions(Option::is_none).collect_vec(), files.len())
}

/// `missing` has the indices of some of `count` shards.
pub(super) fn check_none_missing(missing: &[usize], count: usize) -> Result<()> {
    if missing.is_empty() {
        return Ok(());
    }
    let noun = if missing.len() == 1 { "shard" } else { "shards" };
    let mut named = missing.iter().take(MAX_NAMED).map(|index| format!("{index}/{count}")).join(", ");
    if missing.len() > MAX_NAMED {
        named += &format!(" and {} more", missing.len() - MAX_NAMED);
    }
    Err(Error::usage(format!("missing {noun}: run {named} again")))
}
