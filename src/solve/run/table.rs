//! A run on the table: reduce, take the greedy set and the cheap bounds, and let a backend close the gap.

use std::sync::Arc;

use itertools::Itertools;

use super::Run;
use crate::backend::claim::Arithmetic;
use crate::backend::heuristic::{crowded, greedy};
use crate::backend::spec::{Goal, TaskSpec};
use crate::backend::{Backend, Builtin, Task, Technique};
use crate::base::error::{Error, Result, StopReason};
use crate::base::json::Exact;
use crate::instance::{Instance, Reductions};
use crate::problem::Cost;
use crate::solve::conclusion::{LowerBound, Status, conclude};
use crate::solve::first::first_bound;
use crate::solve::listing::list_all;
use crate::solve::shard::{Part, deal_cubes};
use crate::solve::supervisor::Supervisor;

impl Run<'_> {
    pub(super) fn work_on_table(&mut self, own: Option<&mut dyn Backend>) -> Result<()> {
        let Some(spec) = self.prepare()? else { return Ok(()) };
        let own_bound = first_bound(&self.asked, &spec.instance, &spec.without);
        self.evidence.add_own_bound(self.asked.amount(own_bound));

        let task = Task::new(spec.clone());
        self.give_first_sets(&task, own_bound);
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

    /// `None` if no set locates.
    fn prepare(&mut self) -> Result<Option<TaskSpec>> {
        let options = self.options;
        let mut instance = Instance::new(&self.asked, &self.deadline)?;
        if !instance.is_feasible {
            self.evidence.add_infeasible(&instance);
            return Ok(None);
        }
        let may_fix_sites = !options.wants_whole_model(self.problem);
        let may_lose_sets = self.uses(Technique::Twins) && may_fix_sites && options.all.is_none();
        let forced = self.uses(Technique::Forced) && may_fix_sites;
        let reductions = Reductions { forced, twins: may_lose_sets, free: may_lose_sets };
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

    fn give_first_sets(&self, task: &Task, least: Cost) {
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
        let may_be_crowded = is_greedy && self.uses(Technique::PaperBounds) && instance.has_unit_costs();
        if may_be_crowded && let Some(set) = crowded::find(instance, least as usize, || self.deadline.check().is_ok()) {
            task.keep(&set);
        } else if is_greedy && let Some(set) = greedy::complete(instance, &[], greedy::HASTY, go_on) {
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
        self.outside_times = self.outside_times.or(supervisor.outside_times);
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

    pub(super) fn part(&self) -> Result<Option<Part>> {
        let Some(shard) = self.options.shard else { return Ok(None) };
        let question = self.evidence.question;
        // The best set may lie outside the cubes, so it refutes no bound on them. It only caps what is of use.
        let in_cubes = conclude(question, None, &[&self.evidence.bounds[..], &self.claims].concat())?.lower_bound;
        let cap = self.evidence.best_measures().map(|best| question.measure(best));
        let lower_bound = Exact(in_cubes.into_iter().chain(cap).min().unwrap_or_default());
        Ok(Some(Part { index: shard.index(), count: shard.count(), split: self.split.clone(), lower_bound }))
    }
}
