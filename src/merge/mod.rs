//! The whole result from the JSON of its parts.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use rust_decimal::Decimal;
use serde_json::{Value, json};

use crate::base::digest::digest;
use crate::base::error::{Error, Fault, Result};
use crate::base::number::{from_json, to_json};
use crate::base::shard::Shard;
use crate::io::read::text::{content_lines, read_file};
use crate::io::record::{FORMAT_VERSION, check_version, joined};
use crate::paper::census::tally::{Tally, rows_json};

struct Part {
    file: String,
    record: Value,
}

/// Joins the shards of a solve, a census or a benchmark, or censuses of different streams.
///
/// Gives one object, or for a benchmark one for each run. Fails, naming what to run again, on parts that are missing,
/// repeated, cut short, or from another problem or version.
pub fn merge(files: &[PathBuf]) -> Result<Vec<Value>> {
    let parts: Vec<Part> = files.iter().map(|path| read_parts(path)).flatten_ok().try_collect()?;
    let first = &parts.first().ok_or_else(|| Error::usage("there is nothing to merge"))?.record;
    agree(&parts, "version", "another version of centroidal")?;
    if first.get("run").is_some() {
        return merge_runs(parts);
    }
    if let Some(stopped) = parts.iter().find(|part| !part.record["stop_reason"].is_null()) {
        return Err(
            stopped.refused(format!("cut short by {}", stopped.record["stop_reason"].as_str().unwrap_or("a stop")))
        );
    }
    let whole = if first.get("rows").is_some() { merge_censuses(&parts)? } else { merge_solves(&parts)? };
    let seconds: Decimal =
        parts.iter().filter_map(|part| from_json(&part.record["seconds"])).fold(Decimal::ZERO, Decimal::saturating_add);
    Ok(vec![joined(whole, json!({"shard": null, "seconds": to_json(seconds)}))])
}

fn read_parts(path: &Path) -> Result<Vec<Part>> {
    let (text, file) = (read_file(path)?, path.display().to_string());
    let part = |(line, content): (usize, &str)| {
        let record = serde_json::from_str(content)
            .map_err(|_| Fault::at(line, "cut short, or not a JSON result; run this shard again"))?;
        check_version(&record, FORMAT_VERSION, line).map(|()| Part { file: file.clone(), record })
    };
    let parts: Result<Vec<Part>, Fault> = match serde_json::from_str::<Value>(&text) {
        Ok(_) => part((1, &text)).map(|part| vec![part]),
        Err(_) if text.trim().is_empty() => Err(Fault::whole("empty, so cut short; run this shard again")),
        Err(_) => content_lines(&text, &[]).map(part).collect(),
    };
    parts.map_err(|fault| fault.in_file(&file))
}

impl Part {
    fn shard(&self) -> Option<Shard> {
        Shard::from_json(&self.record["shard"]).or_else(|| Shard::from_json(&self.record["part"]))
    }

    fn refused(&self, why: String) -> Error {
        let again = self.shard().map_or("it".to_owned(), |shard| format!("shard {shard}"));
        Fault::whole(format!("{why}; run {again} again")).in_file(&self.file)
    }
}

/// Blames the first part whose field, given as a path, differs from that of most.
fn agree(parts: &[Part], field: &str, what: &str) -> Result<()> {
    let pointer = format!("/{field}");
    let value = |part: &Part| part.record.pointer(&pointer).map(Value::to_string);
    let counts = parts.iter().map(value).counts();
    let usual = parts.iter().rev().max_by_key(|part| counts[&value(part)]);
    match usual.and_then(|usual| Some((usual, parts.iter().find(|part| value(part) != value(usual))?))) {
        Some((usual, odd)) => Err(odd.refused(format!("from {what} than {}", usual.file))),
        None => Ok(()),
    }
}

fn check_all_shards(parts: &[Part]) -> Result<()> {
    let not_a_shard = |part: &Part| Fault::whole("not the result of a shard").in_file(&part.file);
    let shards: Vec<Shard> = parts.iter().map(|part| part.shard().ok_or_else(|| not_a_shard(part))).try_collect()?;
    ["shard/count", "part/count"].iter().try_for_each(|field| agree(parts, field, "another number of shards"))?;
    let mut files: Vec<Option<&str>> = vec![None; shards[0].count()];
    for (shard, part) in shards.iter().zip(parts) {
        if let Some(earlier) = files[shard.index()].replace(&part.file) {
            return Err(Fault::whole(format!("shard {shard} is repeated: {earlier} has it too")).in_file(&part.file));
        }
    }
    missing(files.iter().positions(Option::is_none).map(|index| format!("{index}/{}", files.len())).collect())
}

