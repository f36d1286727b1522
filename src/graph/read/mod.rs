//! Reading networks. Each format's parser feeds one [`Builder`], which holds the rules that all formats share.

mod builder;
mod columns;
pub(crate) mod delimited;
mod detect;
mod dimacs;
mod dot;
mod epanet;
mod gml;
pub(crate) mod graph6;
mod graphml;
mod matrix;
mod matrix_market;
mod metis;
mod pajek;
mod spaced;
mod table;
pub(crate) mod text;

use std::io::Read;
use std::path::Path;

use builder::Builder;
pub use detect::Format;

use super::{Network, family};
use crate::support::error::{Error, Fault, Parsed, Result};

/// How to read a file. The default detects the format and gives a plain graph: no lengths, no directions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Overrides detection.
    pub format: Option<Format>,
    /// The attribute or column that holds edge lengths; `weight` where the format has no name for it.
    pub weight: Option<String>,
    /// Keep the directions of arcs.
    pub directed: bool,
    /// Whether the first full row of a table names its columns. `None` detects it.
    pub header: Option<bool>,
    /// The two columns of a table that hold an edge's ends, by name or by number from 1.
    pub columns: Option<[String; 2]>,
    /// The most vertices to accept.
    pub max_vertices: usize,
    /// The most edges to accept.
    pub max_edges: usize,
    /// The deepest nesting to accept in GML, GraphML and DOT.
    pub max_nesting: usize,
    /// The most bytes to accept, after unpacking.
    pub max_bytes: u64,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            format: None,
            weight: None,
            directed: false,
            header: None,
            columns: None,
            max_vertices: 10_000_000,
            max_edges: 50_000_000,
            max_nesting: 100,
            max_bytes: 1 << 30,
        }
    }
}

impl ReadOptions {
    pub(crate) fn check_vertices(&self, count: usize) -> Result<(), String> {
        let limit = self.max_vertices.min(u32::MAX as usize - 1);
        if count > limit {
            Err(format!("{count} vertices is past the limit of {limit}; --max-vertices raises it"))
        } else {
            Ok(())
        }
    }

    pub(crate) fn check_edges(&self, count: usize) -> Result<(), String> {
        let limit = self.max_edges;
        if count > limit {
            Err(format!("{count} edges is past the limit of {limit}; --max-edges raises it"))
        } else {
            Ok(())
        }
    }

    fn check_nesting(&self, depth: usize, line: usize) -> Parsed<()> {
        let limit = self.max_nesting;
        if depth > limit {
            Err(Fault::at(line, format!("nested past the limit of {limit} levels; --max-nesting raises it")))
        } else {
            Ok(())
        }
    }
}

/// The networks of one source, in order. Only graph6, sparse6 and a family with a range give more than one.
pub struct Networks(Box<dyn Iterator<Item = Result<Network>>>);

impl Iterator for Networks {
    type Item = Result<Network>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}

impl Networks {
    /// The only network, or an error if there are several.
    pub fn single(mut self) -> Result<Network> {
        let first = self.next().unwrap_or_else(|| Err(Error::usage("no graph")))?;
        match self.next().transpose()? {
            None => Ok(first),
            Some(_) => Err(Error::usage("this needs one graph, and the input holds several")),
        }
    }
}

/// Reads the one network of a file, of `-` for standard input, or of a family such as `grid:6x6`.
pub fn read(source: impl AsRef<Path>, options: &ReadOptions) -> Result<Network> {
    read_all(source, options)?.single()
}

/// As [`read`], for sources of any number of networks. An existing file wins over a family of the same name.
pub fn read_all(source: impl AsRef<Path>, options: &ReadOptions) -> Result<Networks> {
    let path = source.as_ref();
    match path.to_str() {
        Some(name) if !path.exists() && family::is_meant(name) => Ok(Networks(family::generate(name, options)?)),
        _ => read_from(text::open(path)?, &path.to_string_lossy(), options),
    }
}

/// Reads networks from bytes. `name` goes into errors, and its extension helps to detect the format.
pub fn read_from(reader: impl Read, name: &str, options: &ReadOptions) -> Result<Networks> {
    let file = text::shown_name(name).to_owned();
    let text = text::read(reader, &file, options.max_bytes)?;
    let format = options.format.map_or_else(|| detect::detect(name, &text.content, options), Ok);
    let format = format.map_err(|fault| fault.in_file(&file))?;
    if matches!(format, Format::Graph6 | Format::Sparse6) && !text.content.trim().is_empty() {
        return Ok(Networks(Box::new(graph6::stream(text.content, file, options.clone()))));
    }
    let mut network = parse(&text.content, format, options).map_err(|fault| fault.in_file(&file))?;
    network.origin.label = name.to_owned();
    network.notes.splice(0..0, text.note);
    Ok(Networks(Box::new([Ok(network)].into_iter())))
}

fn parse(text: &str, format: Format, options: &ReadOptions) -> Parsed<Network> {
    let mut builder = Builder::new(options);
    match format {
        _ if text.trim().is_empty() => Ok(()),
        Format::EdgeList | Format::Csv | Format::Tsv | Format::Matrix => table::parse(text, format, &mut builder),
        Format::Gr | Format::Col => dimacs::parse(text, &mut builder),
        Format::Gml => gml::parse(text, &mut builder),
        Format::GraphMl => graphml::parse(text, &mut builder),
        Format::Metis => metis::parse(text, &mut builder),
        Format::MatrixMarket => matrix_market::parse(text, &mut builder),
        Format::Pajek => pajek::parse(text, &mut builder),
        Format::Dot => dot::parse(text, &mut builder),
        Format::Epanet => epanet::parse(text, &mut builder),
        Format::Graph6 | Format::Sparse6 => Ok(()),
    }?;
    builder.finish()
}
