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
    pub(super) instance: &'a Instance,
    pub(super) options: &'a ExportOptions,
    pub(super) encoding: Encoding,
    symmetries: Vec<Permutation>,
    deadline: &'a Deadline,
}

impl<'a> Model<'a> {
    pub fn new(instance: &'a Instance, options: &'a ExportOptions, deadline: &'a Deadline) -> Result<Self> {
        if options.format == ModelFormat::Cnf && options.max_size.is_none() && options.max_cost.is_none() {
            return Err(Error::usage("a CNF has no objective, so it needs --max-size K (or --max-cost); wcnf has one"));
        }
        let encoding = options.encoding.unwrap_or(Encoding::default_for(&instance.problem));
        let symmetries = if options.symmetry { instance.symmetries() } else { Vec::new() };
        Ok(Self { instance, options, encoding, symmetries, deadline })
    }

    /// `problem` is the one that the file is said to be about: the instance's own, before any shuffle.
    pub fn write(&self, problem: &Problem, out: &mut dyn Write) -> Result<ModelSize> {
        let tally = self.measure()?;
        let header = header::lines(problem, self, tally.size);
        match self.options.format {
            ModelFormat::Mps => mps::write(self, &tally, &header, out)?,
            _ => text::write(self, &tally, &header, out)?,
        }
        Ok(tally.size)
    }

    /// Each site's cost and variable.
    pub(super) fn objective(&self) -> Vec<(Cost, Literal)> {
        self.instance.costs.iter().enumerate().map(|(site, &cost)| (cost, landmark(site))).collect()
    }

    /// `go_on` is asked often, and ends the run with its error.
    pub(super) fn run(&self, sink: &mut impl LinearSink, go_on: impl Fn() -> Result<()>) -> Result<()> {
        let (instance, options) = (self.instance, self.options);
        let go_on = || go_on().and_then(|()| Ok(self.deadline.check()?));
        if self.encoding == Encoding::Chains && options.format.is_milp() && !instance.table.traits().one_site_decides {
            Encoder::potentials(instance, sink, go_on)?;
        } else {
            Encoder::complete(instance, self.encoding, sink, go_on)?;
        }
        if !instance.is_feasible() {
            // Some pair has no separating sites. Not every format can write that empty clause, but all can write this.
            [landmark(0), -landmark(0)].into_iter().for_each(|literal| sink.clause(&[literal]));
        }
        lex_leader(&self.symmetries, sink);
        let by_count = options
            .max_size
            .map(|most| (self.objective().into_iter().map(|(_, variable)| (1, variable)).collect(), most as Cost));
        let by_cost = options.max_cost.map(|most| (self.objective(), instance.problem.units(most)));
        for (mut terms, most) in by_count.into_iter().chain(by_cost) {
            terms.retain(|&(weight, _)| weight > 0);
            if !(options.format.is_milp() || options.format == ModelFormat::Opb) {
                at_most(options.cardinality, &terms, most, sink);
            } else if terms.iter().map(|&(weight, _)| weight).sum::<Cost>() > most {
                sink.row(
                    &terms.iter().map(|&(weight, variable)| (-(weight as i64), variable)).collect_vec(),
                    -(most as i64),
                );
            }
        }
        Ok(())
    }

    pub(super) fn measure(&self) -> Result<Tally> {
        let mut tally = Tally::new(self.instance.site_count());
        self.run(&mut tally, || Ok(()))?;
        Ok(tally)
    }
}
