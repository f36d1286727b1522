//! The formats that are written one constraint at a time: CNF, WCNF, OPB and LP.

use std::io::Write;

use super::lines::{Failure, Lines};
use super::tally::Tally;
use super::{Model, ModelFormat, ModelSize};
use crate::base::error::Result;
use crate::encoding::sink::{LinearSink, Literal, Sink, as_row};

/// Some LP readers misread long lines.
const LP_WIDTH: usize = 200;

pub(super) fn write(model: &Model, tally: &Tally, header: &[String], out: &mut dyn Write) -> Result<()> {
    let format = model.options.format;
    let failure = Failure::default();
    let objective = model.objective();
    let ModelSize { variables, constraints, .. } = tally.size;
    let priced = || objective.iter().filter(|(cost, _)| *cost > 0).map(|&(cost, variable)| (cost as i64, variable));
    let top = priced().map(|(cost, _)| cost).sum::<i64>() + 1;
    let hard_mark = match format {
        ModelFormat::Wcnf => "h ".to_owned(),
        ModelFormat::OldWcnf => format!("{top} "),
        _ => String::new(),
    };
    let mut sink =
        Text { lines: Lines::new(out, &failure), format, hard_mark, variables: objective.len() as Literal, rows: 0 };

    match format {
        ModelFormat::Opb | ModelFormat::Opb2024 => {
            sink.lines.text(&format!("* #variable= {variables} #constraint= {constraints}"));
            if format == ModelFormat::Opb2024 {
                let bits = tally.heaviest_row.max(top as u64 - 1).max(1).ilog2() + 1;
                sink.lines.text(&format!(" #equal= 0 intsize= {bits}"));
            }
            sink.lines.end().comments("* ", header);
            if top > 1 {
                sink.lines.text("min:");
                sink.terms(priced());
                sink.lines.text(" ;").end();
            }
        }
        ModelFormat::Lp => {
            sink.lines.comments("\\ ", header);
            // Every site comes first, even at cost 0: GLPK's solutions number the columns by first appearance.
            sink.lines.text("Minimize").end().text(" obj:");
            sink.terms(objective.iter().map(|&(cost, variable)| (cost as i64, variable)));
            sink.lines.end().text("Subject To").end();
        }
        _ => sink.lines.comments("c ", header),
    }
    match format {
        ModelFormat::Cnf => _ = sink.lines.text(&format!("p cnf {variables} {constraints}")).end(),
        ModelFormat::OldWcnf => {
            _ = sink.lines.text(&format!("p wcnf {variables} {} {top}", constraints + priced().count() as u64)).end()
        }
        _ => {}
    }

    model.run(&mut sink, || failure.check())?;

    let mut lines = sink.lines;
    match format {
        ModelFormat::Wcnf | ModelFormat::OldWcnf => {
            for (cost, variable) in priced() {
                lines.number(cost).text(" ").number(-variable).text(" 0").end();
            }
        }
        ModelFormat::Lp => {
            lines.text("Binaries").end();
            for variable in (1..=variables as usize).filter(|&variable| !tally.is_continuous[variable]) {
                lines.text(" x").number(variable).end();
            }
            lines.text("End").end();
        }
        _ => {}
    }
    lines.finish()
}

struct Text<'a> {
    lines: Lines<'a>,
    format: ModelFormat,
    hard_mark: String,
    variables: Literal,
    rows: u64,
}

impl Text<'_> {
    fn terms(&mut self, terms: impl Iterator<Item = (i64, Literal)>) {
        let is_lp = self.format == ModelFormat::Lp;
        for (coefficient, variable) in terms {
            if is_lp && self.lines.column() > LP_WIDTH {
                self.lines.end();
            }
            // The strict OPB grammar allows no space at the start of a line.
            if is_lp || self.lines.column() > 0 {
                self.lines.text(" ");
            }
            match (coefficient, is_lp) {
                (1, true) => self.lines.text("+ x"),
                (-1, true) => self.lines.text("- x"),
                (_, true) => {
                    self.lines.text(if coefficient < 0 { "- " } else { "+ " }).number(coefficient.abs()).text(" x")
                }
                (_, false) => self.lines.text(if coefficient < 0 { "" } else { "+" }).number(coefficient).text(" x"),
            }
            .number(variable);
        }
    }

    fn inequality(&mut self, terms: impl Iterator<Item = (i64, Literal)>, least: i64) {
        self.rows += 1;
        if self.format == ModelFormat::Lp {
            self.lines.text(" c").number(self.rows).text(":");
        }
        self.terms(terms);
        self.lines.text(" >= ").number(least).text(if self.format == ModelFormat::Lp { "" } else { " ;" }).end();
    }
}

impl Sink for Text<'_> {
    fn variable(&mut self) -> Literal {
        self.variables += 1;
        self.variables
    }

    fn clause(&mut self, literals: &[Literal]) {
        if self.format.has_rows() {
            let (terms, least) = as_row(literals);
            return self.inequality(terms, least);
        }
        self.lines.text(&self.hard_mark);
        for &literal in literals {
            self.lines.number(literal).text(" ");
        }
        self.lines.text("0").end();
    }
}

impl LinearSink for Text<'_> {
    fn continuous(&mut self) -> Literal {
        self.variable()
    }

    fn row(&mut self, terms: &[(i64, Literal)], least: i64) {
        self.inequality(terms.iter().copied(), least);
    }
}
