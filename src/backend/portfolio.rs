//! `auto`: the search, CaDiCaL and local search share the threads, and whichever is gaining gets the most time.

use std::time::Duration;

use super::claim::Prover;
use super::heuristic::LocalSearch;
use super::sat::CoreGuided;
use super::sat::cadical::Cadical;
use super::search::{Search, check_size};
use super::workers::Job;
use super::{Backend, Task, Technique};
use crate::base::error::Result;
use crate::encoding::Encoding;

/// With more sites than this, a node of the search is too dear for it to win.
const MOST_SITES_SEARCHED: usize = 1024;
/// With more landmarks than this left to place, its tree is too deep.
const MOST_LEVELS_SEARCHED: u64 = 48;
/// With no more than this it is the favourite.
const FEW_LEVELS: u64 = 12;
/// How long the search tries alone on so few sites, before any thread is started.
const WARM_UP: Duration = Duration::from_micros(300);
const MOST_SITES_WARMED_UP: usize = 128;
/// A turn is one part in this many of the effort so far, within these limits.
const TURNS_PER_DOUBLING: u32 = 16;
const SHORTEST_TURN: Duration = Duration::from_micros(100);
const LONGEST_TURN: Duration = Duration::from_millis(20);
/// Local search counts as improving for this long at the start.
const BENEFIT_OF_DOUBT: Duration = Duration::from_millis(2);

/// Claims on a thread's time, against each other. Only their ratios matter.
mod share {
    pub const FAVOURITE: f64 = 16.0;
    pub const GAINING: f64 = 4.0;
    pub const TRAILING_SEARCH: f64 = 2.0;
    pub const TRAILING_SAT: f64 = 1.0;
    pub const STALLED_LOCAL_SEARCH: f64 = 0.5;
    #[cfg(feature = "highs")]
    pub const STALLED_LP: f64 = 0.25;
    pub const NEXT_TO_NONE: f64 = 0.01;
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Search,
    Sat,
    LocalSearch,
    #[cfg(feature = "highs")]
    Lp,
}

impl Role {
    fn prover(self) -> Prover {
        match self {
            Self::Search => Prover::Search,
            Self::Sat => Prover::Cadical,
            // It raises no bound.
            Self::LocalSearch => Prover::Bounds,
            #[cfg(feature = "highs")]
            Self::Lp => Prover::Lp,
        }
    }
}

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
    let mut roles = Vec::new();
    if thread == 0 {
        roles.push(Role::Sat);
    }
    if spec.uses(Technique::LocalSearch) && !spec.lists_all() && (thread > 0 || threads == 1) {
        roles.push(Role::LocalSearch);
    }
    if task.site_count() <= MOST_SITES_SEARCHED && check_size(task).is_ok() {
        roles.push(Role::Search);
    }
    #[cfg(feature = "highs")]
    if thread + 1 == threads && spec.uses(Technique::Lp) {
        roles.push(Role::Lp);
    }
    roles
}

struct Member {
    role: Role,
    /// Made at its first turn.
    backend: Option<Box<dyn Backend>>,
    /// Its effort so far, each turn divided by its share at the time.
    charged: f64,
}

/// No choice here reads a clock, so that one thread gives the same result every time.
fn take_turns(task: &Task, search: Search, encoding: Encoding, thread: usize, threads: usize) -> Result<()> {
    let member = |role: Role| Member { role, backend: None, charged: 0.0 };
    let mut members: Vec<Member> = roles(task, thread, threads).into_iter().map(member).collect();
    let mut search = Some(search);
    let mut spent = Duration::ZERO;
    let mut best_cost = task.best_cost();
    let mut last_improved = Duration::ZERO;
    while !task.should_stop() {
        let turn = (spent / TURNS_PER_DOUBLING).clamp(SHORTEST_TURN, LONGEST_TURN);
        let standing = Standing {
            leader: task.bounds().leader(),
            levels: levels(task),
            is_beside_sat: thread == 0 && threads > 1,
            is_improving: spent <= 2 * last_improved + BENEFIT_OF_DOUBT,
        };
        let charge = |role: Role| turn.as_secs_f64() / standing.share(role);
        let due = |member: &Member| member.charged + charge(member.role);
        let Some(member) = members.iter_mut().min_by(|a, b| due(a).total_cmp(&due(b))) else { break };
        member.charged = due(member);
        let backend = member.backend.get_or_insert_with(|| match member.role {
            Role::Search => Box::new(search.take().unwrap_or_default()),
            Role::Sat => Box::new(CoreGuided::new(task, Cadical::new(task), encoding)),
            Role::LocalSearch => Box::new(LocalSearch::new(task.spec().seed.wrapping_add(thread as u64))),
            #[cfg(feature = "highs")]
            Role::Lp => Box::new(super::milp::relaxation::Relaxation::new(task)),
        });
        backend.advance(&task.held_by(member.role.prover()), turn)?;
        // A member that has waited on a small share starts level with the others when its share grows.
        let now = member.charged;
        for other in &mut members {
            other.charged = other.charged.max(now - charge(other.role));
        }
        spent += turn;
        if task.best_cost() != best_cost {
            best_cost = task.best_cost();
            last_improved = spent;
        }
    }
    Ok(())
}

struct Standing {
    /// Who last raised the lower bound.
    leader: Option<Prover>,
    levels: u64,
    /// Whether this thread has SAT, while others have the search too.
    is_beside_sat: bool,
    /// Whether the best set has improved in the latter half of the run.
    is_improving: bool,
}

impl Standing {
    /// A role's claim on its thread, against the others there.
    fn share(&self, role: Role) -> f64 {
        let clauses_lead =
            self.leader.as_ref().is_some_and(|leader| !matches!(leader, Prover::Bounds | Prover::Search));
        let search_leads = !clauses_lead && self.levels <= FEW_LEVELS;
        match role {
            Role::Search if self.levels > MOST_LEVELS_SEARCHED => share::NEXT_TO_NONE,
            Role::Search if search_leads => share::FAVOURITE,
            // Its first turn finds the symmetries, which can take long, and must not hold up the favourite.
            Role::Search if self.is_beside_sat => share::NEXT_TO_NONE,
            Role::Search => share::TRAILING_SEARCH,
            Role::Sat if search_leads => share::TRAILING_SAT,
            Role::Sat => share::FAVOURITE,
            Role::LocalSearch if self.is_improving => share::GAINING,
            Role::LocalSearch => share::STALLED_LOCAL_SEARCH,
            #[cfg(feature = "highs")]
            Role::Lp if self.leader == Some(Prover::Lp) => share::GAINING,
            #[cfg(feature = "highs")]
            Role::Lp => share::STALLED_LP,
        }
    }
}
