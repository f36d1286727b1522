//! `decode`.

use std::path::PathBuf;

use centroidal::model::SavedModel;
use centroidal::{Result, Status};

use super::console::Printer;
use super::flags::ProblemFlags;
use super::stop::Stop;
use super::{Answer, text};

#[derive(clap::Args)]
#[command(after_help = "The problem's options are taken from the model, unless some are given.

Example:
  centroidal export cycle:40 --max-size 6 -o c40.cnf
  cadical c40.cnf > c40.out
  centroidal decode cycle:40 c40.cnf c40.out")]
pub struct Decode {
    /// A file, - for standard input, or a family such as path:8
    graph: PathBuf,
    /// What export wrote
    model: PathBuf,
    /// What the solver wrote, or - for standard input
    solution: PathBuf,
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    printer: Printer,
}

impl Decode {
    pub fn run(self, stop: &Stop) -> Result<Answer> {
        let model = SavedModel::open(&self.model)?;
        let problem = self.problem.problem_or(&self.graph, |graph, options| model.problem(graph, options))?;
        let solution = model.decode(&problem, &self.solution)?;
        text::warn_of_silence(&solution.silent, &problem);
        self.printer.print_only(stop, || solution.to_json(&problem), || text::solution(&solution, &problem))?;
        Ok((solution.status != Status::Infeasible).into())
    }
}
