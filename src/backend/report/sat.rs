//! The `s`, `o` and `v` lines of SAT, MaxSAT and pseudo-Boolean solvers, and MiniSat's result file.

use super::values::{Finding, Report, Values, cut_short};
use crate::base::error::{Fault, Parsed};
use crate::base::wording::quoted;
use crate::encoding::export::ModelFormat;
use crate::io::read::lines::content_lines;

/// `None` if the text has no such lines.
pub(super) fn read(text: &str, format: ModelFormat, values: Values) -> Option<Parsed<Report>> {
    let mut findings = Vec::new();
    let mut objective = None;
    let mut model_lines = Vec::new();
    let mut is_minisat = false;
    for (line, content) in content_lines(text, &[]) {
        match content.split_once([' ', '\t']).unwrap_or((content, "")) {
            ("s", status) => findings.extend(finding(status.trim())),
            ("c", "UNKNOWN") => findings.push(Finding::Unknown),
            ("o", value) => objective = value.trim().parse().ok(),
            ("v", words) => model_lines.push((line, words)),
            _ if is_minisat => model_lines.push((line, content)),
            _ => findings.extend(finding(content)),
        }
        is_minisat |= content == "SAT";
    }
    if findings.contains(&Finding::Infeasible)
        && findings.iter().any(|finding| matches!(finding, Finding::Optimal | Finding::Feasible))
    {
        return Some(Err(Fault::whole("it says both that there is a solution and that there is none")));
    }
    if findings.is_empty() && model_lines.is_empty() {
        return None;
    }
    let report =
        |set| Report { finding: findings.last().copied().unwrap_or_default(), set, objective, ..Report::default() };
    Some(if model_lines.is_empty() {
        Ok(report(None))
    } else {
        last_model(&model_lines, format, values).map(|values| report(Some(values.set_of_sites())))
    })
}

fn finding(status: &str) -> Option<Finding> {
    match status {
        "OPTIMUM FOUND" => Some(Finding::Optimal),
        "SATISFIABLE" | "SAT" => Some(Finding::Feasible),
        "UNSATISFIABLE" | "UNSAT" => Some(Finding::Infeasible),
        "UNKNOWN" | "UNSUPPORTED" | "INDETERMINATE" | "INDET" => Some(Finding::Unknown),
        _ => None,
    }
}

/// An optimiser may print several models, each better than the last.
fn last_model(lines: &[(usize, &str)], format: ModelFormat, mut values: Values) -> Parsed<Values> {
    let is_maxsat = matches!(format, ModelFormat::Wcnf | ModelFormat::OldWcnf);
    let is_bits = |words: &str| words.trim().bytes().all(|byte| matches!(byte, b'0' | b'1'));
    if is_maxsat && lines.iter().all(|(_, words)| is_bits(words)) {
        let (line, bits) = lines[lines.len() - 1];
        for (variable, bit) in (1..).zip(bits.trim().bytes()) {
            values.set(variable, f64::from(bit - b'0'), line)?;
        }
        return values.check_whole().map(|()| values);
    }
    let mut is_closed = false;
    for (line, word) in lines.iter().flat_map(|&(line, words)| words.split_whitespace().map(move |word| (line, word))) {
        let name = word.trim_start_matches(['-', '~', '+']);
        let variable: usize = match name.strip_prefix('x').unwrap_or(name).parse() {
            Ok(variable) => variable,
            Err(_) if matches!(name, "" | "x") => return Err(cut_short("it ends within a literal")),
            Err(_) => return Err(Fault::at(line, format!("{} is no literal", quoted(word)))),
        };
        if variable > 0 {
            if is_closed || values.known.get(variable - 1).is_some_and(Option::is_some) {
                values.known.fill(None);
            }
            values.set(variable, f64::from(!word.starts_with(['-', '~'])), line)?;
        }
        is_closed = variable == 0;
    }
    // A closed model may leave out variables that do not matter. Only SAT solvers must close theirs.
    match (is_closed, format) {
        (true, _) => Ok(values),
        (false, ModelFormat::Cnf) => Err(cut_short("its model has no closing 0")),
        (false, _) => values.check_whole().map(|()| values),
    }
}
