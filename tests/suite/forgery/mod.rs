//! A forgery against each rule of the certificate checker, under each parameter and option.
//!
//! Each claims that a set with one landmark too many is a minimum. It breaks one rule, and is otherwise consistent: its
//! cores add up, and its proof truly refutes its formula. So only that rule stands between it and a wrong answer.

mod draft;

use centroidal::Parameter::{self, Centroidal, LocationDomination, Metric};
use centroidal::certificate::{Ruling, check_from};
use itertools::{Itertools, iproduct};
use rand::RngExt;

use crate::support::oracle::Case;
use crate::support::{Random, random};
use draft::Draft;

/// What a site costs where there are costs, in tenths, unless it is free.
const PRICE: u64 = 25;
const CASES_EACH: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Variant {
    Plain,
    Lengths,
    Directed,
    Margin,
    Required,
    Forbidden,
    BestEffort,
    Targets,
    Costs,
}

/// A small problem, with its optima and a locating set that has one priced landmark more.
struct Victim {
    case: Case,
    optima: Vec<Vec<usize>>,
    too_many: Vec<usize>,
    /// The priced landmarks of an optimum.
    least: usize,
}

impl Victim {
    fn find(parameter: Parameter, variant: Variant, random: &mut Random) -> Self {
        for _ in 0..10_000 {
            let mut case = Case::random(random, 5);
            case.parameter = parameter;
            let one = random.random_range(0..case.count);
            match variant {
                Variant::Plain => {}
                Variant::Lengths | Variant::Margin => {
                    case.weighted = true;
                    case.edges.iter_mut().for_each(|edge| edge.2 = random.random_range(1..6));
                    case.margin_percent = (variant == Variant::Margin).then_some(20);
                }
                Variant::Directed => case.directed = true,
                Variant::Required => case.required = vec![one],
                Variant::Forbidden => case.forbidden = vec![one],
                Variant::BestEffort => (case.forbidden, case.best_effort) = (vec![one, (one + 1) % case.count], true),
                Variant::Targets => case.targets = Some((0..case.count).filter(|&vertex| vertex != one).collect()),
                Variant::Costs => {
                    case.costs = Some((0..case.count).map(|site| if site == one { 0 } else { PRICE }).collect())
                }
            }
            let optima = case.optima();
            let Some(best) = optima.first() else { continue };
            let is_priced = |site: &usize| !case.cost(&[*site]).is_zero();
            let Some(extra) = case.sites().into_iter().find(|site| is_priced(site) && !best.contains(site)) else {
                continue;
            };
            let too_many = best.iter().copied().chain([extra]).sorted().collect();
            let least = best.iter().copied().filter(is_priced).count();
            let asks_less =
                variant != Variant::BestEffort || !Case { best_effort: false, ..case.clone() }.judge()(best);
            if least > 0 && asks_less {
                return Self { case, optima, too_many, least };
            }
        }
        panic!("no problem of the kind {parameter} {variant:?}")
    }

    fn priced(&self, draft: &Draft) -> Vec<i64> {
        draft
            .variables_of(&draft.sites.iter().copied().filter(|&site| !self.case.cost(&[site]).is_zero()).collect_vec())
    }

    fn weight(&self) -> i64 {
        if self.case.costs.is_some() { PRICE as i64 } else { 1 }
    }

    /// The cores that say: there are at least `count` priced landmarks. Returns the counter of the last, if it has one.
    fn count_to(&self, count: usize, draft: &mut Draft) -> Option<i64> {
        let priced = self.priced(draft);
        draft.core(self.weight(), &priced);
        let mut last = None;
        for so_far in 2..=count {
            let counter = draft.at_least(so_far, &priced);
            draft.core(self.weight(), &[counter]);
            last = Some(counter);
        }
        last
    }

    fn ruling(&self, text: &str) -> Ruling {
        check_from(&self.case.problem(), text.as_bytes(), "forgery").unwrap()
    }

    #[track_caller]
    fn assert_rejected(&self, text: &str, cause: &str) -> String {
        match self.ruling(text) {
            Ruling::Rejected { reason, .. } if reason.contains(cause) => reason,
            ruling => panic!("expected {cause:?}, not {ruling:?}\n{:?}\n{text}", self.case),
        }
    }

