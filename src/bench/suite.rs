//! The TOML file that lists graphs and contenders.

use std::io::Read;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::Deserialize;

use crate::backend::external::External;
use crate::backend::{Builtin, Technique};
use crate::base::error::{Error, Fault, Result};
use crate::base::process::split_words;
use crate::base::wording::quoted;
use crate::encoding::Encoding;
use crate::io::read::lines::line_at;
use crate::io::read::text::{open, read_whole};
use crate::io::read::{ReadOptions, read};
use crate::problem::Problem;

/// Graphs, contenders and limits. `docs/benchmarking.md` describes the file.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Suite {
    #[serde(default = "one")]
    format_version: usize,
    #[serde(default = "a_minute")]
    pub(super) time_limit: f64,
    pub(super) memory_limit_mb: Option<u64>,
    pub(super) threads: Option<usize>,
    #[serde(default = "one")]
    pub(super) repeats: usize,
    #[serde(default)]
    pub(super) same_file: bool,
    #[serde(default, rename = "graph")]
    pub(super) graphs: Vec<Entry>,
    #[serde(default, rename = "contender")]
    pub(super) contenders: Vec<Contender>,
}

fn one() -> usize {
    1
}

fn a_minute() -> f64 {
    60.0
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Entry {
    /// A family, or a path from the suite's folder.
    pub source: String,
    name: Option<String>,
    pub optimum: Option<u64>,
    pub shuffle: Option<u64>,
    pub parameter: Option<String>,
    pub weight: Option<String>,
    #[serde(skip)]
    pub path: PathBuf,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Contender {
    name: Option<String>,
    pub backend: Option<String>,
    pub encoding: Option<String>,
    pub solver: Option<String>,
    pub model_format: Option<String>,
    pub threads: Option<usize>,
    #[serde(default)]
    pub without: Vec<String>,
    #[serde(default)]
    pub reduced: bool,
    /// A whole program that takes `{graph}`, and prints `dimension` and perhaps its own `seconds` as JSON.
    pub command: Option<String>,
}

impl Entry {
    pub fn name(&self) -> String {
        if let Some(name) = &self.name {
            return name.clone();
        }
        let mut name = match Path::new(&self.source).file_stem() {
            Some(stem) if self.path.exists() => stem.to_string_lossy().into_owned(),
            _ => self.source.clone(),
        };
        if let Some(parameter) = &self.parameter {
            name += &format!("-{parameter}");
        }
        if let Some(seed) = self.shuffle {
            name += &format!("-s{seed}");
        }
        name
    }

    /// As the file has it, without the shuffle.
    pub fn problem(&self) -> Result<Problem> {
        let network = read(&self.path, &ReadOptions { weight: self.weight.clone(), ..ReadOptions::default() })?;
        Problem::new(network).with_parameter(self.parameter.as_deref().unwrap_or("cd").parse()?)
    }
}

impl Contender {
    pub fn name(&self) -> String {
        let parts =
            || [self.solver.as_ref().or(self.backend.as_ref()).or(self.command.as_ref()), self.encoding.as_ref()];
        let suffix = if self.reduced { "/reduced" } else { "" };
        self.name.clone().unwrap_or_else(|| parts().into_iter().flatten().join("/") + suffix)
    }

    pub fn external(&self) -> Result<Option<External>> {
        let format = self.model_format.as_deref().map(str::parse).transpose()?;
        self.solver.as_deref().map(|solver| External::new(solver, format)).transpose()
    }

    fn check(&self) -> Result<()> {
        let builtin = self.backend.as_deref().filter(|&backend| backend != "external");
        if [builtin.is_some(), self.solver.is_some(), self.command.is_some()].into_iter().filter(|&is| is).count() != 1
        {
            return Err(Error::usage("it needs just one of backend, solver and command"));
        }
        if self.reduced && self.solver.is_none() {
            return Err(Error::usage("only a solver can be given the reduced model"));
        }
        if let Some(backend) = builtin {
            backend.parse::<Builtin>()?.check_available()?;
        }
        if let Some(encoding) = &self.encoding {
            encoding.parse::<Encoding>()?;
        }
        for technique in &self.without {
            technique.parse::<Technique>()?;
        }
        if let Some(command) = &self.command {
            split_words(command)?;
        }
        self.external().map(drop)
    }
}

impl Suite {
    /// Reads a suite and checks its contenders.
    pub fn read(path: &Path) -> Result<Self> {
        Self::from_reader(open(path)?, path)
    }

    /// As [`read`](Self::read), from bytes. `path` goes into errors, and the files of graphs are looked for beside it.
    pub fn from_reader(reader: impl Read, path: &Path) -> Result<Self> {
        let file = path.to_string_lossy();
        let text = read_whole(reader, &file)?;
        let at = |offset: Option<usize>, cause: String| {
            Fault { line: offset.map(|offset| line_at(&text, offset)), cause }.in_file(&file)
        };
        let mut suite: Self = toml::from_str(&text)
            .map_err(|error| at(error.span().map(|span| span.start), error.message().to_owned()))?;
        let problems = [
            ("format_version", suite.format_version != 1, "is not one that this release reads"),
            ("time_limit", !(suite.time_limit > 0.0 && suite.time_limit < 1e9), "must be a positive number of seconds"),
            ("repeats", !(1..=1000).contains(&suite.repeats), "must be from 1 to 1000"),
        ];
        if let Some((key, _, cause)) = problems.into_iter().find(|problem| problem.1) {
            return Err(at(text.find(key), format!("{key} {cause}")));
        }
        for (number, contender) in suite.contenders.iter().enumerate() {
            let start = text.match_indices("[[contender]]").nth(number).map(|(offset, _)| offset);
            contender.check().map_err(|error| at(start, format!("contender {}: {error}", number + 1)))?;
        }
        for entry in &mut suite.graphs {
            let beside = path.parent().unwrap_or(Path::new("")).join(&entry.source);
            entry.path =
                if beside.exists() || !entry.source.contains(':') { beside } else { entry.source.clone().into() };
        }
        Ok(suite)
    }

    /// These files or families, in place of the suite's own graphs.
    pub fn with_graphs(self, graphs: &[PathBuf]) -> Self {
        let entry = |path: &PathBuf| Entry {
            source: path.to_string_lossy().into_owned(),
            path: path.clone(),
            ..Entry::default()
        };
        Self { graphs: graphs.iter().map(entry).collect(), ..self }
    }

    /// One more contender, first of all: a command that takes `{graph}`, and prints `dimension` and `seconds` as JSON.
    pub fn with_baseline(mut self, command: &str) -> Result<Self> {
        let baseline =
            Contender { name: Some("baseline".to_owned()), command: Some(command.to_owned()), ..Contender::default() };
        baseline.check()?;
        self.contenders.insert(0, baseline);
        Ok(self)
    }

    /// Exports each model once, and runs every outside solver that reads its format on that very file.
    #[must_use]
    pub fn with_same_file(self) -> Self {
        Self { same_file: true, ..self }
    }

    /// Results go by name, so names must differ.
    pub(super) fn check_names(&self) -> Result<()> {
        let of_graphs = self.graphs.iter().map(Entry::name).duplicates();
        let of_contenders = self.contenders.iter().map(Contender::name).duplicates();
        if let Some(name) = of_graphs.chain(of_contenders).next() {
            return Err(Error::usage(format!(
                "the suite has the name {} twice: give one of them another",
                quoted(&name)
            )));
        }
        if self.graphs.is_empty() {
            return Err(Error::usage("the suite has no [[graph]]"));
        }
        Ok(())
    }
}
