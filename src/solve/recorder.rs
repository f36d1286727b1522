//! CaDiCaL, with a written record of what it is told and why: the formula of a certificate.

use std::io::{self, Write};

use itertools::Itertools;

use crate::backend::Task;
use crate::backend::sat::cadical::Cadical;
use crate::backend::sat::{Oracle, Outcome};
use crate::encoding::export::ModelSize;
use crate::encoding::sink::{Literal, Reason, Sink, landmark};
use crate::problem::Cost;

pub(super) struct Recorder {
    solver: Cadical,
    task: Task,
    lines: Vec<String>,
    clause_count: usize,
    cores: Vec<(Cost, Vec<Literal>)>,
}

impl Recorder {
    pub fn new(task: &Task) -> Self {
        // Each fixed site has a clause of its own.
        let cores = task.fixed().iter().map(|&site| (task.cost(site), vec![landmark(site)])).collect();
        Self { solver: Cadical::new(task), task: task.clone(), lines: Vec::new(), clause_count: 0, cores }
    }

    /// Writes the formula, and returns the flags of its cores.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<Vec<Literal>> {
        let last_variable = self.solver.size().variables as Literal;
        let flags = (last_variable + 1..).take(self.cores.len()).collect_vec();
        let clause_count = self.clause_count + self.cores.iter().map(|(_, members)| members.len()).sum::<usize>() + 1;
        writeln!(out, "p cnf {} {clause_count}", flags.last().unwrap_or(&last_variable))?;
        for line in &self.lines {
            writeln!(out, "{line}")?;
        }
        for (flag, (weight, members)) in flags.iter().zip(&self.cores) {
            writeln!(out, "c core {flag} {weight} {}", members.iter().join(" "))?;
            for member in members {
                writeln!(out, "-{flag} -{member} 0")?;
            }
        }
        writeln!(out, "{}", flags.iter().chain(&[0]).join(" "))?;
        Ok(flags)
    }
}

impl Sink for Recorder {
    fn variable(&mut self) -> Literal {
        self.solver.variable()
    }

    fn clause(&mut self, literals: &[Literal]) {
        self.lines.push(literals.iter().chain(&[0]).join(" "));
        self.clause_count += 1;
        self.solver.clause(literals);
    }

    fn explain(&mut self, reason: Reason) {
        let number = |target: usize| self.task.instance().targets.get(target).map_or(0, |vertex| vertex + 1);
        match reason {
            Reason::AtLeast { variable, count, inputs } => {
                self.lines.push(format!("c counter {variable} {count} {}", inputs.iter().join(" ")))
            }
            Reason::Apart((x, y)) => self.lines.push(format!("c apart {} {}", number(x), number(y))),
            Reason::Core { weight, members } => self.cores.push((weight, members.to_vec())),
        }
    }
}

impl Oracle for Recorder {
    const NAME: &str = Cadical::NAME;

    fn solve(&mut self, assumptions: &[Literal], conflicts: u64) -> Outcome {
        self.solver.solve(assumptions, conflicts)
    }

    fn is_true(&mut self, variable: Literal) -> bool {
        self.solver.is_true(variable)
    }

    fn work(&mut self) -> u64 {
        self.solver.work()
    }

    fn size(&self) -> ModelSize {
        self.solver.size()
    }

    /// What is still to be proved stays out of the formula.
    fn learn(&mut self, clause: &[Literal]) {
        self.solver.clause(clause);
    }
}
