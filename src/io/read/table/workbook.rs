//! Excel workbooks, as rows of text.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use itertools::Itertools;
use zip::ZipArchive;

use super::Table;
use super::row::Row;
use crate::base::error::{Fault, Parsed};
use crate::base::wording::quoted;
use crate::io::options::ReadOptions;

/// An empty cell left of a full one takes about this much memory.
const BYTES_PER_CELL: u64 = 24;

pub(crate) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// The name and the rows of the sheet that the options name, or else of each that is shown and not empty.
pub(super) fn sheets(bytes: &[u8], options: &ReadOptions) -> Parsed<Vec<(String, Vec<Row<'static>>)>> {
    check_archive(bytes, options)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let all = workbook.sheets_metadata().to_vec();
    let is_wanted = |sheet: &&calamine::Sheet| match &options.sheet {
        Some(name) => sheet.name.to_lowercase() == name.to_lowercase(),
        None => sheet.visible == SheetVisible::Visible && sheet.typ == calamine::SheetType::WorkSheet,
    };
    let mut sheets = Vec::new();
    for sheet in all.iter().filter(is_wanted) {
        sheets.push((sheet.name.clone(), rows(&mut workbook, &sheet.name, options)?));
    }
    if let Some(name) = options.sheet.as_ref().filter(|_| sheets.is_empty()) {
        let names = all.iter().map(|sheet| quoted(&sheet.name)).join(", ");
        return Err(Fault::whole(format!("no sheet is named {}; there are {names}", quoted(name))));
    }
    sheets.retain(|(_, rows)| !rows.is_empty());
    Ok(sheets)
}

/// For a file beside the graph, which no option describes.
pub(crate) fn only_sheet(bytes: &[u8]) -> Parsed<Table<'static>> {
    let sheet = sheets(bytes, &ReadOptions::default())?.into_iter().exactly_one();
    let (_, rows) = sheet.map_err(|_| Fault::whole("the workbook must have one sheet that is not empty"))?;
    Ok(Table::of_sheet(rows))
}

fn damaged(error: impl std::fmt::Display) -> Fault {
    Fault::whole(format!("the workbook is damaged: {error}"))
}

/// An archive may understate its sizes, so each member is decompressed and counted.
fn check_archive(bytes: &[u8], options: &ReadOptions) -> Parsed<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let has = |name: &str| archive.index_for_name(name).is_some();
    if !has("xl/workbook.xml") {
        let is_spreadsheet = has("content.xml") || has("xl/workbook.bin");
        let what = if is_spreadsheet {
            "an ODS or XLSB spreadsheet: save it as .xlsx or CSV"
        } else {
            "a zip archive: unpack it"
        };
        return Err(Fault::whole(format!("this is {what}")));
    }
    let mut total = 0;
    for index in 0..archive.len() {
        let mut member = archive.by_index(index).map_err(damaged)?.take((options.max_bytes - total).saturating_add(1));
        total += io::copy(&mut member, &mut io::sink()).map_err(damaged)?;
        options.check_bytes(total)?;
    }
    Ok(())
}

fn rows(workbook: &mut Xlsx<Cursor<&[u8]>>, sheet: &str, options: &ReadOptions) -> Parsed<Vec<Row<'static>>> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let mut rows: Vec<Row> = Vec::new();
    let mut bytes = 0;
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let (line, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
        let text = text(cell.get_value());
        if text.is_empty() {
            continue;
        }
        let mut row = rows.pop_if(|row| row.line == line).unwrap_or(Row { line, ..Row::default() });
        // One shared string may stand in many cells, so the sheet can be far larger than its XML.
        bytes += text.len() as u64 + column.saturating_sub(row.fields.len()) as u64 * BYTES_PER_CELL;
        options.check_bytes(bytes)?;
        row.fields.resize(row.fields.len().max(column + 1), "".into());
        row.fields[column] = text.into();
        rows.push(row);
    }
    // A table need not start in column A.
    let margin = rows.iter().filter_map(|row| row.fields.iter().position(|field| !field.is_empty())).min().unwrap_or(0);
    for row in &mut rows {
        row.fields.drain(..margin);
    }
    Ok(rows)
}

fn text(value: &DataRef) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        // Excel shows 15 digits, so that its 0.1 + 0.2 is 0.3.
        DataRef::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.trim().to_owned(),
        DataRef::SharedString(text) => text.trim().to_owned(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
        // A failed formula is no name and no number.
        DataRef::Error(_) | DataRef::Empty => String::new(),
    }
}
