//! Finding a value by its name, as people write it.

/// The value under this name; other letter case counts only if the exact name is absent.
pub(super) fn attribute<'a>(attributes: &'a [(impl AsRef<str>, impl AsRef<str>)], name: &str) -> Option<&'a str> {
    let exact = attributes.iter().rfind(|(key, _)| key.as_ref() == name);
    let found = exact.or_else(|| attributes.iter().rfind(|(key, _)| same_word(key.as_ref(), name)));
    found.map(|(_, value)| value.as_ref())
}

pub(super) fn same_word(one: &str, other: &str) -> bool {
    one.chars().flat_map(char::to_lowercase).eq(other.chars().flat_map(char::to_lowercase))
}
