//! Core-guided optimisation (OLL) over a model that grows as its solutions turn out not to locate.

use std::time::Duration;

use itertools::Itertools;

use super::objective::Objective;
use super::{Oracle, Outcome};
use crate::backend::heuristic::greedy;
use crate::backend::{Backend, Task, Technique};
use crate::base::error::{Error, Result};
use crate::encoding::Encoding;
use crate::encoding::lazy::LazyModel;
use crate::encoding::sink::{Literal, landmark, landmarks};
use crate::instance::Site;

/// Finding the symmetries is worth its time only once the problem has proved hard.
const WORK_BEFORE_SYMMETRY: u64 = 20_000_000;
/// Completing models to locating sets gets one part of the work in this many.
const REPAIR_SHARE: u64 = 24;
const CONFLICTS_TO_EXHAUST: u64 = 100;
const CONFLICTS_TO_MINIMIZE: u64 = 30;
/// A core is taken as it is once so many members in a row have proved needed.
const MOST_MISSES: usize = 3;

pub(crate) struct CoreGuided<O> {
    pub oracle: O,
    model: LazyModel,
    objective: Objective,
    /// New terms, to be tried alone before the search goes on.
    untried: Vec<Literal>,
    breaks_symmetry: bool,
    /// Work outside the oracle.
    work: u64,
    next_repair: u64,
    allowance: u64,
}

impl<O: Oracle> CoreGuided<O> {
    pub fn new(task: &Task, mut oracle: O, encoding: Encoding) -> Self {
        let instance = task.instance();
        let model = LazyModel::start(instance, encoding, &mut oracle);
        task.confine(&mut oracle);
        let mut objective = Objective::new(instance);
        // A clause of sites is a core as it stands.
        for (_, clause) in &instance.clauses {
            objective.take_core(landmarks(clause), &mut oracle);
        }
        Self {
            oracle,
            model,
            objective,
            untried: Vec::new(),
            breaks_symmetry: false,
            work: 0,
            next_repair: 0,
            allowance: 0,
        }
    }

    fn work(&mut self) -> u64 {
        self.work + self.oracle.work()
    }

    fn step(&mut self, task: &Task, conflicts: u64) -> Result<()> {
        if !self.breaks_symmetry && self.work() >= WORK_BEFORE_SYMMETRY {
            self.breaks_symmetry = true;
            task.break_symmetry(&mut self.oracle);
        }
        if let Some(term) = self.untried.pop() {
            if let Outcome::Core(_) = self.oracle.solve(&[-term], CONFLICTS_TO_EXHAUST) {
                self.take_core(task, vec![-term]);
            }
            return Ok(());
        }
        match self.oracle.solve(&self.objective.assumptions(), conflicts) {
            Outcome::Unknown => {}
            Outcome::Core(core) if core.is_empty() => task.raise_lower_bound(task.cutoff()),
            Outcome::Core(core) => {
                let core = self.minimized(task, core);
                self.take_core(task, core);
            }
            Outcome::Satisfiable => return self.take_model(task),
        }
        Ok(())
    }

    fn take_core(&mut self, task: &Task, core: Vec<Literal>) {
        let is_alone = core.len() == 1;
        let members = core.into_iter().map(|assumption| -assumption).collect_vec();
        self.oracle.learn(&members);
        let opened = self.objective.take_core(members, &mut self.oracle);
        if is_alone {
            self.try_later(task, opened);
        }
    }

    /// Exhaustion: a sum that is often above 1 gives its cores faster one term at a time.
    fn try_later(&mut self, task: &Task, terms: Vec<Literal>) {
        if task.uses(Technique::Exhaustion) && self.oracle.can_give_up() {
            self.untried.extend(terms);
        }
    }

    /// Drops each assumption without which the rest quickly prove to be a core too.
    fn minimized(&mut self, task: &Task, mut core: Vec<Literal>) -> Vec<Literal> {
        if !task.uses(Technique::Minimization) || !self.oracle.can_give_up() {
            return core;
        }
        let (mut needed, mut misses) = (0, 0);
        while needed < core.len() && core.len() > 1 && misses < MOST_MISSES && !task.should_stop() {
            let at = core.len() - 1 - needed;
            let others = [&core[..at], &core[at + 1..]].concat();
            match self.oracle.solve(&others, CONFLICTS_TO_MINIMIZE) {
                Outcome::Core(smaller) if !smaller.is_empty() => {
                    needed = smaller.iter().filter(|member| core[at..].contains(member)).count();
                    (core, misses) = (smaller, 0);
                }
                _ => (needed, misses) = (needed + 1, misses + 1),
            }
        }
        core
    }

    fn take_model(&mut self, task: &Task) -> Result<()> {
        let instance = task.instance();
        let set = instance
            .with_fixed(&(0..instance.site_count()).filter(|&site| self.oracle.is_true(landmark(site))).collect_vec());
        let confused = task.try_set(&set);
        self.work += instance.check_work(&set);
        if !confused.is_empty() {
            self.work += (confused.members().len().min(instance.targets.len()) * instance.site_count() * 15) as u64;
            self.model.refine(instance, &set, &confused, &mut self.oracle, || !task.should_stop());
        }
        let opened = self.objective.build_sums(&mut self.oracle);
        if !opened.is_empty() || self.objective.admit_lighter() || !confused.is_empty() {
            self.repair(task, &set);
            self.try_later(task, opened);
        } else if task.lists_all() {
            // With costs of 0, a larger set can be as cheap.
            let is_chosen = instance.mask(&set);
            let differs = |site: Site| {
                if is_chosen[site] {
                    Some(-landmark(site))
                } else {
                    (instance.costs[site] == 0).then(|| landmark(site))
                }
            };
            self.oracle.clause(&(0..instance.site_count()).filter_map(differs).collect_vec());
        } else if instance.cost(&set) > self.objective.lower_bound {
            return Err(Error::Solver(format!("{} gave a model that breaks its assumptions", O::NAME)));
        }
        Ok(())
    }

    /// A model that meets the cores is often a few landmarks from the best set there is.
    fn repair(&mut self, task: &Task, set: &[Site]) {
        if self.work() >= self.next_repair && !task.lists_all() {
            let work = 6 * task.instance().check_work(set);
            greedy::complete(task.instance(), set, greedy::HASTY, || !task.should_stop()).inspect(|set| task.keep(set));
            self.work += work;
            self.next_repair = self.work() + REPAIR_SHARE * work;
        }
    }
}

impl<O: Oracle> Backend for CoreGuided<O> {
    fn name(&self) -> &str {
        O::NAME
    }

    fn advance(&mut self, task: &Task, effort: Duration) -> Result<()> {
        self.allowance += effort.as_nanos() as u64;
        loop {
            task.note_model_size(self.oracle.size());
            task.raise_lower_bound(self.objective.lower_bound);
            let left = self.allowance.saturating_sub(self.work());
            if left == 0 || task.should_stop() {
                return Ok(());
            }
            self.step(task, (left / 20_000).max(50))?;
        }
    }
}
