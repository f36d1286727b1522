//! Tables that give a number for each vertex: costs, and arrival times.

use std::collections::HashSet;
use std::io::Read;
use std::path::Path;

use indexmap::IndexMap;
use itertools::Itertools;
use rust_decimal::Decimal;

use super::options::ReadOptions;
use super::read::table::grouping::Grouping;
use super::read::table::headings::plain;
use super::read::table::row::Row;
use super::read::table::{Table, workbook};
use super::read::text::{decode, open, read_bytes};
use super::times;
use super::vertex_table::{VertexTable, vertex_in_cell};
use crate::base::error::{Fault, Parsed, Result};
use crate::base::number::{is_number, parse_decimal};
use crate::base::wording::quoted;
use crate::graph::{Network, Vertex};

const EVENT_HEADINGS: [&str; 4] = ["event", "eventid", "eventname", "eventno"];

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
    let mut events = read_events_from(reader, name, network)?;
    match events.get(1) {
        Some(second) => Err(Fault::at(second.line, "a second event: one is needed").in_file(name)),
        None => Ok(events.pop().map(|event| event.times).unwrap_or_default()),
    }
}

/// The times of one event.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Event {
    /// What the column `event` calls it, if there is one.
    pub name: Option<String>,
    /// The line of its first row.
    pub line: usize,
    /// Of the landmarks that have reported.
    pub times: Vec<(Vertex, Decimal)>,
}

/// As [`read_times`], for a table that may have a column `event`. The events come in the order of their first rows.
pub fn read_events(path: &Path, network: &Network) -> Result<Vec<Event>> {
    read_events_from(open(path)?, &path.to_string_lossy(), network)
}

/// As [`read_events`], from bytes. `name` goes into errors.
pub fn read_events_from(reader: impl Read, name: &str, network: &Network) -> Result<Vec<Event>> {
    events(read_bytes(reader, name, &ReadOptions::default())?, network).map_err(|fault| fault.in_file(name))
}

struct Entry {
    line: usize,
    event: Option<String>,
    vertex: Vertex,
    /// A plain number or a time.
    value: String,
}

/// Gives a table of text or a workbook to `read`.
pub(super) fn with_table<T>(bytes: Vec<u8>, read: impl FnOnce(Table) -> Parsed<T>) -> Parsed<T> {
    if workbook::is_zip(&bytes) {
        return read(workbook::only_sheet(&bytes)?);
    }
    let text = decode(bytes)?.content;
    read(if text.contains([',', ';', '\t', '|']) { Table::delimited(&text, None)? } else { Table::of_text(&text)? })
}

/// `words` may head the values, and the first is what they are.
fn entries(table: Table, network: &Network, words: &[&str], has_events: bool) -> Parsed<Vec<Entry>> {
    let what = words[0];
    let delimiter = table.delimiter;
    let mut table = VertexTable::new(table, network);
    let mut events = table.take_column(if has_events { &EVENT_HEADINGS } else { &[] }).map(Vec::into_iter);
    let ambiguous = |row: &Row| {
        Fault::at(row.line, format!("a comma in a {what} is ambiguous: write a decimal point and no grouping"))
    };
    let spills_over = |row: &&Row| match table.headings.len() {
        0 | 1 => is_number(row.field(1)) && is_number(row.field(2)),
        headings => row.fields.len() > headings,
    };
    if has_events
        && table.headings.is_empty()
        && table.rows.first().is_some_and(|row| EVENT_HEADINGS.contains(&&*plain(row.field(0))))
    {
        return Err(Fault::at(table.rows[0].line, "write a row for each report, headed event,landmark,time"));
    }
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
        let event = events.as_mut().and_then(Iterator::next);
        if event.as_deref() == Some("") {
            return Err(Fault::at(row.line, "the row names no event"));
        }
        if !seen.insert((event.clone(), vertex)) {
            return Err(Fault::at(row.line, format!("{} has a {what} already", quoted(name))));
        }
        if delimiter != b';' && grouping.is_in_doubt(value) {
            return Err(ambiguous(row));
        }
        entries.push(Entry { line: row.line, event, vertex, value: grouping.removed(value).into_owned() });
    }
    if entries.is_empty() {
        return Err(Fault::whole(format!("no row of the form vertex,{what}")));
    }
    Ok(entries)
}

fn costs(bytes: Vec<u8>, network: &Network) -> Parsed<Vec<(Vertex, Decimal)>> {
    let cost = |Entry { line, vertex, value: text, .. }| match parse_decimal(&text) {
        None => Err(Fault::at(line, format!("the cost {} is not a decimal number", quoted(&text)))),
        Some(cost) if cost < Decimal::ZERO => Err(Fault::at(line, format!("the cost {text} is negative"))),
        Some(cost) => Ok((vertex, cost)),
    };
    with_table(bytes, |table| entries(table, network, &["cost", "price", "kosten", "preis"], false))?
        .into_iter()
        .map(cost)
        .collect()
}

fn events(bytes: Vec<u8>, network: &Network) -> Parsed<Vec<Event>> {
    let mut events: IndexMap<Option<String>, Event> = IndexMap::new();
    let mut first_kind = None;
    let entries = with_table(bytes, |table| entries(table, network, &["time", "arrival", "seconds", "zeit"], true))?;
    for Entry { line, event, vertex, value: text } in entries {
        let found = &mut events.entry(event.clone()).or_insert(Event { name: event, line, times: Vec::new() }).times;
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
    Ok(events.into_values().collect())
}
