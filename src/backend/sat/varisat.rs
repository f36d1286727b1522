//! varisat, whose cores must not be believed.
//!
//! To explain a failed assumption, varisat 0.2.2 marks variables and clears each mark as it walks back along its
//! trail. Variables that are fixed for good are not on the trail, so their marks stay. When it later gives such a
//! variable's number to another, the stale mark upsets the count of open marks, the walk ends early, and the core lacks
//! members. Its verdicts and models do not read those marks, so each core is confirmed by a verdict of its own.

use std::io::{self, Write};

use rustc_hash::FxHashSet;
use varisat::{ExtendFormula, Lit, ProofFormat, Solver};

use super::{Oracle, Outcome};
use crate::backend::Task;
use crate::encoding::export::ModelSize;
use crate::encoding::sink::{Literal, Sink};

/// It has no counters to ask, so each call is charged this many nanoseconds for each variable.
const WORK_PER_VARIABLE: u64 = 200;

pub(crate) struct Varisat {
    solver: Solver<'static>,
    size: ModelSize,
    /// By variable, from 1.
    model: Vec<bool>,
    calls: u64,
}

/// varisat has no way to interrupt it, but it gives up when its proof cannot be written.
struct FailsOnStop(Task);

impl Write for FailsOnStop {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.should_stop() { Err(io::Error::other("stopped")) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Varisat {
    pub fn new(task: &Task) -> Self {
        let mut solver = Solver::new();
        solver.write_proof(FailsOnStop(task.clone()), ProofFormat::Varisat);
        Self { solver, size: ModelSize::of_sites(task.site_count()), model: Vec::new(), calls: 0 }
    }

    /// Whether the clauses have a model under these assumptions, which is then kept. `None` if the task has stopped.
    fn has_model(&mut self, assumptions: &[Literal]) -> Option<bool> {
        self.calls += 1;
        self.solver.assume(&converted(assumptions));
        if !self.solver.solve().ok()? {
            return Some(false);
        }
        self.model = vec![false; self.size.variables as usize + 1];
        for literal in self.solver.model()?.into_iter().filter(|literal| literal.is_positive()) {
            self.model[literal.to_dimacs() as usize] = true;
        }
        Some(true)
    }

    /// A true core of assumptions that have just failed: varisat's own, with all that it takes to leave no model.
    fn confirmed_core(&mut self, assumptions: &[Literal]) -> Option<Vec<Literal>> {
        let suggested = self.solver.failed_core().unwrap_or_default();
        let suggested: FxHashSet<Literal> = suggested.iter().map(|literal| literal.to_dimacs() as Literal).collect();
        let (mut core, mut others): (Vec<Literal>, Vec<Literal>) =
            assumptions.iter().partition(|literal| suggested.contains(literal));
        while !others.is_empty() && self.has_model(&core)? {
            let before = core.len();
            core.extend(others.extract_if(.., |&mut literal| self.is_true(literal.abs()) != (literal > 0)));
            // A model may leave out variables, and so seem to meet them all.
            if core.len() == before {
                core.append(&mut others);
            }
        }
        Some(core)
    }
}

fn converted(literals: &[Literal]) -> Vec<Lit> {
    literals.iter().map(|&literal| Lit::from_dimacs(literal as isize)).collect()
}

impl Sink for Varisat {
    fn variable(&mut self) -> Literal {
        self.size.add_variable()
    }

    fn clause(&mut self, literals: &[Literal]) {
        self.size.add_clause(literals);
        self.solver.add_clause(&converted(literals));
    }
}

impl Oracle for Varisat {
    const NAME: &str = "varisat";

    fn solve(&mut self, assumptions: &[Literal], _conflicts: u64) -> Outcome {
        match self.has_model(assumptions) {
            Some(true) => Outcome::Satisfiable,
            Some(false) => self.confirmed_core(assumptions).map_or(Outcome::Unknown, Outcome::Core),
            None => Outcome::Unknown,
        }
    }

    fn is_true(&mut self, variable: Literal) -> bool {
        self.model[variable as usize]
    }

    fn size(&self) -> ModelSize {
        self.size
    }

    fn work(&mut self) -> u64 {
        self.calls * WORK_PER_VARIABLE * self.size.variables
    }

    fn can_give_up(&self) -> bool {
        false
    }
}
