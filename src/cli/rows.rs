//! `solve --csv`: one row for each graph.

use std::io::Write;

use centroidal::output::{escape_formula, list_text};
use centroidal::{Error, Limits, Problem, Result, Solution, Status};
use itertools::Itertools;

use super::console::{csv_error, warn};
use super::text;

/// The solutions are about one graph, each for its parameter. The first row of a run comes with the headings.
pub fn write(solved: &[(&Problem, &Solution)], is_first: bool, limits: &Limits, out: &mut dyn Write) -> Result<()> {
    let Some((first, _)) = solved.first() else { return Ok(()) };
    let network = first.given_network();
    let diameter = match network.diameter(limits) {
        Ok(diameter) => diameter.map_or("inf".to_owned(), |length| length.to_string()),
        Err(Error::Stopped(reason)) => {
            warn("warning", format!("{}: the diameter is left out: {}", network.label(), text::stopped(reason)));
            String::new()
        }
        Err(error) => return Err(error),
    };
    let mut columns = vec![
        ("graph".to_owned(), escape_formula(network.label())),
        ("vertex_count".to_owned(), network.vertex_count().to_string()),
        ("edge_count".to_owned(), network.edge_count().to_string()),
        ("diameter".to_owned(), diameter),
    ];
    for (problem, solution) in solved {
        let optimum = solution.upper_bound.filter(|_| solution.status == Status::Optimal);
        columns.push((problem.parameter().to_string(), optimum.iter().join("")));
    }
    for (problem, solution) in solved {
        for (name, cell) in details(problem, solution) {
            columns.push((format!("{}_{name}", problem.parameter()), cell));
        }
    }

    let mut writer = csv::Writer::from_writer(out);
    if is_first {
        writer.write_record(columns.iter().map(|(heading, _)| heading)).map_err(csv_error)?;
    }
    writer.write_record(columns.iter().map(|(_, cell)| cell)).map_err(csv_error)?;
    Ok(writer.flush()?)
}

fn details(problem: &Problem, solution: &Solution) -> Vec<(&'static str, String)> {
    let landmarks = solution.landmarks.as_deref().unwrap_or_default();
    let mut cells = vec![
        ("status", solution.status.to_string()),
        ("lower_bound", solution.lower_bound.iter().join("")),
        ("upper_bound", solution.upper_bound.iter().join("")),
        ("landmarks", escape_formula(&list_text(landmarks, problem.network()))),
    ];
    if let Some(all) = &solution.all {
        cells.extend([("count", all.sets.len().to_string()), ("complete", all.complete.to_string())]);
    }
    cells
}
