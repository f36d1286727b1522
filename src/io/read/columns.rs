//! Where a table's edges begin, and which columns hold their ends.

use itertools::Itertools;

use super::builder::{Builder, UNNAMED_LENGTH, same_word};
use super::delimited::Row;
use crate::base::error::{Fault, Parsed};
use crate::base::number::is_number;
use crate::base::wording::{quoted, suggestion};

/// Usual names for the two ends, in lower case and without punctuation.
const END_NAMES: [[&str; 2]; 18] = [
    ["source", "target"],
    ["from", "to"],
    ["source", "destination"],
    ["src", "dst"],
    ["src", "dest"],
    ["origin", "destination"],
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["vertex1", "vertex2"],
    ["fromnode", "tonode"],
    ["fromnodeid", "tonodeid"],
    ["sourceid", "targetid"],
    ["startnode", "endnode"],
    ["start", "end"],
    ["tail", "head"],
    ["von", "nach"],
    ["id1", "id2"],
    ["u", "v"],
];
/// How many rows may stand above a header.
const LONGEST_TITLE: usize = 20;

pub(super) struct Columns {
    /// How many rows stand above the table.
    pub titles: usize,
    pub first_edge: usize,
    /// Empty if there is none.
    pub header: Vec<String>,
    pub ends: [usize; 2],
}

impl Columns {
    /// `titles` rows are known to be no part of the table. `comment` is the last one above it.
    pub fn find(
        rows: &[Row],
        titles: usize,
        comment: Option<Row>,
        delimiter: u8,
        builder: &mut Builder,
    ) -> Parsed<Self> {
        let options = builder.options;
        let names_ends = |at: &usize| match &options.columns {
            Some(wanted) => wanted
                .iter()
                .all(|name| rows[*at].fields.iter().any(|field| same_word(field, name) && !is_number(name))),
            // `u,v` or `start,end` is an edge if the table uses those names again.
            None => usual_ends(&rows[*at]).is_some_and(|ends| {
                !recurs(&rows[*at], &rows[at + 1..], ends) && could_be_titles(&rows[..*at], &rows[at + 1..])
            }),
        };
        let header_at = match options.header {
            Some(false) => None,
            Some(true) => {
                (0..rows.len().min(LONGEST_TITLE)).find(names_ends).or(Some(titles).filter(|&at| at < rows.len()))
            }
            None => match (0..rows.len().min(LONGEST_TITLE)).find(names_ends) {
                None => starts_with_header(&rows[titles..], delimiter, builder)?.then_some(titles),
                found => found,
            },
        };
        let commented = comment.filter(|row| usual_ends(row).is_some());
        let header = header_at.map(|at| &rows[at]).or(commented.as_ref());
        let ends = match &options.columns {
            Some([from, to]) => [column_of(from, header)?, column_of(to, header)?],
            None => match header.map(|header| (header, usual_ends(header))) {
                Some((_, Some(ends))) => ends,
                Some((header, None)) => first_two(header, builder)?,
                None => [0, 1],
            },
        };
        Ok(Self {
            titles: header_at.unwrap_or(titles),
            first_edge: header_at.map_or(titles, |at| at + 1),
            header: header.map(|row| row.fields.iter().map(|name| name.to_string()).collect()).unwrap_or_default(),
            ends,
        })
    }

    /// Without a header, the first column after the ends is `weight`, and the others go by their numbers.
    pub fn name(&self, column: usize) -> String {
        match self.header.get(column) {
            Some(name) => name.clone(),
            None if column == self.ends[0].max(self.ends[1]) + 1 => UNNAMED_LENGTH.to_owned(),
            None => (column + 1).to_string(),
        }
    }
}

fn usual_ends(row: &Row) -> Option<[usize; 2]> {
    let names = row
        .fields
        .iter()
        .map(|name| name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), ""))
        .collect_vec();
    let column = |wanted: &str| names.iter().position(|name| name == wanted);
    END_NAMES.iter().find_map(|[from, to]| Some([column(from)?, column(to)?]))
}

