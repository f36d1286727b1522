//! METIS: a header, then line i lists the neighbours of vertex i.

use super::builder::{Builder, Direction};
use super::text::whole_number;
use crate::base::error::{Fault, Parsed};

/// From the header on. An empty line is an isolated vertex, so only comments are left out.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, line)| !line.starts_with('%'))
        .skip_while(|(_, line)| line.is_empty())
}

/// A first test that allocates nothing.
pub(super) fn has_line_for_each_vertex(text: &str) -> bool {
    let mut lines = lines(text);
    let vertices = lines.next().and_then(|(_, header)| header.split_whitespace().next()?.parse::<usize>().ok());
    vertices.is_some_and(|count| count > 0 && lines.nth(count - 1).is_some() && lines.all(|(_, line)| line.is_empty()))
}

pub(super) fn parse(text: &str, builder: &mut Builder) -> Parsed<()> {
    let mut lines = lines(text);
    let Some((header_line, header)) = lines.next() else { return Ok(()) };
    let mut words = header.split_whitespace();
    let vertices = whole_number(words.next(), "the number of vertices", header_line)?;
    let edges = whole_number(words.next(), "the number of edges", header_line)?;
    let flags = whole_number(words.next().or(Some("0")), "the format flags", header_line)?;
    let weights = whole_number(words.next().or(Some("1")), "the number of vertex weights", header_line)?.max(1);
    let [has_size, has_weights, has_lengths] = [flags / 100, flags / 10 % 10, flags % 10];
    if has_size.max(has_weights).max(has_lengths) > 1 {
        return Err(Fault::at(header_line, format!("the format flags are three digits 0 or 1, not {flags}")));
    }
    builder.declare_numbered(1, vertices, edges, header_line)?;

    // Each edge stands twice. `listed` holds (smaller end, larger end, length, line) as seen from either side.
    let mut listed = [Vec::new(), Vec::new()];
    let mut found = 0;
    for (vertex, (line, content)) in (0..vertices).zip(&mut lines) {
        let mut words = content.split_whitespace().skip(has_size.saturating_add(has_weights * weights));
        while let Some(word) = words.next() {
            let neighbour = builder.numbered_vertex(Some(word), line)?;
            let length = (has_lengths == 1)
                .then(|| words.next().ok_or_else(|| Fault::at(line, "the last neighbour has no weight")))
                .transpose()?;
            if vertex <= neighbour {
                builder.edge((vertex, neighbour), Direction::Both, length, line)?;
            }
            if vertex != neighbour {
                listed[usize::from(vertex > neighbour)].push((
                    vertex.min(neighbour),
                    vertex.max(neighbour),
                    length,
                    line,
                ));
            }
        }
        found += 1;
    }
    if let Some((line, _)) = lines.find(|(_, content)| !content.is_empty()) {
        return Err(Fault::at(line, format!("more lines than the {vertices} vertices declared")));
    }
    // Editors strip the empty lines of isolated vertices from the end; the checks below tell that from a cut.
    if listed[0].len() + listed[1].len() != 2 * edges {
        let cause = format!(
            "{vertices} vertices and {edges} edges declared, {found} lines with {} ends of edges found",
            listed[0].len() + listed[1].len()
        );
        return Err(Fault::at(header_line, cause));
    }
    for side in &mut listed {
        side.sort_unstable();
    }
    for (side, other) in [(0, 1), (1, 0)] {
        let is_mirrored = |&&(from, to, length, _): &&_| {
            listed[other].binary_search_by_key(&(from, to, length), |edge| (edge.0, edge.1, edge.2)).is_ok()
        };
        if let Some((from, to, _, line)) = listed[side].iter().find(|edge| !is_mirrored(edge)) {
            return Err(Fault::at(
                *line,
                format!("the edge between {} and {} is not listed alike at both its ends", from + 1, to + 1),
            ));
        }
    }
    Ok(())
}
