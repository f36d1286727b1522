//! Solving: reduce, take the greedy set and the cheap bounds, let a backend close the gap, and verify.

use std::sync::Arc;

use itertools::Itertools;
use sha2::{Digest, Sha256};

use super::first_bound::starting_bound;
use super::options::SolveOptions;
use super::solution::{AllSets, Part, Solution, Status, Verified};
use super::supervisor::Supervisor;
use crate::backend::external::ExternalBackend;
use crate::backend::heuristic::greedy;
use crate::backend::task::{Goal, TaskSpec};
use crate::backend::{Backend, Builtin, Task, Technique, search};
use crate::base::digest::hex;
use crate::base::error::StopReason;
use crate::base::error::{Error, Result};
use crate::base::limits::Deadline;
use crate::base::shard::Shard;
use crate::encoding::Encoding;
use crate::graph::Vertex;
use crate::instance::{Instance, Reductions};
use crate::problem::theory::ordered_bell;
use crate::problem::{Cost, Parameter, Problem};

/// Finds a minimum locating set and proves it, or does what else the options ask.
///
/// A limit is no error: the solution then has the best verified set and true bounds.
pub fn solve(problem: &Problem, options: &SolveOptions) -> Result<Solution> {
    solve_by(problem, options, None)
}

/// As [`solve`], with a backend of your own. It runs on the calling thread, and only if the start leaves a gap.
pub fn solve_with(problem: &Problem, options: &SolveOptions, backend: &mut dyn Backend) -> Result<Solution> {
    solve_by(problem, options, Some(backend))
}

fn solve_by(problem: &Problem, options: &SolveOptions, own: Option<&mut dyn Backend>) -> Result<Solution> {
    options.check()?;
    if let Some(seed) = options.shuffle {
        return solve_shuffled(problem, options, own, seed);
    }
    let deadline = Arc::new(Deadline::start(&options.limits));
    let (name, encoding) = match (&own, &options.external) {
        (Some(own), _) => (own.name(), None),
        (None, Some(_)) => ("external", options.encoding.or(Some(Encoding::default_for(problem)))),
        (None, None) => (options.backend.name(), options.backend.encoding(problem, options.encoding)),
    };
    let solution = Solution {
        encoding,
        max_size: options.max_size,
        max_cost: options.max_cost,
        ..Solution::unknown(problem, name)
    };
    let mut run = Run { problem, options, deadline, solution };
    match run.solve(own) {
        Err(Error::Stopped(reason)) => run.solution.stop_reason = Some(reason),
        outcome => outcome?,
    }
    Ok(run.finish())
}

fn solve_shuffled(
    problem: &Problem,
    options: &SolveOptions,
    own: Option<&mut dyn Backend>,
    seed: u64,
) -> Result<Solution> {
    let (shuffled, old_number) = problem.shuffled(seed);
    let start = options.start.as_ref().map(|start| old_number.iter().positions(|old| start.contains(old)).collect());
    let mut solution = solve_by(&shuffled, &SolveOptions { shuffle: None, start, ..options.clone() }, own)?;
    let listed = solution.all.iter_mut().flat_map(|all| &mut all.sets);
    for list in solution.landmarks.iter_mut().chain(&mut solution.confused).chain([&mut solution.silent]).chain(listed)
    {
        *list = list.iter().map(|&vertex| old_number[vertex]).sorted_unstable().collect();
    }
    Ok(solution)
}

struct Run<'a> {
    problem: &'a Problem,
    options: &'a SolveOptions,
    deadline: Arc<Deadline>,
    solution: Solution,
}

