//! Results as people read them.

use centroidal::output::{list_text, printable};
use centroidal::{Decimal, Network, Problem, Solution, Status, StopReason, Vertex};
use itertools::Itertools;

use super::console::warn;

/// A list that the flags read back.
pub fn names(vertices: &[Vertex], network: &Network) -> String {
    if vertices.is_empty() { "none".to_owned() } else { printable(&list_text(vertices, network)) }
}

pub fn some_names(vertices: &[Vertex], network: &Network) -> String {
    const MOST: usize = 10;
    let more = vertices.len().checked_sub(MOST).filter(|&more| more > 0).map(|more| format!(" and {more} more"));
    names(&vertices[..vertices.len().min(MOST)], network) + &more.unwrap_or_default()
}

pub fn or_dash(value: Option<impl ToString>) -> String {
    value.map_or("-".to_owned(), |value| value.to_string())
}

/// Columns padded to their widest cell. The last is not, so it may be long.
pub fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let header = header.iter().map(ToString::to_string).collect();
    let rows =
        [header].into_iter().chain(rows).map(|row| row.iter().map(|cell| printable(cell)).collect_vec()).collect_vec();
    let widths = (0..rows[0].len())
        .map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(60))
        .collect_vec();
    rows.iter()
        .map(|row| {
            row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}")).join("  ").trim_end().to_owned()
        })
        .join("\n")
}

pub fn classes(title: &str, classes: &[Vec<Vertex>], network: &Network) -> Option<String> {
    (!classes.is_empty())
        .then(|| format!("{title}:\n{}", classes.iter().map(|class| format!("  {}", names(class, network))).join("\n")))
}

pub fn warn_of_silence(silent: &[Vertex], problem: &Problem) {
    if !silent.is_empty() && !problem.parameter().must_hear_every_target() {
        warn(
            "warning",
            format!(
                "these targets reach no landmark, and would raise no alarm: {}",
                some_names(silent, problem.network())
            ),
        );
    }
}

fn title(problem: &Problem) -> &'static str {
    if problem.has_costs() { "Least cost" } else { problem.parameter().title() }
}

pub fn stopped(reason: StopReason) -> &'static str {
    match reason {
        StopReason::TimeLimit => "the time limit passed",
        StopReason::MemoryLimit => "the model outgrew memory",
        StopReason::Interrupted => "interrupted",
        StopReason::SolutionLimit => "--limit was reached",
        _ => "the solver gave up",
    }
}

fn range(lower: Option<Decimal>, upper: Option<Decimal>) -> String {
    match (lower.unwrap_or_default(), upper) {
        (lower, Some(upper)) if lower == upper => lower.to_string(),
        (lower, Some(upper)) => format!("between {lower} and {upper}"),
        (lower, None) => format!("at least {lower}"),
    }
}

/// One line, for a graph of a stream.
pub fn solution_line(solution: &Solution, problem: &Problem) -> String {
    let value = if solution.status == Status::Optimal {
        or_dash(solution.upper_bound)
    } else {
        format!("{}..{}", or_dash(solution.lower_bound), or_dash(solution.upper_bound))
    };
    let count =
        solution.all.as_ref().map(|all| format!("\t{}{} sets", all.sets.len(), if all.complete { "" } else { "+" }));
    let set = or_dash(solution.landmarks.as_ref().map(|set| names(set, problem.network())));
    format!(
        "{}\t{value}\t{}\t{set}{}",
        printable(problem.network().label()),
        solution.status,
        count.unwrap_or_default()
    )
}

pub fn solution(solution: &Solution, problem: &Problem) -> String {
    let (network, bounds) = (problem.network(), range(solution.lower_bound, solution.upper_bound));
    let proof = match solution.proved_by.as_deref() {
        Some("external") => "on the outside solver's word".to_owned(),
        Some(prover) => format!("proved by {prover}"),
        None => ["not proved"].into_iter().chain(solution.stop_reason.map(stopped)).join(": "),
    };
    let is_hopeless = solution.lower_bound.is_none();
    let headline = match solution.status {
        Status::Infeasible if is_hopeless => format!("Infeasible: no set of allowed sites locates ({proof})"),
        Status::Infeasible => format!("Infeasible: no set within the bound locates ({proof})"),
        Status::Optimal => format!("{}: {bounds} (optimal, {proof})", title(problem)),
        _ => format!("{}: {bounds} ({proof})", title(problem)),
    };
    let set = solution.landmarks.as_ref().map(|set| match solution.status {
        Status::Optimal if !problem.has_costs() => format!("Basis: {}", names(set, network)),
        Status::Unknown => format!("{} landmarks, which do not locate: {}", set.len(), names(set, network)),
        _ => format!("{} landmarks, verified: {}", set.len(), names(set, network)),
    });
    let confused = classes(
        if is_hopeless { "No allowed site tells these apart" } else { "Still confused" },
        &solution.confused,
        network,
    );
    let is_domination = problem.parameter().must_hear_every_target();
    let unheard = (is_domination && !solution.silent.is_empty())
        .then(|| format!("Next to no landmark: {}", names(&solution.silent, network)));
    [Some(headline), set, confused, unheard].into_iter().flatten().join("\n")
}

pub fn warn_about(solution: &Solution, problem: &Problem) {
    warn_of_silence(&solution.silent, problem);
    if solution.lower_bound.is_none() && !(solution.confused.is_empty() && solution.silent.is_empty()) {
        warn("note", "no set of allowed sites locates; --best-effort tells apart all that can be");
    }
    match solution.stop_reason {
        Some(StopReason::MemoryLimit) => warn("warning", "stopped, as the model outgrew memory"),
        Some(reason) if solution.backend == "external" => {
            warn("warning", format!("the outside solver did not finish: {}", stopped(reason)))
        }
        _ => {}
    }
}
