//! Putting the runs of a benchmark's shards back in order.

use std::collections::HashSet;

use itertools::Itertools;
use serde::Deserialize;

use super::parts::{Text, agree, check_none_missing, typed};
use crate::base::error::Result;
use crate::base::json::Json;
use crate::base::shard::Shard;

/// So many runs past those given are looked for, however many a damaged part may claim.
const MAX_MISSING: usize = 1_000_000;

/// A run's place in its suite.
#[derive(Deserialize)]
struct RunPlace {
    suite: String,
    run: usize,
    run_count: usize,
}

pub(super) fn merge(texts: &[Text]) -> Result<Vec<Json>> {
    let mut parts = typed::<RunPlace>(texts)?;
    agree(&parts, "another suite", |part| part.record.suite.clone())?;
    let mut done = HashSet::new();
    for part in &parts {
        if !done.insert(part.record.run) {
            return Err(part.fault(format!("run {} is repeated", part.record.run)));
        }
    }
    let shard_count = parts[0].shard.map_or(1, Shard::count);
    let undone = (0..parts[0].record.run_count.min(parts.len() + MAX_MISSING)).filter(|run| !done.contains(run));
    check_none_missing(&undone.map(|run| run % shard_count).sorted_unstable().dedup().collect_vec(), shard_count)?;
    parts.sort_by_key(|part| part.record.run);
    parts.iter().map(|part| Ok(part.text.read::<Json>()?.with("shard", ()))).collect()
}
