//! Tables with a row for each vertex: which rows hold the data, and which columns the vertex and its value.

use itertools::Itertools;

use super::read::table::Table;
use super::read::table::headings::{names_a_vertex, plain};
use super::read::table::row::{Row, counts_rows};
use crate::base::error::{Fault, Parsed, Result};
use crate::base::escape::unescape_formula;
use crate::base::number::is_number;
use crate::graph::{Network, Vertex};

pub(super) struct VertexTable<'a> {
    /// In lower case and without punctuation; empty if there is no header.
    pub headings: Vec<String>,
    pub rows: Vec<Row<'a>>,
    network: &'a Network,
}

/// A number, a time of day or a date.
fn is_figure(field: &str) -> bool {
    is_number(field) || field.starts_with(|first: char| first.is_ascii_digit()) && !field.contains(char::is_lowercase)
}

/// A spreadsheet's `'=a` is `=a`, and pandas' `2.0` is `2`, unless there are vertices of those very names.
pub(super) fn vertex_in_cell(cell: &str, network: &Network) -> Result<Vertex> {
    let spellings = [cell, unescape_formula(cell), cell.strip_suffix(".0").unwrap_or(cell)];
    spellings.iter().find_map(|name| network.find(name)).map_or_else(|| network.vertex(cell), Ok)
}

impl<'a> VertexTable<'a> {
    pub fn new(table: Table<'a>, network: &'a Network) -> Self {
        let mut rows = table.rows;
        let is_vertex = |field: &str| network.find(field).is_some();
        let is_data = |row: &Row| row.fields.iter().any(|field| is_figure(field) || is_vertex(field));
        // pandas puts `,0` or `,0,1` over columns without names.
        let is_numbered = |row: &Row| row.field(0).is_empty() && row.field(1) == "0";
        let above = rows.iter().take_while(|row| !is_data(row) || is_numbered(row)).count();
        let above = rows.drain(..above).collect_vec();
        // Of titles, a header and a row of units, the header is the first of the fullest.
        let header = above.iter().rev().max_by_key(|row| row.fields.iter().filter(|field| !field.is_empty()).count());
        let mut headings = header.iter().flat_map(|row| &row.fields).map(|field| plain(field)).collect_vec();
        let is_total =
            |row: &Row| row.says_total() && !row.fields.iter().any(|field| !is_number(field) && is_vertex(field));
        rows.retain(|row| !is_total(row) && header.is_none_or(|header| header.fields != row.fields));
        let has_row_names = rows.iter().all(|row| row.fields.len() == headings.len() + 1)
            && (rows.iter().all(|row| row.starts_with_quote && is_number(row.field(0)))
                || table.delimiter != b',' && counts_rows(&rows, 0));
        if has_row_names
            && header.is_some_and(|header| {
                header.fields.len() > 1 || header.starts_with_quote && rows.iter().all(|row| is_vertex(row.field(1)))
            })
        {
            headings.insert(0, String::new());
        }
        Self { headings, rows, network }
    }

    /// Takes the column with one of these headings out of the table.
    pub fn take_column(&mut self, headings: &[&str]) -> Option<Vec<String>> {
        let column = self.headings.iter().position(|heading| headings.contains(&heading.as_str()))?;
        self.headings.remove(column);
        let take = |row: &mut Row| {
            if column < row.fields.len() { row.fields.remove(column).into_owned() } else { String::new() }
        };
        Some(self.rows.iter_mut().map(take).collect())
    }

    pub fn width(&self) -> usize {
        self.rows.iter().map(|row| row.fields.len()).max().unwrap_or(0).max(self.headings.len())
    }

    fn holds_vertices(&self, column: usize) -> bool {
        let names = || self.rows.iter().map(|row| row.field(column));
        names().all(|name| vertex_in_cell(name, self.network).is_ok()) && names().all_unique()
    }

    /// Among these columns. Where none holds only vertices, the likeliest, so that its row can be blamed.
    pub fn vertex_column(&self, columns: &[usize]) -> Parsed<usize> {
        let heading = |column: usize| self.headings.get(column).map(String::as_str);
        let is_index = |column: usize| matches!(heading(column), Some("" | "index" | "unnamed0" | "no" | "nr" | "row"));
        let mut likely = columns.to_vec();
        let mut prefer = |is_better: &dyn Fn(usize) -> bool| {
            if likely.iter().any(|&column| is_better(column)) {
                likely.retain(|&column| is_better(column));
            }
        };
        prefer(&|column| !is_index(column) || column == 0 && !counts_rows(&self.rows, 0) && self.holds_vertices(0));
        prefer(&|column| heading(column).is_some_and(names_a_vertex));
        prefer(&|column| {
            heading(column)
                .is_some_and(|name| !["id", "name", "label", "number"].contains(&name) && names_a_vertex(name))
        });
        prefer(&|column| self.holds_vertices(column));
        match likely[..] {
            [one, other, ..] if self.holds_vertices(one) => {
                let cause = format!(
                    "columns {} and {} may both hold the vertices: head one of them \"vertex\"",
                    one + 1,
                    other + 1
                );
                Err(Fault { line: self.rows.first().map(|row| row.line), cause })
            }
            _ => Ok(likely.first().copied().unwrap_or(0)),
        }
    }

    /// The columns of the vertex and of its value, whose heading has one of these words. The first is its name.
    pub fn vertex_and_value(&self, words: &[&str]) -> Parsed<(usize, usize)> {
        let all = 0..self.width().max(2);
        let exact = self.headings.iter().position(|heading| heading == words[0]);
        let has_word = |heading: &String| words.iter().any(|word| heading.contains(word));
        if let Some(value) = exact.or(self.headings.iter().positions(has_word).exactly_one().ok()) {
            return Ok((self.vertex_column(&all.filter(|&column| column != value).collect_vec())?, value));
        }
        // Without such a heading the value comes after the vertex.
        let has_figures = |column: &usize| self.rows.iter().any(|row| is_figure(row.field(*column)));
        let last = all.clone().rfind(has_figures).unwrap_or(1).max(1);
        let vertex = self.vertex_column(&(0..last).collect_vec())?;
        match (vertex + 1..=last).filter(has_figures).collect_vec()[..] {
            [one, other, ..] => {
                let cause = format!(
                    "columns {} and {} may both hold the {}: head one of them \"{2}\"",
                    one + 1,
                    other + 1,
                    words[0]
                );
                Err(Fault { line: self.rows.first().map(|row| row.line), cause })
            }
            _ => Ok((vertex, last)),
        }
    }
}
