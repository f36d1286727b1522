//! Adjacency matrices, with or without names along the top and the side.

use itertools::Itertools;

use super::row::{Row, counts_rows};
use crate::base::error::{Fault, Parsed};
use crate::base::escape::unescape_formula;
use crate::base::interface::option;
use crate::base::number::is_number;
use crate::base::wording::quoted;
use crate::io::read::builder::{Builder, Direction};

struct Matrix<'a> {
    names: Option<Vec<&'a str>>,
    rows: &'a [Row<'a>],
    /// 1 if each row starts with its name.
    indent: usize,
}

impl<'a> Matrix<'a> {
    fn new(rows: &'a [Row<'a>]) -> Self {
        let texts = |row: &'a Row| row.fields.iter().map(|field| field.as_ref()).collect_vec();
        let Some((top, below)) = rows.split_first() else { return Self { names: None, rows, indent: 0 } };
        let top = texts(top);
        let side = below.iter().map(|row| row.field(0)).collect_vec();
        let has_corner = top.len() == side.len() + 1;
        let along_top = &top[usize::from(has_corner).min(top.len())..];
        // A bare symmetric matrix has its first row down its side too, but with repeats, and a number in the corner.
        let is_corner_a_cell = has_corner && is_number(top[0]);
        let same_names = along_top.iter().sorted().eq(side.iter().sorted()) && side.iter().all_unique();
        if !side.is_empty() && !is_corner_a_cell && (same_names || has_corner && top[0].is_empty()) {
            Self { names: Some(along_top.to_vec()), rows: below, indent: 1 }
        } else if top.len() == side.len()
            && (top.len() > 3 || !top.iter().any(|name| is_number(name)))
            && top.iter().all_unique()
        {
            Self { names: Some(top), rows: below, indent: 0 }
        } else if top.len() == rows.len() + 1 && rows.len() > 2 && !rows.iter().any(|row| is_number(row.field(0))) {
            Self { names: Some(rows.iter().map(|row| row.field(0)).collect()), rows, indent: 1 }
        } else {
            Self { names: None, rows, indent: 0 }
        }
    }

    /// `None` for no edge: zero, or an empty cell.
    fn cell(&self, row: usize, column: usize) -> Option<&str> {
        Some(self.rows[row].field(column + self.indent)).filter(|cell| !cell.is_empty() && !is_zero(cell))
    }

    fn is_symmetric(&self) -> bool {
        (0..self.rows.len()).all(|row| (0..row).all(|column| self.cell(row, column) == self.cell(column, row)))
    }
}

pub(in crate::io::read) fn is_zero(cell: &str) -> bool {
    cell == "0" || cell.starts_with(['0', '-', '+', '.']) && cell.replace(',', ".").parse::<f64>() == Ok(0.0)
}

/// Whether the table is a matrix rather than a list of edges. A small square one can be both.
pub(super) fn is_likely(rows: &[Row]) -> Parsed<bool> {
    let matrix = Matrix::new(rows);
    let size = matrix.rows.len();
    let has_empty_diagonal = (0..size).all(|vertex| matrix.cell(vertex, vertex).is_none());
    if matrix.indent == 1 && size > 1 && (size > 2 || rows[0].field(0).is_empty()) {
        let has_top = size < rows.len() && !is_number(rows[0].field(1));
        if !has_top && !rows[0].field(0).is_empty() {
            // Names down the side alone, or numbers for names, are what a short list of edges has too.
            let are_numbers = matrix.rows.iter().all(|row| row.fields[1..].iter().all(|cell| is_number(cell)));
            return Ok(are_numbers && has_empty_diagonal);
        }
        // A short list of edges with an index column may happen to be square.
        let names = matrix.names.as_deref().unwrap_or_default();
        if has_empty_diagonal || !counts_rows(matrix.rows, 0) {
            return Ok(true);
        }
        if size <= 3 && names.first() == Some(&"0") {
            return Err(square_table());
        }
        return Ok(names.iter().any(|name| is_number(name)));
    }
    let cells = || matrix.rows.iter().flat_map(|row| row.fields.iter().skip(matrix.indent));
    let is_binary = || cells().all(|cell| is_zero(cell) || cell == "1" || cell == "1.0");
    if size < 3 || !cells().all(|cell| is_number(cell)) {
        return Ok(false);
    }
    if !matrix.rows.iter().all(|row| row.fields.len() == size) {
        // No list of edges is this wide and all 0 and 1: it is a matrix with a row or a cell missing.
        return Ok(matrix.rows[0].fields.len() > 3 && is_binary());
    }
    if is_binary() || has_empty_diagonal && (size > 3 || matrix.is_symmetric()) {
        return Ok(true);
    }
    if has_empty_diagonal || size > 3 && matrix.names.is_none() {
        return Err(square_table());
    }
    Ok(false)
}

fn square_table() -> Fault {
    Fault::whole(format!(
        "a square table of numbers may be a matrix or a list of edges; give {} or {}",
        option("format").set_to("matrix"),
        option("format").set_to("edgelist")
    ))
}

pub(super) fn parse(rows: &[Row], builder: &mut Builder) -> Parsed<()> {
    let matrix = Matrix::new(rows);
    let (Some(first), size) = (rows.first(), matrix.rows.len()) else { return Ok(()) };
    builder.declare_numbered(1, size, 0, first.line)?;
    // Spreadsheets leave cells empty, but only names can show that a short row is meant.
    let widths = if matrix.indent == 1 { 1..=size + 1 } else { size..=size };
    if let Some(row) = matrix.rows.iter().find(|row| !widths.contains(&row.fields.len())) {
        return Err(Fault::at(
            row.line,
            format!("{} cells in a matrix of {size} rows: it must be square", row.fields.len() - matrix.indent),
        ));
    }
    for (vertex, name) in matrix.names.iter().flatten().enumerate() {
        let row = &matrix.rows[vertex];
        if matrix.indent == 1 && row.field(0).to_lowercase() != name.to_lowercase() {
            return Err(Fault::at(
                row.line,
                format!("row {} is {}, but column {0} is {}", vertex + 1, quoted(row.field(0)), quoted(name)),
            ));
        }
        builder.label(vertex, unescape_formula(if matrix.indent == 1 { row.field(0) } else { name }));
    }
    let symmetric = matrix.is_symmetric();
    for (from, row) in matrix.rows.iter().enumerate() {
        for (to, cell) in (0..row.fields.len() - matrix.indent).filter_map(|to| Some((to, matrix.cell(from, to)?))) {
            if !is_number(cell) && (from, cell) != (to, "-") {
                return Err(Fault::at(row.line, format!("expected a number in the matrix, found {}", quoted(cell))));
            }
            if !symmetric || from <= to {
                builder.edge((from, to), Direction::forward_if(!symmetric), Some(cell), row.line)?;
            }
        }
    }
    Ok(())
}
