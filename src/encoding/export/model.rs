//! The constraints of an exported model, in the order that every format writes them.

use std::io::Write;

use itertools::Itertools;

use super::tally::Tally;
use super::{ExportOptions, ModelFormat, ModelSize, header, mps, text};
use crate::base::error::{Error, Result};
use crate::base::limits::Deadline;
use crate::encoding::cardinality::at_most;
use crate::encoding::sink::{LinearSink, Literal, landmark};
use crate::encoding::symmetry::lex_leader;
use crate::encoding::{Encoder, Encoding};
use crate::graph::automorphisms::Permutation;
use crate::instance::Instance;
use crate::problem::{Cost, Problem};

/// A model that can be run into any number of sinks: headers need counts, and MPS goes by columns.
pub(crate) struct Model<'a> {
    /// What the file is said to be about. The instance may be of a shuffled copy.
    pub(super) problem: &'a Problem,
    pub(super) instance: &'a Instance,
    pub(super) options: &'a ExportOptions,
    pub(super) encoding: Encoding,
    symmetries: Vec<Permutation>,
    deadline: &'a Deadline,
}

impl<'a> Model<'a> {
    pub fn new(
        problem: &'a Problem,
        instance: &'a Instance,
        options: &'a ExportOptions,
        deadline: &'a Deadline,
    ) -> Result<Self> {
        if options.format == ModelFormat::Cnf && options.max_size.is_none() && options.max_cost.is_none() {
            return Err(Error::usage("a CNF has no objective, so it needs `max_size` or `max_cost`; wcnf has one"));
        }
        if options.format == ModelFormat::Mps {
            mps::check_widths(problem, options)?;
        }
        let encoding = options.encoding.unwrap_or(Encoding::default_for(problem));
        let symmetries = if options.symmetry { instance.symmetries(|| deadline.check().is_err()) } else { Vec::new() };
        deadline.check()?;
        Ok(Self { problem, instance, options, encoding, symmetries, deadline })
    }

    pub fn write(&self, out: &mut dyn Write) -> Result<ModelSize> {
        let tally = self.measure()?;
        let header = header::lines(self, tally.size);
        if matches!(self.options.format, ModelFormat::Mps | ModelFormat::FreeMps) {
            mps::write(self, &tally, &header, out)?;
        } else {
            text::write(self, &tally, &header, out)?;
        }
        Ok(tally.size)
    }

    /// Each site's cost and variable.
    pub(super) fn objective(&self) -> Vec<(Cost, Literal)> {
        self.instance.costs.iter().enumerate().map(|(site, &cost)| (cost, landmark(site))).collect()
    }

    /// `go_on` is asked often, and ends the run with its error.
    pub(super) fn run(&self, sink: &mut impl LinearSink, go_on: impl Fn() -> Result<()>) -> Result<()> {
        let instance = self.instance;
        let options = self.options;
        let go_on = || go_on().and_then(|()| Ok(self.deadline.check()?));
        let has_chains = !instance.table.traits().one_site_decides && !Encoder::goes_by_routes(instance, self.encoding);
        if self.encoding == Encoding::Chains && options.format.is_milp() && has_chains {
            Encoder::potentials(instance, sink, go_on)?;
        } else {
            Encoder::complete(instance, self.encoding, sink, go_on)?;
        }
        if !instance.is_feasible {
            // Some pair has no separating sites. Not every format can write that empty clause, but all can write this.
            for literal in [landmark(0), -landmark(0)] {
                sink.clause(&[literal]);
            }
        }
        lex_leader(&self.symmetries, sink);
        if let Some(most) = options.max_size {
            let each_once = self.objective().into_iter().map(|(_, variable)| (1, variable)).collect();
            self.bound(each_once, most as Cost, sink);
        }
        if let Some(most) = options.max_cost {
            self.bound(self.objective(), self.problem.units(most), sink);
        }
        Ok(())
    }

    fn bound(&self, mut terms: Vec<(Cost, Literal)>, most: Cost, sink: &mut impl LinearSink) {
        terms.retain(|&(weight, _)| weight > 0);
        let has_rows = self.options.format.is_milp() || self.options.format == ModelFormat::Opb;
        if !has_rows {
            at_most(self.options.cardinality, &terms, most, sink);
        } else if terms.iter().map(|&(weight, _)| weight).sum::<Cost>() > most {
            let negated = terms.iter().map(|&(weight, variable)| (-(weight as i64), variable)).collect_vec();
            sink.row(&negated, -(most as i64));
        }
    }

    pub(super) fn measure(&self) -> Result<Tally> {
        let mut tally = Tally::new(self.instance.site_count());
        self.run(&mut tally, || Ok(()))?;
        Ok(tally)
    }
}
