//! What all stored records share: their versions, and the problem that they are about.
//!
//! A record is a struct that serde derives, beside the type that it stores. One object may hold several.

mod network;
mod problem;
mod saved;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub(crate) use problem::{About, ProblemRecord};
pub use saved::SavedResult;

use crate::base::error::{Fault, Parsed, Result};
use crate::base::json::{Json, cause_of};
use crate::graph::{Network, Vertex};

/// The version of every JSON result. Raise it only with a migration, and keep a fixture of the old one.
const FORMAT_VERSION: u64 = 1;
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The first fields of every stored object.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Versions {
    format_version: Option<u64>,
    /// Of the release that wrote it.
    pub version: Option<String>,
}

impl Versions {
    pub fn current() -> Self {
        Self::of_format(FORMAT_VERSION)
    }

    /// For a kind of file that counts its versions apart from results.
    pub fn of_format(format_version: u64) -> Self {
        Self { format_version: Some(format_version), version: Some(VERSION.to_owned()) }
    }

    /// An object of these versions, and then the record's fields.
    pub fn and(&self, record: &impl Serialize) -> Json {
        Json::default().and(self).and(record)
    }
}

/// The text of a stored object, of a version that we read.
pub(crate) struct Stored<'a> {
    text: &'a str,
    line: usize,
}

impl<'a> Stored<'a> {
    /// A result that starts on this line.
    pub fn result(text: &'a str, line: usize) -> Parsed<Self> {
        Self::new(text, line, FORMAT_VERSION)
    }

    /// Refuses what a later release wrote, rather than misread it.
    pub fn new(text: &'a str, line: usize, newest: u64) -> Parsed<Self> {
        let stored = Self { text, line };
        match stored.read::<Versions>().ok().and_then(|versions| versions.format_version) {
            Some(version) if (1..=newest).contains(&version) => Ok(stored),
            Some(version) => {
                Err(Fault::at(line, format!("format version {version} is not one that centroidal {VERSION} reads")))
            }
            None => Err(Fault::at(line, "no format_version: centroidal did not write this")),
        }
    }

    /// The fields that this record has. The object may have more.
    pub fn read<T: DeserializeOwned>(&self) -> Parsed<T> {
        serde_json::from_str(self.text).map_err(|error| {
            let cause = cause_of(&error);
            Fault::at(self.line + error.line().saturating_sub(1), format!("the record is damaged: {cause}"))
        })
    }
}

/// Whether the text is one whole JSON value, and if not, why.
pub(crate) fn check_syntax(text: &str) -> serde_json::Result<()> {
    serde_json::from_str::<serde::de::IgnoredAny>(text).map(drop)
}

pub(crate) fn named_vertices(names: &[String], network: &Network) -> Result<Vec<Vertex>> {
    names.iter().map(|name| network.vertex(name)).collect()
}
