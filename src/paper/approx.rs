//! Locating sets in polynomial time.

use std::collections::BinaryHeap;

use super::lemmas::with_lone_neighbours;
use crate::backend::hitting::scores::gain_per_cost;
use crate::base::error::{Error, Result, StopReason};
use crate::base::interface::option;
use crate::base::limits::Limits;
use crate::base::names::named_enum;
use crate::graph::Vertex;
use crate::instance::{ConfusedClasses, Instance, Site};
use crate::problem::{Parameter, Problem};
use crate::solve::conclusion::Status;
use crate::solve::heuristic::Heuristic;
use crate::solve::run::good_set;
use crate::solve::solution::Solution;

named_enum! {
    /// A way to find a locating set in polynomial time.
    pub enum Method {
        /// Ours: the best in practice, without a proved ratio.
        Greedy = "greedy",
        /// The paper's greedy set cover over pairs of landmarks, within O(√(n ln n)).
        SetCover = "set-cover",
        /// The paper's route through a greedy locating-dominating set, within O(ln n) at diameter 2.
        LocatingDominating = "locating-dominating",
    }
}

/// A verified set and a true lower bound.
pub fn approximate(problem: &Problem, method: Method, limits: &Limits) -> Result<Solution> {
    let suits_domination = matches!(problem.parameter(), Parameter::Centroidal | Parameter::LocationDomination);
    if method == Method::LocatingDominating && !(problem.assumptions().is_plain && suits_domination) {
        return Err(Error::usage("the method locating-dominating is for cd and ld on a plain graph without options"));
    }
    if method == Method::SetCover && problem.failures() > 0 {
        return Err(Error::usage(format!(
            "the method set-cover counts on any two landmarks, so it cannot take {}",
            option("survive")
        )));
    }
    let mut heuristic = Heuristic::start(problem, limits);
    match method {
        Method::Greedy => return good_set(problem, limits, &mut |_| {}),
        Method::SetCover => heuristic.on_table(problem, |instance| Ok(set_cover(instance)?)),
        Method::LocatingDominating => heuristic.on_table(problem, |instance| through_domination(instance)),
    }?;
    if heuristic.was_stopped() {
        heuristic.fall_back_on_all_sites()?;
    }
    let solution = heuristic.into_solution(method.name())?;
    if solution.status == Status::Unknown && solution.landmarks.is_some() {
        return Err(Error::Solver(format!("{method} returned a set that does not locate; please report this")));
    }
    Ok(solution)
}

/// Each two sites cover the pairs of targets that they tell apart; for `md` and `ld`, each one site does.
fn set_cover(instance: &Instance) -> Result<Vec<Vertex>, StopReason> {
    let (table, deadline) = (instance.table(), &instance.deadline);
    let count = instance.site_count();
    let mut open = instance.open().clone();
    let mut set = instance.fixed.clone();
    let partners = |a: Site| if table.traits().one_site_decides { a..a + 1 } else { a + 1..count };
    deadline.reserve((0..count).map(|a| (size_of::<(u64, u32, u32)>() * partners(a).len()) as u64).sum())?;
    // Gains only fall, so an old one is an upper bound, and only the top needs a fresh look.
    let mut queue: BinaryHeap<(u64, u32, u32)> =
        (0..count).flat_map(|a| partners(a).map(move |b| (u64::MAX, a as u32, b as u32))).collect();
    while !open.is_empty()
        && let Some((known, a, b)) = queue.pop()
    {
        deadline.check()?;
        let sites = [a as Site, b as Site];
        let gain = pairs_told_apart(instance, &open, sites)?;
        let worth = gain_per_cost(gain as u64, instance.cost(&sites));
        if gain > 0 && worth < known {
            queue.push((worth, a, b));
        } else if gain > 0 {
            open = open.confused_by(table, &sites)?;
            set.extend(sites);
        }
    }
    if set.is_empty() {
        set.push(0);
    }
    Ok(instance.vertices(&instance.with_fixed(&set)))
}

fn pairs_told_apart(instance: &Instance, open: &ConfusedClasses, [a, b]: [Site; 2]) -> Result<usize, StopReason> {
    let table = instance.table();
    if !table.traits().confuses_chains || !instance.assumptions.needs_distinct_signatures {
        return Ok(open.pair_count() - open.confused_by(table, &[a, b])?.pair_count());
    }
    let in_group = |group: &[usize]| {
        let count = |wanted: std::cmp::Ordering| {
            group.iter().filter(|&&target| table.row(target)[a].cmp(&table.row(target)[b]) == wanted).count()
        };
        let nearer = count(std::cmp::Ordering::Less);
        let farther = count(std::cmp::Ordering::Greater);
        nearer * farther + (nearer + farther) * (group.len() - nearer - farther)
    };
    Ok(open.iter().map(in_group).sum())
}

fn through_domination(instance: &Instance) -> Result<Vec<Vertex>> {
    let Instance { problem, deadline, .. } = instance;
    let as_domination = problem.clone().with_parameter(Parameter::LocationDomination)?;
    let dominating = set_cover(&Instance::with_table(&as_domination, deadline)?)?;
    Ok(if problem.parameter() == Parameter::Centroidal {
        with_lone_neighbours(&instance.adjacency, &dominating)
    } else {
        dominating
    })
}
