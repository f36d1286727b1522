//! Graphviz DOT: chains of edges, subgraphs as ends, ports and defaults.

mod tokens;

use itertools::Itertools;
use tokens::{Token, tokens};

use super::builder::{Builder, Way, attribute};
use super::text::decode_entities;
use crate::base::error::{Fault, Parsed};
use crate::base::wording::quoted;
use crate::graph::Vertex;

type Attributes = Vec<(String, String)>;

/// The parser recurses, so the stack bounds nesting whatever the options allow.
const DEEPEST: usize = 500;

pub(super) fn parse(text: &str, builder: &mut Builder) -> Parsed<()> {
    let mut parser = Parser { tokens: tokens(text)?, next: 0, builder };
    parser.keyword("strict");
    if !parser.keyword("graph") && !parser.keyword("digraph") {
        return Err(parser.expected("\"graph\" or \"digraph\""));
    }
    parser.id();
    parser.block(Vec::new(), 1)?;
    parser.mark(';');
    if parser.peek() == &Token::End { Ok(()) } else { Err(parser.expected("the end of the file after one graph")) }
}

struct Parser<'a, 'b> {
    tokens: Vec<(Token, usize)>,
    next: usize,
    builder: &'a mut Builder<'b>,
}

impl Parser<'_, '_> {
    fn peek(&self) -> &Token {
        &self.tokens[self.next].0
    }

    fn line(&self) -> usize {
        self.tokens[self.next].1
    }

    fn expected(&self, what: &str) -> Fault {
        let found = match self.peek() {
            Token::Word(text) | Token::Quoted(text) => quoted(text),
            Token::Link { .. } => "an edge".to_owned(),
            Token::Mark(mark) => format!("{mark:?}"),
            Token::End => "the end: the file is cut short".to_owned(),
        };
        Fault::at(self.line(), format!("expected {what}, found {found}"))
    }

    fn step_if(&mut self, matches: bool) -> bool {
        self.next += usize::from(matches);
        matches
    }

    fn mark(&mut self, mark: char) -> bool {
        self.step_if(self.peek() == &Token::Mark(mark))
    }

    fn keyword(&mut self, keyword: &str) -> bool {
        self.step_if(matches!(self.peek(), Token::Word(word) if word.eq_ignore_ascii_case(keyword)))
    }

    fn id(&mut self) -> Option<String> {
        let (Token::Word(id) | Token::Quoted(id)) = self.peek().clone() else { return None };
        self.next += 1;
        Some(id)
    }

    fn required_id(&mut self) -> Parsed<String> {
        self.id().ok_or_else(|| self.expected("a name"))
    }

    /// `{ statements }`, giving the vertices that they mention.
    fn block(&mut self, mut edge_defaults: Attributes, depth: usize) -> Parsed<Vec<Vertex>> {
        self.builder.options.check_nesting(depth, self.line())?;
        if depth > DEEPEST {
            return Err(Fault::at(self.line(), format!("subgraphs nest deeper than {DEEPEST} levels")));
        }
        if !self.mark('{') {
            return Err(self.expected("'{'"));
        }
        let mut members = Vec::new();
        while !self.mark('}') {
            if self.keyword("edge") {
                let changed = self.attributes()?;
                edge_defaults.retain(|(name, _)| attribute(&changed, name).is_none());
                edge_defaults.extend(changed);
            } else if self.keyword("node") || self.keyword("graph") {
                self.attributes()?;
            } else if matches!(self.tokens.get(self.next + 1), Some((Token::Mark('='), _))) {
                self.next += 2;
                self.required_id()?;
            } else if !self.mark(';') {
                members.extend(self.statement(&edge_defaults, depth)?);
            }
        }
        Ok(members.into_iter().unique().collect())
    }

    /// A vertex, a subgraph, or a chain of them joined by edges.
    fn statement(&mut self, edge_defaults: &Attributes, depth: usize) -> Parsed<Vec<Vertex>> {
        let line = self.line();
        let mut way = Way::Both;
        let mut ends = vec![self.end(edge_defaults, depth)?];
        while let &Token::Link { directed } = self.peek() {
            self.next += 1;
            way = Way::forward_if(directed);
            ends.push(self.end(edge_defaults, depth)?);
        }
        let own = self.attributes()?;
        if let [vertices] = &ends[..] {
            for &vertex in vertices {
                self.describe(vertex, &own);
            }
        }
        let attributes = [&edge_defaults[..], &own].concat();
        for (tails, heads) in ends.iter().tuple_windows() {
            for (&from, &to) in tails.iter().cartesian_product(heads) {
                self.builder.edge_with((from, to), way, &attributes, line)?;
            }
        }
        Ok(ends.concat())
    }

    fn end(&mut self, edge_defaults: &Attributes, depth: usize) -> Parsed<Vec<Vertex>> {
        if self.keyword("subgraph") {
            self.id();
            return self.block(edge_defaults.clone(), depth + 1);
        }
        if self.peek() == &Token::Mark('{') {
            return self.block(edge_defaults.clone(), depth + 1);
        }
        let mut vertices = Vec::new();
        while vertices.is_empty() || self.mark(',') {
            let line = self.line();
            let id = self.required_id()?;
            vertices.push(self.builder.vertex(&id, line)?);
            // A port is a place on the vertex.
            while self.mark(':') {
                self.required_id()?;
            }
        }
        Ok(vertices)
    }

    fn attributes(&mut self) -> Parsed<Attributes> {
        let mut attributes = Vec::new();
        while self.mark('[') {
            while !self.mark(']') {
                let name = self.required_id()?;
                attributes.push((name, if self.mark('=') { self.required_id()? } else { String::new() }));
                let _ = self.mark(',') || self.mark(';');
            }
        }
        Ok(attributes)
    }

    fn describe(&mut self, vertex: Vertex, attributes: &Attributes) {
        // `\N` stands for the id, which is the name anyway.
        if let Some(label) = attribute(attributes, "label").filter(|label| !label.replace("\\\\", "").contains("\\N")) {
            let line_breaks = |piece: &str| piece.replace("\\n", " ").replace("\\l", " ").replace("\\r", " ");
            self.builder.label(vertex, &decode_entities(&label.split("\\\\").map(line_breaks).join("\\")));
        }
        if let Some((x, y)) =
            attribute(attributes, "pos").and_then(|position| position.trim_end_matches('!').split(',').next_tuple())
        {
            self.builder.place(vertex, x, y, false);
        }
    }
}
