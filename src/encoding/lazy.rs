//! A model that grows by the pairs that candidate sets still confuse.

use rustc_hash::FxHashMap;

use super::sink::Sink;
use super::{Encoder, Encoding};
use crate::instance::{ConfusedClasses, Instance, Pair, Site};

/// A pair first gets single chain clauses, which are often all that it needs. Its whole encoding follows once that is
/// no larger than this many literals times the square of the number of times it has been violated.
const LITERALS_AT_FIRST: usize = 100;

/// A round always adds this many clauses, and any that is this short.
const ALWAYS_ADDED: usize = 4;
const SHORT: usize = 16;

pub(crate) struct LazyModel {
    encoding: Encoding,
    encoder: Encoder,
    violations: FxHashMap<Pair, usize>,
}

impl LazyModel {
    /// Starts with the instance's short clauses.
    pub fn start(instance: &Instance, encoding: Encoding, sink: &mut impl Sink) -> Self {
        let model = Self::bare(instance, encoding, sink);
        for (pair, clause) in instance.distinct_clauses() {
            Encoder::chain_clause(*pair, clause, sink);
        }
        model
    }

    pub fn bare(instance: &Instance, encoding: Encoding, sink: &mut impl Sink) -> Self {
        Encoder::basics(instance, sink);
        Self { encoding, encoder: Encoder::default(), violations: FxHashMap::default() }
    }

    /// Rules out `set`, which holds the fixed sites and leaves `confused` confused. `go_on` is asked between pairs.
    pub fn refine(
        &mut self,
        instance: &Instance,
        set: &[Site],
        confused: &ConfusedClasses,
        sink: &mut impl Sink,
        go_on: impl Fn() -> bool,
    ) {
        debug_assert!(!confused.is_empty());
        // Even after a stop the first clause goes in, so that the set is ruled out.
        let mut clauses = Vec::new();
        for pair in instance.likely_hard_pairs(confused) {
            if !clauses.is_empty() && !go_on() {
                break;
            }
            clauses.push((self.encoder.finder.clause(instance.table(), pair, set), pair));
        }
        clauses.sort_by_key(|(clause, _)| clause.len());
        // Short clauses say the most. One whose sites the shorter ones mostly cover will likely be met along with them.
        let mut is_covered = vec![false; instance.site_count()];
        for (position, (clause, pair)) in clauses.into_iter().enumerate() {
            if position > 0 && !go_on() {
                break;
            }
            let is_mostly_covered = || 2 * clause.iter().filter(|&&site| is_covered[site]).count() > clause.len();
            if position >= ALWAYS_ADDED && clause.len() > SHORT && is_mostly_covered() {
                continue;
            }
            for &site in &clause {
                is_covered[site] = true;
            }
            Encoder::chain_clause(pair, &clause, sink);
            self.encoder.widened_clause(instance, pair, set, &clause, sink);
            let violations = self.violations.entry(pair).and_modify(|count| *count += 1).or_insert(1);
            let max_literals = LITERALS_AT_FIRST.saturating_mul(*violations * *violations);
            if !instance.table().traits().one_site_decides {
                self.encoder.separate(instance, self.encoding, pair, max_literals, sink);
            }
        }
    }
}
