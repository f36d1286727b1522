//! GML: nested lists of keys and values.

use std::borrow::Cow;
use std::collections::HashMap;

use super::attributes::attribute;
use super::builder::{Builder, Direction};
use super::lines::LineCounter;
use super::text::decode_entities;
use crate::base::error::{Fault, Parsed};
use crate::base::wording::quoted;
use crate::graph::Vertex;

/// The values of one `node` or `edge` list. Those that stood in quotes are owned, and the others borrowed.
struct Element<'a> {
    line: usize,
    values: Vec<(Cow<'a, str>, Cow<'a, str>)>,
}

impl Element<'_> {
    /// Ids are integers by the standard, so that `01` is `1`. Some programs write words.
    fn id(&self, key: &str) -> Parsed<String> {
        let id = attribute(&self.values, key).ok_or_else(|| Fault::at(self.line, format!("\"{key}\" is missing")))?;
        let is_bare =
            self.values.iter().any(|(name, value)| name.eq_ignore_ascii_case(key) && matches!(value, Cow::Borrowed(_)));
        Ok(id.parse::<i64>().ok().filter(|_| is_bare).map_or(id.to_owned(), |number| number.to_string()))
    }

    fn declare(&self, builder: &mut Builder) -> Parsed<Vertex> {
        let vertex = builder.declare(&self.id("id")?, self.line)?;
        builder.describe(vertex, &self.values);
        Ok(vertex)
    }
}

pub(super) fn parse(text: &str, builder: &mut Builder) -> Parsed<()> {
    let mut tokens = Tokens { text, rest: text, lines: LineCounter::default() };
    // The keys of the lists that are open, with their lines.
    let mut open: Vec<(&str, usize)> = Vec::new();
    let mut values = Vec::new();
    let mut edges = Vec::new();
    let mut groups = HashMap::new();
    let mut directed = false;
    let mut graphs = 0;
    while let Some((line, key)) = tokens.next()? {
        let is_at = |open: &[(&str, usize)], path: &[&str]| {
            open.len() == path.len() && open.iter().zip(path).all(|(list, key)| list.0.eq_ignore_ascii_case(key))
        };
        if key == "]" {
            let is_node = is_at(&open, &["graph", "node"]);
            let is_edge = is_at(&open, &["graph", "edge"]);
            let (_, line) = open.pop().ok_or_else(|| Fault::at(line, "\"]\" closes no list"))?;
            if open.len() == 1 {
                let element = Element { line, values: std::mem::take(&mut values) };
                if is_node && attribute(&element.values, "isGroup") == Some("1") {
                    groups.insert(element.id("id")?, element);
                } else if is_node {
                    element.declare(builder)?;
                } else if is_edge {
                    edges.push(element);
                }
            }
            continue;
        }
        if !key.starts_with(|first: char| first.is_alphabetic() || first == '_') {
            return Err(Fault::at(line, format!("expected a key, found {}", quoted(key))));
        }
        match tokens.next()? {
            None | Some((_, "]")) => return Err(Fault::at(line, format!("{} has no value", quoted(key)))),
            Some((_, "[")) => {
                open.push((key, line));
                builder.options.check_nesting(open.len(), line)?;
                graphs += usize::from(is_at(&open, &["graph"]));
                if graphs > 1 {
                    return Err(Fault::at(line, "a second graph: put each in a file of its own"));
                }
            }
            Some((_, value)) if is_at(&open, &["graph"]) && key.eq_ignore_ascii_case("directed") => {
                directed = value == "1"
            }
            Some((_, value)) if open.len() == 2 => values.push((key.into(), unquoted(value))),
            Some((_, value)) if is_at(&open, &["graph", "node", "graphics"]) => {
                values.push((format!("graphics.{key}").into(), unquoted(value)))
            }
            Some(_) => {}
        }
    }
    if let Some((key, line)) = open.last() {
        return Err(Fault::at(*line, format!("the list {} is never closed: the file is cut short", quoted(key))));
    }
    // An edge may come before its vertices, and `directed` after both.
    for mut edge in edges {
        // A group of yEd's is a box around vertices, and a vertex itself only if an edge ends at it.
        let mut end = |id: String| match groups.remove(&id) {
            Some(group) => group.declare(builder),
            None => builder.declared(&id, edge.line),
        };
        let ends = (end(edge.id("source")?)?, end(edge.id("target")?)?);
        edge.values.retain(|(key, _)| !key.eq_ignore_ascii_case("source") && !key.eq_ignore_ascii_case("target"));
        builder.edge_with(ends, Direction::forward_if(directed), &edge.values, edge.line)?;
    }
    builder.note_groups(groups.len());
    Ok(())
}

fn unquoted(value: &str) -> Cow<'_, str> {
    if value.starts_with('"') { decode_entities(value.trim_matches('"')).into() } else { value.into() }
}

struct Tokens<'a> {
    text: &'a str,
    rest: &'a str,
    lines: LineCounter,
}

impl<'a> Tokens<'a> {
    /// A bracket, a word, or a string with its quotes.
    fn next(&mut self) -> Parsed<Option<(usize, &'a str)>> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest.trim_start());
        }
        let line = self.lines.line_at(self.text, self.text.len() - self.rest.len());
        let length = match self.rest.bytes().next() {
            None => return Ok(None),
            Some(b'[' | b']') => 1,
            Some(b'"') => {
                2 + self.rest[1..].find('"').ok_or_else(|| Fault::at(line, "a quote is opened and never closed"))?
            }
            Some(_) => self
                .rest
                .find(|letter: char| letter.is_whitespace() || "[]\"".contains(letter))
                .unwrap_or(self.rest.len()),
        };
        let token;
        (token, self.rest) = self.rest.split_at(length);
        Ok(Some((line, token)))
    }
}