fn missing(shards: Vec<String>) -> Result<()> {
    const MOST_NAMED: usize = 200;
    let more =
        if shards.len() > MOST_NAMED { format!(" and {} more", shards.len() - MOST_NAMED) } else { String::new() };
    match shards.len() {
        0 => Ok(()),
        count => Err(Error::usage(format!(
            "missing {}: run {}{more} again",
            if count == 1 { "shard" } else { "shards" },
            shards.iter().take(MOST_NAMED).join(", ")
        ))),
    }
}

fn merge_solves(parts: &[Part]) -> Result<Value> {
    ["fingerprint", "max_size", "max_cost"].iter().try_for_each(|field| agree(parts, field, "another problem"))?;
    check_all_shards(parts)?;
    agree(parts, "shard/split", "another split of the work (--without or --shuffle differs)")?;
    let number = |part: &Part, pointer: &str| part.record.pointer(pointer).and_then(from_json);
    let rank = |part: &&Part| {
        (
            part.record["landmarks"].is_null(),
            number(part, "/upper_bound").unwrap_or(Decimal::MAX),
            part.shard().map(Shard::index),
        )
    };
    let best = parts.iter().min_by_key(rank).unwrap_or(&parts[0]);
    if matches!(best.record["status"].as_str(), Some("optimal" | "infeasible")) {
        return Ok(best.record.clone());
    }
    // Every set is in some shard, up to symmetry, so none is cheaper than the least of their bounds.
    let lower = parts.iter().map(|part| number(part, "/shard/lower_bound")).min().flatten();
    let lower = lower.ok_or_else(|| Error::usage("a part has no lower bound: it is damaged"))?;
    let has_costs = !best.record["costs"].is_null();
    let are_costs = !has_costs || best.record["max_size"].is_null();
    let most = number(best, "/max_size").or(number(best, "/max_cost"));
    let conclusion = if most.is_some_and(|most| lower > most) {
        json!({"status": "infeasible", "proved_by": "shards", "upper_bound": null})
    } else if are_costs && !best.record["landmarks"].is_null() && Some(lower) >= number(best, "/upper_bound") {
        json!({"status": "optimal", "proved_by": "shards", "dimension": (!has_costs).then_some(&best.record["size"])})
    } else {
        Value::Null
    };
    let bound = number(best, "/lower_bound").max(are_costs.then_some(lower));
    Ok(joined(joined(best.record.clone(), json!({"lower_bound": bound.map(to_json)})), conclusion))
}

fn merge_censuses(parts: &[Part]) -> Result<Value> {
    ["parameter", "by"].iter().try_for_each(|field| agree(parts, field, "another kind of census"))?;
    let is_one_stream = parts.iter().any(|part| !part.record["shard"].is_null());
    if is_one_stream {
        agree(parts, "stream", "another stream")?;
    }
    if parts.iter().any(|part| part.shard().is_some()) {
        check_all_shards(parts)?;
    }
    let mut with_graphs = parts
        .iter()
        .filter(|part| !is_one_stream && part.record["graph_count"] != 0)
        .duplicates_by(|part| part.record["stream"].to_string());
    if let Some(repeated) = with_graphs.next() {
        return Err(Fault::whole("repeated: another part tallies the same stream").in_file(&repeated.file));
    }
    let mut tally = Tally::default();
    parts.iter().try_for_each(|part| {
        tally.add_json(&part.record["rows"]).ok_or_else(|| part.refused("its rows are damaged".to_owned()))
    })?;
    let (first, rows) = (&parts[0].record, tally.into_rows());
    let stream = if is_one_stream {
        first["stream"].clone()
    } else {
        digest(parts.iter().map(|part| part.record["stream"].to_string()).sorted()).into()
    };
    let graph_count = rows.iter().fold(0_u64, |sum, row| sum.saturating_add(row.count));
    Ok(joined(
        first.clone(),
        json!({"part": null, "stream": stream, "graph_count": graph_count, "rows": rows_json(&rows, !first["by"].is_null())}),
    ))
}

fn merge_runs(parts: Vec<Part>) -> Result<Vec<Value>> {
    agree(&parts, "suite", "another suite")?;
    let number = |part: &Part, field: &str| part.record[field].as_u64().unwrap_or(0) as usize;
    if let Some(repeated) = parts.iter().duplicates_by(|part| number(part, "run")).next() {
        return Err(Fault::whole(format!("run {} is repeated", number(repeated, "run"))).in_file(&repeated.file));
    }
    let (done, count) =
        (parts.iter().map(|part| number(part, "run")).counts(), parts[0].shard().map_or(1, Shard::count));
    let undone = (0..number(&parts[0], "run_count").min(parts.len() + 1_000_000)).filter(|run| !done.contains_key(run));
    missing(undone.map(|run| run % count).sorted_unstable().dedup().map(|index| format!("{index}/{count}")).collect())?;
    Ok(parts
        .into_iter()
        .sorted_by_key(|part| number(part, "run"))
        .map(|part| joined(part.record, json!({"shard": null})))
        .collect())
}
