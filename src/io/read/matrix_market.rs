//! Matrix Market, sparse or dense. An entry that is not zero is an edge.

use itertools::Itertools;

use super::builder::{Builder, Direction};
use super::lines::content_lines;
use super::table::matrix::is_zero;
use super::text::whole_number;
use crate::base::error::{Fault, Parsed};
use crate::base::interface::option;
use crate::base::number::is_number;
use crate::base::wording::{counted, quoted};

pub(super) fn parse(text: &str, builder: &mut Builder) -> Parsed<()> {
    let (banner_line, banner) =
        content_lines(text, &[]).next().map(|(line, banner)| (line, banner.to_lowercase())).unwrap_or_default();
    let ["matrixmarket", "matrix", layout @ ("coordinate" | "array"), field, symmetry] =
        banner.trim_start_matches('%').split_whitespace().collect_vec()[..]
    else {
        return Err(Fault::at(
            banner_line,
            format!(
                "expected \"%%MatrixMarket matrix coordinate FIELD SYMMETRY\"; for a bare list give {}",
                option("format").set_to("edgelist")
            ),
        ));
    };
    if field == "complex" && builder.options.weight.is_some() {
        return Err(Fault::at(banner_line, "complex entries are no lengths"));
    }
    let mut lines = content_lines(text, &['%']);
    let Some((size_line, sizes)) = lines.next() else { return Ok(()) };
    let mut sizes = sizes.split_whitespace();
    let rows = whole_number(sizes.next(), "the number of rows", size_line)?;
    let columns = whole_number(sizes.next(), "the number of columns", size_line)?;
    if rows != columns {
        return Err(Fault::at(size_line, format!("the matrix is {rows} by {columns}: an adjacency matrix is square")));
    }
    let sparse_entries =
        (layout == "coordinate").then(|| whole_number(sizes.next(), "the number of entries", size_line)).transpose()?;
    builder.declare_numbered(1, rows, sparse_entries.unwrap_or(0), size_line)?;

    // A dense matrix goes by columns, and gives only the lower triangle of a symmetric one.
    let first_row = |column: usize| match symmetry {
        "general" => 0,
        "skew-symmetric" => column + 1,
        _ => column,
    };
    let mut dense_cells = (0..rows).flat_map(|column| (first_row(column)..rows).map(move |row| (row, column)));
    let declared = sparse_entries.unwrap_or_else(|| (0..rows).map(|column| rows - first_row(column)).sum());
    let mut found = 0;
    let mut zeros = 0;
    for (line, content) in lines {
        found += 1;
        if found > declared {
            return Err(Fault::at(line, format!("more entries than the {declared} declared")));
        }
        let mut words = content.split_whitespace();
        let ends = match sparse_entries {
            Some(_) => (builder.numbered_vertex(words.next(), line)?, builder.numbered_vertex(words.next(), line)?),
            None => dense_cells.next().unwrap_or_default(),
        };
        // Fortran writes its exponent with a D.
        let value = words.next().map(|word| word.replace(['D', 'd'], "e"));
        let value = value.as_deref();
        if field != "pattern" && !value.is_some_and(is_number) {
            return Err(Fault::at(line, format!("expected a value, found {}", quoted(value.unwrap_or_default()))));
        }
        // A zero that was written out on purpose is refused as a length, like any other.
        let is_wanted_as_length = sparse_entries.is_some() && builder.options.weight.is_some();
        if value.is_some_and(is_zero) && words.all(is_zero) && !is_wanted_as_length {
            zeros += usize::from(sparse_entries.is_some());
        } else {
            builder.edge(ends, Direction::forward_if(symmetry == "general"), value, line)?;
        }
    }
    if found < declared {
        return Err(Fault::at(size_line, format!("{declared} entries declared, {found} found: the file is cut short")));
    }
    if zeros > 0 {
        builder.note(format!("dropped {}: a zero is no edge", counted(zeros, "stored zero")));
    }
    Ok(())
}
