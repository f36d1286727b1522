//! Writing a network as a file that this crate and others read back.

use std::io::Write;

use itertools::Itertools;
use quick_xml::escape::escape;
use rust_decimal::Decimal;

use super::read::{Format, graph6};
use crate::base::error::{Error, Result};
use crate::graph::distances::Adjacency;
use crate::graph::{Edge, Network};

/// Writes the network. Formats that number their vertices lose the names; lengths go under the name `weight`.
///
/// Fails if the format cannot hold the network's lengths or directions.
pub fn write(network: &Network, format: Format, out: &mut dyn Write) -> Result<()> {
    let holds_plain_only = matches!(format, Format::Gr | Format::Col | Format::Graph6 | Format::Sparse6);
    if holds_plain_only && !network.is_plain() || format == Format::Metis && network.is_directed() {
        return Err(Error::usage(format!("{format} cannot hold this graph's lengths or directions")));
    }
    let mut writer = Writer { network, out };
    match format {
        Format::Gr => writer.dimacs("ds", ""),
        Format::Col => writer.dimacs("edge", "e "),
        Format::Graph6 => Ok(writeln!(writer.out, "{}", graph6::encode_dense(network))?),
        Format::Sparse6 => Ok(writeln!(writer.out, "{}", graph6::encode_sparse(network))?),
        Format::EdgeList => writer.edge_list(),
        Format::Csv => writer.table(b','),
        Format::Tsv => writer.table(b'\t'),
        Format::Matrix => writer.matrix(),
        Format::Gml => writer.gml(),
        Format::GraphMl => writer.graphml(),
        Format::Metis => writer.metis(),
        Format::MatrixMarket => writer.matrix_market(),
        Format::Pajek => writer.pajek(),
        Format::Dot => writer.dot(),
        Format::Epanet => Err(Error::usage("epanet files are read, not written: a graph has no demands or diameters")),
    }
}

struct Writer<'a> {
    network: &'a Network,
    out: &'a mut dyn Write,
}

impl<'a> Writer<'a> {
    fn length(&self, edge: &Edge) -> Option<Decimal> {
        self.network.length_scale.map(|_| self.network.in_file_units(edge.length))
    }

    /// The length between `before` and `after`, or nothing.
    fn length_in(&self, edge: &Edge, before: &str, after: &str) -> String {
        self.length(edge).map(|length| format!("{before}{length}{after}")).unwrap_or_default()
    }

    fn names(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let network = self.network;
        (0..network.vertex_count()).map(|vertex| (vertex, network.name(vertex)))
    }

    fn numbered_edges(&mut self, prefix: &str) -> Result<()> {
        for edge in &self.network.edges {
            writeln!(self.out, "{prefix}{} {}{}", edge.from + 1, edge.to + 1, self.length_in(edge, " ", ""))?;
        }
        Ok(())
    }

    /// A list of edges can hold an isolated vertex only as a loop.
    fn edges_and_loops(&self) -> Vec<Edge> {
        let mut isolated = vec![true; self.network.vertex_count()];
        for (from, to) in self.network.edges() {
            isolated[from] = false;
            isolated[to] = false;
        }
        let loops =
            isolated.into_iter().positions(|alone| alone).map(|vertex| Edge { from: vertex, to: vertex, length: 1 });
        self.network.edges.iter().copied().chain(loops).collect()
    }

    fn dimacs(&mut self, problem: &str, prefix: &str) -> Result<()> {
        if let Some(set) = self.network.construction() {
            writeln!(self.out, "c landmarks {}", set.iter().map(|vertex| vertex + 1).join(","))?;
        }
        writeln!(self.out, "p {problem} {} {}", self.network.vertex_count(), self.network.edge_count())?;
        self.numbered_edges(prefix)
    }

    fn edge_list(&mut self) -> Result<()> {
        let word = |vertex| match self.network.name(vertex) {
            name if !name.is_empty() && name.chars().all(char::is_alphanumeric) => name.to_owned(),
            name => format!("\"{}\"", name.replace('"', "\"\"")),
        };
        for edge in self.edges_and_loops() {
            writeln!(self.out, "{} {}{}", word(edge.from), word(edge.to), self.length_in(&edge, " ", ""))?;
        }
        Ok(())
    }

    fn rows(&mut self, delimiter: u8, rows: impl Iterator<Item = Vec<String>>) -> Result<()> {
        let mut table = csv::WriterBuilder::new().delimiter(delimiter).from_writer(&mut self.out);
        for row in rows {
            table.write_record(row).map_err(std::io::Error::from)?;
        }
        Ok(table.flush()?)
    }

    fn table(&mut self, delimiter: u8) -> Result<()> {
        let header = ["source", "target"].into_iter().chain(self.network.length_scale.map(|_| "weight"));
        let row = |edge: &Edge| {
            let ends = [edge.from, edge.to].map(|end| self.network.name(end).to_owned());
            ends.into_iter().chain(self.length(edge).map(|length| length.to_string())).collect_vec()
        };
        let rows = self.edges_and_loops().iter().map(row).collect_vec();
        self.rows(delimiter, [header.map(str::to_owned).collect()].into_iter().chain(rows))
    }

