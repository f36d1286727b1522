//! `auto`: the search, CaDiCaL, branch and cut, and local search take turns on every thread.

mod shares;

use std::time::{Duration, Instant};

use shares::{FAVOURITE, FEW_LEVELS, Role, Standing};

use super::claim::Prover;
use super::heuristic::LocalSearch;
use super::lp::BranchAndCut;
use super::sat::CoreGuided;
use super::sat::cadical::Cadical;
use super::search::{Search, check_size};
use super::workers::Job;
use super::{Backend, Task, Technique};
use crate::base::error::Result;
use crate::encoding::Encoding;

/// With more sites than this, a node of the search is too dear for it to win.
const MOST_SITES_SEARCHED: usize = 1024;
/// How long the search tries alone on so few sites, before any thread is started.
const WARM_UP: Duration = Duration::from_micros(300);
const MOST_SITES_WARMED_UP: usize = 128;
/// A turn is one part in this many of the effort so far, within these limits.
const TURNS_PER_DOUBLING: u32 = 16;
const SHORTEST_TURN: Duration = Duration::from_micros(100);
const LONGEST_TURN: Duration = Duration::from_millis(20);
/// Local search counts as improving for this long at the start.
const BENEFIT_OF_DOUBT: Duration = Duration::from_millis(2);
/// A turn is charged as at most so many times longer or shorter than it was meant to be.
const MOST_OFF: u32 = 4;
const YOUTH: Duration = Duration::from_millis(30);
/// The lower bound counts as rising until the run is so many times as old as when it last rose.
const PATIENCE: u32 = 3;
/// Each further SAT solver gains less, and takes as much memory.
const MOST_SAT_THREADS: usize = 4;
/// Where our own branch and cut is so far from its end after so long, one thread goes over to that of HiGHS. It is slower
/// at a node, and has stronger cuts.
#[cfg(feature = "highs")]
const BEFORE_HIGHS: (u64, Duration) = (6, Duration::from_secs(2));

/// The jobs of `threads` threads, or none if the warm-up has done it all.
pub(crate) fn jobs(task: &Task, encoding: Encoding, threads: impl FnOnce() -> usize) -> Result<Vec<Job>> {
    let mut search = Search::default();
    if task.spec().uses(Technique::WarmUp)
        && task.site_count() <= MOST_SITES_WARMED_UP
        && levels(task) <= FEW_LEVELS
        && check_size(task).is_ok()
    {
        search.advance(&task.held_by(Prover::Search), WARM_UP)?;
    }
    if task.should_stop() {
        return Ok(Vec::new());
    }
    let threads = threads();
    // The last thread goes on with the branches that the warm-up holds.
    let mut searches: Vec<Search> = (1..threads).map(|_| search.partner()).collect();
    searches.push(search);
    let job = |(thread, search): (usize, Search)| -> Job {
        Box::new(move |task| take_turns(task, search, encoding, thread, threads))
    };
    Ok(searches.into_iter().enumerate().map(job).collect())
}

fn levels(task: &Task) -> u64 {
    task.best().map_or(0, |best| best.len().saturating_sub(task.fixed().len()) as u64)
}

fn roles(task: &Task, thread: usize, threads: usize) -> Vec<Role> {
    let spec = task.spec();
    let roles = [
        (Role::Sat, thread == 0 || thread < MOST_SAT_THREADS && !spec.lists_all()),
        (Role::LocalSearch, spec.uses(Technique::LocalSearch) && !spec.lists_all() && (thread > 0 || threads == 1)),
        (Role::Search, task.site_count() <= MOST_SITES_SEARCHED && check_size(task).is_ok()),
        (Role::Lp, spec.uses(Technique::Lp) && BranchAndCut::suits(task)),
    ];
    roles.into_iter().filter(|&(_, is_used)| is_used).map(|(role, _)| role).collect()
}

/// One thread's backends. Each is made at its first turn.
struct Members {
    search: Search,
    sat: Option<CoreGuided<Cadical>>,
    lp: Option<BranchAndCut>,
    local_search: Option<LocalSearch>,
    encoding: Encoding,
    thread: usize,
}

