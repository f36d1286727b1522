//! EPANET water networks: junctions, reservoirs and tanks, joined by pipes, pumps and valves.

use std::collections::HashSet;

use super::builder::{Builder, Way};
use super::text::content_lines;
use crate::base::error::{Fault, Parsed};
use crate::base::number::parse_decimal;
use crate::base::wording::counted;

struct Record<'a> {
    section: String,
    line: usize,
    fields: Vec<&'a str>,
}

impl Record<'_> {
    fn field(&self, index: usize) -> &str {
        self.fields.get(index).copied().unwrap_or_default()
    }

    fn has_status(&self, status: &str) -> bool {
        self.fields.len() > 1 && self.fields.last().is_some_and(|last| last.eq_ignore_ascii_case(status))
    }
}

pub(super) fn parse(text: &str, builder: &mut Builder) -> Parsed<()> {
    let records = records(text)?;
    let of = |sections: &'static [&str]| records.iter().filter(|record| sections.contains(&record.section.as_str()));
    for node in of(&["junctions", "reservoirs", "tanks"]) {
        builder.declare(node.field(0), node.line)?;
    }
    for place in of(&["coordinates"]) {
        if let Ok(vertex) = builder.declared(place.field(0), place.line) {
            builder.place(vertex, place.field(1), place.field(2), false);
        }
    }

    // Pumps and valves are short but cannot be free: at length zero their two ends would be one place.
    let lengths = of(&["pipes"]).filter_map(|pipe| parse_decimal(pipe.field(3)));
    let shortest =
        lengths.filter(|length| length.is_sign_positive() && !length.is_zero()).min().unwrap_or(1.into()).to_string();
    for link in of(&["pipes", "pumps", "valves"]) {
        if link.fields.len() < 3 {
            return Err(Fault::at(link.line, "a link needs an id and two nodes"));
        }
        let ends = (builder.declared(link.field(1), link.line)?, builder.declared(link.field(2), link.line)?);
        let length = if link.section == "pipes" { link.field(3) } else { &shortest };
        let one_way = link.section == "pumps" || link.section == "pipes" && link.has_status("cv");
        let values = [("length", length), ("weight", length)];
        let named = if builder.options.weight.is_some() { &values[..] } else { &values[..1] };
        builder.edge_with(ends, Way::forward_if(one_way), named, link.line)?;
    }

    if let (count @ 1.., Some(_)) = (of(&["pumps", "valves"]).count(), &builder.options.weight) {
        builder.note(format!(
            "pumps and valves have no length: gave {} the length of the shortest pipe, {shortest}",
            counted(count, "such link")
        ));
    }
    let closed: HashSet<&str> =
        of(&["pipes", "status"]).filter(|link| link.has_status("closed")).map(|link| link.field(0)).collect();
    if !closed.is_empty() {
        builder.note(format!(
            "kept {}, since a link can be opened; delete from the file any that never is",
            counted(closed.len(), "closed link")
        ));
    }
    if builder.options.directed {
        builder.note(
            "pumps and check valves are one-way and all else two-way: the file does not say which way water flows",
        );
    }
    Ok(())
}

fn records(text: &str) -> Parsed<Vec<Record<'_>>> {
    let mut records = Vec::new();
    let mut section = None;
    for (line, content) in content_lines(text, &[';']) {
        let content = content.split(';').next().unwrap_or_default().trim();
        match (content.strip_prefix('[').and_then(|rest| rest.split_once(']')), &section) {
            (Some((name, _)), _) if name.eq_ignore_ascii_case("end") => break,
            (Some((name, _)), _) => section = Some(name.trim().to_lowercase()),
            (None, None) => return Err(Fault::at(line, "expected a section such as [JUNCTIONS]")),
            (None, Some(section)) => {
                // An id with spaces stands in quotes.
                let pieces = content.split('"').enumerate();
                let fields = pieces.flat_map(|(index, piece)| {
                    piece.split(move |letter: char| index % 2 == 0 && letter.is_whitespace())
                });
                records.push(Record {
                    section: section.clone(),
                    line,
                    fields: fields.filter(|field| !field.is_empty()).collect(),
                });
            }
        }
    }
    Ok(records)
}
