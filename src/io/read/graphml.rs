//! GraphML, by local names alone, with yEd's labels and groups.

use std::collections::HashMap;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::builder::{Builder, Way, attribute};
use super::text::{LineCounter, decode_entities};
use crate::base::error::{Fault, Parsed};
use crate::base::wording::quoted;
use crate::graph::Vertex;

type Values = Vec<(String, String)>;

/// An open XML element.
struct Element {
    name: String,
    line: usize,
    attributes: Values,
    text: String,
    /// For a node or an edge: what its `data` elements gave.
    values: Values,
    /// For a node: whether it holds a graph.
    is_group: bool,
}

impl Element {
    fn get(&self, name: &str) -> Option<&str> {
        attribute(&self.attributes, name)
    }

    fn required(&self, name: &str) -> Parsed<&str> {
        self.get(name).ok_or_else(|| Fault::at(self.line, format!("<{}> has no \"{name}\"", self.name)))
    }
}

#[derive(Default)]
struct Document {
    open: Vec<Element>,
    key_names: HashMap<String, String>,
    edge_defaults: Values,
    edges: Vec<(Element, Way)>,
    groups: Vec<Element>,
    graphs: usize,
}

pub(super) fn parse(text: &str, builder: &mut Builder) -> Parsed<()> {
    let mut reader = Reader::from_str(text);
    let mut lines = LineCounter::default();
    let mut document = Document::default();
    reader.config_mut().expand_empty_elements = true;
    loop {
        let line = lines.line_at(text, reader.buffer_position() as usize);
        match reader.read_event().map_err(|error| Fault::at(line, error))? {
            Event::Start(tag) => document.start(&tag, line, builder)?,
            Event::End(_) => document.end(builder)?,
            Event::Text(text) => document.add_text(&text.xml10_content()),
            Event::CData(text) => document.add_text(&text.xml10_content()),
            // Entities that the file defines are never expanded, so none can blow up or read another file.
            Event::GeneralRef(name) => document.add_text(&decode_entities(&format!("&{};", name.xml10_content()))),
            Event::Eof => return document.finish(builder),
            _ => {}
        }
    }
}

impl Document {
    fn innermost(&mut self, names: &[&str]) -> Option<&mut Element> {
        self.open.iter_mut().rfind(|element| names.contains(&element.name.as_str()))
    }

    fn add_text(&mut self, text: &str) {
        if let Some(element) =
            self.open.last_mut().filter(|element| ["data", "default", "nodelabel"].contains(&element.name.as_str()))
        {
            element.text.push_str(text);
        }
    }

    fn start(&mut self, tag: &BytesStart, line: usize, builder: &Builder) -> Parsed<()> {
        builder.options.check_nesting(self.open.len() + 1, line)?;
        let name = tag.local_name().as_ref().to_lowercase();
        match name.as_str() {
            "hyperedge" => return Err(Fault::at(line, "a hyperedge: only edges with two ends are read")),
            "graph" => match self.innermost(&["node"]) {
                Some(node) => node.is_group = true,
                None => self.graphs += 1,
            },
            _ => {}
        }
        if self.graphs > 1 {
            return Err(Fault::at(line, "a second graph: put each in a file of its own"));
        }
        let mut attributes = Vec::new();
        for found in tag.attributes() {
            let found = found.map_err(|error| Fault::at(line, error))?;
            let value = found.normalized_value(XmlVersion::Implicit1_0).map_err(|error| Fault::at(line, error))?;
            attributes.push((found.key.local_name().as_ref().to_owned(), value.into_owned()));
        }
        self.open.push(Element { name, line, attributes, text: String::new(), values: Vec::new(), is_group: false });
        Ok(())
    }

    fn end(&mut self, builder: &mut Builder) -> Parsed<()> {
        let Some(element) = self.open.pop() else { return Ok(()) };
        let mut values = Vec::new();
        match element.name.as_str() {
            "key" => {
                let id = element.required("id")?;
                let name = element.get("attr.name").unwrap_or(id);
                if matches!(element.get("for"), None | Some("edge" | "all")) {
                    self.edge_defaults.extend(element.values.iter().map(|(_, value)| (name.to_owned(), value.clone())));
                }
                self.key_names.insert(id.to_owned(), name.to_owned());
            }
            "default" => values.push((String::new(), element.text)),
            "data" if !element.text.trim().is_empty() => {
                let key = element.required("key")?;
                values.push((
                    self.key_names.get(key).map_or(key, String::as_str).to_owned(),
                    element.text.trim().to_owned(),
                ));
            }
            "nodelabel" if !element.text.trim().is_empty() => values.push(("label".to_owned(), element.text)),
            "geometry" => {
                values.extend(element.attributes.into_iter().map(|(name, value)| (format!("graphics.{name}"), value)))
            }
            "node" if element.is_group => self.groups.push(element),
            "node" => _ = declare(&element, builder)?,
            "edge" => {
                let by_default =
                    self.innermost(&["graph"]).is_some_and(|graph| graph.get("edgedefault") == Some("directed"));
                let directed = element.get("directed").map_or(by_default, |value| value == "true" || value == "1");
                self.edges.push((element, Way::forward_if(directed)));
            }
            _ => {}
        }
        if let Some(owner) = self.innermost(&["key", "node", "edge", "graph"]) {
            owner.values.append(&mut values);
        }
        Ok(())
    }

    fn finish(self, builder: &mut Builder) -> Parsed<()> {
        if let Some(element) = self.open.last() {
            return Err(Fault::at(
                element.line,
                format!("{} is never closed: the file is cut short", quoted(&element.name)),
            ));
        }
        // A group is a box around vertices, and a vertex itself only if an edge ends at it.
        let mut groups: HashMap<&str, &Element> =
            self.groups.iter().filter_map(|group| Some((group.get("id")?, group))).collect();
        for (edge, way) in &self.edges {
            let mut end = |name: &str| match groups.remove(edge.required(name)?) {
                Some(group) => declare(group, builder),
                None => builder.declared(edge.required(name)?, edge.line),
            };
            let ends = (end("source")?, end("target")?);
            let values: Vec<(&str, &str)> = self
                .edge_defaults
                .iter()
                .chain(&edge.values)
                .map(|(name, value)| (name.as_str(), value.as_str()))
                .collect();
            builder.edge_with(ends, *way, &values, edge.line)?;
        }
        if !groups.is_empty() {
            builder.note(format!(
                "kept the members of {} and dropped the boxes",
                crate::base::wording::counted(groups.len(), "group")
            ));
        }
        Ok(())
    }
}

fn declare(node: &Element, builder: &mut Builder) -> Parsed<Vertex> {
    let vertex = builder.declare(node.required("id")?, node.line)?;
    builder.describe(vertex, &node.values);
    Ok(vertex)
}
