//! A report as CSV and SVG files.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use super::plots;
use super::record::Run;
use super::report::{Report, Score};
use crate::base::error::{Error, Result};
use crate::base::escape::escape_formula;
use crate::base::output::{check_writable, write_file};
use crate::io::record::Versions;

impl Report {
    /// Makes the folder, and fails if a report could not be written there. Ask before the runs.
    pub fn check_writable(folder: &Path) -> Result<()> {
        fs::create_dir_all(folder).map_err(|error| Error::io(folder.display(), error))?;
        check_writable(&folder.join("runs.csv"))
    }

    /// Writes `runs.csv`, `scores.csv`, `cactus.svg` and `scatter.svg` into the folder.
    pub fn write(&self, folder: &Path) -> Result<()> {
        Self::check_writable(folder)?;
        let score = |score: &Score| {
            let numbers = [
                score.solved as f64,
                score.seconds.iter().flatten().count() as f64,
                score.par2,
                score.speedup,
                score.peak_bytes as f64,
            ];
            [escape_formula(&score.contender)].into_iter().chain(numbers.map(|number| number.to_string())).collect()
        };
        write_file(&folder.join("runs.csv"), |out| write_csv(RUN_COLUMNS, self.runs.iter().map(run_row), out))?;
        write_file(&folder.join("scores.csv"), |out| {
            write_csv(
                &["contender", "solved", "graphs", "par2", "speedup", "peak_bytes"],
                self.scores.iter().map(score),
                out,
            )
        })?;
        write_file(&folder.join("cactus.svg"), |out| Ok(out.write_all(plots::cactus(self)?.as_bytes())?))?;
        write_file(&folder.join("scatter.svg"), |out| Ok(out.write_all(plots::scatter(self)?.as_bytes())?))
    }
}

#[rustfmt::skip]
const RUN_COLUMNS: &[&str] = &[
    "graph", "contender", "repeat", "outcome", "seconds", "wall_seconds", "cpu_seconds", "peak_bytes", "lower_bound", "upper_bound",
    "variables", "constraints", "literals", "version", "solver_version", "message", "export_seconds", "solver_seconds", "model_hashes",
];

fn run_row(run: &Run) -> Vec<String> {
    fn number(value: Option<impl ToString>) -> String {
        value.map(|value| value.to_string()).unwrap_or_default()
    }
    let text = |text: &Option<String>| escape_formula(text.as_deref().unwrap_or_default());
    vec![
        escape_formula(&run.graph),
        escape_formula(&run.contender),
        run.repeat.to_string(),
        run.outcome.to_string(),
        run.seconds.to_string(),
        run.wall_seconds.to_string(),
        run.cpu_seconds.to_string(),
        run.peak_bytes.to_string(),
        number(run.lower_bound),
        number(run.upper_bound),
        number(run.model_size.map(|size| size.variables)),
        number(run.model_size.map(|size| size.constraints)),
        number(run.model_size.map(|size| size.literals)),
        text(&Versions::current().version),
        text(&run.solver_version),
        text(&run.message),
        number(run.export_seconds),
        number(run.solver_seconds),
        run.model_hashes.join(" "),
    ]
}

fn write_csv(columns: &[&str], rows: impl Iterator<Item = Vec<String>>, out: &mut dyn Write) -> Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(columns).map_err(io::Error::from)?;
    for row in rows {
        writer.write_record(row).map_err(io::Error::from)?;
    }
    Ok(writer.flush()?)
}
