//! MPS, which goes by columns. The encoder is run again for each batch of them, so that memory stays bounded.
//!
//! Fields stand in the fixed format's columns, with spaces between, which suits readers of either dialect.

use std::io::Write;
use std::ops::Range;

use super::lines::{Failure, Lines};
use super::tally::Tally;
use super::{ExportOptions, Model};
use crate::base::error::{Error, Result};
use crate::base::interface::option;
use crate::encoding::sink::{LinearSink, Literal, Sink, as_row};
use crate::problem::Problem;

/// About 100 MB of entries.
const BATCH_ENTRIES: u64 = 12_000_000;
/// The columns, from 0, where the fixed format has these fields.
const ROW_FIELD: usize = 14;
const VALUE_FIELD: usize = 24;
const VALUE_WIDTH: u32 = 12;

/// The fixed format has 12 columns for a number. Under a bound on the cost, each has a minus sign too.
pub(super) fn check_widths(problem: &Problem, options: &ExportOptions) -> Result<()> {
    let costs = problem.sites().into_iter().map(|site| problem.total_in_units(&[site]));
    let bound = options.max_cost.map(|most| problem.units(most).min(problem.total_in_units(&problem.sites())));
    let digits = VALUE_WIDTH - u32::from(bound.is_some());
    if costs.chain(bound).any(|number| number >= 10_u64.pow(digits)) {
        return Err(Error::usage(format!(
            "these costs are too wide for fixed MPS: round them, or give {} or {}",
            option("model_format").set_to("free-mps"),
            option("model_format").set_to("lp")
        )));
    }
    Ok(())
}

pub(super) fn write(model: &Model, tally: &Tally, header: &[String], out: &mut dyn Write) -> Result<()> {
    let failure = Failure::default();
    let mut lines = Lines::new(out, &failure);
    lines.comments("* ", header);
    lines.text("NAME          CENTROID").end().text("ROWS").end().text(" N  obj").end();
    for row in 1..=tally.size.constraints {
        lines.text(" G  c").number(row).end();
    }
    lines.text("COLUMNS").end();

    let objective = model.objective();
    let mut right_sides = Vec::new();
    let mut in_integers = false;
    let mut mark_integers = |lines: &mut Lines, wanted: bool| {
        if in_integers != wanted {
            in_integers = wanted;
            lines
                .text("    MARKER    'MARKER'                 ")
                .text(if wanted { "'INTORG'" } else { "'INTEND'" })
                .end();
        }
    };
    for columns in batches(&tally.uses) {
        let mut batch = Batch::new(columns.clone(), &tally.uses, objective.len());
        model.run(&mut batch, || failure.check())?;
        let mut start = 0;
        for (variable, &end) in columns.zip(&batch.ends) {
            mark_integers(&mut lines, !tally.is_continuous[variable]);
            if let Some(&(cost, _)) = objective.get(variable - 1) {
                lines
                    .text("    x")
                    .number(variable)
                    .pad_to(ROW_FIELD)
                    .text("obj")
                    .pad_to(VALUE_FIELD)
                    .number(cost)
                    .end();
            }
            let entries = &batch.entries[start..end];
            start = end;
            for &(row, coefficient) in entries {
                let coefficient = if coefficient == LARGE { batch.large[&(row, variable)] } else { coefficient.into() };
                lines
                    .text("    x")
                    .number(variable)
                    .pad_to(ROW_FIELD)
                    .text("c")
                    .number(row)
                    .pad_to(VALUE_FIELD)
                    .number(coefficient)
                    .end();
            }
        }
        right_sides = batch.right_sides;
    }
    mark_integers(&mut lines, false);

    lines.text("RHS").end();
    for (row, least) in right_sides {
        lines.text("    RHS       c").number(row).pad_to(VALUE_FIELD).number(least).end();
    }
    // Readers disagree on the default bounds of an integer, so each gets its own.
    lines.text("BOUNDS").end();
    for variable in (1..tally.uses.len()).filter(|&variable| !tally.is_continuous[variable]) {
        lines.text(" UP BND       x").number(variable).pad_to(VALUE_FIELD).text("1").end();
    }
    lines.text("ENDATA").end();
    lines.finish()
}

fn batches(uses: &[u32]) -> Vec<Range<usize>> {
    let mut batches = Vec::new();
    let mut start = 1;
    let mut entries = 0;
    for (variable, &count) in uses.iter().enumerate().skip(1) {
        entries += u64::from(count);
        if entries >= BATCH_ENTRIES || variable + 1 == uses.len() {
            batches.push(start..variable + 1);
            start = variable + 1;
            entries = 0;
        }
    }
    batches
}

/// Stands for a coefficient that does not fit in an entry. Only a bound on costs has such.
const LARGE: i32 = i32::MIN;

/// The entries of some columns, column by column.
struct Batch {
    columns: Range<usize>,
    /// Where each column's next entry goes; in the end, where the column ends.
    ends: Vec<usize>,
    entries: Vec<(u32, i32)>,
    large: std::collections::HashMap<(u32, usize), i64>,
    right_sides: Vec<(u32, i64)>,
    variables: Literal,
    rows: u32,
}

impl Batch {
    fn new(columns: Range<usize>, uses: &[u32], sites: usize) -> Self {
        let mut total = 0;
        let mut ends = Vec::with_capacity(columns.len());
        for &count in &uses[columns.clone()] {
            ends.push(total);
            total += count as usize;
        }
        Self {
            columns,
            ends,
            entries: vec![(0, 0); total],
            large: Default::default(),
            right_sides: Vec::new(),
            variables: sites as Literal,
            rows: 0,
        }
    }

    fn add_row(&mut self, terms: impl Iterator<Item = (i64, Literal)>, least: i64) {
        self.rows += 1;
        if least != 0 {
            self.right_sides.push((self.rows, least));
        }
        for (coefficient, variable) in terms.map(|(coefficient, variable)| (coefficient, variable as usize)) {
            let Some(end) = self.ends.get_mut(variable.wrapping_sub(self.columns.start)) else { continue };
            let small = i32::try_from(coefficient).unwrap_or(LARGE);
            if small == LARGE {
                self.large.insert((self.rows, variable), coefficient);
            }
            self.entries[*end] = (self.rows, small);
            *end += 1;
        }
    }
}

impl Sink for Batch {
    fn variable(&mut self) -> Literal {
        self.variables += 1;
        self.variables
    }

    fn clause(&mut self, literals: &[Literal]) {
        let (terms, least) = as_row(literals);
        self.add_row(terms, least);
    }
}

impl LinearSink for Batch {
    fn continuous(&mut self) -> Literal {
        self.variable()
    }

    fn row(&mut self, terms: &[(i64, Literal)], least: i64) {
        self.add_row(terms.iter().copied(), least);
    }
}
