//! The objective as the OLL algorithm rewrites it: a lower bound, plus weighted literals that are still open.
//!
//! If one of a core's members must be true, their sum is 1 + [at least 2] + [at least 3] + ….

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::encoding::sink::{Literal, Reason, Sink, landmark};
use crate::encoding::totalizer::Totalizer;
use crate::instance::Site;
use crate::problem::Cost;

pub(crate) struct Objective {
    pub lower_bound: Cost,
    /// What each literal costs when true. Of a sum, only the lowest counts are here: they stand for the higher ones.
    terms: FxHashMap<Literal, Term>,
    /// The sites with near ones together, then the sums as they came. Counting near sites together makes short proofs.
    order: Vec<Literal>,
    sums: Vec<(Totalizer, Cost)>,
    /// Cores whose sums are not built yet. Until they are, the cores found are disjoint and so easier.
    waiting: Vec<(Vec<Literal>, Cost)>,
    /// Lighter terms wait until the heavier ones are settled.
    least_weight: Cost,
}

struct Term {
    weight: Cost,
    /// In `order`.
    place: usize,
    /// The sum and count to open once this term has been in a core.
    next: Option<(usize, usize)>,
}

impl Objective {
    /// `sites` come with their costs, near ones together. `paid` is what every set costs besides.
    pub fn new(sites: impl Iterator<Item = (Site, Cost)>, paid: Cost) -> Self {
        let mut terms = FxHashMap::default();
        let mut order = Vec::new();
        for (site, weight) in sites.filter(|&(_, cost)| cost > 0) {
            terms.insert(landmark(site), Term { weight, place: order.len(), next: None });
            order.push(landmark(site));
        }
        let least_weight = terms.values().map(|term| term.weight).max().unwrap_or(0).div_ceil(2);
        Self { lower_bound: paid, terms, order, sums: Vec::new(), waiting: Vec::new(), least_weight }
    }

    /// That no term heavy enough is true.
    pub fn assumptions(&self) -> Vec<Literal> {
        let is_in = |literal: &&Literal| self.terms.get(literal).is_some_and(|term| term.weight >= self.least_weight);
        self.order.iter().filter(is_in).map(|literal| -literal).collect()
    }

    /// Takes a core: one of `members` is true. Does nothing if one of them costs nothing any more.
    ///
    /// Returns the terms that this opens.
    pub fn take_core(&mut self, mut members: Vec<Literal>, sink: &mut impl Sink) -> Vec<Literal> {
        debug_assert!(members.iter().all_unique());
        let weight_of = |member: &Literal| self.terms.get(member).map_or(0, |term| term.weight);
        let weight = members.iter().map(weight_of).min().unwrap_or(0);
        if weight == 0 {
            return Vec::new();
        }
        members.sort_unstable_by_key(|member| self.terms[member].place);
        sink.explain(Reason::Core { weight, members: &members });
        self.lower_bound += weight;
        let mut opened = Vec::new();
        for member in &members {
            let Some(mut term) = self.terms.remove(member) else { continue };
            term.weight -= weight;
            if let Some((sum, count)) = term.next.take() {
                opened.extend(self.open(sum, count, sink));
            }
            if term.weight > 0 {
                self.terms.insert(*member, term);
            }
        }
        if members.len() > 1 {
            self.waiting.push((members, weight));
        }
        opened
    }

    /// Builds the sums of the waiting cores, and returns the first term of each.
    pub fn build_sums(&mut self, sink: &mut impl Sink) -> Vec<Literal> {
        let mut opened = Vec::new();
        for (members, weight) in std::mem::take(&mut self.waiting) {
            self.sums.push((Totalizer::new(members), weight));
            opened.extend(self.open(self.sums.len() - 1, 2, sink));
        }
        opened
    }

    /// Lets lighter terms into the assumptions. False if all are in.
    pub fn admit_lighter(&mut self) -> bool {
        let heaviest_left_out =
            self.terms.values().map(|term| term.weight).filter(|&weight| weight < self.least_weight).max();
        if let Some(weight) = heaviest_left_out {
            self.least_weight = weight.div_ceil(2);
        }
        heaviest_left_out.is_some()
    }

    fn open(&mut self, sum: usize, count: usize, sink: &mut impl Sink) -> Option<Literal> {
        let (totalizer, weight) = &mut self.sums[sum];
        let literal = totalizer.at_least(count, sink)?;
        self.order.push(literal);
        self.terms.insert(literal, Term { weight: *weight, place: self.order.len() - 1, next: Some((sum, count + 1)) });
        Some(literal)
    }
}
