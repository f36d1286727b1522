//! One shard's share of a solve.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::backend::spec::{Cube, TaskSpec};
use crate::backend::{Task, search};
use crate::base::digest::hex;
use crate::base::error::Result;
use crate::base::json::Exact;
use crate::base::shard::Shard;

/// Cubes differ vastly in their work, so each shard takes many, to even that out.
const CUBES_EACH: usize = 128;
const MAX_SITES_IN_ALL_CUBES: usize = 32 << 20;

/// What one shard has shown.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Part {
    pub index: usize,
    pub count: usize,
    /// A hash of all shards' cubes. Parts with different ones do not add up to a proof.
    ///
    /// It is empty if the shard ended before the work was split, and so has shown what any other would.
    pub split: String,

    /// Holds only together with the other shards' bounds: the least of them all is a true one.
    pub lower_bound: Exact,
}

/// Gives the spec its shard's cubes, and returns the hash of everyone's.
pub(super) fn deal_cubes(spec: &mut TaskSpec, shard: Shard, shuffle: Option<u64>) -> Result<String> {
    let count = (CUBES_EACH * shard.count()).min(MAX_SITES_IN_ALL_CUBES / spec.instance.site_count());
    let cubes = search::cubes(&Task::new(spec.clone()), count)?;
    let split = digest(&cubes, shuffle);
    let own = cubes.into_iter().enumerate().filter(|&(number, _)| shard.holds(number));
    spec.cubes = Some(own.map(|(_, cube)| cube).collect());
    Ok(split)
}

/// The cubes are in the shuffled numbering, so with another seed the same cubes hold other sets.
fn digest(cubes: &[Cube], shuffle: Option<u64>) -> String {
    const END_OF_LIST: u16 = u16::MAX;
    let mut hash = Sha256::new();
    for list in cubes.iter().flat_map(|cube| [&cube.chosen, &cube.allowed]) {
        let numbers = list.iter().map(|&site| site as u16).chain([END_OF_LIST]);
        hash.update(numbers.flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    }
    if let Some(seed) = shuffle {
        hash.update(seed.to_le_bytes());
    }
    hex(&hash.finalize()[..8])
}