    /// The draft must be consistent, and be rejected at its false step.
    #[track_caller]
    fn assert_caught(&self, draft: &Draft, cause: &str) {
        let proof = draft.refutation().unwrap_or_else(|| panic!("not consistent: {}", draft.text(&self.too_many, &[])));
        let text = draft.text(&self.too_many, &proof);
        let reason = self.assert_rejected(&text, cause);
        assert!(
            draft.forged.clone().unwrap().any(|line| reason.contains(&format!("line {line}:"))),
            "{reason}\n{text}"
        );
    }

    /// `rule_out` gets each optimum, and forges what excludes it. True cores then count one landmark too many.
    #[track_caller]
    fn assert_exclusion_caught(&self, cause: &str, rule_out: impl Fn(&mut Draft, &[usize])) {
        let mut draft = Draft::new(&self.case);
        for optimum in &self.optima {
            rule_out(&mut draft, optimum);
        }
        self.count_to(self.least + 1, &mut draft);
        draft.goal();
        self.assert_caught(&draft, cause);
    }

    /// After the true cores, `add_one` forges the weight of one landmark more.
    #[track_caller]
    fn assert_weight_caught(&self, cause: &str, add_one: impl Fn(&mut Draft)) {
        let mut draft = Draft::new(&self.case);
        self.count_to(self.least, &mut draft);
        add_one(&mut draft);
        draft.goal();
        self.assert_caught(&draft, cause);
    }
}

fn victims() -> Vec<Victim> {
    use Variant::*;
    let mut random = random(21);
    let variants = [Plain, Lengths, Directed, Margin, Required, Forbidden, BestEffort, Targets, Costs];
    let exists = |&(parameter, variant, _): &(Parameter, Variant, usize)| match variant {
        Margin => parameter == Centroidal,
        Lengths | Directed => parameter != LocationDomination,
        _ => true,
    };
    let kinds = iproduct!([Centroidal, Metric, LocationDomination], variants, 0..CASES_EACH).filter(exists);
    kinds.map(|(parameter, variant, _)| Victim::find(parameter, variant, &mut random)).collect()
}

const DOES_NOT_FOLLOW: &str = "the clause does not follow";

/// So a forgery's rejection is due to its false step, and not to how these tests write certificates.
#[test]
fn the_same_hand_writes_valid_certificates() {
    for victim in victims() {
        let mut draft = Draft::new(&victim.case);
        victim.count_to(victim.least, &mut draft);
        draft.goal();
        let text = draft.text(&victim.optima[0], &draft.refutation().unwrap());
        assert!(matches!(victim.ruling(&text), Ruling::Valid { .. }), "{:?}\n{text}", victim.ruling(&text));
    }
}

/// Every two vertices are tried: those that are no targets, equal, inseparable, or the silent one where there is none.
#[test]
fn a_pair_does_not_justify_a_clause_that_a_solution_misses() {
    for victim in victims() {
        let vertices = (0..victim.case.count).map(Some).chain([None]);
        for [x, y] in vertices.combinations_with_replacement(2).map(|pair| [pair[0], pair[1]]) {
            victim.assert_exclusion_caught(DOES_NOT_FOLLOW, |draft, optimum| {
                draft.forge(|draft| draft.apart(x, y, draft.outside(optimum)));
            });
        }
    }
}

#[test]
fn counters_for_both_cover_neither_one_site_nor_two_others() {
    let mut with_one_site = Vec::new();
    for victim in victims() {
        for ([x, y], size) in iproduct!((0..victim.case.count).array_combinations(), [2, 3]) {
            victim.assert_exclusion_caught(DOES_NOT_FOLLOW, |draft, optimum| {
                let outside = draft.outside(optimum);
                let sets = draft
                    .all()
                    .into_iter()
                    .combinations(size)
                    .filter(|set| set.iter().any(|site| outside.contains(site)));
                let clause = sets.map(|set| draft.all_of(&set)).collect();
                draft.forge(|draft| draft.apart(Some(x), Some(y), clause));
            });
        }
        if victim.optima[0].len() == 1 {
            with_one_site.push(victim.case.parameter);
        }
    }
    assert!(with_one_site.contains(&Metric), "{with_one_site:?}");
}