    fn matrix(&mut self) -> Result<()> {
        let network = self.network;
        let adjacency = Adjacency::outgoing(self.network);
        let header = [""].into_iter().chain(self.names().map(|(_, name)| name)).map(str::to_owned).collect();
        let rows = self.names().map(|(vertex, name)| {
            let mut row = vec!["0".to_owned(); network.vertex_count() + 1];
            row[0] = name.to_owned();
            for (head, length) in adjacency.arcs(vertex) {
                row[head + 1] = network.in_file_units(length).to_string();
            }
            row
        });
        self.rows(b',', [header].into_iter().chain(rows))
    }

    fn gml(&mut self) -> Result<()> {
        writeln!(self.out, "graph [\n  directed {}", u8::from(self.network.is_directed()))?;
        for (vertex, name) in self.names() {
            let entity = |letter: char| match letter {
                ' '..='~' if !"\"&".contains(letter) => letter.to_string(),
                _ => format!("&#{};", u32::from(letter)),
            };
            writeln!(self.out, "  node [ id {vertex} label \"{}\" ]", name.chars().map(entity).join(""))?;
        }
        for edge in &self.network.edges {
            writeln!(
                self.out,
                "  edge [ source {} target {}{} ]",
                edge.from,
                edge.to,
                self.length_in(edge, " weight ", "")
            )?;
        }
        Ok(writeln!(self.out, "]")?)
    }

    fn graphml(&mut self) -> Result<()> {
        let direction = if self.network.is_directed() { "directed" } else { "undirected" };
        writeln!(self.out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(self.out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
        writeln!(self.out, r#"<key id="label" for="node" attr.name="label" attr.type="string"/>"#)?;
        writeln!(self.out, r#"<key id="weight" for="edge" attr.name="weight" attr.type="double"/>"#)?;
        writeln!(self.out, r#"<graph edgedefault="{direction}">"#)?;
        for (vertex, name) in self.names() {
            writeln!(self.out, r#"<node id="n{vertex}"><data key="label">{}</data></node>"#, escape(name))?;
        }
        for edge in &self.network.edges {
            let length = self.length_in(edge, r#"<data key="weight">"#, "</data>");
            writeln!(self.out, r#"<edge source="n{}" target="n{}">{length}</edge>"#, edge.from, edge.to)?;
        }
        Ok(writeln!(self.out, "</graph>\n</graphml>")?)
    }

    fn metis(&mut self) -> Result<()> {
        let network = self.network;
        let adjacency = Adjacency::outgoing(self.network);
        let has_lengths = network.length_scale.is_some();
        writeln!(
            self.out,
            "{} {}{}",
            network.vertex_count(),
            network.edge_count(),
            if has_lengths { " 1" } else { "" }
        )?;
        for vertex in 0..network.vertex_count() {
            let arc =
                |(to, length)| format!("{}{}", to + 1, self.length_in(&Edge { from: vertex, to, length }, " ", ""));
            let line = adjacency.arcs(vertex).map(arc).join(" ");
            writeln!(self.out, "{line}")?;
        }
        Ok(())
    }

    fn matrix_market(&mut self) -> Result<()> {
        let field = if self.network.length_scale.is_some() { "real" } else { "pattern" };
        let symmetry = if self.network.is_directed() { "general" } else { "symmetric" };
        let size = self.network.vertex_count();
        writeln!(
            self.out,
            "%%MatrixMarket matrix coordinate {field} {symmetry}\n{size} {size} {}",
            self.network.edge_count()
        )?;
        for edge in &self.network.edges {
            // A symmetric matrix stores its lower triangle.
            let (row, column) = if self.network.is_directed() { (edge.from, edge.to) } else { (edge.to, edge.from) };
            writeln!(self.out, "{} {}{}", row + 1, column + 1, self.length_in(edge, " ", ""))?;
        }
        Ok(())
    }

    fn pajek(&mut self) -> Result<()> {
        writeln!(self.out, "*Vertices {}", self.network.vertex_count())?;
        for (vertex, name) in self.names() {
            writeln!(
                self.out,
                "{} \"{}\"",
                vertex + 1,
                name.replace('&', "&#38;").replace('"', "&#34;").replace('\n', "&#10;")
            )?;
        }
        writeln!(self.out, "{}", if self.network.is_directed() { "*Arcs" } else { "*Edges" })?;
        self.numbered_edges("")
    }

    fn dot(&mut self) -> Result<()> {
        let (kind, link) = if self.network.is_directed() { ("digraph", "->") } else { ("graph", "--") };
        writeln!(self.out, "{kind} {{")?;
        for (vertex, name) in self.names() {
            writeln!(self.out, "  {vertex} [label={}];", dot_string(name))?;
        }
        for edge in &self.network.edges {
            writeln!(self.out, "  {} {link} {}{};", edge.from, edge.to, self.length_in(edge, " [weight=", "]"))?;
        }
        Ok(writeln!(self.out, "}}")?)
    }
}

/// Text as a DOT string that shows just that text: Graphviz expands backslashes and entities in labels.
pub(crate) fn dot_string(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n");
    format!("\"{}\"", escaped.replace(char::is_control, " "))
}
