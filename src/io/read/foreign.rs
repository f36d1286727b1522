//! Formats that we know but do not read. Taken for a table, most would give a graph that nobody has.

use std::collections::HashSet;
use std::path::Path;

use itertools::Itertools;

use super::lines::content_lines;
use crate::base::error::{Fault, Parsed};
use crate::base::interface::option;
use crate::base::output::without_compression;

const BY_MAGIC: [(&[u8], &str); 9] = [
    (b"BZh91AY", "bzip2: unpack it"),
    (b"\x28\xb5\x2f\xfd", "zstd: unpack it"),
    (b"7z\xbc\xaf", "a 7z archive: unpack it"),
    (b"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook: save it as .xlsx or CSV"),
    (b"SQLite format 3\0", "a GeoPackage or another SQLite database: save its lines as GeoJSON"),
    (b"\0\0\x27\x0a", "a shapefile: save it as GeoJSON"),
    (b"MATLAB 5.0", "a MATLAB .mat file: save the case with savecase, or the matrix as Matrix Market"),
    (b"PAR1\x15", "Parquet: save it as CSV"),
    (b"%PDF-", "a PDF document"),
];

const BY_EXTENSION: [(&str, &str); 9] = [
    ("lgl", "LGL"),
    ("tgf", "TGF"),
    ("gdf", "GDF"),
    ("dl", "UCINET's DL"),
    ("hgr", "a hypergraph"),
    ("gw", "LEDA"),
    ("tsp", "TSPLIB"),
    ("stp", "SteinLib"),
    ("dss", "OpenDSS"),
];

/// How the first line starts, in lower case.
const BY_START: [(&str, &str); 13] = [
    ("nodedef>", "GDF"),
    ("dl n=", "UCINET's DL"),
    ("dl n =", "UCINET's DL"),
    ("leda.graph", "LEDA"),
    ("33d32945", "SteinLib"),
    ("*node data", "Netdraw's VNA"),
    ("(tlp ", "Tulip"),
    ("p hs ", "a PACE hypergraph"),
    ("p cnf ", "a CNF formula"),
    ("p wcnf ", "a WCNF formula"),
    ("s td ", "a tree decomposition"),
    ("version https://git-lfs", "a Git LFS pointer, not the file itself"),
    (">>planar_code", "plantri's planar code"),
];

pub(super) fn refuse_binary(bytes: &[u8]) -> Parsed<()> {
    let is_tar = bytes.get(257..263) == Some(b"ustar\0") || bytes.get(257..265) == Some(b"ustar  \0");
    let known = BY_MAGIC.iter().find(|(magic, _)| bytes.starts_with(magic)).map(|&(_, what)| what);
    let what = known.or(is_tar.then_some("a tar archive: unpack it"));
    what.map_or(Ok(()), |what| Err(Fault::whole(format!("this is {what}"))))
}

/// For a text whose first lines name such a format.
pub(super) fn refuse_marked(text: &str) -> Parsed<()> {
    let is_comment = |line: &str| line == "c" || line.starts_with("c ");
    let first = content_lines(text, &['#', '%']).map(|(_, line)| line).find(|line| !is_comment(line));
    let first = first.unwrap_or_default().chars().take(100).collect::<String>().to_lowercase();
    // `p hs 3` is an edge with a length.
    let is_edge =
        |start: &str| start.ends_with(' ') && start.starts_with(['p', 's']) && first.split_whitespace().count() < 4;
    let known = BY_START.iter().find(|(start, _)| first.starts_with(start) && !is_edge(start));
    refuse(known.map(|&(_, what)| what).or((first == "dl").then_some("UCINET's DL")))
}

/// For a text that would be read as a table.
pub(super) fn refuse_unmarked(name: &str, text: &str) -> Parsed<()> {
    let extension = Path::new(without_compression(name)).extension().unwrap_or_default();
    let by_name = BY_EXTENSION.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known));
    refuse(by_name.map(|&(_, what)| what).or_else(|| by_shape(text)))
}

fn by_shape(text: &str) -> Option<&'static str> {
    let lines = content_lines(text, &[]).map(|(_, line)| line).collect_vec();
    if lines.iter().any(|line| ["NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "EDGE_DATA_SECTION"].contains(line)) {
        Some("TSPLIB")
    } else if is_tgf(&lines) {
        Some("TGF")
    } else {
        is_lgl(&lines).then_some("LGL")
    }
}

fn first_word(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or_default()
}

/// Vertices with their labels, each once, then a lone `#`, then edges between those vertices.
fn is_tgf(lines: &[&str]) -> bool {
    let Some(mark @ 1..) = lines.iter().position(|line| line.starts_with('#')).filter(|&at| lines[at] == "#") else {
        return false;
    };
    let ids: HashSet<&str> = lines[..mark].iter().map(|line| first_word(line)).collect();
    let mut ends = lines[mark + 1..].iter().flat_map(|line| line.split_whitespace().take(2));
    ids.len() == mark && ends.all(|end| ids.contains(end))
}

/// `# vertex`, then a line for each of its neighbours, perhaps with a length.
fn is_lgl(lines: &[&str]) -> bool {
    let is_head = |line: &str| line.starts_with("# ");
    if !lines.first().is_some_and(|line| is_head(line)) || lines.iter().any(|line| line.split_whitespace().count() > 2)
    {
        return false;
    }
    let heads: HashSet<&str> = lines.iter().filter_map(|line| line.strip_prefix("# ")).collect();
    let mut neighbours = lines.iter().filter(|line| !is_head(line)).map(|line| first_word(line));
    // Comments are no numbers, and name no vertices.
    let are_numbers = heads.iter().all(|head| head.parse::<usize>().is_ok());
    if heads.len() > 1 {
        are_numbers || neighbours.any(|name| heads.contains(name))
    } else {
        are_numbers && neighbours.all_unique()
    }
}

fn refuse(what: Option<&str>) -> Parsed<()> {
    let Some(what) = what else { return Ok(()) };
    Err(Fault::whole(format!("this is {what}, which is not read; {} names the formats that are", option("format"))))
}
