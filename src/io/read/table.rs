//! Edge lists in any kind of table, and telling them from adjacency matrices.

use itertools::Itertools;

use super::builder::{Builder, Way};
use super::columns::Columns;
use super::delimited::{self, Row};
use super::{Format, matrix, spaced};
use crate::base::error::{Fault, Parsed};
use crate::base::number::is_number;
use crate::base::wording::{counted, quoted};

pub(super) fn parse(text: &str, format: Format, builder: &mut Builder) -> Parsed<()> {
    let forced = builder.options.format.is_some();
    let (rows, delimiter) = match format {
        Format::Tsv if forced => delimited::rows(text, Some(b'\t'))?,
        Format::Csv if forced => delimited::rows(text, None)?,
        Format::EdgeList if !forced => (spaced::rows(text)?, b' '),
        _ if delimited::is_likely(text) => delimited::rows(text, None)?,
        // A name that promises a delimiter is believed unless no line has one.
        Format::Csv | Format::Tsv if text.contains([',', ';', '\t']) => delimited::rows(text, None)?,
        _ => (spaced::rows(text)?, b' '),
    };
    let titles = rows.iter().take_while(|row| row.fields.len() == 1 && !is_number(row.field(0))).count();
    let titles = if titles == rows.len() { 0 } else { titles };
    let settled = forced || builder.options.header.is_some() || builder.options.columns.is_some();
    if format == Format::Matrix || !settled && matrix::is_likely(&rows[titles..])? {
        note_titles(&rows[..titles], builder);
        return matrix::parse(&rows[titles..], builder);
    }
    let comment = spaced::last_leading_comment(text).filter(|_| delimiter == b' ');
    let columns = Columns::find(&rows, titles, comment, delimiter, builder)?;
    note_titles(&rows[..columns.titles], builder);
    edges(&rows[columns.first_edge..], &columns, delimiter, builder)
}

fn note_titles(titles: &[Row], builder: &mut Builder) {
    if let Some(first) = titles.first() {
        builder.note(format!(
            "skipped {} above the table: {}",
            counted(titles.len(), "line"),
            quoted(&first.fields.join(" "))
        ));
    }
}

fn edges(rows: &[Row], columns: &Columns, delimiter: u8, builder: &mut Builder) -> Parsed<()> {
    let width = rows.iter().map(|row| row.fields.len()).max().unwrap_or(0);
    let names = (0..width).map(|column| columns.name(column)).collect_vec();
    let direction = columns.header.iter().position(|name| name.eq_ignore_ascii_case("type"));
    if delimiter == b' ' && columns.header.is_empty() && builder.options.columns.is_none() {
        refuse_spaces_in_names(rows, builder)?;
    }
    let mut attributes = Vec::new();
    for row in rows {
        let [from, to] = columns.ends.map(|column| row.field(column));
        if from.is_empty() || to.is_empty() {
            let cause = format!(
                "an edge needs two ends, found {}; write a lone vertex as a loop",
                quoted(&row.fields.join(" "))
            );
            return Err(Fault::at(row.line, cause));
        }
        attributes.clear();
        for (column, value) in row.fields.iter().enumerate().filter(|(column, _)| !columns.ends.contains(column)) {
            match value.strip_prefix('{').and_then(|value| value.strip_suffix('}')) {
                Some(entries) => attributes.extend(spaced::dictionary(entries)),
                None => attributes.push((names[column].as_str(), value.as_ref())),
            }
        }
        attributes.extend(&row.named);
        if builder.options.weight.is_some() && delimiter == b',' {
            refuse_doubtful_commas(row, columns, &attributes, builder)?;
        }
        // Gephi's tables say so for each edge.
        let way = match direction.map(|column| row.field(column).to_lowercase()).as_deref() {
            Some("undirected") => Way::Both,
            Some("directed") => Way::Forward,
            _ => Way::AsWritten,
        };
        let ends = (builder.vertex(from, row.line)?, builder.vertex(to, row.line)?);
        builder.edge_with(ends, way, &attributes, row.line)?;
    }
    Ok(())
}

/// A word after the two ends is an extra column if every row has one, and else part of a name.
fn refuse_spaces_in_names(rows: &[Row], builder: &mut Builder) -> Parsed<()> {
    let Some(wordy) = rows.iter().find(|row| row.fields.len() > 2 && !is_number(row.field(2))) else {
        if let Some(row) = rows
            .iter()
            .find(|row| row.fields.len() > 3)
            .filter(|_| !rows.iter().map(|row| row.fields.len()).all_equal())
        {
            let cause = "the lines have different numbers of columns; `columns: 1,2` reads them as edges, `format: metis` as neighbour lists";
            return Err(Fault::at(row.line, cause));
        }
        return Ok(());
    };
    if rows.iter().any(|row| row.fields.len() != wordy.fields.len()) {
        let cause =
            "is the third word part of a name or an extra column? Quote names with spaces, or give `columns: 1,2`";
        return Err(Fault::at(wordy.line, cause));
    }
    builder.note("took the first two words of each line as an edge's ends; quote names with spaces");
    Ok(())
}

/// Between commas, `1,5` is two fields, and `"1,500"` may be one and a half or fifteen hundred.
fn refuse_doubtful_commas(row: &Row, columns: &Columns, attributes: &[(&str, &str)], builder: &Builder) -> Parsed<()> {
    if !columns.header.is_empty() && row.fields.len() > columns.header.len() {
        return Err(Fault::at(
            row.line,
            "more fields than the header has; a decimal comma needs quotes, or semicolons between the fields",
        ));
    }
    let length = builder
        .options
        .weight
        .as_ref()
        .and_then(|name| super::builder::attribute(attributes, name))
        .unwrap_or_default();
    if length.split_once(',').is_some_and(|(whole, rest)| whole != "0" && whole.len() <= 3 && rest.len() == 3) {
        return Err(Fault::at(
            row.line,
            format!(
                "the comma in {} may be decimal or group thousands: write it with a point, or without",
                quoted(length)
            ),
        ));
    }
    Ok(())
}
