//! Users' text stays text: in a terminal, XML, CSV and a comment line.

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
pub fn escape_formula(field: &str) -> String {
    format!("{}{field}", if is_formula(field) { "'" } else { "" })
}

pub(crate) fn unescape_formula(field: &str) -> &str {
    field.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(field)
}

/// One that has quotes before it already gets another, so that escaping can be undone.
fn is_formula(field: &str) -> bool {
    let field = field.trim_start_matches('\'');
    field.starts_with(['=', '+', '-', '@', '\t', '\r']) && field.parse::<f64>().is_err()
}

/// A JSON value in ASCII alone, so that it is safe in any format's comment line.
pub(crate) fn ascii_json(value: &impl std::fmt::Display) -> String {
    let mut text = String::new();
    for unit in value.to_string().encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ b' '..=b'~') => text.push(char::from(byte)),
            _ => text.push_str(&format!("\\u{unit:04x}")),
        }
    }
    text
}