impl Members {
    fn advance(&mut self, role: Role, task: &Task, turn: Duration) -> Result<()> {
        let seed = task.spec().seed.wrapping_add(self.thread as u64);
        match role {
            Role::Search => self.search.advance(&task.held_by(Prover::Search), turn),
            Role::Lp => self.lp.get_or_insert_with(|| BranchAndCut::new(task)).advance(&task.held_by(Prover::Lp), turn),
            Role::LocalSearch => self.local_search.get_or_insert_with(|| LocalSearch::new(seed)).advance(task, turn),
            Role::Sat => {
                // Their cores, and so their times, differ widely with the seed and the encoding.
                let encoding = if self.thread % 2 == 1 { Encoding::Chains } else { self.encoding };
                let own = task.clone();
                let solver = || Cadical::with_sites(task.site_count(), seed, move || own.should_stop());
                self.sat
                    .get_or_insert_with(|| CoreGuided::new(task, solver(), encoding))
                    .advance(&task.held_by(Prover::Cadical), turn)
            }
        }
    }

    fn put_back(&mut self, role: Role, task: &Task) {
        match (role, &mut self.lp) {
            (Role::Search, _) => self.search.put_back(&task.held_by(Prover::Search)),
            (Role::Lp, Some(lp)) => lp.put_back(&task.held_by(Prover::Lp)),
            (Role::Lp, None) | (Role::Sat | Role::LocalSearch, _) => {}
        }
    }

    /// HiGHS cannot pause, so it has the thread to the end, unless it fails.
    #[cfg(feature = "highs")]
    fn hand_over_to_highs(&mut self, task: &Task) {
        let counts = !task.bounds().findings().has_milp
            && Prover::Highs.arithmetic().is_sure_of(task.cutoff(), || task.instance().costs.iter().sum());
        if let Some(lp) = self.lp.as_ref().filter(|lp| counts && lp.root_bound().is_some()) {
            let mut highs = super::milp::Milp::on_clauses(task, lp.clauses());
            self.put_back(Role::Search, task);
            self.put_back(Role::Lp, task);
            _ = super::workers::drive(&task.held_by(Prover::Highs), &mut highs, || Ok(()));
        }
    }
}

/// With one thread no choice here reads a clock, so that it gives the same result every time.
fn take_turns(task: &Task, search: Search, encoding: Encoding, thread: usize, threads: usize) -> Result<()> {
    let mut members = Members { search, sat: None, lp: None, local_search: None, encoding, thread };
    // Each role's effort so far, each turn divided by its share at the time.
    let mut charged: Vec<(Role, f64)> = roles(task, thread, threads).into_iter().map(|role| (role, 0.0)).collect();
    let mut spent = Duration::ZERO;
    let (mut best, mut lower) = ((task.best_cost(), spent), (task.lower_bound(), spent));
    while !task.should_stop() {
        let turn = (spent / TURNS_PER_DOUBLING).clamp(SHORTEST_TURN, LONGEST_TURN);
        let standing = Standing {
            leader: task.bounds().leader(),
            is_rising: spent <= PATIENCE * lower.1 + YOUTH,
            is_improving: spent <= 2 * best.1 + BENEFIT_OF_DOUBT,
            levels: levels(task),
            has_failures: task.instance().table.failures() > 0,
            lower_bound: lower.0,
            upper_bound: task.cutoff(),
            lp_bound: members.lp.as_ref().and_then(BranchAndCut::root_bound),
            is_first_thread: thread == 0,
            is_young: spent < YOUTH,
        };
        #[cfg(feature = "highs")]
        if thread == 1
            && task.cutoff().saturating_sub(lower.0) >= BEFORE_HIGHS.0
            && spent >= BEFORE_HIGHS.1
            && standing.leader == Some(Prover::Lp)
        {
            members.hand_over_to_highs(task);
        }
        let charge = |role: Role| turn.as_secs_f64() / standing.share(role);
        let due = |&(role, charged): &(Role, f64)| charged + charge(role);
        let Some((role, now)) = charged.iter_mut().min_by(|a, b| due(a).total_cmp(&due(b))) else { break };
        let started = Instant::now();
        members.advance(*role, task, turn)?;
        // Counted work can be off threefold, and several threads do not repeat anyway.
        let taken = if threads > 1 { started.elapsed().clamp(turn / MOST_OFF, turn * MOST_OFF) } else { turn };
        *now += taken.as_secs_f64() / standing.share(*role);
        let now = *now - taken.saturating_sub(turn).as_secs_f64() / standing.share(*role);

        // A role that has waited on a small share starts level with the others when its share grows.
        for (other, charged) in &mut charged {
            *charged = charged.max(now - charge(*other));
            if threads > 1 && standing.share(*other) < FAVOURITE {
                members.put_back(*other, task);
            }
        }
        spent += taken;
        best = if task.best_cost() == best.0 { best } else { (task.best_cost(), spent) };
        lower = if task.lower_bound() == lower.0 { lower } else { (task.lower_bound(), spent) };
    }
    Ok(())
}
