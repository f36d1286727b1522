//! Lists of vertices and tables of numbers about them, as users write them.

use std::collections::HashSet;
use std::path::Path;

use itertools::Itertools;
use rust_decimal::Decimal;
use serde_json::Value;

use super::record::{FORMAT_VERSION, check_version, named_vertices};
use crate::base::error::{Error, Fault, Parsed, Result};
use crate::base::number::{is_number, parse_decimal};
use crate::base::wording::quoted;
use crate::graph::{Network, Vertex};
use crate::io::read::delimited;
use crate::io::read::text::{content_lines, read_file};

/// Reads `A,B,"Lab, east"`, or for `@FILE` such lists, or one name a line, or a saved result's landmarks.
pub fn vertex_list(text: &str, network: &Network) -> Result<Vec<Vertex>> {
    match text.strip_prefix('@') {
        Some(path) => listed_in_file(Path::new(path), network),
        None => vertices_in(text, network),
    }
}

/// Reads an order of reporting such as `1=3,6,8`: places between commas, `=` joining a tie.
pub fn reporting_order(text: &str, network: &Network) -> Result<Vec<Vec<Vertex>>> {
    let places = split(text, true).map_err(Error::usage)?;
    places.iter().map(|place| place.iter().map(|name| network.vertex(name)).collect()).collect()
}

/// The names as [`vertex_list`] reads them.
pub fn list_text(vertices: &[Vertex], network: &Network) -> String {
    vertices.iter().map(|&vertex| list_item(network.name(vertex))).join(",")
}

/// A ranking as [`reporting_order`] reads it.
pub fn order_text(order: &[Vec<Vertex>], network: &Network) -> String {
    order.iter().map(|tie| tie.iter().map(|&vertex| list_item(network.name(vertex))).join("=")).join(",")
}

fn list_item(name: &str) -> String {
    let needs_quotes = name.contains([',', '=', '@', '"', '\n']) || name.trim() != name || name.is_empty();
    if needs_quotes { format!("\"{}\"", name.replace('"', "\"\"")) } else { name.to_owned() }
}

fn vertices_in(text: &str, network: &Network) -> Result<Vec<Vertex>> {
    let names = split(text, false).map_err(Error::usage)?.concat();
    names.iter().map(|name| network.vertex(name)).collect::<Result<_>>().or_else(|error| {
        // One name that holds a comma is clear even without its quotes.
        network.vertex(text.trim()).map(|vertex| vec![vertex]).or(Err(error))
    })
}

/// Groups between commas, of names between `=` if `ties`. Names are quoted as in CSV.
fn split(text: &str, ties: bool) -> Result<Vec<Vec<String>>, String> {
    let is_separator = |letter: char| letter == ',' || ties && letter == '=';
    let (mut groups, mut rest) = (vec![Vec::new()], text.trim());
    while !rest.is_empty() {
        let mut name = String::new();
        let was_quoted = rest.starts_with('"');
        while let Some(inside) = rest.strip_prefix('"') {
            let (piece, after) =
                inside.split_once('"').ok_or_else(|| format!("a quote is never closed in {}", quoted(text)))?;
            name.extend([piece, if after.starts_with('"') { "\"" } else { "" }]);
            rest = after;
        }
        let (bare, after) = rest.split_at(rest.find(is_separator).unwrap_or(rest.len()));
        name.push_str(bare.trim_end());
        if let Some(group) = groups.last_mut().filter(|_| was_quoted || !name.is_empty()) {
            group.push(name);
        }
        if after.starts_with(',') {
            groups.push(Vec::new());
        }
        rest = after.get(1..).unwrap_or_default().trim_start();
    }
    groups.retain(|group| !group.is_empty());
    Ok(groups)
}

fn listed_in_file(path: &Path, network: &Network) -> Result<Vec<Vertex>> {
    let text = read_file(path)?;
    if is_result(&text) {
        return one_record(&text)
            .and_then(|record| landmarks_of_result(&record, network))
            .map_err(|fault| fault.in_file(path.display()));
    }
    let mut vertices = Vec::new();
    for (line, content) in content_lines(&text, &[]) {
        // A whole line that is a name is that name, even with a comma in it or a `#` before it.
        match network.vertex(content).map(|vertex| vec![vertex]).or_else(|_| vertices_in(content, network)) {
            Ok(listed) => vertices.extend(listed),
            Err(_) if content.starts_with('#') => {}
            Err(error) => return Err(Fault::at(line, error).in_file(path.display())),
        }
    }
    Ok(vertices)
}

