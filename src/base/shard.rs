//! One of several independent parts of a job.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::error::{Error, Result};

/// Part `index` of `count`, from 0, written `I/N` as in nauty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Shard {
    index: usize,
    count: usize,
}

#[derive(Deserialize)]
struct Unchecked {
    index: usize,
    count: usize,
}

impl TryFrom<Unchecked> for Shard {
    type Error = Error;

    fn try_from(shard: Unchecked) -> Result<Self> {
        Self::new(shard.index, shard.count)
    }
}

impl Shard {
    const MAX: usize = 1_000_000;

    /// Fails unless `index < count <= 1_000_000`.
    pub fn new(index: usize, count: usize) -> Result<Self> {
        if index >= count || count > Self::MAX {
            return Err(Error::usage(format!(
                "no shard {index}/{count}: I counts from 0 to N - 1, and N is at most {}",
                Self::MAX
            )));
        }
        Ok(Self { index, count })
    }

    /// Which part this is, from 0.
    pub fn index(self) -> usize {
        self.index
    }

    /// How many parts there are.
    pub fn count(self) -> usize {
        self.count
    }

    /// Items are dealt out in turn.
    pub(crate) fn holds(self, item: usize) -> bool {
        item % self.count == self.index
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
        let (index, count) = numbers.ok_or_else(|| Error::usage("a shard is written I/N, such as 0/16"))?;
        Self::new(index, count)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}
