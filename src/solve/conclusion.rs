//! The one place where a status is decided. Solving, merging, decoding and the heuristics all bring their evidence here.

use rust_decimal::Decimal;

use crate::backend::claim::{Claim, Prover};
use crate::base::error::{Error, Result};
use crate::base::names::named_enum;
use crate::graph::Vertex;
use crate::problem::Problem;

named_enum! {
    /// What a result is worth.
    pub enum Status {
        /// The set is proved to be a minimum.
        Optimal = "optimal",
        /// The set locates, without that proof.
        Feasible = "feasible",
        /// It is proved that no set locates, or none within the bound asked for.
        Infeasible = "infeasible",
        /// Neither a set nor that proof was found.
        Unknown = "unknown",
    }
}

named_enum! {
    /// Why a solver's "optimal" or "infeasible" does not count.
    pub enum Doubt {
        /// It works in floating point, the costs are too large for its tolerances, and no exact backend confirmed it.
        FloatingPoint = "floating_point",
    }
}

/// What is asked: the minimum, or any set within some limits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Question {
    pub has_costs: bool,
    pub max_size: Option<usize>,
    pub max_cost: Option<Decimal>,
}

impl Question {
    pub fn minimum(problem: &Problem) -> Self {
        Self { has_costs: problem.has_costs(), max_size: None, max_cost: None }
    }

    /// A limit on the size is a question about sizes, whatever the sites cost. Its bounds then say nothing of costs.
    pub fn bounds_the_objective(self) -> bool {
        !(self.has_costs && self.max_size.is_some())
    }

    /// The limit on what the bounds measure.
    pub fn most(self) -> Option<Decimal> {
        let cost = if self.bounds_the_objective() { self.max_cost } else { None };
        self.max_size.map(Decimal::from).into_iter().chain(cost).min()
    }

    pub fn admits(self, set: Measures) -> bool {
        self.max_size.is_none_or(|most| set.size <= most) && self.max_cost.is_none_or(|most| set.cost <= most)
    }

    pub fn measure(self, set: Measures) -> Decimal {
        if self.bounds_the_objective() { set.cost } else { set.size.into() }
    }
}

/// Of a set that the verifier has passed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measures {
    pub size: usize,
    pub cost: Decimal,
}

impl Measures {
    pub fn of(problem: &Problem, set: &[Vertex]) -> Self {
        Self { size: set.len(), cost: problem.total_cost(set) }
    }
}

/// What is said of all locating sets, from the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Floor {
    AtLeast(Decimal),
    /// None keeps all the limits of the question.
    PastLimits,
    NoSet,
}

/// A floor, and who vouches for it.
#[derive(Clone, Debug)]
pub(crate) struct LowerBound {
    pub floor: Floor,
    pub prover: Prover,
    pub doubt: Option<Doubt>,
}

impl LowerBound {
    pub fn proved(floor: Floor, prover: Prover) -> Self {
        Self { floor, prover, doubt: None }
    }

