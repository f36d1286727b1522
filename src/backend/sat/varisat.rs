//! varisat.

use std::io::{self, Write};

use varisat::{ExtendFormula, Lit, ProofFormat, Solver};

use super::{Oracle, Outcome};
use crate::backend::Task;
use crate::encoding::export::ModelSize;
use crate::encoding::sink::{Literal, Sink};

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
        self.calls += 1;
        self.solver.assume(&converted(assumptions));
        match self.solver.solve() {
            Ok(true) => {
                self.model = vec![false; self.size.variables as usize + 1];
                let model = self.solver.model().unwrap_or_default();
                model
                    .iter()
                    .filter(|literal| literal.is_positive())
                    .for_each(|literal| self.model[literal.to_dimacs() as usize] = true);
                Outcome::Satisfiable
            }
            Ok(false) => Outcome::Core(
                self.solver
                    .failed_core()
                    .unwrap_or_default()
                    .iter()
                    .map(|literal| literal.to_dimacs() as Literal)
                    .collect(),
            ),
            Err(_) => Outcome::Unknown,
        }
    }

    fn is_true(&mut self, variable: Literal) -> bool {
        self.model[variable as usize]
    }

    fn size(&self) -> ModelSize {
        self.size
    }

    fn work(&mut self) -> u64 {
        self.calls * 200 * self.size.variables
    }

    fn can_give_up(&self) -> bool {
        false
    }
}
