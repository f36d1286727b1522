//! A model that grows by the pairs that candidate sets still confuse.

use itertools::Itertools;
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
        Encoder::basics(instance, sink);
        for (pair, clause) in instance.clauses.iter().unique_by(|(_, clause)| clause) {
            Encoder::chain_clause(*pair, clause, sink);
        }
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
        let finder = &mut self.encoder.finder;
        let pairs =
            instance.likely_hard_pairs(confused).into_iter().enumerate().take_while(|&(done, _)| done == 0 || go_on());
        let clauses = pairs
            .map(|(_, pair)| (finder.clause(&instance.table, pair, set), pair))
            .sorted_by_key(|(clause, _)| clause.len())
            .collect_vec();
        // Short clauses say the most. One whose sites the shorter ones mostly cover will likely be met along with them.
        let mut is_covered = vec![false; instance.site_count()];
        for (rank, (clause, pair)) in clauses.into_iter().enumerate().take_while(|&(rank, _)| rank == 0 || go_on()) {
            if rank >= ALWAYS_ADDED
                && clause.len() > SHORT
                && 2 * clause.iter().filter(|&&site| is_covered[site]).count() > clause.len()
            {
                continue;
            }
            for &site in &clause {
                is_covered[site] = true;
            }
            Encoder::chain_clause(pair, &clause, sink);
            let violations = self.violations.entry(pair).and_modify(|count| *count += 1).or_insert(1);
            let most_literals = LITERALS_AT_FIRST.saturating_mul(*violations * *violations);
            if !instance.table.traits().one_site_decides {
                self.encoder.separate(instance, self.encoding, pair, most_literals, sink);
            }
        }
    }
}
