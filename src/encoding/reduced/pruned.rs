//! A sink that passes on only what says something new.

use rustc_hash::FxHashSet;

use crate::encoding::sink::{LinearSink, Literal, Sink};
use crate::instance::Site;

/// It drops a clause that came before, and one that a fixed site meets.
pub(super) struct Pruned<'a, S> {
    sink: &'a mut S,
    is_fixed: &'a [bool],
    is_named: Vec<bool>,
    written: FxHashSet<Box<[Literal]>>,
}

impl<'a, S> Pruned<'a, S> {
    pub fn new(is_fixed: &'a [bool], sink: &'a mut S) -> Self {
        Self { sink, is_fixed, is_named: vec![false; is_fixed.len()], written: FxHashSet::default() }
    }

    /// For each site, whether something that was passed on has it.
    pub fn into_named_sites(self) -> Vec<bool> {
        self.is_named
    }

    /// No encoding negates a site's variable.
    fn site_of(&self, literal: Literal) -> Option<Site> {
        Site::try_from(literal - 1).ok().filter(|&site| site < self.is_fixed.len())
    }

    fn note(&mut self, literal: Literal) {
        if let Some(site) = self.site_of(literal) {
            self.is_named[site] = true;
        }
    }
}

impl<S: Sink> Sink for Pruned<'_, S> {
    fn variable(&mut self) -> Literal {
        self.sink.variable()
    }

    fn clause(&mut self, literals: &[Literal]) {
        if literals.iter().any(|&literal| self.site_of(literal).is_some_and(|site| self.is_fixed[site])) {
            return;
        }
        let mut sorted: Box<[Literal]> = literals.into();
        sorted.sort_unstable();
        if self.written.insert(sorted) {
            for &literal in literals {
                self.note(literal);
            }
            self.sink.clause(literals);
        }
    }
}

impl<S: LinearSink> LinearSink for Pruned<'_, S> {
    fn continuous(&mut self) -> Literal {
        self.sink.continuous()
    }

    fn row(&mut self, terms: &[(i64, Literal)], least: i64) {
        for &(_, variable) in terms {
            self.note(variable);
        }
        self.sink.row(terms, least);
    }
}
