//! Graphs in JSON. Numbers stay text, so that no length passes through a float.

mod geojson;
mod node_link;
mod tree;

use super::builder::Builder;
use crate::base::error::{Fault, Parsed};
use crate::base::interface::option;
use tree::{Document, Item};

pub(super) fn is_likely(text: &str) -> bool {
    let mut marks = text.chars().filter(|letter| !letter.is_whitespace());
    matches!((marks.next(), marks.next(), marks.next()), (Some('{'), Some('"'), _) | (Some('['), Some('{'), Some('"')))
}

pub(super) fn parse(text: &str, builder: &mut Builder) -> Parsed<()> {
    let document = Document::new(text, builder.options)?;
    builder.refuse_doubtful_commas();
    let root = document.root()?;
    if root.is_array() {
        return node_link::parse(&[], &root.items()?, None, builder);
    }
    let mut top = root.object()?;
    if let Some(features) = top.get("features") {
        return geojson::parse(&features.items()?, top.get("crs"), builder);
    }
    // Cytoscape and the JSON Graph Format keep their lists one level down.
    if top.get("nodes").is_none()
        && let Some(inner) = top.get("elements").or(top.get("graph")).filter(Item::is_object)
    {
        top = inner.object()?;
    }
    if let Some(links) = top.get("links").or(top.get("edges")) {
        let nodes = top.get("nodes").map_or(Ok(Vec::new()), |nodes| nodes.items())?;
        let directed = top.get("directed").map(|directed| directed.text() == "true");
        return node_link::parse(&nodes, &links.items()?, directed, builder);
    }
    let known = [("adjacency", "NetworkX's adjacency JSON"), ("arcs", "TopoJSON"), ("format_version", "a result")];
    let what = known.iter().find(|(key, _)| top.get(key).is_some()).map_or("JSON of another kind", |&(_, what)| what);
    Err(Fault::whole(format!(
        "this is {what}; a graph in JSON is node-link, WNTR's or GeoJSON, and {} names the other formats",
        option("format")
    )))
}
