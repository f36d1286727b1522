//! Gathers what a parser finds into a network, and notes whatever is dropped or merged on the way.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use rust_decimal::Decimal;
use unicode_normalization::UnicodeNormalization;

use super::ReadOptions;
use crate::base::error::{Fault, Parsed};
use crate::base::number::{is_number, parse_decimal};
use crate::base::wording::{counted, quoted, suggestion};
use crate::graph::numbered;
use crate::graph::{Network, Vertex};

/// What the file says about an edge's direction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Both,
    Forward,
    /// The format cannot say, so `--directed` decides.
    AsWritten,
}

impl Way {
    pub fn forward_if(directed: bool) -> Self {
        if directed { Self::Forward } else { Self::Both }
    }
}

/// The name of the lengths in formats that have none for them.
pub(super) const UNNAMED_LENGTH: &str = "weight";

pub(super) struct Builder<'a> {
    pub options: &'a ReadOptions,
    ids: Vec<String>,
    by_id: HashMap<String, Vertex>,
    labels: HashMap<Vertex, String>,
    positions: Vec<Option<[f64; 2]>>,
    ends: Vec<(Vertex, Vertex)>,
    ways: Vec<Way>,
    lengths: Vec<Decimal>,
    /// The first lengths written with a decimal comma, and with a point that could group thousands.
    comma_line: Option<usize>,
    grouping_point_line: Option<usize>,
    unused_lengths: Vec<String>,
    loops: usize,
    notes: Vec<String>,
}

