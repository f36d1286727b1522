//! Clauses: lists of sites, of which every locating set has one.

use super::{Pair, Site, Table};
use crate::problem::parameter::Rule;
use crate::problem::parameter::levels::Scratch;

/// It keeps its buffers between calls.
#[derive(Default)]
pub(crate) struct ClauseFinder(Scratch);

impl ClauseFinder {
    /// Visits every site, with whether adding it to `set`, which confuses the pair, tells the pair apart.
    pub fn partition(&mut self, table: &Table, pair: Pair, set: &[Site], visit: impl FnMut(Site, bool)) {
        table.observation().partition(table.rows(pair), set, &mut self.0, visit);
    }

    /// `(the sites that finish the job with the set, all other sites)`.
    pub fn finishers(&mut self, table: &Table, pair: Pair, set: &[Site]) -> (Vec<Site>, Vec<Site>) {
        let mut finishers = Vec::new();
        let mut others = Vec::with_capacity(table.site_count());
        self.partition(table, pair, set, |site, finishes| {
            if finishes {
                finishers.push(site);
            } else {
                others.push(site);
            }
        });
        (finishers, others)
    }

    /// The shortest clause that `set`, which confuses the pair, violates.
    pub fn clause(&mut self, table: &Table, pair: Pair, set: &[Site]) -> Vec<Site> {
        self.lightest_clause(table, pair, set, |_| 1)
    }

    /// As [`clause`](Self::clause), by positive weights.
    pub fn lightest_clause(
        &mut self,
        table: &Table,
        pair: Pair,
        set: &[Site],
        weight: impl Fn(Site) -> u64,
    ) -> Vec<Site> {
        // No other site conflicts with the set, so a heaviest confusing set among them holds the whole set.
        let (mut clause, others) = self.finishers(table, pair, set);
        self.outside_heaviest(table, pair, &others, weight, |site| clause.push(site));
        clause.sort_unstable();
        debug_assert!(set.iter().all(|site| clause.binary_search(site).is_err()), "the set confuses the pair");
        clause
    }

    /// Visits those of `sites` that are outside a heaviest set of them that confuses the pair.
    #[inline(always)]
    pub fn outside_heaviest(
        &mut self,
        table: &Table,
        pair: Pair,
        sites: &[Site],
        weight: impl Fn(Site) -> u64,
        visit: impl FnMut(Site),
    ) {
        table.observation().clause(table.rows(pair), sites, weight, &mut self.0, visit);
    }
}