    /// A backend's claim about this problem, for what its arithmetic is worth.
    pub fn claimed(claim: Claim, problem: &Problem) -> Self {
        let is_sure = claim.prover.arithmetic().is_sure_of(claim.bound, || problem.total_in_units(&problem.sites()));
        let doubt = (!is_sure).then_some(Doubt::FloatingPoint);
        Self { floor: Floor::AtLeast(problem.amount(claim.bound)), prover: claim.prover, doubt }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outcome {
    Optimal(Prover),
    Infeasible(Prover),
    /// With the reason, if a bound that would have settled it does not count.
    Feasible(Option<Doubt>),
    Unknown(Option<Doubt>),
}

impl Outcome {
    pub fn status(&self) -> Status {
        match self {
            Self::Optimal(_) => Status::Optimal,
            Self::Infeasible(_) => Status::Infeasible,
            Self::Feasible(_) => Status::Feasible,
            Self::Unknown(_) => Status::Unknown,
        }
    }

    pub fn prover(&self) -> Option<&Prover> {
        match self {
            Self::Optimal(prover) | Self::Infeasible(prover) => Some(prover),
            Self::Feasible(_) | Self::Unknown(_) => None,
        }
    }

    pub fn doubt(&self) -> Option<Doubt> {
        match self {
            Self::Optimal(_) | Self::Infeasible(_) => None,
            Self::Feasible(doubt) | Self::Unknown(doubt) => *doubt,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Conclusion {
    pub outcome: Outcome,
    /// The highest that counts, in the question's measure. `None` if there is no set at all.
    pub lower_bound: Option<Decimal>,
}

/// Of equal bounds, the last gets the credit. Fails if one that counts contradicts the verified set.
pub(crate) fn conclude(question: Question, best: Option<Measures>, bounds: &[LowerBound]) -> Result<Conclusion> {
    let answer = best.filter(|&set| question.admits(set));
    let rules_out_answers = |bound: &LowerBound| match bound.floor {
        Floor::AtLeast(least) => question.most().is_some_and(|most| least > most),
        Floor::PastLimits | Floor::NoSet => true,
    };
    let proves_answer = |bound: &LowerBound| {
        question.bounds_the_objective() && answer.is_some_and(|set| bound.floor >= Floor::AtLeast(set.cost))
    };
    let is_refuted = |bound: &LowerBound| match bound.floor {
        Floor::AtLeast(least) => best.is_some_and(|set| least > question.measure(set)),
        Floor::PastLimits => answer.is_some(),
        Floor::NoSet => best.is_some(),
    };

    let sure = || bounds.iter().filter(|bound| bound.doubt.is_none());
    if let Some(wrong) = sure().find(|bound| is_refuted(bound)) {
        let prover = wrong.prover.name();
        return Err(Error::Solver(format!("{prover} claimed a lower bound above the cost of a verified set")));
    }
    let highest = sure().max_by_key(|bound| bound.floor);
    let doubt =
        bounds.iter().filter(|bound| rules_out_answers(bound) || proves_answer(bound)).find_map(|bound| bound.doubt);
    let outcome = match highest {
        Some(bound) if rules_out_answers(bound) => Outcome::Infeasible(bound.prover.clone()),
        Some(bound) if proves_answer(bound) => Outcome::Optimal(bound.prover.clone()),
        _ if answer.is_some() => Outcome::Feasible(doubt),
        _ => Outcome::Unknown(doubt),
    };
    let mut lower_bound = Some(Decimal::ZERO);
    for bound in sure() {
        match bound.floor {
            Floor::AtLeast(least) => lower_bound = lower_bound.map(|known| known.max(least)),
            Floor::PastLimits => {}
            Floor::NoSet => lower_bound = None,
        }
    }
    Ok(Conclusion { outcome, lower_bound })
}

#[cfg(test)]
mod tests {
    use super::*;

    const MINIMUM: Question = Question { has_costs: true, max_size: None, max_cost: None };
    const THREE_FOR_TEN: Option<Measures> = Some(Measures { size: 3, cost: Decimal::TEN });

    fn sure(least: u32) -> LowerBound {
        LowerBound::proved(Floor::AtLeast(least.into()), Prover::Search)
    }

    fn doubted(least: u32) -> LowerBound {
        LowerBound { doubt: Some(Doubt::FloatingPoint), prover: Prover::Microlp, ..sure(least) }
    }

    fn outcome(question: Question, bounds: &[LowerBound]) -> Outcome {
        conclude(question, THREE_FOR_TEN, bounds).unwrap().outcome
    }

    #[test]
    fn a_doubted_bound_proves_nothing_and_is_the_reason_given() {
        let below_ten = Question { max_cost: Some(9.into()), ..MINIMUM };
        assert_eq!(outcome(MINIMUM, &[sure(4), doubted(10)]), Outcome::Feasible(Some(Doubt::FloatingPoint)));
        assert_eq!(outcome(below_ten, &[sure(4), doubted(10)]), Outcome::Unknown(Some(Doubt::FloatingPoint)));
        assert_eq!(outcome(MINIMUM, &[doubted(11), sure(10)]), Outcome::Optimal(Prover::Search));
        assert_eq!(outcome(below_ten, &[doubted(10), sure(10)]), Outcome::Infeasible(Prover::Search));
        assert_eq!(conclude(MINIMUM, THREE_FOR_TEN, &[sure(4), doubted(10)]).unwrap().lower_bound, Some(4.into()));
    }

    #[test]
    fn the_fewest_landmarks_need_not_be_the_cheapest() {
        let of_size = |most| Question { max_size: Some(most), ..MINIMUM };
        assert_eq!(outcome(of_size(3), &[sure(3)]), Outcome::Feasible(None));
        assert_eq!(outcome(of_size(2), &[sure(3)]), Outcome::Infeasible(Prover::Search));
    }

    #[test]
    fn a_verified_set_refutes_a_bound() {
        for floor in [Floor::AtLeast(11.into()), Floor::PastLimits, Floor::NoSet] {
            assert!(conclude(MINIMUM, THREE_FOR_TEN, &[LowerBound::proved(floor, Prover::Search)]).is_err());
        }
    }
}
