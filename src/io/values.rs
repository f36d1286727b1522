//! Tables that give a number for each vertex: costs, and arrival times.

use std::collections::HashSet;
use std::io::Read;
use std::path::Path;

use rust_decimal::Decimal;

use super::read::delimited;
use super::read::text::{open, read_whole};
use crate::base::error::{Fault, Parsed, Result};
use crate::base::number::{is_number, parse_decimal};
use crate::base::wording::quoted;
use crate::graph::{Network, Vertex};

/// Reads a CSV of `vertex,cost`, with or without a header.
pub fn read_costs(path: &Path, network: &Network) -> Result<Vec<(Vertex, Decimal)>> {
    read_costs_from(open(path)?, &path.to_string_lossy(), network)
}

/// As [`read_costs`], from bytes. `name` goes into errors.
pub fn read_costs_from(reader: impl Read, name: &str, network: &Network) -> Result<Vec<(Vertex, Decimal)>> {
    numbers(&read_whole(reader, name)?, network, Column::Cost).map_err(|fault| fault.in_file(name))
}

/// Reads a CSV of `landmark,time`. A landmark without a time has not reported.
pub fn read_times(path: &Path, network: &Network) -> Result<Vec<(Vertex, Decimal)>> {
    read_times_from(open(path)?, &path.to_string_lossy(), network)
}

/// As [`read_times`], from bytes. `name` goes into errors.
pub fn read_times_from(reader: impl Read, name: &str, network: &Network) -> Result<Vec<(Vertex, Decimal)>> {
    numbers(&read_whole(reader, name)?, network, Column::Time).map_err(|fault| fault.in_file(name))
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

    let mut values = Vec::new();
    let mut seen = HashSet::new();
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
