//! Why a certificate's formula follows from the problem.
//!
//! Take any locating set. Let a site's variable say that it is in the set, a counter that so many of its inputs are
//! true, and a core's flag that none of its members is. Then every clause accepted here is true, but for the goal:
//! "some flag is true". If the formula has no model, no flag is, and so the set costs at least the cores' weights.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use crate::graph::Vertex;
use crate::graph::distances::{Adjacency, Distance, UNREACHABLE};
use crate::problem::Problem;
use crate::problem::parameter::Definition;

enum Meaning {
    Site(Vertex),
    /// At least so many of these, which are in increasing order.
    Counter(usize, Vec<i64>),
    /// None of these.
    Flag(Vec<i64>),
}

pub(super) struct Formula<'a> {
    problem: &'a Problem,
    outgoing: Adjacency,
    sites: Vec<Vertex>,
    meanings: HashMap<i64, Meaning>,
    flags: Vec<i64>,
    /// The cost of a set is `lower_bound`, plus what is left here for each site and counter that is true.
    /// A counter starts with the weights of the earlier cores that have its inputs as their members.
    spent: HashMap<(usize, Vec<i64>), u128>,
    core_weights: HashMap<Vec<i64>, u128>,
    pub lower_bound: u128,
    has_goal: bool,
}

