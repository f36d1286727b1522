//! What a family's maker is given, and what it gives back.

use crate::base::wording::quoted;
use crate::graph::numbered;
use crate::graph::{Network, Vertex};
use crate::io::options::ReadOptions;

pub(super) type Made = Result<Sketch, Refusal>;

pub(super) enum Refusal {
    /// The arguments are well formed, but the family has no such graph. A range passes over it.
    NoMember(String),
    Unusable(String),
}

impl From<String> for Refusal {
    fn from(cause: String) -> Self {
        Self::Unusable(cause)
    }
}

pub(super) struct Arguments<'a> {
    pub words: Vec<String>,
    pub options: &'a ReadOptions,
}

impl Arguments<'_> {
    /// A whole number of at least `least`, small enough that the product of two cannot overflow.
    pub fn count(&self, index: usize, least: usize) -> Result<usize, Refusal> {
        let word = &self.words[index];
        let number = word.parse::<u64>().map_err(|_| format!("{} is not a whole number", quoted(word)))? as usize;
        self.options.check_vertices(number)?;
        if number < least {
            return Err(Refusal::NoMember(format!("{number} is below the least value, {least}")));
        }
        Ok(number)
    }

    pub fn real(&self, index: usize, most: f64) -> Result<f64, String> {
        let word = &self.words[index];
        word.parse()
            .ok()
            .filter(|value| (0.0..=most).contains(value))
            .ok_or_else(|| format!("{} is not a number from 0 to {most}", quoted(word)))
    }

    pub fn seed(&self, index: usize) -> Result<u64, String> {
        self.words
            .get(index)
            .map_or(Ok(0), |word| word.parse().map_err(|_| format!("the seed {} is not a whole number", quoted(word))))
    }

    /// Refuses a graph past the limits before anything is made. `edges` may be an estimate.
    pub fn sketch(&self, vertices: usize, edges: usize) -> Made {
        self.options.check_vertices(vertices)?;
        self.options.check_edges(edges)?;
        Ok(Sketch { vertices, edges: Vec::new(), positions: Vec::new(), construction: None })
    }
}

pub(super) struct Sketch {
    pub vertices: usize,
    pub edges: Vec<(Vertex, Vertex)>,
    positions: Vec<Option<[f64; 2]>>,
    construction: Option<Vec<Vertex>>,
}

impl Sketch {
    pub fn join(mut self, edges: impl IntoIterator<Item = (Vertex, Vertex)>) -> Self {
        self.edges.extend(edges);
        self
    }

    pub fn place(mut self, position: impl Fn(Vertex) -> [f64; 2]) -> Self {
        self.positions = (0..self.vertices).map(|vertex| Some(position(vertex))).collect();
        self
    }

    pub fn located_by(mut self, landmarks: impl IntoIterator<Item = Vertex>) -> Self {
        let mut landmarks: Vec<Vertex> = landmarks.into_iter().collect();
        landmarks.sort_unstable();
        self.construction = Some(landmarks);
        self
    }

    pub fn into_network(self) -> Network {
        let mut network = Network::unweighted(numbered(1, self.vertices), false, self.edges);
        network.positions = self.positions;
        network.construction = self.construction;
        network
    }
}

pub(super) fn all_pairs(vertices: std::ops::Range<Vertex>) -> impl Iterator<Item = (Vertex, Vertex)> {
    let start = vertices.start;
    vertices.flat_map(move |to| (start..to).map(move |from| (from, to)))
}

pub(super) fn power(base: usize, exponent: usize) -> usize {
    base.saturating_pow(exponent.min(64) as u32)
}
