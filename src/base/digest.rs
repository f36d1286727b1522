//! Hashes, as stored files carry them.

use sha2::{Digest, Sha256};

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A short hash of some texts.
pub(crate) fn digest(texts: impl IntoIterator<Item = String>) -> String {
    hex(&texts.into_iter().fold(Sha256::new(), |hash, text| hash.chain_update(text).chain_update([0])).finalize()[..16])
}