impl<'a> Formula<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (sites, outgoing) = (problem.sites(), Adjacency::outgoing(problem.network()));
        let meanings = (1..).zip(sites.iter().map(|&vertex| Meaning::Site(vertex))).collect();
        let (flags, spent, core_weights) = Default::default();
        Self { problem, outgoing, sites, meanings, flags, spent, core_weights, lower_bound: 0, has_goal: false }
    }

    pub fn counter(&mut self, variable: i64, count: i64, inputs: &[i64]) -> Result<(), String> {
        let count = usize::try_from(count).map_err(|_| "a count is negative")?;
        self.define(variable, inputs, |inputs| Meaning::Counter(count, inputs))
    }

    /// If some member is true, their sum is 1 + [at least 2] + [at least 3] + …. So the weight moves from the members
    /// to the bound and to those counters.
    pub fn core(&mut self, flag: i64, weight: i64, members: &[i64]) -> Result<(), String> {
        let weight = u128::try_from(weight)
            .ok()
            .filter(|_| !self.has_goal)
            .ok_or("a core is negative, or comes after the goal")?;
        self.define(flag, members, Meaning::Flag)?;
        for member in members {
            let (key, available) = match &self.meanings[member] {
                Meaning::Site(vertex) => ((1, vec![*member]), self.problem.cost_in_units(*vertex).into()),
                Meaning::Counter(count @ 2.., inputs) => {
                    ((*count, inputs.clone()), self.core_weights.get(inputs).copied().unwrap_or(0))
                }
                _ => return Err(format!("variable {member} has no weight to give")),
            };
            if *self.spent.entry(key).and_modify(|spent| *spent += weight).or_insert(weight) > available {
                return Err(format!("the core takes more weight from variable {member} than it has"));
            }
        }
        *self.core_weights.entry(members.iter().copied().sorted_unstable().collect()).or_default() += weight;
        self.flags.push(flag);
        self.lower_bound += weight;
        Ok(())
    }

    /// A meaning rests only on earlier ones, so each set gives every variable one value.
    fn define(
        &mut self,
        variable: i64,
        inputs: &[i64],
        meaning: impl FnOnce(Vec<i64>) -> Meaning,
    ) -> Result<(), String> {
        let is_sound = inputs.iter().all(|input| self.meanings.contains_key(input)) && inputs.iter().all_unique();
        if !is_sound || variable <= 0 || self.meanings.contains_key(&variable) {
            return Err(format!("variable {variable} is not a new one over distinct earlier ones"));
        }
        self.meanings.insert(variable, meaning(inputs.iter().copied().sorted_unstable().collect()));
        Ok(())
    }

    /// Whether a clause with no reason written before it is the goal, or is true by the meanings alone.
    pub fn is_given(&mut self, clause: &[i64]) -> bool {
        let (negated, plain): (Vec<i64>, Vec<i64>) = clause.iter().partition(|&&literal| literal < 0);
        let meaning = |literal: &i64| self.meanings.get(&literal.saturating_abs());
        match (&negated[..], &plain[..]) {
            ([], _) if plain == self.flags => {
                self.has_goal = true;
                true
            }
            ([], [site]) if matches!(meaning(site), Some(Meaning::Site(vertex)) if self.problem.required.contains(vertex)) => {
                true
            }
            // A set is not empty.
            ([], _) => plain.iter().copied().eq(1..=self.sites.len() as i64),
            ([flag, member], []) => {
                matches!(meaning(flag), Some(Meaning::Flag(members)) if members.contains(&member.saturating_neg()))
            }
            ([all], [input]) if matches!(meaning(all), Some(Meaning::Counter(count, inputs)) if *count == inputs.len() && inputs.contains(input)) => {
                true
            }
            (_, [sum]) => {
                matches!(meaning(sum), Some(Meaning::Counter(count, inputs)) if self.counted(&negated, inputs) >= Some(*count))
            }
            _ => false,
        }
    }

    /// How many of `inputs` the premises show to be true. Each is one of them, or a counter over some; none may overlap.
    fn counted(&self, premises: &[i64], inputs: &[i64]) -> Option<usize> {
        let (mut total, mut used) = (0, HashSet::new());
        for premise in premises.iter().map(|literal| literal.saturating_neg()) {
            let (count, part) = match self.meanings.get(&premise)? {
                Meaning::Counter(count, part) if inputs.binary_search(&premise).is_err() => (*count, &part[..]),
                _ => (1, &[premise][..]),
            };
            part.iter().all(|input| inputs.binary_search(input).is_ok() && used.insert(*input)).then_some(())?;
            total = count.saturating_add(total);
        }
        Some(total)
    }

    /// Whether every set that tells the vertices x and y apart meets the clause. They count from 1; for `ld`, 0 is a
    /// vertex that no landmark hears.
    pub fn is_needed_for(&self, x: i64, y: i64, clause: &[i64]) -> bool {
        let (Some(from_x), Some(from_y)) = (self.distances(x), self.distances(y)) else { return false };
        let tell = |sites: &[usize]| {
            let seen = |distances: &[Distance]| sites.iter().map(|&site| distances[site]).collect_vec();
            self.problem.observation().tells_apart(&seen(&from_x), &seen(&from_y))
        };
        let listed: HashSet<i64> = clause.iter().copied().collect();
        let both = |literal: &i64| {
            if let Some(Meaning::Counter(2, inputs)) = self.meanings.get(literal) { Some(&inputs[..]) } else { None }
        };
        let listed_pairs: HashSet<&[i64]> = clause.iter().filter_map(both).collect();
        let (all, others) = (
            (0..self.sites.len()).collect_vec(),
            (0..self.sites.len()).filter(|&site| !listed.contains(&(site as i64 + 1))).collect_vec(),
        );
        // A set tells them apart only if some one or two of its sites do.
        let is_met = |[a, b]: [usize; 2]| listed_pairs.contains(&[a as i64 + 1, b as i64 + 1][..]) || !tell(&[a, b]);
        tell(&all) && (!tell(&others) || others.len() > 1 && others.iter().copied().array_combinations().all(is_met))
    }

    fn distances(&self, number: i64) -> Option<Vec<Distance>> {
        if number == 0 && self.problem.parameter().must_hear_every_target() {
            return Some(vec![UNREACHABLE; self.sites.len()]);
        }
        let target =
            usize::try_from(number).ok()?.checked_sub(1).filter(|vertex| self.problem.targets().contains(vertex))?;
        let row = self.outgoing.row(target);
        Some(self.sites.iter().map(|&site| row.get(site)).collect())
    }
}
