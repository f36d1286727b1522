//! Making a certificate: find cores that add up to the optimum, then have CaDiCaL prove each from the clauses.
//!
//! One bound on the whole count would make a hopeless proof for a large optimum. Twins and symmetry are not used.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use cadical_sys::{CaDiCal, Status};
use itertools::Itertools;
use serde_json::json;

use crate::backend::sat::cadical::{Cadical, Stopper};
use crate::backend::sat::{CoreGuided, Oracle, Outcome};
use crate::backend::task::{Goal, TaskSpec};
use crate::backend::workers::drive;
use crate::backend::{Task, Technique};
use crate::base::error::{Error, Result};
use crate::base::escape::ascii_json;
use crate::base::limits::{Deadline, Limits};
use crate::base::number::to_json;
use crate::base::output::{temporary_folder, write_file};
use crate::check::{FORMAT_VERSION, TITLE};
use crate::encoding::Encoding;
use crate::encoding::export::ModelSize;
use crate::encoding::sink::{Literal, Reason, Sink, landmark};
use crate::graph::Vertex;
use crate::instance::{Instance, Reductions};
use crate::io::record::joined;
use crate::problem::{Cost, Problem};
use crate::solve::solution::Verified;

/// Writes a certificate that `landmarks` is a minimum locating set. If a limit ends it, nothing is written.
pub fn certify(problem: &Problem, landmarks: &[Vertex], path: &Path, limits: &Limits) -> Result<()> {
    let deadline = Arc::new(Deadline::start(limits));
    let verified =
        Verified::if_locating(problem, landmarks)?.map_err(|_| Error::usage("the set to certify does not locate"))?;
    let (landmarks, mut instance) = (verified.landmarks(), Instance::new(problem, &deadline)?);
    instance.reduce(Reductions { forced: true, twins: false }, &deadline);
    let spec = TaskSpec {
        instance: Arc::new(instance),
        deadline,
        goal: Goal::Minimum,
        seed: 0,
        without: vec![Technique::Symmetry],
        cubes: None,
    };
    let (task, cost) = (Task::new(spec.clone()), problem.total_in_units(landmarks));
    task.keep(&task.instance().sites_of(landmarks));
    let mut search = CoreGuided::new(&task, Recorder::new(&task), Encoding::Pairs);
    drive(&task, &mut search, || Ok(()))?;
    task.deadline().reason().filter(|_| !task.is_done()).map_or(Ok(()), Err)?;
    if task.cutoff() < cost {
        return Err(Error::usage("the set to certify is not a minimum"));
    }

    let folder = temporary_folder()?;
    let (formula, proof) = (folder.path().join("formula.cnf"), folder.path().join("proof.lrat"));
    let flags = write_file(&formula, |out| Ok(search.oracle.write(out)?))?;
    refute(&Task::new(spec), &formula, &flags, &proof)?;
    let claim = json!({
        "format_version": FORMAT_VERSION,
        "landmarks": problem.network().names_of(landmarks),
        "size": landmarks.len(),
        "cost": to_json(problem.amount(cost)),
    });
    write_file(path, |out| {
        writeln!(
            out,
            "{TITLE}, format version {FORMAT_VERSION}\nc about {}",
            ascii_json(&joined(problem.to_json(), claim))
        )?;
        for (part, closing) in [(&formula, "c proof"), (&proof, "c end")] {
            io::copy(&mut File::open(part)?, out)?;
            writeln!(out, "{closing}")?;
        }
        Ok(())
    })
}

/// The formula is loaded from its file, as clauses added one by one would not get the numbers that they have there.
fn refute(task: &Task, formula: &Path, flags: &[Literal], proof: &Path) -> Result<()> {
    let mut solver = CaDiCal::new();
    for (option, value) in [("quiet", 1), ("lrat", 1), ("binary", 0), ("factor", 0), ("phase", 0), ("lucky", 0)] {
        solver.set(option, value);
    }
    if !solver.trace_proof2(&proof.to_string_lossy()) {
        return Err(Error::Solver("cadical could not open its proof file".to_owned()));
    }
    solver.read_dimacs2(&formula.to_string_lossy(), &mut 0, 0).map_err(Error::Solver)?;
    solver.connect_terminator(Stopper::new(task));
    flags.iter().for_each(|&flag| solver.freeze(flag));
    // Core by core, in the order found, each builds on what the last has taught the solver.
    for flag in flags.iter().map(Some).chain([None]) {
        flag.into_iter().for_each(|&flag| solver.assume(flag));
        match solver.solve() {
            Status::UNSATISFIABLE => {}
            Status::UNKNOWN => task.deadline().check()?,
            Status::SATISFIABLE => {
                return Err(Error::Solver("a core of the certificate does not hold; please report this".to_owned()));
            }
        }
    }
    solver.close_proof_trace(false);
    Ok(())
}

/// CaDiCaL, with a written record of what it is told and why.
struct Recorder {
    solver: Cadical,
    task: Task,
    lines: Vec<String>,
    clause_count: usize,
    cores: Vec<(Cost, Vec<Literal>)>,
}

impl Recorder {
    fn new(task: &Task) -> Self {
        // Each fixed site has a clause of its own.
        let cores = task.fixed().iter().map(|&site| (task.cost(site), vec![landmark(site)])).collect();
        Self { solver: Cadical::new(task), task: task.clone(), lines: Vec::new(), clause_count: 0, cores }
    }

    /// Writes the formula, and returns the flags of its cores.
    fn write(&self, out: &mut dyn Write) -> io::Result<Vec<Literal>> {
        let last_variable = self.solver.size().variables as Literal;
        let flags = (last_variable + 1..).take(self.cores.len()).collect_vec();
        let clause_count = self.clause_count + self.cores.iter().map(|(_, members)| members.len()).sum::<usize>() + 1;
        writeln!(out, "p cnf {} {clause_count}", flags.last().unwrap_or(&last_variable))?;
        self.lines.iter().try_for_each(|line| writeln!(out, "{line}"))?;
        for (flag, (weight, members)) in flags.iter().zip(&self.cores) {
            writeln!(out, "c core {flag} {weight} {}", members.iter().join(" "))?;
            members.iter().try_for_each(|member| writeln!(out, "-{flag} -{member} 0"))?;
        }
        writeln!(out, "{}", flags.iter().chain(&[0]).join(" ")).map(|()| flags)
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
