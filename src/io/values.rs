//! Tables that give a number for each vertex: costs, and arrival times.

use std::collections::HashSet;
use std::io::Read;
use std::path::Path;

use itertools::Itertools;
use rust_decimal::Decimal;

use super::options::ReadOptions;
use super::read::table::grouping::Grouping;
use super::read::table::row::Row;
use super::read::table::{Table, workbook};
use super::read::text::{decode, open, read_bytes};
use super::times;
use super::vertex_table::{VertexTable, vertex_in_cell};
use crate::base::error::{Fault, Parsed, Result};
use crate::base::number::{is_number, parse_decimal};
use crate::base::wording::quoted;
use crate::graph::{Network, Vertex};

/// Reads a table of `vertex,cost`, with or without a header.
pub fn read_costs(path: &Path, network: &Network) -> Result<Vec<(Vertex, Decimal)>> {
    read_costs_from(open(path)?, &path.to_string_lossy(), network)
}

/// As [`read_costs`], from bytes. `name` goes into errors.
pub fn read_costs_from(reader: impl Read, name: &str, network: &Network) -> Result<Vec<(Vertex, Decimal)>> {
    costs(read_bytes(reader, name, &ReadOptions::default())?, network).map_err(|fault| fault.in_file(name))
}

/// Reads a table of `landmark,time`. A landmark without a time has not reported. Clock times and dates become seconds.
pub fn read_times(path: &Path, network: &Network) -> Result<Vec<(Vertex, Decimal)>> {
    read_times_from(open(path)?, &path.to_string_lossy(), network)
}

/// As [`read_times`], from bytes. `name` goes into errors.
pub fn read_times_from(reader: impl Read, name: &str, network: &Network) -> Result<Vec<(Vertex, Decimal)>> {
    times(read_bytes(reader, name, &ReadOptions::default())?, network).map_err(|fault| fault.in_file(name))
}

/// A row's line, its vertex, and its value as a plain number or a time.
type Entry = (usize, Vertex, String);

/// `words` may head the values, and the first is what they are.
fn entries(bytes: Vec<u8>, network: &Network, words: &[&str]) -> Parsed<Vec<Entry>> {
    let what = words[0];
    let text;
    let table = if workbook::is_zip(&bytes) {
        workbook::only_sheet(&bytes)?
    } else {
        text = decode(bytes)?.content;
        if text.contains([',', ';', '\t', '|']) { Table::delimited(&text, None)? } else { Table::of_text(&text)? }
    };
    let delimiter = table.delimiter;
    let table = VertexTable::new(table, network);
    let ambiguous = |row: &Row| {
        Fault::at(row.line, format!("a comma in a {what} is ambiguous: write a decimal point and no grouping"))
    };
    let spills_over = |row: &&Row| match table.headings.len() {
        0 | 1 => is_number(row.field(1)) && is_number(row.field(2)),
        headings => row.fields.len() > headings,
    };
    if let Some(row) = table.rows.iter().find(spills_over).filter(|_| delimiter == b',') {
        return Err(ambiguous(row));
    }
    let (name_column, value_column) = table.vertex_and_value(words)?;
    let grouping = Grouping::of(table.rows.iter().map(|row| row.field(value_column)), delimiter);
    let qualifies = |column: usize| {
        let is_named = ["date", "day", "datum", "ampm", "unit", "units", "zone", "timezone", "currency"]
            .contains(&table.headings[column].as_str());
        is_named && column != value_column && !table.rows.iter().map(|row| row.field(column)).all_equal()
    };
    if let Some(column) = (0..table.headings.len()).find(|&column| qualifies(column)) {
        let heading = quoted(&table.headings[column]);
        return Err(Fault::whole(format!(
            "the rows differ in the column {heading}: write each {what} whole, in one column"
        )));
    }

    let mut entries = Vec::new();
    let mut seen = HashSet::new();
    for row in &table.rows {
        let (name, value) = (row.field(name_column), row.field(value_column));
        let vertex = vertex_in_cell(name, network).map_err(|error| Fault::at(row.line, error))?;
        if !seen.insert(vertex) {
            return Err(Fault::at(row.line, format!("{} has a {what} already", quoted(name))));
        }
        if delimiter != b';' && grouping.is_in_doubt(value) {
            return Err(ambiguous(row));
        }
        entries.push((row.line, vertex, grouping.removed(value).into_owned()));
    }
    if entries.is_empty() {
        return Err(Fault::whole(format!("no row of the form vertex,{what}")));
    }
    Ok(entries)
}

fn costs(bytes: Vec<u8>, network: &Network) -> Parsed<Vec<(Vertex, Decimal)>> {
    let cost = |(line, vertex, text): Entry| match parse_decimal(&text) {
        None => Err(Fault::at(line, format!("the cost {} is not a decimal number", quoted(&text)))),
        Some(cost) if cost < Decimal::ZERO => Err(Fault::at(line, format!("the cost {text} is negative"))),
        Some(cost) => Ok((vertex, cost)),
    };
    entries(bytes, network, &["cost", "price", "kosten", "preis"])?.into_iter().map(cost).collect()
}

fn times(bytes: Vec<u8>, network: &Network) -> Parsed<Vec<(Vertex, Decimal)>> {
    let mut found = Vec::new();
    let mut first_kind = None;
    for (line, vertex, text) in entries(bytes, network, &["time", "arrival", "seconds", "zeit"])? {
        if text.is_empty() {
            continue;
        }
        let fault = |cause: &str| Fault::at(line, format!("the time {} {cause}", quoted(&text)));
        let (kind, time) =
            times::parse(&text).ok_or_else(|| fault("is not a decimal number, a clock time or ISO 8601"))?;
        if *first_kind.get_or_insert(kind) != kind {
            return Err(fault("is of another kind than those above it: write all alike"));
        }
        let is_far = |&(_, first): &(Vertex, Decimal)| (time - first).abs() > times::HALF_A_DAY.into();
        if kind == times::Kind::Clock && found.first().is_some_and(is_far) {
            return Err(fault("may be on another day than the first: write the dates too"));
        }
        found.push((vertex, time));
    }
    Ok(found)
}
