//! Solving: reduce, take the greedy set and the cheap bounds, let a backend close the gap, and verify.

use std::sync::Arc;

use itertools::Itertools;

use super::conclusion::{LowerBound, Question, Status, conclude};
use super::counting::by_rankings;
use super::first_bound::first_bound;
use super::listing::list_all;
use super::options::{SolveOptions, thread_count};
use super::shard::{Part, deal_cubes};
use super::solution::{AllSets, Evidence, Solution};
use super::supervisor::Supervisor;
use super::verified::Verified;

use super::checkpoint::{Listing, Saver};
use super::local::{Aim, LocalRun, counted_costs, find_first_set, settings};
use super::way::Way;
use crate::backend::claim::Arithmetic;
use crate::backend::heuristic::greedy;
use crate::backend::spec::{Goal, TaskSpec};
use crate::backend::{Backend, Builtin, Task, Technique};
use crate::base::error::{Error, Result, StopReason};
use crate::base::json::Exact;
use crate::base::limits::{Deadline, unless_stopped};
use crate::encoding::Encoding;
use crate::encoding::export::ModelSize;
use crate::instance::{Instance, Reductions};
use crate::problem::verify::verify_in_time;
use crate::problem::{Cost, Problem};

/// Finds a minimum locating set and proves it, or does what else the options ask.
///
/// A limit is no error: the solution then has the best verified set and true bounds. Every thread that the call starts
/// has ended when it returns, or [`Solution::still_running`] names its backend.
pub fn solve(problem: &Problem, options: &SolveOptions) -> Result<Solution> {
    solve_by(problem, options, None)
}

/// As [`solve`], with a backend of your own. It runs on the calling thread, and only if the start leaves a gap.
pub fn solve_with(problem: &Problem, options: &SolveOptions, backend: &mut dyn Backend) -> Result<Solution> {
    solve_by(problem, options, Some(backend))
}

fn solve_by(problem: &Problem, options: &SolveOptions, own: Option<&mut dyn Backend>) -> Result<Solution> {
    options.check()?;
    let Some(seed) = options.shuffle else { return Run::new(problem, options).solve(own) };
    let (shuffled, old_number) = problem.shuffled(seed);
    let mut options = options.clone();
    if let Some(start) = options.start {
        let start = problem.vertex_set(start)?;
        options.start = Some(old_number.iter().positions(|old| start.binary_search(old).is_ok()).collect());
    }
    let mut solution = Run::new(&shuffled, &options).solve(own)?;
    let listed = solution.all.iter_mut().flat_map(|all| &mut all.sets);
    let lists = solution.landmarks.iter_mut().chain(&mut solution.confused).chain([&mut solution.silent]).chain(listed);
    for list in lists {
        *list = list.iter().map(|&vertex| old_number[vertex]).sorted_unstable().collect();
    }
    Ok(solution)
}

struct Run<'a> {
    problem: &'a Problem,
    /// The problem as the backends get it: without its costs, if the question is about sizes.
    asked: Problem,
    options: &'a SolveOptions,
    deadline: Arc<Deadline>,
    evidence: Evidence<'a>,
    /// What the backends claim. In a shard it holds only for the shard's cubes.
    claims: Vec<LowerBound>,
    split: String,
    saver: Option<Saver>,
    model_size: Option<ModelSize>,
    all: Option<AllSets>,
    stop_reason: Option<StopReason>,
    still_running: Option<Builtin>,
}

impl<'a> Run<'a> {
    fn new(problem: &'a Problem, options: &'a SolveOptions) -> Self {
        let question =
            Question { max_size: options.max_size, max_cost: options.max_cost, ..Question::minimum(problem) };
        Self {
            problem,
            asked: if question.bounds_the_objective() { problem.clone() } else { problem.without_costs() },
            options,
            deadline: Arc::new(Deadline::start(&options.limits)),
            evidence: Evidence::new(problem, question),
            claims: Vec::new(),
            split: String::new(),
            saver: None,
            model_size: None,
            all: None,
            stop_reason: None,
            still_running: None,
        }
    }

