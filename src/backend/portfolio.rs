//! `auto`: the search, CaDiCaL and local search share the threads, and whichever is gaining gets the most time.

use std::time::Duration;

use super::heuristic::LocalSearch;
use super::sat::CoreGuided;
use super::sat::cadical::Cadical;
use super::search::Search;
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
/// How long the search tries alone, before any thread is started.
const WARM_UP: Duration = Duration::from_micros(300);
const LONGEST_TURN: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Search,
    Sat,
    LocalSearch,
    #[cfg(feature = "highs")]
    Lp,
}

/// The jobs of `threads` threads, or none if the warm-up has done it all.
pub(crate) fn jobs(task: &Task, encoding: Encoding, threads: impl FnOnce() -> usize) -> Result<Vec<Job>> {
    let mut search = Search::default();
    if task.site_count() <= 128 && levels(task) <= FEW_LEVELS {
        search.advance(&task.held_by("search"), WARM_UP)?;
    }
    let threads = if task.should_stop() { 0 } else { threads() };
    let job = |thread: usize| -> Job {
        let partner = search.partner();
        let search = if thread + 1 == threads { std::mem::replace(&mut search, partner) } else { partner };
        Box::new(move |task| take_turns(task, search, encoding, thread, threads))
    };
    Ok((0..threads).map(job).collect())
}

fn levels(task: &Task) -> u64 {
    task.best().map_or(0, |best| best.len().saturating_sub(task.fixed().len()) as u64)
}

struct Member {
    role: Role,
    backend: Option<Box<dyn Backend>>,
    /// Its effort so far, each turn divided by its share at the time.
    charged: f64,
}

/// No choice here reads a clock, so that one thread gives the same result every time.
fn take_turns(task: &Task, search: Search, encoding: Encoding, thread: usize, threads: usize) -> Result<()> {
    let improves = task.uses(Technique::LocalSearch) && !task.lists_all();
    let roles = [
        (Role::Sat, thread == 0),
        (Role::LocalSearch, improves && (thread > 0 || threads == 1)),
        (Role::Search, task.site_count() <= MOST_SITES_SEARCHED),
        #[cfg(feature = "highs")]
        (Role::Lp, thread + 1 == threads && task.uses(Technique::Lp)),
    ];
    let mut members: Vec<Member> =
        roles.into_iter().filter(|role| role.1).map(|(role, _)| Member { role, backend: None, charged: 0.0 }).collect();
    let (mut search, mut spent) = (Some(search), Duration::ZERO);
    let (mut best_cost, mut last_improved) = (task.best_cost(), Duration::ZERO);
    while !task.should_stop() {
        let turn = (spent / 16).clamp(Duration::from_micros(100), LONGEST_TURN);
        let standing = Standing {
            leader: task.prover(),
            levels: levels(task),
            is_beside_sat: thread == 0 && threads > 1,
            is_improving: spent <= 2 * last_improved + Duration::from_millis(2),
        };
        let due = |member: &Member| member.charged + turn.as_secs_f64() / standing.share(member.role);
        let Some(member) = members.iter_mut().min_by(|a, b| due(a).total_cmp(&due(b))) else { break };
        member.charged = due(member);
        let backend = member.backend.get_or_insert_with(|| match member.role {
            Role::Search => Box::new(search.take().unwrap_or_default()),
            Role::Sat => Box::new(CoreGuided::new(task, Cadical::new(task), encoding)),
            Role::LocalSearch => Box::new(LocalSearch::new(task.spec().seed.wrapping_add(thread as u64))),
            #[cfg(feature = "highs")]
            Role::Lp => Box::new(super::milp::relaxation::Relaxation::new(task)),
        });
        backend.advance(&task.held_by(backend.name()), turn)?;
        // A member that has waited on a small share starts level with the others when its share grows.
        let now = member.charged;
        for other in &mut members {
            other.charged = other.charged.max(now - turn.as_secs_f64() / standing.share(other.role));
        }
        spent += turn;
        if std::mem::replace(&mut best_cost, task.best_cost()) != best_cost {
            last_improved = spent;
        }
    }
    Ok(())
}

struct Standing {
    /// Who last raised the lower bound.
    leader: Option<std::sync::Arc<str>>,
    levels: u64,
    /// Whether this thread has SAT, while others have the search too.
    is_beside_sat: bool,
    /// Whether the best set has improved in the latter half of the run.
    is_improving: bool,
}

impl Standing {
    /// A role's claim on its thread, against the others there.
    fn share(&self, role: Role) -> f64 {
        let search_leads = match self.leader.as_deref() {
            Some("cadical" | "lp") => false,
            _ => self.levels <= FEW_LEVELS,
        };
        match role {
            Role::Search if self.levels > MOST_LEVELS_SEARCHED => 0.01,
            Role::Search if search_leads => 16.0,
            // Its first turn finds the symmetries, which can take long, and must not hold up the favourite.
            Role::Search if self.is_beside_sat => 0.01,
            Role::Search => 2.0,
            Role::Sat if search_leads => 1.0,
            Role::Sat => 16.0,
            Role::LocalSearch if self.is_improving => 4.0,
            Role::LocalSearch => 0.5,
            #[cfg(feature = "highs")]
            Role::Lp if self.leader.as_deref() == Some("lp") => 4.0,
            #[cfg(feature = "highs")]
            Role::Lp => 0.25,
        }
    }
}
