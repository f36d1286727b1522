//! What every layer needs and none owns.

pub(crate) mod error;
pub(crate) mod limits;
pub(crate) mod memory;
pub(crate) mod number;
pub(crate) mod output;
pub(crate) mod process;
pub(crate) mod shard;
pub(crate) mod words;