#[test]
fn a_clause_without_a_pair_is_a_required_site_or_all_sites() {
    for victim in victims() {
        victim.assert_exclusion_caught(DOES_NOT_FOLLOW, |draft, optimum| {
            draft.forge(|draft| draft.clause(draft.outside(optimum)))
        });
        victim.assert_exclusion_caught(DOES_NOT_FOLLOW, |draft, optimum| {
            draft.forge(|draft| draft.clause([draft.outside(optimum)[0]]))
        });
        victim.assert_exclusion_caught(DOES_NOT_FOLLOW, |draft, optimum| {
            draft.forge(|draft| draft.clause([-draft.variables_of(optimum)[0]]))
        });
        victim.assert_weight_caught(DOES_NOT_FOLLOW, |draft| {
            let too_many = draft.at_least(victim.least + 1, &victim.priced(draft));
            draft.core(victim.weight(), &[too_many]);
            draft.forge(|draft| draft.clause([]));
        });
    }
}

#[test]
fn a_counter_implies_only_its_own_inputs_and_only_if_it_needs_them_all() {
    for victim in victims() {
        for is_an_input in [true, false] {
            victim.assert_exclusion_caught(DOES_NOT_FOLLOW, |draft, optimum| {
                let (inside, outside) = (draft.variables_of(optimum)[0], draft.outside(optimum)[0]);
                let counter = draft.at_least(1, &[inside, outside][..if is_an_input { 2 } else { 1 }]);
                draft.forge(|draft| draft.clause([-counter, outside]));
            });
        }
    }
}

#[test]
fn a_counter_follows_only_from_enough_distinct_inputs() {
    for (victim, trick) in iproduct!(&victims(), ["too few", "repeated", "overlapping", "foreign", "overstated"]) {
        victim.assert_exclusion_caught(DOES_NOT_FOLLOW, |draft, optimum| {
            let (inside, outside) = (draft.variables_of(optimum)[0], draft.outside(optimum)[0]);
            let both = draft.all_of(&[inside, outside]);
            let premises = match trick {
                "too few" => vec![inside],
                "repeated" => vec![inside, inside],
                "overlapping" => vec![inside, draft.at_least(1, &[inside])],
                "overstated" => vec![draft.at_least(1, &[inside, outside])],
                _ => vec![inside, draft.at_least(1, &draft.all())],
            };
            draft.forge(|draft| draft.clause(premises.iter().map(|premise| -premise).chain([both])));
        });
    }
}

#[test]
fn a_variable_has_one_meaning_over_distinct_earlier_ones() {
    for (victim, trick) in iproduct!(&victims(), ["again", "a site", "itself", "later", "repeated"]) {
        victim.assert_exclusion_caught("is not a new one over distinct earlier ones", |draft, optimum| {
            let (inside, outside) = (draft.variables_of(optimum)[0], draft.outside(optimum)[0]);
            // Each makes `inside` imply `outside`, by clauses that would hold under one meaning or the other.
            let between = match trick {
                "a site" => inside,
                "again" => draft.at_least(1, &[inside]),
                _ => draft.new_variable(),
            };
            let inputs = match trick {
                "itself" => vec![between, outside],
                "later" => vec![draft.new_variable(), outside],
                "repeated" => vec![outside, outside],
                _ => vec![outside],
            };
            draft.forge(|draft| draft.define(between, inputs.len(), &inputs));
            draft.clause([-between, outside]);
            if between != inside {
                draft.clause([-inside, between]);
            }
        });
    }
}

#[test]
fn a_flag_denies_only_its_own_members() {
    for victim in victims() {
        victim.assert_weight_caught(DOES_NOT_FOLLOW, |draft| {
            let too_many = draft.at_least(victim.least + 1, &victim.priced(draft));
            let flag = draft.core(victim.weight(), &[too_many]);
            let any = draft.at_least(1, &draft.all());
            draft.forge(|draft| draft.clause([-flag, -any]));
        });
    }
}