/// Whether the text is a result that `solve --json` or [`Solution::to_json`](crate::Solution::to_json) wrote.
pub(crate) fn is_result(text: &str) -> bool {
    text.trim_start().starts_with('{') && text.contains("format_version")
}

pub(crate) fn landmarks_of_result(record: &Value, network: &Network) -> Parsed<Vec<Vertex>> {
    if record["landmarks"].is_null() {
        return Err(Fault::whole("this result holds no set of landmarks"));
    }
    named_vertices(&record["landmarks"], network, 1)
}

/// The one JSON result of a file.
pub(crate) fn one_record(text: &str) -> Parsed<Value> {
    let record: Value = serde_json::from_str(text).map_err(|error| match error {
        _ if text.trim().is_empty() => Fault::whole("the file is empty"),
        _ if error.is_eof() => Fault::at(error.line(), "the result is cut short"),
        _ if error.line() > 1 && error.column() == 1 => Fault::at(error.line(), "a second result: one is needed"),
        _ => Fault::at(error.line(), "not a JSON result"),
    })?;
    check_version(&record, FORMAT_VERSION, 1)?;
    Ok(record)
}

/// Reads a CSV of `vertex,cost`, with or without a header.
pub fn read_costs(path: &Path, network: &Network) -> Result<Vec<(Vertex, Decimal)>> {
    numbers(&read_file(path)?, network, Column::Cost).map_err(|fault| fault.in_file(path.display()))
}

/// Reads a CSV of `landmark,time`. A landmark without a time has not reported.
pub fn read_times(path: &Path, network: &Network) -> Result<Vec<(Vertex, Decimal)>> {
    numbers(&read_file(path)?, network, Column::Time).map_err(|fault| fault.in_file(path.display()))
}

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Cost,
    Time,
}

fn numbers(text: &str, network: &Network, kind: Column) -> Parsed<Vec<(Vertex, Decimal)>> {
    let what = if kind == Column::Cost { "cost" } else { "time" };
    let has_delimiter = text.contains([',', ';', '\t', '|']);
    let (rows, delimiter) = delimited::rows(text, (!has_delimiter).then_some(b' '))?;
    let is_heading =
        |row: &&delimited::Row| !row.fields.iter().any(|field| is_number(field) || network.vertex(field).is_ok());
    let headings = rows.iter().take_while(is_heading).count();
    let header = rows[..headings].last().filter(|header| header.fields.len() > 1);
    let named = |names: &[&str]| {
        header?.fields.iter().position(|field| names.iter().any(|name| field.eq_ignore_ascii_case(name)))
    };
    let value_column = named(&[what]).unwrap_or(1);
    let name_column =
        named(&["vertex", "landmark", "detector", "site", "node"]).unwrap_or(usize::from(value_column == 0));

    let (mut values, mut seen) = (Vec::new(), HashSet::new());
    for row in &rows[headings..] {
        let fault = |cause: String| Fault::at(row.line, cause);
        let (name, text) = (row.field(name_column), row.field(value_column));
        let vertex = network.vertex(name).map_err(|error| fault(error.to_string()))?;
        if !seen.insert(vertex) {
            return Err(fault(format!("{} has a {what} already", quoted(name))));
        }
        let spills_over = header.map_or(is_number(row.field(2)), |header| row.fields.len() > header.fields.len());
        let may_group = text.split_once(',').is_some_and(|(whole, rest)| whole != "0" && rest.len() == 3);
        if delimiter == b',' && (spills_over || may_group) {
            return Err(fault(format!(
                "a comma in a {what} is ambiguous between commas: write a decimal point and no grouping"
            )));
        }
        match parse_decimal(text) {
            None if text.is_empty() && kind == Column::Time => {}
            None => return Err(fault(format!("the {what} {} is not a decimal number", quoted(text)))),
            Some(cost) if kind == Column::Cost && cost < Decimal::ZERO => {
                return Err(fault(format!("the cost {text} is negative")));
            }
            Some(value) => values.push((vertex, value)),
        }
    }
    if seen.is_empty() {
        return Err(Fault::whole(format!("no row of the form vertex,{what}")));
    }
    Ok(values)
}