    fn solve(mut self, own: Option<&mut dyn Backend>) -> Result<Solution> {
        let Self { problem, options, .. } = self;
        let (name, encoding) = match &own {
            Some(own) => (own.name(), None),
            None if options.has_external() => ("external", options.encoding.or(Some(Encoding::default_for(problem)))),
            None => (options.backend.name(), options.backend.encoding(problem, options.encoding)),
        };
        let name = name.to_owned();
        match self.gather_evidence(own) {
            Err(Error::Stopped(reason)) => self.stop_reason = Some(reason),
            outcome => outcome?,
        }
        if self.stop_reason.is_some() && self.evidence.best.is_none() {
            unless_stopped(find_first_set(&mut self.evidence, &self.deadline), &self.deadline)?;
        }
        self.save_last()?;
        let part = self.part()?;
        let solution = self.evidence.into_solution(&name, self.deadline.elapsed())?;
        let nothing_listed = |_| AllSets { sets: Vec::new(), complete: solution.status == Status::Infeasible };
        let all = self.all.or(options.all.map(nothing_listed));
        let Self { model_size, stop_reason, still_running, .. } = self;
        Ok(Solution { encoding, part, all, model_size, stop_reason, still_running, ..solution })
    }

    fn gather_evidence(&mut self, own: Option<&mut dyn Backend>) -> Result<()> {
        if self.has_too_few_rankings() {
            return Ok(());
        }
        self.take_start()?;
        if self.resume()? {
            return Ok(());
        }
        let is_auto = own.is_none() && self.options.is_auto();
        let way = Way::choose(&self.asked, if is_auto { &self.options.without } else { &[] }, &self.deadline);
        if way.starts_locally && (is_auto || self.uses(Technique::Greedy)) && !self.work_locally(way, is_auto)? {
            return Ok(());
        }
        let Some(spec) = self.prepare()? else { return Ok(()) };
        let own_bound = first_bound(&self.asked, &spec.instance, &spec.without);
        self.evidence.add_own_bound(self.asked.amount(own_bound));

        let task = Task::new(spec.clone());
        self.give_first_sets(&task);
        // An outside solver is asked even where our bounds would do: its user wants its answer.
        if own.is_some() || !self.options.has_external() {
            task.raise_lower_bound(own_bound);
            let claim = self.evidence.claim(&self.asked);
            task.held_by(claim.prover).raise_lower_bound(claim.bound);
        }
        if let Some(saver) = &mut self.saver {
            saver.resume(&task, &self.split);
        }
        let may_break_down = own.is_none() && self.strains_floating_point(&task);
        let broke_down = match self.work_on(&task, |supervisor| supervisor.run_chosen(own)) {
            Err(Error::Solver(_)) if may_break_down => true,
            outcome => outcome.map(|()| false)?,
        };
        if broke_down || self.needs_confirming()? {
            let exact = Task::new(spec.clone());
            if let Some(best) = task.best() {
                exact.keep(&best);
            }
            exact.raise_lower_bound(own_bound);
            self.work_on(&exact, |supervisor| supervisor.run_builtin(Builtin::Auto))?;
        }
        self.list_if_asked(spec)
    }

    fn uses(&self, technique: Technique) -> bool {
        !self.options.without.contains(&technique)
    }

    /// The paper's fixed-parameter test needs no distances, so it answers at once on a graph of any size.
    fn has_too_few_rankings(&mut self) -> bool {
        let applies = self.uses(Technique::PaperBounds) && !self.asked.has_costs() && !self.asked.is_best_effort();
        let Some(needed) = by_rankings(&self.asked).filter(|_| applies) else { return false };
        self.evidence.add_own_bound(needed.into());
        self.options.max_size.is_some_and(|most| most < needed)
    }

    fn take_start(&mut self) -> Result<()> {
        if let Some(start) = &self.options.start {
            let start = Verified::if_locating(verify_in_time(self.problem, start, &self.deadline)?);
            self.evidence.best = Some(start.map_err(|_| Error::usage("the set to start from does not locate"))?);
        }
        Ok(())
    }