impl<'a> Builder<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            ids: Vec::new(),
            by_id: HashMap::new(),
            labels: HashMap::new(),
            positions: Vec::new(),
            ends: Vec::new(),
            ways: Vec::new(),
            lengths: Vec::new(),
            comma_line: None,
            grouping_point_line: None,
            unused_lengths: Vec::new(),
            loops: 0,
            notes: Vec::new(),
        }
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub fn vertex_count(&self) -> usize {
        self.ids.len()
    }

    /// For formats whose header gives the sizes, and whose vertices count from `first`.
    pub fn declare_numbered(&mut self, first: usize, vertices: usize, edges: usize, line: usize) -> Parsed<()> {
        self.options
            .check_vertices(vertices)
            .and(self.options.check_edges(edges))
            .map_err(|cause| Fault::at(line, cause))?;
        self.ids = numbered(first, vertices);
        Ok(())
    }

    /// The vertex of this number, from 1.
    pub fn numbered_vertex(&self, word: Option<&str>, line: usize) -> Parsed<Vertex> {
        match super::text::whole_number(word, "a vertex number", line)? {
            0 => Err(Fault::at(line, "vertex 0: this format counts from 1")),
            number if number > self.ids.len() => Err(Fault::at(line, format!("vertex {number} of {}", self.ids.len()))),
            number => Ok(number - 1),
        }
    }

    /// The vertex of this id, made at its first mention.
    pub fn vertex(&mut self, id: &str, line: usize) -> Parsed<Vertex> {
        if let Some(&vertex) = self.by_id.get(id) {
            return Ok(vertex);
        }
        self.options.check_vertices(self.ids.len() + 1).map_err(|cause| Fault::at(line, cause))?;
        self.by_id.insert(id.to_owned(), self.ids.len());
        self.ids.push(id.to_owned());
        Ok(self.ids.len() - 1)
    }

    pub fn declare(&mut self, id: &str, line: usize) -> Parsed<Vertex> {
        if self.by_id.contains_key(id) {
            return Err(Fault::at(line, format!("a second vertex has the id {}", quoted(id))));
        }
        self.vertex(id, line)
    }

    pub fn declared(&self, id: &str, line: usize) -> Parsed<Vertex> {
        self.by_id.get(id).copied().ok_or_else(|| {
            let hint = suggestion(id, self.ids.iter().map(String::as_str));
            Fault::at(line, format!("no vertex has the id {}{hint}", quoted(id)))
        })
    }

    pub fn label(&mut self, vertex: Vertex, label: &str) {
        if !label.trim().is_empty() {
            self.labels.insert(vertex, label.trim().to_owned());
        }
    }

    /// Positions only serve drawings, so one that is no number is left out, not refused.
    pub fn place(&mut self, vertex: Vertex, x: &str, y: &str, y_grows_down: bool) {
        let coordinate = |text: &str| text.trim().parse::<f64>().ok().filter(|value| value.abs() < 1e100);
        if let (Some(x), Some(y)) = (coordinate(x), coordinate(y)) {
            self.positions.resize(self.positions.len().max(vertex + 1), None);
            self.positions[vertex] = Some([x, if y_grows_down { -y } else { y }]);
        }
    }

    /// Takes the label and the position from a vertex's attributes, by their usual names.
    pub fn describe(&mut self, vertex: Vertex, attributes: &[(impl AsRef<str>, impl AsRef<str>)]) {
        let any_of = |names: &[&str]| names.iter().find_map(|name| attribute(attributes, name));
        if let Some(label) = any_of(&["label", "name"]) {
            self.label(vertex, label);
        }
        if let (Some(x), Some(y)) = (any_of(&["longitude", "lon", "x"]), any_of(&["latitude", "lat", "y"])) {
            self.place(vertex, x, y, false);
        } else if let (Some(x), Some(y)) = (any_of(&["graphics.x"]), any_of(&["graphics.y"])) {
            self.place(vertex, x, y, true);
        }
    }

    /// An edge of a format that has at most one value for it.
    pub fn edge(&mut self, ends: (Vertex, Vertex), way: Way, value: Option<&str>, line: usize) -> Parsed<()> {
        self.edge_with(ends, way, value.map(|value| (UNNAMED_LENGTH, value)).as_slice(), line)
    }

    pub fn edge_with(
        &mut self,
        ends: (Vertex, Vertex),
        way: Way,
        attributes: &[(impl AsRef<str>, impl AsRef<str>)],
        line: usize,
    ) -> Parsed<()> {
        if ends.0 == ends.1 {
            self.loops += 1;
            return Ok(());
        }
        self.options.check_edges(self.ends.len() + 1).map_err(|cause| Fault::at(line, cause))?;
        match &self.options.weight {
            Some(name) => self.take_length(name, attributes, line)?,
            None => self.notice_unused_lengths(attributes),
        }
        self.ends.push(ends);
        self.ways.push(way);
        Ok(())
    }

    fn take_length(
        &mut self,
        name: &str,
        attributes: &[(impl AsRef<str>, impl AsRef<str>)],
        line: usize,
    ) -> Parsed<()> {
        let Some(text) = attribute(attributes, name).map(str::trim).filter(|text| !text.is_empty()) else {
            let others = attributes
                .iter()
                .filter(|(_, value)| is_number(value.as_ref()))
                .map(|(name, _)| name.as_ref())
                .collect_vec();
            let mut hint = suggestion(name, others.iter().copied());
            if hint.is_empty() && !others.is_empty() {
                hint = format!("; it has {}", others.into_iter().take(5).map(quoted).join(", "));
            }
            return Err(Fault::at(line, format!("the edge's length {} is missing{hint}", quoted(name))));
        };
        let length = parse_decimal(text).ok_or_else(|| {
            Fault::at(line, format!("the length {} is not a decimal number of at most 28 digits", quoted(text)))
        })?;
        if length <= Decimal::ZERO {
            let kind = if length.is_zero() { "zero" } else { "negative" };
            return Err(Fault::at(line, format!("the length {text} is {kind}; lengths must be positive")));
        }
        if text.contains(',') {
            self.comma_line.get_or_insert(line);
        } else if text.split_once('.').is_some_and(|(whole, rest)| whole.len() <= 3 && whole != "0" && rest.len() == 3)
        {
            self.grouping_point_line.get_or_insert(line);
        }
        if let (Some(comma), Some(point)) = (self.comma_line, self.grouping_point_line) {
            let cause = format!(
                "line {comma} has a comma in its length and line {point} a point, so one may group thousands: write lengths without grouping"
            );
            return Err(Fault::at(line, cause));
        }
        self.lengths.push(length);
        Ok(())
    }

    fn notice_unused_lengths(&mut self, attributes: &[(impl AsRef<str>, impl AsRef<str>)]) {
        const MOST_NAMED: usize = 3;
        for (name, value) in attributes.iter().map(|(name, value)| (name.as_ref(), value.as_ref())) {
            let is_new =
                self.unused_lengths.len() < MOST_NAMED && !self.unused_lengths.iter().any(|known| known == name);
            let is_identifier = || ["id", "key", "label"].iter().any(|other| name.eq_ignore_ascii_case(other));
            if is_new && value != "1" && !is_identifier() && is_number(value) {
                self.unused_lengths.push(name.to_owned());
            }
        }
    }

    pub fn finish(mut self) -> Parsed<Network> {
        if self.ids.is_empty() {
            return Err(Fault::whole("no graph in the file"));
        }
        if let Some((first, second)) = look_alikes(&self.ids) {
            self.note(format!("{} and {} look alike, but are two vertices", quoted(first), quoted(second)));
        }
        let names = self.distinct_names();
        let directed = self.settle_directions();
        let mut network = match &self.options.weight {
            Some(_) => Network::weighted(names, directed, &self.ends, &self.lengths).map_err(Fault::whole)?,
            None => Network::unweighted(names, directed, self.ends.iter().copied()),
        };
        if self.loops > 0 {
            self.note(format!("dropped {}", counted(self.loops, "loop")));
        }
        if let repeats @ 1.. = self.ends.len() - network.edge_count() {
            let kept = if self.options.weight.is_some() { ", keeping the shortest" } else { "" };
            self.note(format!("merged {}{kept}", counted(repeats, "repeated edge")));
        }
        if !self.unused_lengths.is_empty() {
            let names = self.unused_lengths.iter().map(|name| quoted(name)).join(", ");
            self.note(format!("ignored the edge values {names}; --weight NAME takes one as lengths"));
        }
        if !self.positions.is_empty() {
            self.positions.resize(network.vertex_count(), None);
        }
        network.positions = self.positions;
        network.origin.weight = self.options.weight.clone();
        network.notes = self.notes;
        Ok(network)
    }

    /// Whether the network is directed. If so, each two-way edge becomes two arcs.
    fn settle_directions(&mut self) -> bool {
        let directed = self.options.directed && self.ways.iter().any(|&way| way != Way::Both);
        if directed {
            for edge in self.ways.iter().positions(|&way| way == Way::Both) {
                self.ends.push((self.ends[edge].1, self.ends[edge].0));
                self.lengths.extend(self.lengths.get(edge).copied());
            }
        } else if self.options.directed {
            self.note("no edge has a direction, so --directed changes nothing");
        } else if self.ways.contains(&Way::Forward) {
            self.note("ignored the directions of arcs; --directed keeps them");
        }
        directed
    }

    /// The label, else the id. Vertices that would share a name each get `#id` after it.
    fn distinct_names(&mut self) -> Vec<String> {
        let ids = std::mem::take(&mut self.ids);
        if self.labels.is_empty() {
            return ids;
        }
        let wanted = ids.iter().enumerate().map(|(vertex, id)| self.labels.get(&vertex).unwrap_or(id)).collect_vec();
        let uses = wanted.iter().copied().counts();
        let mut made: HashSet<String> = HashSet::new();
        let mut example = None;
        let mut own_name = |(label, id): (&&String, &String)| {
            if uses[label] == 1 {
                return (*label).clone();
            }
            let mut name = format!("{label}#{id}");
            while uses.contains_key(&name) || !made.insert(name.clone()) {
                name.push('\'');
            }
            example.get_or_insert_with(|| quoted(&name));
            name
        };
        let names = wanted.iter().zip(&ids).map(&mut own_name).collect();
        if let Some(example) = example {
            self.note(format!(
                "{} vertices have repeated labels and are named LABEL#ID, such as {example}",
                made.len()
            ));
        }
        names
    }
}

/// The value under this name; other letter case counts only if the exact name is absent.
pub(super) fn attribute<'a>(attributes: &'a [(impl AsRef<str>, impl AsRef<str>)], name: &str) -> Option<&'a str> {
    let exact = attributes.iter().rfind(|(key, _)| key.as_ref() == name);
    let found = exact.or_else(|| attributes.iter().rfind(|(key, _)| same_word(key.as_ref(), name)));
    found.map(|(_, value)| value.as_ref())
}

pub(super) fn same_word(one: &str, other: &str) -> bool {
    one.chars().flat_map(char::to_lowercase).eq(other.chars().flat_map(char::to_lowercase))
}

/// Two ids that differ only in letter case, a closing full stop or the form of their letters: likely a slip.
fn look_alikes(ids: &[String]) -> Option<(&str, &str)> {
    let mut seen = HashMap::new();
    let mut with_letters = ids.iter().filter(|id| id.contains(char::is_alphabetic));
    let plain = |id: &str| id.trim_end_matches('.').nfkc().flat_map(char::to_lowercase).collect::<String>();
    with_letters.find_map(|id| Some((seen.insert(plain(id), id.as_str())?, id.as_str())))
}
