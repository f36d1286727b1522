//! A sink that passes on only what says something new.

use rustc_hash::FxHashSet;

use crate::encoding::sink::{LinearSink, Literal, Sink};

/// It drops a clause that came before, and one that a fixed site meets.
pub(super) struct Pruned<'a, S> {
    sink: &'a mut S,
    is_fixed: &'a [bool],
    /// For each variable, from 0 and with the sites first: whether something that was passed on has it.
    is_named: Vec<bool>,
    written: FxHashSet<Box<[Literal]>>,
}

impl<'a, S> Pruned<'a, S> {
    pub fn new(is_fixed: &'a [bool], sink: &'a mut S) -> Self {
        Self { sink, is_fixed, is_named: vec![false; is_fixed.len()], written: FxHashSet::default() }
    }

    /// No encoding negates a site's variable.
    fn is_a_fixed_site(&self, literal: Literal) -> bool {
        literal > 0 && self.is_fixed.get(literal as usize - 1) == Some(&true)
    }

    fn note(&mut self, literal: Literal) {
        self.is_named[literal.unsigned_abs() as usize - 1] = true;
    }
}

impl<S: Sink> Pruned<'_, S> {
    /// Returns for each site whether it is left to choose.
    ///
    /// A variable that no constraint has can be false in any solution, and is made so: a bound then need not count
    /// it, and no reader misses it.
    pub fn finish(mut self) -> Vec<bool> {
        for (variable, &is_named) in (1..).zip(&self.is_named) {
            if !is_named && !self.is_a_fixed_site(variable) {
                self.sink.clause(&[-variable]);
            }
        }
        self.is_named.truncate(self.is_fixed.len());
        self.is_named
    }
}

impl<S: Sink> Sink for Pruned<'_, S> {
    fn variable(&mut self) -> Literal {
        self.is_named.push(false);
        self.sink.variable()
    }

    fn clause(&mut self, literals: &[Literal]) {
        if literals.iter().any(|&literal| self.is_a_fixed_site(literal)) {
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
        self.is_named.push(false);
        self.sink.continuous()
    }

    fn row(&mut self, terms: &[(i64, Literal)], least: i64) {
        for &(_, variable) in terms {
            self.note(variable);
        }
        self.sink.row(terms, least);
    }
}
