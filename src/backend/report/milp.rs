//! The solution files of HiGHS, CBC, GLPK, SCIP and Gurobi.

use itertools::Itertools;

use super::values::{Finding, Report, Values, cut_short};
use crate::base::error::{Fault, Parsed};
use crate::base::wording::quoted;
use crate::io::read::lines::content_lines;

type Lines<'a> = [(usize, &'a str)];

/// `None` if the text is none of them.
pub(super) fn read(text: &str, values: Values) -> Option<Parsed<Report>> {
    let lines = content_lines(text, &[]).collect_vec();
    let from = |start: &str| lines.iter().position(|(_, line)| line.starts_with(start)).map(|at| &lines[at..]);
    let first = lines.first()?.1;
    let report = if first == "Model status" {
        highs(&lines, values)
    } else if first.contains(" - objective value") {
        cbc(&lines, values)
    } else if first.starts_with("solution status:") {
        scip(&lines, values)
    } else if let Some(lines) = from("s mip ") {
        glpk_plain(lines, values)
    } else if first.starts_with("Problem:") {
        glpk_table(&lines, values)
    } else if first.starts_with("# ") && from("# Objective value").is_some() {
        gurobi(&lines, values)
    } else {
        return None;
    };
    // Each of them ends its last line, and a number cut in two would still be a number.
    Some(if text.ends_with('\n') { report } else { report.and(Err(cut_short("its last line is not ended"))) })
}

fn after<'a>(lines: &Lines<'a>, start: &str) -> Option<&'a str> {
    lines.iter().find_map(|(_, line)| line.strip_prefix(start)).map(str::trim)
}

/// Takes `x12 VALUE` from the words.
fn take_value<'a>(values: &mut Values, line: usize, mut words: impl Iterator<Item = &'a str>) -> Parsed<()> {
    let (name, value) = words.next_tuple().ok_or_else(|| cut_short(&format!("line {line} has no value")))?;
    let variable = name.strip_prefix('x').and_then(|number| number.parse().ok());
    let variable = variable.ok_or_else(|| {
        Fault::at(line, format!("the model has no variable {}: this solves another model", quoted(name)))
    })?;
    values.set(variable, value.parse().map_err(|_| Fault::at(line, format!("{} is no number", quoted(value))))?, line)
}

fn report(finding: Finding, values: &Values, objective: Option<&str>) -> Report {
    Report {
        finding,
        set: Some(values.set_of_sites()),
        objective: objective.and_then(|text| text.trim().parse().ok()),
        ..Report::default()
    }
}

fn without_values(finding: Finding) -> Parsed<Report> {
    Ok(Report { finding, ..Report::default() })
}

fn highs(lines: &Lines, mut values: Values) -> Parsed<Report> {
    let finding = match lines.get(1).ok_or_else(|| cut_short("it has no status"))?.1 {
        "Optimal" => Finding::Optimal,
        "Infeasible" => Finding::Infeasible,
        _ => Finding::Unknown,
    };
    let columns_at = lines.iter().position(|(_, line)| line.starts_with("# Columns"));
    let (Some(at), Some(_)) = (columns_at, after(lines, "Feasible")) else { return without_values(finding) };
    let count: i64 = after(lines, "# Columns")
        .and_then(|count| count.parse().ok())
        .ok_or_else(|| cut_short("it has no count of columns"))?;
    let columns = lines[at + 1..]
        .get(..count.unsigned_abs() as usize)
        .ok_or_else(|| cut_short("it has fewer columns than it states"))?;
    for &(line, content) in columns {
        take_value(&mut values, line, content.split_whitespace())?;
    }
    Ok(report(finding, &values, after(lines, "Objective")))
}

fn cbc(lines: &Lines, mut values: Values) -> Parsed<Report> {
    let (status, objective) = lines[0].1.split_once(" - objective value").unwrap_or_default();
    let finding = match status {
        "Optimal" => Finding::Optimal,
        "Infeasible" | "Integer infeasible" => return without_values(Finding::Infeasible),
        _ if status.contains("no integer solution") => return without_values(Finding::Unknown),
        _ => Finding::Feasible,
    };
    // With `printingOptions all` the rows come first, and our rows are named c1, c2 and so on.
    let columns =
        lines[1..].iter().map(|&(line, content)| (line, content.trim_start_matches('*').split_whitespace().skip(1)));
    for (line, words) in columns.filter(|(_, words)| !words.clone().next().is_some_and(|name| name.starts_with('c'))) {
        take_value(&mut values, line, words)?;
    }
    Ok(report(finding, &values, Some(objective)))
}

fn scip(lines: &Lines, mut values: Values) -> Parsed<Report> {
    let finding = match after(lines, "solution status:") {
        Some("optimal solution found") => Finding::Optimal,
        Some("infeasible") => Finding::Infeasible,
        _ => Finding::Unknown,
    };
    let Some(objective) = after(lines, "objective value:") else { return without_values(finding) };
    for &(line, content) in lines.iter().skip(2) {
        take_value(&mut values, line, content.split_whitespace())?;
    }
    Ok(report(finding, &values, Some(objective)))
}

/// What `-w` writes. It has no names, but our models mention the sites first and in order.
fn glpk_plain(lines: &Lines, mut values: Values) -> Parsed<Report> {
    let (_, _, _, columns, status, objective) =
        lines[0].1.split_whitespace().collect_tuple().ok_or_else(|| cut_short("its status line is not whole"))?;
    if after(lines, "e o f").is_none() {
        return Err(cut_short("it has no `e o f`"));
    }
    if columns.parse() != Ok(values.known.len()) {
        return Err(Fault::at(
            lines[0].0,
            format!("{columns} columns, but the model has {}: this solves another model", values.known.len()),
        ));
    }
    let finding = match status {
        "o" => Finding::Optimal,
        "f" => Finding::Feasible,
        "n" => return without_values(Finding::Infeasible),
        _ => return without_values(Finding::Unknown),
    };
    for (line, content) in lines.iter().filter_map(|&(line, content)| Some((line, content.strip_prefix("j ")?))) {
        take_value(&mut values, line, format!("x{content}").split_whitespace())?;
    }
    Ok(report(finding, &values, Some(objective)))
}

/// What `-o` writes.
fn glpk_table(lines: &Lines, mut values: Values) -> Parsed<Report> {
    if after(lines, "End of output").is_none() {
        return Err(cut_short("it has no `End of output`"));
    }
    let finding = match after(lines, "Status:") {
        Some("INTEGER OPTIMAL") => Finding::Optimal,
        Some("INTEGER NON-OPTIMAL") => Finding::Feasible,
        Some("INTEGER EMPTY") => return without_values(Finding::Infeasible),
        _ => return without_values(Finding::Unknown),
    };
    let table = lines.iter().skip_while(|(_, line)| !line.contains("Column name")).skip(2);
    for &(line, content) in table.take_while(|(_, line)| line.starts_with(|first: char| first.is_ascii_digit())) {
        take_value(&mut values, line, content.split_whitespace().skip(1).filter(|&word| word != "*"))?;
    }
    values.check_whole()?;
    Ok(report(finding, &values, after(lines, "Objective:").and_then(|objective| objective.split_whitespace().nth(2))))
}

/// The file has no status, so it shows no more than that there is a solution.
fn gurobi(lines: &Lines, mut values: Values) -> Parsed<Report> {
    let columns = lines.iter().filter(|(_, content)| !content.starts_with('#'));
    for &(line, content) in columns {
        take_value(&mut values, line, content.split_whitespace())?;
    }
    values.check_whole()?;
    Ok(report(Finding::Feasible, &values, after(lines, "# Objective value =")))
}