    /// Takes what the checkpoint has. Says whether that is all that is asked.
    fn resume(&mut self) -> Result<bool> {
        let Some(checkpoint) = &self.options.checkpoint else { return Ok(false) };
        let saver = self.saver.insert(Saver::new(checkpoint, self.problem, self.options)?);
        if self.options.shard.is_none() && saver.claim().bound > 0 {
            self.evidence.bounds.push(LowerBound::claimed(saver.claim(), &self.asked));
        }
        let Some(set) = &saver.state.landmarks else { return Ok(false) };
        self.evidence.offer(saver.verified(self.problem, set, &self.deadline)?);
        if self.options.shard.is_some() || !self.evidence.is_settled()? {
            return Ok(false);
        }
        if let Some(listing) = saver.state.listing.as_ref().filter(|listing| Some(listing.limit) == self.options.all) {
            for set in &listing.sets {
                saver.verified(self.problem, set, &self.deadline)?;
            }
            self.all = Some(AllSets { sets: listing.sets.clone(), complete: listing.complete });
            self.stop_reason = (!listing.complete).then_some(StopReason::SolutionLimit);
        }
        Ok(self.options.all.is_none() || self.all.is_some())
    }

    fn save_last(&mut self) -> Result<()> {
        let Some(saver) = &mut self.saver else { return Ok(()) };
        if let Some(best) = &self.evidence.best {
            saver.note_set(&self.asked, best);
        }
        if self.options.shard.is_none() {
            saver.note_claim(&self.evidence.claim(&self.asked));
        }
        if let (Some(all), Some(limit), None | Some(StopReason::SolutionLimit)) =
            (&self.all, self.options.all, self.stop_reason)
        {
            saver.state.listing = Some(Listing { limit, complete: all.complete, sets: all.sets.clone() });
        }
        saver.save()
    }

    /// For another backend than `auto`, it only finds a good set. Says whether there is work left for a table.
    fn work_locally(&mut self, way: Way, is_auto: bool) -> Result<bool> {
        find_first_set(&mut self.evidence, &self.deadline)?;
        let Some(first) = self.evidence.best.clone() else { return Ok(false) };
        self.deadline.check()?;
        if self.uses(Technique::PaperBounds) {
            for (_, cost) in counted_costs(&self.asked, &first) {
                self.evidence.add_own_bound(self.asked.amount(cost));
            }
        }
        let known = self.evidence.claim(&self.asked).bound;
        let Self { options, asked, deadline, saver, .. } = self;
        let aim = match self.evidence.question.most() {
            _ if !is_auto => Aim::GoodSet,
            Some(most) => Aim::AtMost(asked.units(most)),
            None => Aim::Minimum,
        };
        let settings = settings(thread_count(options.threads), options.seed, &options.without);
        let run = LocalRun { problem: asked, aim, way, settings, known, wants_proof: false, deadline };
        let result = run.run(first, |claim, best| {
            if let Some(progress) = &options.progress {
                progress(
                    asked.amount(claim.bound.max(known)),
                    Some(asked.amount(asked.total_in_units(best.landmarks()))),
                );
            }
            if let Some(saver) = saver.as_mut().filter(|saver| saver.is_due()) {
                saver.note_set(asked, best);
                if is_auto {
                    saver.note_claim(claim);
                }
                saver.save()?;
            }
            Ok(())
        })?;
        self.evidence.best = Some(result.best);
        if is_auto {
            self.evidence.bounds.push(LowerBound::claimed(result.claim, &self.asked));
        }
        if is_auto && self.evidence.is_settled()? && self.options.all.is_none() {
            return Ok(false);
        }
        self.deadline.check()?;
        Ok(true)
    }

    /// `None` if no set locates.
    fn prepare(&mut self) -> Result<Option<TaskSpec>> {
        let options = self.options;
        let uses = |technique: Technique| !options.without.contains(&technique);
        let mut instance = Instance::new(&self.asked, &self.deadline)?;
        if !instance.is_feasible {
            self.evidence.add_infeasible(&instance);
            return Ok(None);
        }
        let reductions = Reductions {
            forced: uses(Technique::Forced) && !options.has_external(),
            twins: uses(Technique::Twins) && !options.has_external() && options.all.is_none(),
        };
        instance.reduce(reductions, &self.deadline);

        let mut spec = TaskSpec::new(instance, Arc::clone(&self.deadline));
        spec.seed = options.seed;
        spec.without.clone_from(&options.without);
        if let Some(most) = self.evidence.question.most() {
            spec.goal = Goal::AtMost(self.asked.units(most));
        }
        if let Some(shard) = options.shard {
            self.split = deal_cubes(&mut spec, shard, options.shuffle)?;
        }
        Ok(Some(spec))
    }

