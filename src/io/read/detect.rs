//! Telling a file's format from its name and content.

use std::path::Path;

use super::builder::Builder;
use super::text::content_lines;
use super::{ReadOptions, delimited, graph6, metis};
use crate::base::error::{Fault, Parsed};
use crate::io::options::Format;

impl Format {
    /// The format that a file's extension stands for, looking past `.gz`.
    pub fn from_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let (_, extension) = name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?;
        match extension {
            "edges" | "el" => Some(Self::EdgeList),
            "g6" => Some(Self::Graph6),
            "s6" => Some(Self::Sparse6),
            "clq" | "dimacs" => Some(Self::Col),
            "graph" => Some(Self::Metis),
            "mm" => Some(Self::MatrixMarket),
            "net" | "paj" => Some(Self::Pajek),
            "gv" => Some(Self::Dot),
            "inp" => Some(Self::Epanet),
            other => other.parse().ok(),
        }
    }
}

/// A format's signature wins over the extension, and the extension over guessing.
pub(super) fn detect(name: &str, text: &str, options: &ReadOptions) -> Parsed<Format> {
    let by_name = Format::from_path(Path::new(name));
    if let Some(format @ (Format::Csv | Format::Tsv)) = by_name {
        return Ok(format);
    }
    if let Some(format) = signature(text).or(by_name.filter(|&format| format != Format::EdgeList)) {
        return Ok(format);
    }
    if by_name.is_none() && graph6::is_likely(text) {
        return Ok(Format::Graph6);
    }
    if content_lines(text, &[]).next().is_some_and(|(_, line)| line.starts_with("{\"") || line == "{") {
        return Err(Fault::whole("JSON is not a graph format here; `format` names those that are"));
    }
    // METIS has no signature, but its counts and its symmetry do not come about by chance.
    let as_plain = ReadOptions { weight: None, ..options.clone() };
    if by_name.is_none()
        && metis::has_line_for_each_vertex(text)
        && metis::parse(text, &mut Builder::new(&as_plain)).is_ok()
    {
        return Ok(Format::Metis);
    }
    Ok(if delimited::is_likely(text) { Format::Csv } else { Format::EdgeList })
}

fn signature(text: &str) -> Option<Format> {
    let head = text[..text.floor_char_boundary(1 << 16)].to_lowercase();
    let first = content_lines(&head, &[]).next()?.1;
    let mut lines = content_lines(&head, &['%', '#', ';']).map(|(_, line)| line);
    let words = |line: &str| line.split_whitespace().count();
    let data = lines.clone().next().unwrap_or_default();

    // Some edge lists keep the banner of the matrix they were made from, but not its size line.
    if first.starts_with('%')
        && first.trim_start_matches(['%', ' ']).starts_with("matrixmarket")
        && (first.contains("array") || words(data) != 2)
    {
        return Some(Format::MatrixMarket);
    }
    if first.starts_with(">>graph6<<") || first.starts_with(">>sparse6<<") {
        return Some(Format::Graph6);
    }
    if first.starts_with('<') && head.contains("graphml") {
        return Some(Format::GraphMl);
    }
    if data.starts_with('*') && lines.clone().any(|line| line.starts_with("*vertices")) {
        return Some(Format::Pajek);
    }
    if data.starts_with('[')
        && lines.clone().any(|line| ["[title]", "[junctions]", "[pipes]"].iter().any(|name| line.starts_with(name)))
    {
        return Some(Format::Epanet);
    }
    if let Some(format) = bracketed_graph(&head) {
        return Some(format);
    }
    let problem: Vec<&str> = lines.find(|line| !line.starts_with('c'))?.split_whitespace().collect();
    let is_count = |word: &str| word.parse::<u128>().is_ok();
    matches!(problem[..], ["p", word, vertices, edges] if !is_count(word) && is_count(vertices) && is_count(edges))
        .then_some(Format::Gr)
}

/// `graph [` opens GML, and `graph NAME {` opens DOT.
fn bracketed_graph(head: &str) -> Option<Format> {
    let mut rest = head.trim_start();
    while let Some((_, end)) = [("#", "\n"), ("//", "\n"), ("/*", "*/"), ("creator", "\n"), ("version", "\n")]
        .iter()
        .find(|(start, _)| rest.starts_with(start))
    {
        rest = rest.split_once(end)?.1.trim_start();
    }
    let rest = rest.strip_prefix("strict").unwrap_or(rest).trim_start();
    let rest = rest.strip_prefix("di").unwrap_or(rest).strip_prefix("graph")?.trim_start();
    if rest.starts_with('[') {
        return Some(Format::Gml);
    }
    // An edge from a vertex called "graph" has braces too, around NetworkX's attributes.
    let (name, body) = rest.split_once('{')?;
    (!name.trim().contains('\n') && !body.starts_with(['\'', '}'])).then_some(Format::Dot)
}
