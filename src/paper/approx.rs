//! Locating sets in polynomial time.

use std::collections::BinaryHeap;

use itertools::Itertools;

use crate::backend::heuristic::greedy;
use crate::base::error::StopReason;
use crate::base::error::{Error, Result};
use crate::base::limits::{Deadline, Limits};
use crate::base::names::named_enum;
use crate::graph::Vertex;
use crate::instance::{ConfusedClasses, Instance, Reductions, Site};
use crate::problem::theory::with_lone_neighbours;
use crate::problem::verify::verify;
use crate::problem::{Parameter, Problem};
use crate::solve::first_bound::starting_bound;
use crate::solve::solution::{Solution, Status, Verified};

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
    if method == Method::LocatingDominating && !(problem.is_plain() && problem.parameter != Parameter::Metric) {
        return Err(Error::usage("the method locating-dominating is for cd and ld on a plain graph without options"));
    }
    with_instance(problem, method.name(), limits, |instance, deadline, solution| {
        let set = match method {
            Method::Greedy => best_greedy(instance, deadline)?,
            Method::SetCover => set_cover(instance, deadline)?,
            Method::LocatingDominating => through_domination(instance, deadline)?,
        };
        solution.take_set(problem, Verified::new(problem, &set, method.name())?);
        Ok(())
    })
}

/// At most `budget` landmarks, the required ones included, for as many distinct rankings as our greedy can get.
///
/// If they do not locate, the status is `Unknown`, and `confused` says what is left. Costs play no part in the choice.
pub fn within_budget(problem: &Problem, budget: usize, limits: &Limits) -> Result<Solution> {
    if budget < problem.required.len().max(1) {
        return Err(Error::usage(format!(
            "a budget of {budget} is too small: a set needs a landmark, and the required ones count"
        )));
    }
    with_instance(
        &problem.clone().with_best_effort(true),
        Method::Greedy.name(),
        limits,
        |instance, deadline, solution| {
            let mut set = most_rankings(instance, budget, deadline)?;
            if !instance.confused_by(&set).is_empty() {
                let whole = best_greedy(instance, deadline)?;
                set = if whole.len() <= budget { instance.sites_of(&whole) } else { set };
            }
            let set = instance.vertices(&set);
            match Verified::if_locating(problem, &set)? {
                Ok(verified) => solution.take_set(problem, verified),
                Err(_) => {
                    let verdict = verify(problem, &set)?;
                    (solution.landmarks, solution.confused, solution.silent) =
                        (Some(set), verdict.confused, verdict.silent);
                }
            }
            Ok(())
        },
    )
}

fn with_instance(
    problem: &Problem,
    name: &str,
    limits: &Limits,
    find: impl FnOnce(&mut Instance, &Deadline, &mut Solution) -> Result<()>,
) -> Result<Solution> {
    let (deadline, mut solution) = (Deadline::start(limits), Solution::unknown(problem, name));
    let outcome = Instance::new(problem, &deadline).map_err(Error::from).and_then(|mut instance| {
        if !instance.is_feasible() {
            solution.take_infeasible(&instance);
            return Ok(());
        }
        let found = find(&mut instance, &deadline, &mut solution);
        reduce(&mut instance, &deadline);
        solution.lower_bound = Some(problem.amount(starting_bound(&instance, |_| true)));
        found
    });
    match outcome {
        Err(Error::Stopped(reason)) => solution.stop_reason = Some(reason),
        outcome => outcome?,
    }
    if solution.status == Status::Feasible && solution.lower_bound == solution.upper_bound {
        solution.conclude(Status::Optimal, "bounds");
    }
    Ok(Solution { elapsed: deadline.elapsed(), ..solution })
}

fn reduce(instance: &mut Instance, deadline: &Deadline) {
    if instance.clauses.is_empty() {
        instance.reduce(Reductions { forced: true, twins: true }, deadline);
    }
}

/// The best of a few runs from different first sites: as many as a small graph can afford.
fn best_greedy(instance: &mut Instance, deadline: &Deadline) -> Result<Vec<Vertex>, StopReason> {
    reduce(instance, deadline);
    let (count, go_on) = (instance.site_count(), || deadline.check_with_grace().is_ok());
    let firsts =
        (0..count).step_by(count.div_ceil(12)).take((500_000 / (count * instance.targets.len()).max(1)).min(12));
    let sets = [None]
        .into_iter()
        .chain(firsts.map(Some))
        .map_while(|first| greedy::complete(instance, first.as_slice(), greedy::THOROUGH, go_on));
    let best = sets.min_by_key(|set| instance.cost(set)).ok_or_else(|| deadline.stop(StopReason::TimeLimit))?;
    Ok(instance.vertices(&best))
}

