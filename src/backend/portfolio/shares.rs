//! Who gets a thread's time: whoever suits the number of landmarks, and whoever is gaining.
//!
//! Every thread has every method, so that more threads give none of them less.

use crate::backend::claim::Prover;
use crate::problem::Cost;

/// With more landmarks than this left to place, the search's tree is too deep.
const MAX_LEVELS_SEARCHED: u64 = 48;
/// With no more than this it is the favourite.
pub(super) const FEW_LEVELS: u64 = 12;
/// The LP's tree grows with how far its root is below the bound. It is in the race up to this, and an eighth of the bound.
const WIDEST_GAP: Cost = 1;

/// Claims on a thread's time, against each other. Only their ratios matter.
pub(super) const FAVOURITE: f64 = 16.0;
const LIKELY: f64 = 4.0;
const TRAILING: f64 = 1.0;
const STALLED: f64 = 0.5;
const NEXT_TO_NONE: f64 = 0.01;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Search,
    Sat,
    Lp,
    LocalSearch,
    HittingSet,
    Annealing,
    Greedy,
}

pub(super) struct Standing {
    /// Who last raised the lower bound.
    pub leader: Option<Prover>,
    /// Whether that was lately, for how long the run has lasted.
    pub is_rising: bool,
    /// Whether the best set has improved in the latter half of the run.
    pub is_improving: bool,
    /// Whether it has done so by a hundredth or more.
    pub is_improving_fast: bool,
    pub levels: u64,
    /// With them the search follows few pairs at a time, and is slow.
    pub has_failures: bool,
    pub lower_bound: Cost,
    pub upper_bound: Cost,
    /// That of the LP at its root, once it is known.
    pub lp_bound: Option<Cost>,
    pub is_first_thread: bool,
    /// Most graphs are done before the LP or a second SAT solver would have started.
    pub is_young: bool,
    /// The LP's root takes long steps, which would hold up a graph that the others are about to finish.
    pub is_early: bool,
    pub has_table: bool,
    /// Without a table: whether it is known that few landmarks will do.
    pub needs_few: bool,
}

impl Standing {
    pub fn share(&self, role: Role) -> f64 {
        let leads = |prover: Prover| self.leader == Some(prover);
        let others_gain = self.is_rising && (leads(Prover::Cadical) || leads(Prover::Lp));
        let suits_search = self.levels <= FEW_LEVELS && !others_gain && !self.has_failures;
        let lp_is_near =
            self.lp_bound.map(|bound| leads(Prover::Lp) || self.lower_bound <= bound + bound / 8 + WIDEST_GAP);
        match role {
            Role::Search if self.levels > MAX_LEVELS_SEARCHED => NEXT_TO_NONE,
            Role::Search if suits_search => FAVOURITE,
            // Its first turn finds the symmetries, which can take long, and must not hold up the favourite.
            Role::Search if self.is_young && self.is_first_thread => STALLED,
            Role::Search if self.levels <= FEW_LEVELS || leads(Prover::Search) => LIKELY,
            Role::Search => TRAILING,

            Role::Sat if !self.is_first_thread && (self.is_young || suits_search) => NEXT_TO_NONE,
            Role::Sat if suits_search => TRAILING,
            Role::Sat if self.is_young || leads(Prover::Cadical) && self.is_rising => FAVOURITE,
            Role::Sat if lp_is_near == Some(true) && !self.is_first_thread => STALLED,
            Role::Sat if leads(Prover::Lp) => TRAILING,
            Role::Sat => LIKELY,

            Role::Lp if self.is_young || lp_is_near == Some(false) => NEXT_TO_NONE,
            Role::Lp if suits_search => STALLED,
            Role::Lp if self.is_early && !leads(Prover::Lp) && self.upper_bound <= self.lower_bound + 1 => NEXT_TO_NONE,
            Role::Lp if self.is_early && !leads(Prover::Lp) => TRAILING,
            Role::Lp if self.levels <= FEW_LEVELS && !leads(Prover::Lp) => TRAILING,
            Role::Lp => FAVOURITE,

            Role::LocalSearch if self.is_improving => LIKELY,
            // A wide gap is likelier the set's fault.
            Role::LocalSearch if self.upper_bound > self.lower_bound + 2 && !suits_search => LIKELY,
            Role::LocalSearch => STALLED,
            Role::HittingSet if self.has_table && (self.is_young || self.levels <= MAX_LEVELS_SEARCHED) => NEXT_TO_NONE,
            // So few landmarks leave next to no short clause.
            Role::HittingSet if self.has_table || self.needs_few && self.levels <= 2 * FEW_LEVELS => TRAILING,
            Role::HittingSet => FAVOURITE,
            Role::Annealing if self.has_table && (self.is_young || suits_search) => STALLED,
            Role::Annealing if self.is_improving_fast => FAVOURITE,
            Role::Annealing if 4 * self.upper_bound > 5 * self.lower_bound && !self.has_table => FAVOURITE,
            Role::Annealing if self.is_improving && !self.has_table => LIKELY,
            Role::Annealing => TRAILING,
            Role::Greedy if self.is_improving => FAVOURITE,
            Role::Greedy => LIKELY,
        }
    }
}
