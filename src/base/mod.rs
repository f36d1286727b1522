//! What every layer needs and none owns.

pub(crate) mod digest;
pub(crate) mod error;
pub(crate) mod escape;
pub(crate) mod limits;
pub(crate) mod memory;
pub(crate) mod names;
pub(crate) mod number;
pub(crate) mod output;
pub(crate) mod process;
pub(crate) mod shard;
pub(crate) mod wording;
