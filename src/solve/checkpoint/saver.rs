//! One solve's use of a checkpoint.

use std::time::{Duration, Instant};

use itertools::Itertools;

use super::{Checkpoint, SearchState, State, short_hash};
use crate::backend::Task;
use crate::backend::claim::{Claim, Prover};
use crate::base::error::{Error, Result};
use crate::base::limits::Deadline;
use crate::problem::Problem;
use crate::problem::verify::Verified;
use crate::problem::verify::verify_in_time;
use crate::solve::conclusion::LowerBound;
use crate::solve::options::SolveOptions;

const BETWEEN_SAVES: Duration = Duration::from_secs(1);

/// Its state only ever gets better.
pub(crate) struct Saver {
    checkpoint: Checkpoint,
    pub state: State,
    last_saved: Instant,
}

impl Saver {
    pub fn new(checkpoint: &Checkpoint, problem: &Problem, options: &SolveOptions) -> Result<Self> {
        let question = [
            options.max_size.map(|most| most.to_string()),
            options.max_cost.map(|most| most.normalize().to_string()),
            options.shuffle.map(|seed| seed.to_string()),
            options.shard.map(|shard| shard.to_string()),
        ];
        let question = question.map(Option::unwrap_or_default).join(",");
        let about = short_hash(&format!("{},{question}", problem.fingerprint()));
        let state = checkpoint.state(problem.network().index().unwrap_or(0), about)?;
        Ok(Self { checkpoint: checkpoint.clone(), state, last_saved: Instant::now() })
    }

    pub fn claim(&self) -> Claim {
        Claim { bound: self.state.lower_bound, prover: Prover::stored_as(&self.state.proved_by) }
    }

    pub fn verified(&self, problem: &Problem, set: &[usize], deadline: &Deadline) -> Result<Verified> {
        match verify_in_time(problem, set, deadline).map(Verified::if_locating) {
            Ok(Ok(verified)) => Ok(verified),
            Err(stop @ Error::Stopped(_)) => Err(stop),
            Ok(Err(_)) | Err(_) => Err(self.checkpoint.fault("a set in the checkpoint does not locate")),
        }
    }

    /// Gives the task the bound and the branches that hold for it. `split` names a shard's cubes.
    pub fn resume(&mut self, task: &Task, split: &str) {
        if self.state.split != split {
            self.state = State { split: split.to_owned(), lower_bound: 0, search: None, ..self.state.clone() };
        }
        let claim = self.claim();
        if task.spec().cubes.is_some() {
            task.held_by(claim.prover).raise_lower_bound(claim.bound);
        }
        if let Some(search) = self.state.search.clone().filter(|search| search.tree == tree(task)) {
            let mut sites = search.branches.cubes.iter().flat_map(|cube| cube.chosen.iter().chain(&cube.allowed));
            if sites.all(|&site| site < task.site_count()) {
                task.pool().resume(task, search.branches);
            }
        }
    }

    pub fn is_due(&self) -> bool {
        self.last_saved.elapsed() >= BETWEEN_SAVES
    }

    pub fn note_set(&mut self, problem: &Problem, set: &Verified) {
        let known = self.state.landmarks.as_ref().and_then(|known| problem.vertex_set(known.iter().copied()).ok());
        if known.is_none_or(|known| problem.total_in_units(set.landmarks()) < problem.total_in_units(&known)) {
            self.state.landmarks = Some(set.landmarks().to_vec());
        }
    }

    pub fn note_claim(&mut self, claim: &Claim) {
        if claim.bound > self.state.lower_bound {
            self.state.lower_bound = claim.bound;
            claim.prover.name().clone_into(&mut self.state.proved_by);
        }
    }

    pub fn note_task(&mut self, problem: &Problem, task: &Task) {
        // A task without the table has no search, and leaves that of an earlier run for the next task.
        if task.instance().has_table() {
            let branches = task.pool().branches(task).filter(|branches| branches.limit >= task.lower_bound());
            self.state.search = branches.map(|branches| SearchState { tree: tree(task), branches });
        }
        let claims = task.bounds().findings().claims.clone();
        if let Some(claim) = claims.iter().rfind(|&claim| LowerBound::claimed(claim.clone(), problem).doubt.is_none()) {
            self.note_claim(claim);
        }
    }

    pub fn save(&mut self) -> Result<()> {
        self.checkpoint.save(&self.state)?;
        self.last_saved = Instant::now();
        Ok(())
    }
}

fn tree(task: &Task) -> String {
    let without = task.spec().without.iter().map(|technique| technique.name()).sorted_unstable().join(",");
    short_hash(&format!("{} {without} {}", env!("CARGO_PKG_VERSION"), task.fixed().iter().sorted_unstable().join(",")))
}
