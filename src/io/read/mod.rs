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

use std::fmt;
use std::io::Read;
use std::path::Path;

use builder::Builder;

use super::family;
pub use super::options::{Format, ReadOptions};
use crate::base::error::{Error, Parsed, Result};
use crate::graph::Network;

/// The networks of one source, in order. Only graph6, sparse6 and a family with a range give more than one.
pub struct Networks(Box<dyn Iterator<Item = Result<Network>>>);

impl fmt::Debug for Networks {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Networks").finish_non_exhaustive()
    }
}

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