#[test]
fn a_core_takes_only_weight_that_is_left() {
    for victim in victims() {
        let weight = victim.weight();
        victim.assert_weight_caught("more weight", |draft| {
            _ = draft.forge(|draft| draft.core(weight, &victim.priced(draft)))
        });
        // With costs, this one also takes from a site that is free.
        victim.assert_weight_caught("more weight", |draft| _ = draft.forge(|draft| draft.core(weight, &draft.all())));
        // A second variable of the same meaning has no weight of its own, and "at least 1" has none at all.
        let cause = if victim.least > 1 { "more weight" } else { "no weight to give" };
        victim.assert_weight_caught(cause, |draft| {
            let again = draft.at_least(victim.least, &victim.priced(draft));
            draft.forge(|draft| draft.core(weight, &[again]));
        });
        // Nor has a counter over inputs that were no core.
        victim.assert_weight_caught("more weight", |draft| {
            let sure = [0, 1].map(|_| draft.at_least(1, &draft.all()));
            let both = draft.at_least(2, &sure);
            draft.forge(|draft| draft.core(weight, &[both]));
        });
        victim.assert_weight_caught("no weight to give", |draft| {
            let any = draft.at_least(1, &draft.all());
            let flag = draft.flags[0];
            draft.forge(|draft| draft.core(weight, &[flag, any]));
        });
        // A negative weight would hand weight back to be taken again.
        victim.assert_weight_caught("negative", |draft| {
            draft.forge(|draft| draft.core(-weight, &draft.all()));
            draft.core(2 * weight, &victim.priced(draft));
        });
    }
}

#[test]
fn the_goal_has_every_flag() {
    for victim in victims() {
        let mut draft = Draft::new(&victim.case);
        victim.count_to(victim.least + 1, &mut draft);
        draft.flags.pop();
        draft.forge(Draft::goal);
        victim.assert_caught(&draft, DOES_NOT_FOLLOW);

        let mut draft = Draft::new(&victim.case);
        victim.count_to(victim.least, &mut draft);
        draft.goal();
        let too_many = draft.at_least(victim.least + 1, &victim.priced(&draft));
        draft.forge(|draft| draft.core(victim.weight(), &[too_many]));
        victim.assert_caught(&draft, "after the goal");
    }
}

#[test]
fn a_true_proof_carries_no_false_claim() {
    for victim in victims() {
        let mut draft = Draft::new(&victim.case);
        victim.count_to(victim.least, &mut draft);
        draft.goal();
        let proof = draft.refutation().unwrap();
        let text = draft.text(&victim.too_many, &proof);
        victim.assert_rejected(&text, "the cores do not add up");
        let [true_cost, least_cost] = [&victim.too_many, &victim.optima[0]].map(|set| victim.case.cost(set));
        let understated = text.replace(&format!("\"cost\":{true_cost}}}"), &format!("\"cost\":{least_cost}}}"));
        victim.assert_rejected(&understated, "the claimed size or cost");

        let locates = victim.case.judge();
        let sets =
            (0..victim.case.count).powerset().filter(|set| victim.case.required.iter().all(|site| set.contains(site)));
        for failing in sets.filter(|set| victim.case.cost(set) <= least_cost && !locates(set)) {
            victim.assert_rejected(&draft.text(&failing, &proof), "the set does not locate");
        }
    }
}

/// Here the formula is true, and has a model: the last core does not hold. Only the proof is forged.
#[test]
fn a_proof_step_needs_a_conflict_from_clauses_that_exist() {
    for victim in victims() {
        let mut draft = Draft::new(&victim.case);
        victim.count_to(victim.least + 1, &mut draft);
        draft.goal();
        assert!(draft.refutation().is_none());
        let (goal, next) = (draft.clause_count(), draft.clause_count() + 1);
        let flag = draft.flags[0];
        let proofs = [
            (format!("{next} 0 0"), "lead to no conflict"),
            (format!("{next} 0 {goal} 0"), "forces nothing"),
            (format!("{next} 0 {next} 0"), "there is no clause"),
            (format!("{next} 0 -{goal} 0"), "there is no clause"),
            (format!("{next} d {goal} 0\n{next} 0 {goal} 0"), "there is no clause"),
            (format!("{next} 99999 0 0"), "a variable that the formula lacks"),
            // What one step has assumed is forgotten in the next.
            (format!("{next} {} 0 {goal} 0\n{} 0 {goal} 0", draft.flags.iter().join(" "), next + 1), "forces nothing"),
            (format!("{next} {flag} {} 0 {goal} 0", draft.flags.iter().join(" ")), "does not reach the empty clause"),
        ];
        for (proof, cause) in proofs {
            victim.assert_rejected(&draft.text(&victim.too_many, &[proof]), cause);
        }
    }
}
