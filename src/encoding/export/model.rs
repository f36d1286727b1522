//! The constraints of an exported model, in the order that every format writes them.

use std::io::Write;

use itertools::Itertools;

use super::tally::Tally;
use super::{ExportOptions, ModelFormat, ModelSize, header, mps, text};
use crate::base::error::{Error, Result};
use crate::base::interface::option;
use crate::base::limits::Deadline;
use crate::encoding::cardinality::at_most;
use crate::encoding::complete::{self, Form};
use crate::encoding::sink::{LinearSink, Literal, landmark};
use crate::encoding::symmetry::lex_leader;
use crate::encoding::{Encoding, reduced};
use crate::graph::automorphisms::Permutation;
use crate::instance::{Instance, Pair, Site};
use crate::problem::{Cost, Problem};

/// A model that can be run into any number of sinks: headers need counts, and MPS goes by columns.
pub(crate) struct Model<'a> {
    /// What the file is said to be about. The instance may be of a shuffled copy.
    pub(super) problem: &'a Problem,
    pub(super) instance: &'a Instance,
    pub(super) options: &'a ExportOptions,
    pub(super) encoding: Encoding,
    pub(super) form: Form,
    symmetries: Vec<Permutation>,
    deadline: &'a Deadline,
}

impl<'a> Model<'a> {
    /// For a reduced model, the instance has been reduced.
    pub fn new(
        problem: &'a Problem,
        instance: &'a Instance,
        options: &'a ExportOptions,
        deadline: &'a Deadline,
    ) -> Result<Self> {
        if options.format == ModelFormat::Cnf && options.max_size.is_none() && options.max_cost.is_none() {
            return Err(Error::usage(format!(
                "a CNF has no objective, so it needs {} or {}; wcnf has one",
                option("max_size"),
                option("max_cost")
            )));
        }
        if options.format == ModelFormat::Mps {
            mps::check_widths(problem, options)?;
        }
        let encoding = options.encoding.unwrap_or(Encoding::default_for(problem));
        let form = Form::of(instance, encoding, options.format.is_milp())?;
        let symmetries = if options.symmetry { instance.symmetries(|| deadline.check().is_err()) } else { Vec::new() };
        deadline.check()?;
        Ok(Self { problem, instance, options, encoding, form, symmetries, deadline })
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
        self.run_on(self.instance.open().pairs().map(|pair| go_on().map(|()| pair)), sink)
    }

    /// The model of just these pairs.
    pub(super) fn run_on(&self, pairs: impl Iterator<Item = Result<Pair>>, sink: &mut impl LinearSink) -> Result<()> {
        let Self { instance, options, form, .. } = *self;
        let pairs = pairs.map(|pair| self.deadline.check().map_err(Error::from).and(pair));
        let (given, open): (&[Site], Vec<Site>) = if !options.reduced {
            complete::write(instance, form, pairs, sink)?;
            (&[], (0..instance.site_count()).collect())
        } else if !instance.is_infeasible() {
            (&instance.fixed, reduced::write(instance, form, pairs, sink)?)
        } else {
            (&[], Vec::new())
        };
        if instance.is_infeasible() {
            // Some pair has no separating sites. Not every format can write that empty clause, but all can write this.
            for literal in [landmark(0), -landmark(0)] {
                sink.clause(&[literal]);
            }
        }
        lex_leader(&self.symmetries, sink);

        let mut bounds = Vec::new();
        if let Some(most) = options.max_size {
            bounds.push((vec![1; instance.site_count()], most as Cost));
        }
        if let Some(most) = options.max_cost {
            bounds.push((instance.costs.clone(), self.problem.units(most)));
        }
        for (weights, most) in bounds {
            match most.checked_sub(given.iter().map(|&site| weights[site]).sum()) {
                Some(left) => {
                    self.bound(open.iter().map(|&site| (weights[site], landmark(site))).collect(), left, sink)
                }
                // The given sites alone are too many.
                None => sink.clause(&[-landmark(given[0])]),
            }
        }
        Ok(())
    }

    fn bound(&self, mut terms: Vec<(Cost, Literal)>, most: Cost, sink: &mut impl LinearSink) {
        terms.retain(|&(weight, _)| weight > 0);
        if !self.options.format.has_rows() {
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
