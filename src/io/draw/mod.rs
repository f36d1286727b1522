//! Pictures of a network with its landmarks.
//!
//! Colour is never the only sign: a landmark is a square, and a class of confused vertices has a letter.

mod layout;
mod svg;

use std::io::Write;

use itertools::Itertools;

use crate::base::error::Result;
use crate::base::names::named_enum;
use crate::base::wording::counted;
use crate::graph::{Network, Vertex};
use crate::io::write::dot_string;
use crate::problem::Problem;
use crate::problem::verify::Readings;

named_enum! {
    /// A file format for pictures.
    pub enum PictureFormat {
        /// SVG, with each vertex's ranking shown on hover.
        Svg = "svg",
        /// Graphviz's DOT.
        Dot = "dot",
    }
}

/// Okabe and Ito's colours, which stay apart with the common kinds of colour blindness.
const CLASS_COLOURS: [&str; 6] = ["#e69f00", "#56b4e9", "#f0e442", "#009e73", "#cc79a7", "#d55e00"];
const LANDMARK_COLOUR: &str = "#12355b";
/// A longer ranking is cut off on hover.
const LONGEST_RANKING: usize = 60;
/// Ties round a hub can be as long as the graph is large. Past this, the other vertices show only their names.
const MOST_HOVER_BYTES: usize = 64 << 20;

/// Draws the network, on the file's own coordinates if it has them. Without landmarks it draws the bare network.
pub fn draw(problem: &Problem, landmarks: &[Vertex], format: PictureFormat, out: &mut dyn Write) -> Result<()> {
    let picture = Picture::new(problem, landmarks)?;
    match format {
        PictureFormat::Svg => Ok(svg::write(&picture, out)?),
        PictureFormat::Dot => picture.write_dot(out),
    }
}

struct Picture<'a> {
    network: &'a Network,
    marks: Vec<Mark>,
    caption: String,
}

#[derive(Clone, Default)]
struct Mark {
    is_landmark: bool,
    /// The class of vertices that it is confused with.
    class: Option<usize>,
    hover: String,
}

impl Mark {
    fn fill(&self) -> &'static str {
        self.class.map_or(if self.is_landmark { LANDMARK_COLOUR } else { "#ffffff" }, |class| {
            CLASS_COLOURS[class % CLASS_COLOURS.len()]
        })
    }

    /// A to Z, then A2 and so on.
    fn letter(&self) -> Option<String> {
        let class = self.class?;
        Some(format!(
            "{}{}",
            char::from(b'A' + (class % 26) as u8),
            if class < 26 { String::new() } else { (class / 26 + 1).to_string() }
        ))
    }
}

impl<'a> Picture<'a> {
    fn new(problem: &'a Problem, landmarks: &[Vertex]) -> Result<Self> {
        let network = problem.network();
        let mut marks = (0..network.vertex_count())
            .map(|vertex| Mark { hover: network.name(vertex).to_owned(), ..Mark::default() })
            .collect_vec();
        if landmarks.is_empty() && problem.required.is_empty() {
            return Ok(Self { network, marks, caption: String::new() });
        }
        let readings = Readings::new(problem, landmarks)?;
        let verdict = readings.verdict();
        for &landmark in &verdict.landmarks {
            marks[landmark].is_landmark = true;
        }
        for (class, members) in verdict.confused.iter().enumerate().rev() {
            for &member in members {
                marks[member].class = Some(class);
            }
        }
        let mut room = MOST_HOVER_BYTES;
        for (vertex, mark) in marks.iter_mut().enumerate() {
            mark.hover = format!("r({}) = {}", network.name(vertex), readings.ranking_text(vertex, LONGEST_RANKING));
            let Some(left) = room.checked_sub(mark.hover.len()) else { break };
            room = left;
        }
        let outcome = match marks.iter().filter(|mark| mark.class.is_some()).count() {
            0 if verdict.locating => "all targets are told apart".to_owned(),
            0 => "some vertex has none next to it".to_owned(),
            confused => format!("{confused} vertices are confused"),
        };
        Ok(Self { network, marks, caption: format!("{}: {outcome}", counted(verdict.landmarks.len(), "landmark")) })
    }

    fn write_dot(&self, out: &mut dyn Write) -> Result<()> {
        let (kind, link) = if self.network.is_directed() { ("digraph", "->") } else { ("graph", "--") };
        writeln!(
            out,
            "{kind} {{\n  graph [layout=neato, label={}];\n  node [style=filled];",
            dot_string(&self.caption)
        )?;
        let (points, [_, height]) = layout::layout(self.network, 2.0 * (self.marks.len() as f64).sqrt());
        for (vertex, (mark, [x, y])) in self.marks.iter().zip(points).enumerate() {
            let label = dot_string(self.network.name(vertex));
            let hover = dot_string(&mark.hover);
            let fill = mark.fill();
            let shape = if mark.is_landmark { "box" } else { "ellipse" };
            let ink = if fill == LANDMARK_COLOUR { "white" } else { "black" };
            let letter = mark.letter().map(|letter| format!(", xlabel={letter}")).unwrap_or_default();
            let look = format!("shape={shape}, fillcolor=\"{fill}\", fontcolor={ink}{letter}");
            writeln!(out, "  {vertex} [label={label}, tooltip={hover}, {look}, pos=\"{x:.2},{:.2}!\"];", height - y)?;
        }
        for (from, to) in self.network.edges() {
            writeln!(out, "  {from} {link} {to};")?;
        }
        Ok(writeln!(out, "}}")?)
    }
}
