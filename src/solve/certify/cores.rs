//! Finding cores that add up to the optimum, by either way. Twins and symmetry are not used.

use std::sync::Arc;
use std::time::Duration;

use itertools::Itertools;

use super::recorder::{Formula, Recorder};
use crate::backend::claim::Prover;
use crate::backend::hitting::{Hitting, cores};
use crate::backend::local::Proof;
use crate::backend::proof::found_a_set;
use crate::backend::sat::CoreGuided;
use crate::backend::sat::cadical::Cadical;
use crate::backend::spec::TaskSpec;
use crate::backend::{Backend, Task, Technique};
use crate::base::error::Result;
use crate::base::limits::Deadline;
use crate::encoding::Encoding;
use crate::encoding::sink::{Literal, landmark};
use crate::graph::Vertex;
use crate::instance::local::SILENT;
use crate::instance::{Instance, Reductions};
use crate::problem::{Cost, Problem};
use crate::solve::local::{Aim, LocalRun, settings};
use crate::solve::options::thread_count;
use crate::solve::verified::Verified;
use crate::solve::way::Way;

const TURN: Duration = Duration::from_millis(5);

/// Cores that add up to `least`. Fails if some set is cheaper.
///
/// `None` if that takes a table and more than `most_work` nanoseconds, as they are counted.
pub(super) fn find(
    problem: &Problem,
    set: &Verified,
    least: Cost,
    most_work: u64,
    deadline: &Arc<Deadline>,
) -> Result<Option<Formula>> {
    let way = Way::choose(problem, &[], deadline);
    if way.starts_locally {
        let settings = settings(thread_count(None), 0, &[Technique::Twins]);
        let aim = if problem.total_in_units(set.landmarks()) > least {
            Aim::AtMost(least.saturating_sub(1))
        } else {
            Aim::Minimum
        };
        let run = LocalRun { problem, aim, way, settings, known: 0, wants_proof: true, deadline };
        let result = run.run(set.clone(), |_, _| Ok(()))?;
        if problem.total_in_units(result.best.landmarks()) < least {
            return Err(found_a_set());
        }
        deadline.check()?;
        if !result.wants_table {
            return by_components(problem, result.proof, deadline).map(Some);
        }
    }
    by_table(problem, set.landmarks(), least, most_work, deadline)
}

fn by_table(
    problem: &Problem,
    landmarks: &[Vertex],
    least: Cost,
    most_work: u64,
    deadline: &Arc<Deadline>,
) -> Result<Option<Formula>> {
    let mut instance = Instance::new(problem, deadline)?;
    instance.reduce(Reductions { forced: true, twins: false, free: false }, deadline);
    let mut spec = TaskSpec::new(instance, Arc::clone(deadline));
    spec.without.push(Technique::Symmetry);
    let task = &Task::new(spec);
    let set = task.instance().sites_of(landmarks);
    task.keep(&set);

    let mut formula = Formula::new(task.site_count());
    // Each fixed site has a clause of its own.
    formula.cores.extend(task.fixed().iter().map(|&site| (task.cost(site), vec![landmark(site)])));
    let sites = (0..task.site_count()).map(landmark).collect();
    let recorder = Recorder::new(Cadical::new(task), formula, sites, task.targets().to_vec());
    let mut search = CoreGuided::new(task, recorder, Encoding::Pairs);
    let handle = task.held_by(Prover::Cadical);
    let mut work = 0;
    while task.lower_bound() < least && !task.bounds().is_done() {
        deadline.check()?;
        if work > most_work {
            return Ok(None);
        }
        search.advance(&handle, TURN)?;
        work += TURN.as_nanos() as u64;
    }
    if task.cutoff() < least {
        return Err(found_a_set());
    }
    Ok(Some(search.oll.oracle.formula))
}

/// The clauses are solved anew, as a certificate has no rule for dropping a site that another can stand for.
fn by_components(problem: &Problem, proof: Proof, deadline: &Arc<Deadline>) -> Result<Formula> {
    let sites = problem.sites();
    let variable = |vertex: u32| landmark(sites.partition_point(|&site| site < vertex as Vertex));
    let mut formula = Formula::new(sites.len());
    formula.clause(&(0..sites.len()).map(landmark).collect_vec());
    let required = problem.required().iter().map(|&site| [site as u32]).collect_vec();
    for &[site] in &required {
        formula.clause(&[variable(site)]);
    }
    for clause in proof.forced.iter().chain(&proof.clauses) {
        if let Some(pair) = clause.pair {
            formula.apart(pair.map(|target| (target != SILENT).then_some(target as Vertex)));
            formula.clause(&clause.sites.iter().map(|&site| variable(site)).collect_vec());
        }
    }
    let found = proof.forced.iter().chain(&proof.clauses).map(|clause| &clause.sites[..]);
    let clauses = found.chain(required.iter().map(|site| &site[..]));
    let mut places = vec![0; problem.network().vertex_count()];
    for part in Hitting::new(clauses, |site| problem.cost_in_units(site as Vertex), &mut places).components() {
        let variables: Vec<Literal> = part.names.iter().map(|&site| variable(site)).collect();
        if part.clauses.len() == 1 {
            formula.cores.push((part.costs.iter().copied().min().unwrap_or(0), variables));
            continue;
        }
        let own = Arc::clone(deadline);
        let solver = Cadical::with_sites(part.site_count(), 0, move || own.check().is_err());
        let mut oll = cores::start(&part, Recorder::new(solver, formula, variables, Vec::new()));
        cores::solve(&part, &mut oll, u64::MAX, || deadline.check().is_err())?;
        deadline.check()?;
        formula = oll.oracle.formula;
    }
    Ok(formula)
}