    fn give_first_sets(&self, task: &Task) {
        let instance = task.instance();
        let go_on = || self.deadline.check_with_grace().is_ok();
        if let Some(start) = &self.evidence.best {
            let start = instance.sites_of(start.landmarks());
            if self.deadline.check().is_err() {
                return task.keep(&start);
            }
            // With the sites that reduction has fixed, it may have some to spare.
            task.keep(&greedy::without_spares(instance, &instance.with_fixed(&start), go_on));
            task.keep(&start);
        }
        let is_greedy = task.spec().uses(Technique::Greedy);
        if is_greedy && let Some(set) = greedy::complete(instance, &[], greedy::HASTY, go_on) {
            task.keep(&set);
        } else {
            task.keep(&(0..instance.site_count()).collect_vec());
        }
    }

    /// Lets a backend work until the task stops, and takes what it has found.
    fn work_on(&mut self, task: &Task, run: impl FnOnce(&mut Supervisor) -> Result<()>) -> Result<()> {
        let mut supervisor = Supervisor::new(task, &self.asked, self.options, self.evidence.best.take());
        supervisor.saver = self.saver.as_mut();
        run(&mut supervisor)?;
        self.still_running = self.still_running.or(supervisor.still_running);
        self.evidence.best = supervisor.finish()?;

        if let Some(saver) = &mut self.saver {
            saver.note_task(&self.asked, task);
        }
        let findings = task.bounds().findings();
        self.model_size = self.model_size.or(findings.model_size);
        self.claims.extend(findings.claims.iter().map(|claim| LowerBound::claimed(claim.clone(), &self.asked)));
        if task.spec().cubes.is_none() {
            self.evidence.bounds.append(&mut self.claims);
        }
        let useful_cost = findings.best.as_ref().map(|&(_, cost)| cost).filter(|&cost| cost <= task.cutoff());
        let verified_cost = self.evidence.best.as_ref().map(|best| self.asked.total_in_units(best.landmarks()));
        let is_settled = findings.is_settled && useful_cost.is_none_or(|cost| Some(cost) == verified_cost);
        self.stop_reason = if is_settled { None } else { self.deadline.reason() };
        Ok(())
    }

    /// Whether a built-in MILP solver gets costs at which its word would not count, and its pivots may fail.
    fn strains_floating_point(&self, task: &Task) -> bool {
        let total = || self.asked.total_in_units(&self.asked.sites());
        let is_milp = self.options.backend.is_milp() && !self.options.has_external();
        is_milp && !Arithmetic::FloatingPoint.is_sure_of(task.cutoff(), total)
    }

    /// Whether a bound would settle the matter, but does not count.
    fn needs_confirming(&self) -> Result<bool> {
        if self.options.shard.is_some() {
            return Ok(self.claims.iter().any(|claim| claim.doubt.is_some()));
        }
        Ok(self.evidence.conclusion()?.outcome.doubt().is_some())
    }

    fn list_if_asked(&mut self, spec: TaskSpec) -> Result<()> {
        if let Some(limit) = self.options.all
            && self.evidence.conclusion()?.outcome.status() == Status::Optimal
            && let Some(best) = &self.evidence.best
        {
            let least: Cost = self.asked.total_in_units(best.landmarks());
            let all = list_all(&self.asked, self.options, spec, least, limit)?;
            self.stop_reason = (!all.complete).then(|| self.deadline.reason().unwrap_or(StopReason::SolutionLimit));
            self.all = Some(all);
        }
        Ok(())
    }

    fn part(&self) -> Result<Option<Part>> {
        let Some(shard) = self.options.shard else { return Ok(None) };
        let question = self.evidence.question;
        // The best set may lie outside the cubes, so it refutes no bound on them. It only caps what is of use.
        let in_cubes = conclude(question, None, &[&self.evidence.bounds[..], &self.claims].concat())?.lower_bound;
        let cap = self.evidence.best_measures().map(|best| question.measure(best));
        let lower_bound = Exact(in_cubes.into_iter().chain(cap).min().unwrap_or_default());
        Ok(Some(Part { index: shard.index(), count: shard.count(), split: self.split.clone(), lower_bound }))
    }
}