/// Whether one of the row's ends is also an end in the other rows.
fn recurs(row: &Row, others: &[Row], ends: [usize; 2]) -> bool {
    let names = ends.map(|column| row.field(column));
    others.iter().any(|other| ends.iter().any(|&column| names.contains(&other.field(column))))
}

/// Rows that share vertices with each other or with the table are edges, whatever follows them.
fn could_be_titles(above: &[Row], table: &[Row]) -> bool {
    above
        .iter()
        .enumerate()
        .all(|(at, row)| row.fields.len() < 2 || !(recurs(row, &above[at + 1..], [0, 1]) || recurs(row, table, [0, 1])))
}

/// Whether a first row without the usual names is a header all the same.
fn starts_with_header(rows: &[Row], delimiter: u8, builder: &mut Builder) -> Parsed<bool> {
    let [first, rest @ ..] = rows else { return Ok(false) };
    if first.fields.iter().all(|field| is_number(field)) {
        if first.fields.len() == 2
            && first.field(1) == rest.len().to_string()
            && rest.iter().all(|row| is_within(row, first.field(0)))
        {
            builder.note(format!(
                "read line {} as an edge; if it holds the counts of vertices and edges, pass --header yes",
                first.line
            ));
        }
        return Ok(false);
    }
    let names_the_lengths = builder
        .options
        .weight
        .as_ref()
        .is_some_and(|name| first.fields.iter().skip(2).any(|field| same_word(field, name)) && !is_number(name));
    let heads_numbers = |column: usize| {
        !first.field(column).is_empty()
            && !is_number(first.field(column))
            && rest.iter().all(|row| is_number(row.field(column)))
    };
    if names_the_lengths || !rest.is_empty() && (2..first.fields.len()).any(heads_numbers) {
        return Ok(true);
    }
    if rest.is_empty() || recurs(first, rest, [0, 1]) {
        return Ok(false);
    }
    if heads_numbers(0) && heads_numbers(1) {
        return Ok(true);
    }
    let others_are_linked = rest.len() > 1
        && rest
            .iter()
            .take(LONGEST_TITLE)
            .enumerate()
            .all(|(at, row)| recurs(row, &rest[..at], [0, 1]) || recurs(row, &rest[at + 1..], [0, 1]));
    if delimiter != b' ' && others_are_linked && !first.fields.iter().any(|field| is_number(field)) {
        let (from, to) = (quoted(first.field(0)), quoted(first.field(1)));
        return Err(Fault::at(
            first.line,
            format!(
                "{from} and {to} appear nowhere else: is this a header or an edge? Give `header: yes` or `header: no`"
            ),
        ));
    }
    Ok(false)
}

fn is_within(row: &Row, count: &str) -> bool {
    let number = |text: &str| text.parse::<usize>().ok();
    (0..2).all(|column| number(row.field(column)).is_some_and(|end| Some(end) <= number(count)))
}

fn first_two(header: &Row, builder: &mut Builder) -> Parsed<[usize; 2]> {
    if header.fields.len() > 2 && ["", "id", "index", "#"].iter().any(|name| same_word(header.field(0), name)) {
        return Err(Fault::at(header.line, "which columns hold an edge's two ends? Give `columns: FROM,TO`"));
    }
    let (from, to) = (quoted(header.field(0)), quoted(header.field(1)));
    builder.note(format!(
        "took line {} as a header and the columns {from} and {to} as the ends; --header and --columns override this",
        header.line
    ));
    Ok([0, 1])
}

fn column_of(name: &str, header: Option<&Row>) -> Parsed<usize> {
    let names = || header.into_iter().flat_map(|row| &row.fields).map(|name| name.as_ref());
    let by_number = name.parse::<u16>().ok().and_then(|number| number.checked_sub(1)).map(usize::from);
    let column = names().position(|field| same_word(field, name)).or(by_number);
    column.ok_or_else(|| Fault::whole(format!("no column is named {}{}", quoted(name), suggestion(name, names()))))
}
