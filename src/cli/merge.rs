//! `merge`.

use std::path::PathBuf;

use centroidal::Result;
use centroidal::output::printable;
use centroidal::serde_json::Value;
use itertools::Itertools;

use super::Answer;
use super::console::Printer;
use super::stop::Stop;

#[derive(clap::Args)]
#[command(after_help = "Example:
  for i in 0 1 2 3; do centroidal solve hypercube:7 --shard $i/4 --json -o part-$i.json; done
  centroidal merge part-*.json")]
pub struct Merge {
    /// The results of solve, census or bench
    #[arg(required = true, value_name = "PART")]
    parts: Vec<PathBuf>,
    #[command(flatten)]
    printer: Printer,
}

impl Merge {
    pub fn run(self, stop: &Stop) -> Result<Answer> {
        let results = centroidal::merge(&self.parts)?;
        let text = |result: &Value| match result {
            _ if result.get("run").is_some() => result.to_string(),
            _ if result.get("rows").is_some() => super::census::census_text(result),
            _ => {
                let word = |value: &Value| printable(&value.as_str().map_or(value.to_string(), str::to_owned));
                let fields = ["status", "lower_bound", "upper_bound", "landmarks"]
                    .into_iter()
                    .filter(|field| !result[field].is_null());
                fields.map(|field| format!("{}: {}", field.replace('_', " "), word(&result[field]))).join("\n")
            }
        };
        self.printer.console.with(stop, |out| {
            results.iter().try_for_each(|result| self.printer.print(out, || result.clone(), || text(result)))
        })?;
        Ok((results[0]["status"] != "infeasible").into())
    }
}
