//! Names for choices, and wording that messages share.

use sha2::{Digest, Sha256};

/// Declares a public enum whose variants have names on the command line and in JSON.
macro_rules! named_enum {
    ($(#[$doc:meta])* pub enum $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $text:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name { $($(#[$variant_doc])* $variant,)+ }

        impl $name {
            /// The name of every variant.
            pub const NAMES: &[&str] = &[$($text),+];

            /// The name on the command line and in JSON.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $text,)+ }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl std::str::FromStr for $name {
            type Err = crate::support::error::Error;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                match text {
                    $($text => Ok(Self::$variant),)+
                    _ => Err(Self::Err::Usage(format!("{text:?} is not one of: {}", Self::NAMES.join(", ")))),
                }
            }
        }
    };
}
pub(crate) use named_enum;

/// `; did you mean "…"?` if a known name is close to `wrong`, else nothing.
pub(crate) fn suggestion<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let wrong: String = wrong.to_lowercase().chars().take(100).collect();
    let distance = |name: &str| {
        let name = name.to_lowercase();
        // A repeated label gets `#id`; asking for the bare label is the likeliest slip.
        if name.rsplit_once('#').is_some_and(|(label, _)| label == wrong) {
            0
        } else {
            strsim::osa_distance(&wrong, &name)
        }
    };
    let tolerated = wrong.chars().count().div_ceil(3);
    let closest = known.into_iter().map(|name| (distance(name), name)).min_by_key(|&(distance, _)| distance);
    match closest {
        Some((distance, name)) if distance <= tolerated => format!("; did you mean {}?", quoted(name)),
        _ => String::new(),
    }
}

/// Users' text for a message: in quotes, on one line, and short.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let cut = text.char_indices().nth(LONGEST).map_or(text.len(), |(offset, _)| offset);
    format!("{:?}{}", &text[..cut], if cut < text.len() { "…" } else { "" })
}

/// `1 loop`, `2 loops`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A JSON value in ASCII alone, so that it is safe in any format's comment line.
pub(crate) fn ascii_json(value: &serde_json::Value) -> String {
    let mut text = String::new();
    for unit in value.to_string().encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ b' '..=b'~') => text.push(char::from(byte)),
            _ => text.push_str(&format!("\\u{unit:04x}")),
        }
    }
    text
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A short hash of some texts.
pub(crate) fn digest(texts: impl IntoIterator<Item = String>) -> String {
    hex(&texts.into_iter().fold(Sha256::new(), |hash, text| hash.chain_update(text).chain_update([0])).finalize()[..16])
}

/// Users' text for a terminal or a drawing: control characters, which could move the cursor or break XML, are spelt out.
pub fn printable(text: &str) -> String {
    let is_safe = |letter: char| !letter.is_control() && !matches!(letter, '\u{fffe}' | '\u{ffff}');
    text.chars()
        .map(|letter| if is_safe(letter) { letter.to_string() } else { letter.escape_default().to_string() })
        .collect()
}

pub(crate) fn xml_text(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}

/// A CSV field that a spreadsheet will not run as a formula: a quote goes before one that it would.
pub fn inert(field: &str) -> String {
    let is_formula = field.starts_with(['=', '+', '-', '@', '\t', '\r']) && field.parse::<f64>().is_err();
    format!("{}{field}", if is_formula { "'" } else { "" })
}