impl Run<'_> {
    fn solve(&mut self, own: Option<&mut dyn Backend>) -> Result<()> {
        let options = self.options;
        // A bound on the size is a question about sizes, whatever the sites cost.
        let asked = if options.max_size.is_some() { self.problem.without_costs() } else { self.problem.clone() };
        let most = options.max_size.map(|size| size as Cost).or(options.max_cost.map(|cost| asked.units(cost)));
        if self.fails_by_counting_rankings() {
            return Ok(());
        }
        let mut instance = Instance::new(&asked, &self.deadline)?;
        if !instance.is_feasible() {
            self.solution.take_infeasible(&instance);
            return Ok(());
        }
        let reduces = |technique| options.uses(technique) && options.external.is_none();
        let twins = reduces(Technique::Twins) && options.all.is_none();
        instance.reduce(Reductions { forced: reduces(Technique::Forced), twins }, &self.deadline);
        let (instance, deadline) = (Arc::new(instance), Arc::clone(&self.deadline));
        let goal = most.map_or(Goal::Minimum, Goal::AtMost);
        let mut spec =
            TaskSpec { instance, deadline, goal, seed: options.seed, without: options.without.clone(), cubes: None };
        let split = options.shard.map(|shard| deal_cubes(&mut spec, shard)).transpose()?;

        let task = Task::new(spec);
        self.give_first_sets(&task)?;
        let first_bound = starting_bound(task.instance(), |technique| options.uses(technique));
        let mut supervisor = Supervisor::new(&task, options);
        // An outside solver is asked even where our bounds would do: its user wants its answer.
        task.raise_lower_bound(if options.external.is_some() { 0 } else { first_bound });
        match (own, &options.external, self.solution.encoding) {
            (Some(own), ..) => supervisor.run_here(own)?,
            (None, Some(program), Some(encoding)) => {
                supervisor.run_here(&mut ExternalBackend::new(program, encoding))?
            }
            _ => supervisor.run_builtin(options.backend)?,
        }
        let best = supervisor.finish()?;
        self.conclude(&task, best, first_bound, split)?;
        match options.all {
            Some(limit) if self.solution.status == Status::Optimal => self.list_all(&task, limit),
            _ => Ok(()),
        }
    }

    /// The paper's fixed-parameter test. It needs no distances, so it answers at once on a graph of any size.
    fn fails_by_counting_rankings(&mut self) -> bool {
        let applies = self.problem.parameter == Parameter::Centroidal
            && !self.problem.best_effort
            && self.options.uses(Technique::PaperBounds);
        let needed = ordered_bell(self.problem.targets().len());
        let fails = applies && self.options.max_size.is_some_and(|most| most < needed);
        if applies && !self.solution.has_costs {
            self.solution.lower_bound = self.solution.lower_bound.max(Some(needed.into()));
        }
        if fails {
            self.solution.conclude(Status::Infeasible, "bounds");
        }
        fails
    }

    fn give_first_sets(&self, task: &Task) -> Result<()> {
        let (instance, go_on) = (task.instance(), || self.deadline.check_with_grace().is_ok());
        if let Some(start) = &self.options.start {
            let start = Verified::if_locating(self.problem, start)?
                .map_err(|_| Error::usage("the set to start from does not locate"))?;
            // With the sites that reduction has fixed, it may have some to spare.
            let set = instance.with_fixed(&instance.sites_of(start.landmarks()));
            task.keep(&greedy::without_spares(instance, &set, go_on));
            task.keep(&instance.sites_of(start.landmarks()));
        }
        match greedy::complete(instance, &[], greedy::HASTY, go_on) {
            Some(set) => task.keep(&set),
            // All sites together locate, but on a large graph there is no time left to verify that.
            None if instance.site_count() * instance.targets.len() < 4_000_000 => {
                task.keep(&(0..instance.site_count()).collect_vec())
            }
            None => {}
        }
        Ok(())
    }

    fn conclude(
        &mut self,
        task: &Task,
        best: Option<Verified>,
        first_bound: Cost,
        split: Option<String>,
    ) -> Result<()> {
        let (asked, solution, prover) = (&task.instance().problem, &mut self.solution, task.prover());
        let upper = best.as_ref().map(|best| asked.total_in_units(best.landmarks()));
        let own_bound = task.lower_bound().max(first_bound);
        let lower = if split.is_some() { first_bound } else { own_bound };
        if upper.is_some_and(|upper| lower > upper) {
            return Err(Error::Solver(format!(
                "{} claimed a lower bound above the cost of a verified set",
                solution.backend
            )));
        }
        let most = if let Goal::AtMost(most) = task.spec().goal { most } else { Cost::MAX };
        let bounds_are_costs = solution.has_costs == asked.costs.is_some();
        let meets_bound = most < Cost::MAX && upper.is_some_and(|upper| upper <= most);
        let is_settled = meets_bound || task.lower_bound() >= task.cutoff() && upper == task.best_cost();
        solution.stop_reason = self.deadline.reason().filter(|_| !is_settled);
        solution.model_size = task.findings().model_size;
        solution.part = self.options.shard.zip(split).map(|(shard, split)| Part {
            shard,
            split,
            lower_bound: asked.amount(own_bound.min(task.cutoff())),
        });
        if bounds_are_costs {
            solution.lower_bound = solution.lower_bound.max(Some(asked.amount(lower)));
        }
        let prover =
            prover.as_deref().filter(|_| task.lower_bound() >= lower && solution.part.is_none()).unwrap_or("bounds");
        // That an outside solver hung or gave up is worth knowing, even if our own bounds settle the matter.
        let outside_stop = solution.stop_reason.filter(|_| self.options.external.is_some());
        match best {
            _ if lower > most => solution.conclude(Status::Infeasible, prover),
            Some(best) if upper <= Some(most) => {
                solution.take_set(self.problem, best);
                if upper == Some(lower) && bounds_are_costs {
                    solution.conclude(Status::Optimal, prover);
                }
            }
            _ => solution.upper_bound = best.map(|best| self.problem.total_cost(best.landmarks())),
        }
        solution.stop_reason = solution.stop_reason.or(outside_stop);
        Ok(())
    }

    /// The search and CaDiCaL do the listing, whichever backend found the minimum.
    fn list_all(&mut self, solved: &Task, limit: usize) -> Result<()> {
        let goal = Goal::All { cost: solved.cutoff(), limit };
        let task = Task::new(TaskSpec { goal, ..solved.spec().clone() });
        solved.best().inspect(|best| task.keep(best));
        let mut supervisor = Supervisor::new(&task, self.options);
        let lists_alone = matches!(self.options.backend, Builtin::Search | Builtin::Cadical | Builtin::Varisat);
        supervisor.run_builtin(if lists_alone { self.options.backend } else { Builtin::Auto })?;
        supervisor.finish()?;
        let (listed, mut sets) = (std::mem::take(&mut task.findings().listed), Vec::<Vec<Vertex>>::new());
        for set in listed.iter().take(limit).take_while(|_| self.deadline.check_with_grace().is_ok()) {
            sets.push(Verified::new(self.problem, &task.instance().vertices(set), "the listing")?.landmarks().to_vec());
        }
        let complete = task.lower_bound() >= task.cutoff() && sets.len() == listed.len();
        self.solution.stop_reason = (!complete).then(|| self.deadline.reason().unwrap_or(StopReason::SolutionLimit));
        self.solution.all = Some(AllSets { sets, complete });
        Ok(())
    }

    fn finish(self) -> Solution {
        let mut solution = Solution { elapsed: self.deadline.elapsed(), ..self.solution };
        let nothing_listed = AllSets { sets: Vec::new(), complete: solution.status == Status::Infeasible };
        solution.all = solution.all.or(self.options.all.map(|_| nothing_listed));
        // A shard that ended before the work was split has shown what any other would.
        let unsplit =
            |shard: Shard| Part { shard, split: String::new(), lower_bound: solution.lower_bound.unwrap_or_default() };
        solution.part = solution.part.take().or(self.options.shard.map(unsplit));
        solution
    }
}

/// Gives the spec its shard's cubes, and returns a hash of everyone's.
fn deal_cubes(spec: &mut TaskSpec, shard: Shard) -> Result<String> {
    // Cubes differ vastly in their work, so each shard takes many, to even that out.
    const CUBES_EACH: usize = 128;
    const MOST_SITES_IN_ALL: usize = 32 << 20;
    let count = (CUBES_EACH * shard.count()).min(MOST_SITES_IN_ALL / spec.instance.site_count());
    let cubes = search::cubes(&Task::new(spec.clone()), count)?;
    let mut hash = Sha256::new();
    for list in cubes.iter().flat_map(|cube| [&cube.chosen, &cube.allowed]) {
        hash.update(
            list.iter().chain([&usize::from(u16::MAX)]).flat_map(|&site| (site as u16).to_le_bytes()).collect_vec(),
        );
    }
    spec.cubes =
        Some(cubes.into_iter().enumerate().filter(|&(number, _)| shard.holds(number)).map(|(_, cube)| cube).collect());
    Ok(hex(&hash.finalize()[..8]))
}
