//! The command line of an outside solver.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use itertools::Itertools;

use crate::base::error::{Error, Result};
use crate::base::process::{self, filled, split_words};
use crate::base::wording::quoted;
use crate::encoding::export::ModelFormat::{self, Cnf, Lp, Mps, Opb, Wcnf};

/// A solver program, and the format of the models it reads.
#[derive(Clone, Debug)]
pub struct External {
    words: Vec<String>,
    format: ModelFormat,
    version_flag: Option<&'static str>,
}

/// Name, the formats it reads with the default first, its command, and the flag that prints its version.
/// Where a solver's default gap is not 0, the command sets it.
#[rustfmt::skip]
const PRESETS: &[(&str, &[ModelFormat], &str, Option<&str>)] = &[
    ("cadical", &[Cnf], "cadical -q {model}", Some("--version")),
    ("kissat", &[Cnf], "kissat -q {model}", Some("--version")),
    ("cryptominisat", &[Cnf], "cryptominisat5 --verb 0 {model}", Some("--version")),
    ("minisat", &[Cnf], "minisat -verb=0 {model} {solution}", None),
    ("clasp", &[Opb, Cnf, ModelFormat::OldWcnf], "clasp --quiet=1 --opt-strategy=usc {model}", Some("--version")),
    ("rc2", &[Wcnf, ModelFormat::OldWcnf], "rc2.py -vv {model}", None),
    ("glpsol", &[Lp], "glpsol --lp {model} -w {solution}", Some("--version")),
    ("glpsol", &[Mps], "glpsol --freemps {model} -w {solution}", Some("--version")),
    ("cbc", &[Mps, Lp], "cbc {model} solve solution {solution}", None),
    ("highs", &[Mps, Lp], "highs --model_file {model} --solution_file {solution} --options_file {highs_options}", Some("--version")),
    ("scip", &[Mps, Lp, Opb], "scip -q -c 'read {model}' -c optimize -c 'write solution {solution}' -c quit", Some("--version")),
    ("gurobi", &[Mps, Lp], "gurobi_cl MIPGap=0 ResultFile={solution} {model}", Some("--version")),
];

impl External {
    /// Takes the name of a preset, or a command with `{model}` and perhaps `{solution}` in it, which then needs a
    /// format. Words are split as a shell would, but no shell is run.
    pub fn new(solver: &str, format: Option<ModelFormat>) -> Result<Self> {
        let mut presets = PRESETS.iter().filter(|preset| preset.0 == solver).peekable();
        let (template, format, version_flag) = if presets.peek().is_some() {
            let fitting = presets.find(|preset| format.is_none_or(|format| preset.1.contains(&format)));
            let preset =
                fitting.ok_or_else(|| Error::usage(format!("the preset {solver} does not read that model format")))?;
            (preset.2, format.unwrap_or(preset.1[0]), preset.3)
        } else if solver.contains("{model}") {
            (solver, format.ok_or_else(|| Error::usage("a solver's command needs --model-format"))?, None)
        } else {
            return Err(Error::usage(format!(
                "{} has no {{model}} in it, and is none of the presets: {}",
                quoted(solver),
                Self::presets().join(", ")
            )));
        };
        Ok(Self { words: split_words(template)?, format, version_flag })
    }

    /// The names of the presets.
    pub fn presets() -> Vec<&'static str> {
        PRESETS.iter().map(|preset| preset.0).dedup().collect()
    }

    pub(crate) fn name(&self) -> &str {
        &self.words[0]
    }

    pub(crate) fn format(&self) -> ModelFormat {
        self.format
    }

    /// The model must be in a temporary folder: HiGHS takes its gap only from a file, which goes beside it.
    pub(super) fn command(&self, model: &Path, solution: &Path) -> std::io::Result<Command> {
        let options = model.with_file_name("highs.options");
        std::fs::write(&options, "mip_rel_gap = 0\nlog_file = /dev/null\n")?;
        Ok(filled(&self.words, &[("{model}", model), ("{solution}", solution), ("{highs_options}", &options)]))
    }

    /// The first line that a preset's program prints about itself.
    pub(crate) fn version(&self) -> Option<String> {
        let (mut command, started) = (Command::new(self.name()), Instant::now());
        command.arg(self.version_flag?);
        let finished = process::run(command, Duration::ZERO, |_| started.elapsed() > Duration::from_secs(2)).ok()?;
        Some(finished.stdout.lines().next()?.to_owned())
    }
}
