//! JSON that keeps the order of its fields and every digit of its numbers.
//!
//! serde_json has features for both, but they would change how it behaves in every program that depends on this crate.

use std::fmt;

use indexmap::IndexMap;
use rust_decimal::Decimal;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::Value;
use serde_json::value::{RawValue, to_raw_value};

use super::number::parse_decimal;

/// A JSON object as the command prints it: on one line, with its fields in order and its numbers exact.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Json(IndexMap<String, Box<RawValue>>);

impl Json {
    /// Sets a field: in its place if there is one of that name, else at the end. What JSON cannot hold becomes null.
    pub fn with(mut self, name: &str, value: impl Serialize) -> Self {
        self.0.insert(name.to_owned(), to_raw_value(&value).unwrap_or_default());
        self
    }

    /// The object as serde_json holds it. Unless you turn on its features, it sorts the fields and rounds to 64 bits.
    pub fn to_value(&self) -> Value {
        serde_json::to_value(self).unwrap_or_default()
    }

    /// Sets each field of a struct.
    pub(crate) fn and(mut self, record: &impl Serialize) -> Self {
        let fields = serde_json::to_string(record).and_then(|text| serde_json::from_str::<Self>(&text));
        self.0.extend(fields.expect("a record is a struct of what JSON can hold").0);
        self
    }
}

impl fmt::Display for Json {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Readers of text drop a raw byte-order mark.
        formatter.write_str(&serde_json::to_string(self).map_err(|_| fmt::Error)?.replace('\u{feff}', "\\ufeff"))
    }
}

/// serde_json's message without its line and column, which a `Fault` gives in its own way.
pub(crate) fn cause_of(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause).to_owned()
}

/// A decimal as a JSON number with all its digits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Exact(pub Decimal);

impl Exact {
    /// In seconds, to the microsecond.
    pub fn seconds(duration: std::time::Duration) -> Self {
        Self(Decimal::new(duration.as_micros() as i64, 6))
    }
}

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.0.to_string()).map_err(ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Exact {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = Box::<RawValue>::deserialize(deserializer)?;
        parse_decimal(text.get()).map(Self).ok_or_else(|| de::Error::custom("expected a decimal number"))
    }
}

/// To twelve digits, past which a sum of floats has only noise.
pub(crate) fn rounded(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}
