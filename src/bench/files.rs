//! A report as CSV and SVG files.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use super::plots;
use super::record::Run;
use super::report::{Report, Score};
use crate::base::error::{Error, Result};
use crate::base::escape::escape_formula;
use crate::base::output::write_file;

impl Report {
    /// Writes `runs.csv`, `scores.csv`, `cactus.svg` and `scatter.svg` into the folder.
    pub fn write(&self, folder: &Path) -> Result<()> {
        fs::create_dir_all(folder).map_err(|error| Error::io(folder.display(), error))?;
        let run = |run: &Run| {
            let record = run.to_json();
            let field = |name: &&str| record.pointer(&format!("/{name}")).filter(|value| !value.is_null());
            RUN_COLUMNS
                .iter()
                .map(|name| {
                    field(name)
                        .map(|value| value.as_str().map_or(value.to_string(), escape_formula))
                        .unwrap_or_default()
                })
                .collect()
        };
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
        write_file(&folder.join("runs.csv"), |out| write_csv(RUN_COLUMNS, self.runs.iter().map(run), out))?;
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
    "model_size/variables", "model_size/constraints", "model_size/literals", "version", "solver_version", "message",
];

fn write_csv(columns: &[&str], rows: impl Iterator<Item = Vec<String>>, out: &mut dyn Write) -> Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    let header = columns.iter().map(|column| column.replace("model_size/", "")).collect();
    [header].into_iter().chain(rows).try_for_each(|row| writer.write_record(row)).map_err(io::Error::from)?;
    Ok(writer.flush()?)
}