/// Each two sites cover the pairs of targets that they tell apart; for `md` and `ld`, each one site does.
fn set_cover(instance: &Instance, deadline: &Deadline) -> Result<Vec<Vertex>, StopReason> {
    let (table, count) = (&instance.table, instance.site_count());
    let (mut open, mut set) = (instance.open.clone(), instance.fixed.clone());
    let partners = |a: Site| if table.traits().one_site_decides { a..a + 1 } else { a + 1..count };
    deadline.reserve((0..count).map(|a| 16 * partners(a).len() as u64).sum())?;
    // Gains only fall, so an old one is an upper bound, and only the top needs a fresh look.
    let mut queue: BinaryHeap<(u64, u32, u32)> =
        (0..count).flat_map(|a| partners(a).map(move |b| (u64::MAX, a as u32, b as u32))).collect();
    while let Some((known, a, b)) = queue.pop().filter(|_| !open.is_empty()) {
        deadline.check()?;
        let sites = [a as Site, b as Site];
        let gain = pairs_told_apart(instance, &open, sites);
        let worth = (gain as f64 / (instance.cost(&sites) as f64 + 1e-9)).to_bits();
        if gain > 0 && worth < known {
            queue.push((worth, a, b));
        } else if gain > 0 {
            open = open.confused_by(table, &sites);
            set.extend(sites);
        }
    }
    set.extend(set.is_empty().then_some(0));
    Ok(instance.vertices(&instance.with_fixed(&set)))
}

fn pairs_told_apart(instance: &Instance, open: &ConfusedClasses, [a, b]: [Site; 2]) -> usize {
    let table = &instance.table;
    if !table.traits().confuses_chains {
        return open.pair_count() - open.confused_by(table, &[a, b]).pair_count();
    }
    let in_group = |group: &[usize]| {
        let count = |wanted: std::cmp::Ordering| {
            group.iter().filter(|&&target| table.row(target)[a].cmp(&table.row(target)[b]) == wanted).count()
        };
        let (nearer, farther) = (count(std::cmp::Ordering::Less), count(std::cmp::Ordering::Greater));
        nearer * farther + (nearer + farther) * (group.len() - nearer - farther)
    };
    open.iter().map(in_group).sum()
}

fn through_domination(instance: &Instance, deadline: &Deadline) -> Result<Vec<Vertex>> {
    let problem = instance.problem.clone().with_parameter(Parameter::LocationDomination)?;
    let dominating = set_cover(&Instance::new(&problem, deadline)?, deadline)?;
    Ok(if instance.problem.parameter == Parameter::Centroidal {
        with_lone_neighbours(&instance.adjacency, &dominating)
    } else {
        dominating
    })
}

/// Adds the site that gives the most distinct rankings, and of those the fewest confused pairs, until `budget`.
fn most_rankings(instance: &Instance, budget: usize, deadline: &Deadline) -> Result<Vec<Site>, StopReason> {
    let (mut set, mut open) = (instance.fixed.clone(), instance.open.clone());
    while set.is_empty() || set.len() < budget && !open.is_empty() {
        let mut merits = vec![(0, 0); instance.site_count()];
        for group in open.iter() {
            deadline.check()?;
            add_splits(instance, group, &set, &mut merits);
        }
        let Some(site) = (0..merits.len()).rev().filter(|site| !set.contains(site)).max_by_key(|&site| merits[site])
        else {
            break;
        };
        set.push(site);
        open = open.confused_by(&instance.table, &set);
    }
    Ok(set)
}

/// For each site, adds the parts that it would cut the group into, and the pairs that it would tell apart.
fn add_splits(instance: &Instance, group: &[usize], set: &[Site], merits: &mut [(usize, usize)]) {
    let table = &instance.table;
    let positions = |&target: &usize| {
        let mut positions = Vec::new();
        table.level_row(target).positions(set, &mut positions);
        positions
    };
    let (positions, mut looks) = (group.iter().map(positions).collect_vec(), Vec::new());
    for (site, merit) in merits.iter_mut().enumerate() {
        let look = |(member, &target): (usize, &usize)| {
            if table.traits().confuses_chains {
                positions[member][usize::from(table.row(target)[site])]
            } else if table.traits().one_site_decides {
                table.row(target)[site].into()
            } else {
                u32::from(member > 0 && set.iter().any(|&other| table.separates((group[0], target), site, other)))
            }
        };
        looks.clear();
        looks.extend(group.iter().enumerate().map(look));
        looks.sort_unstable();
        looks
            .chunk_by(u32::eq)
            .for_each(|part| *merit = (merit.0 + 1, merit.1 + part.len() * (group.len() - part.len())));
    }
}
