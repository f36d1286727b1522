//! Dropping the landmarks that a locating set can do without.

use std::cmp::Reverse;
use std::ops::Range;

use itertools::Itertools;

use crate::base::error::StopReason;
use crate::instance::{ClauseSource, ConfusedClasses, Instance, Site};

/// A locating set that holds the fixed sites, less each other site that it can do without, the most expensive first.
///
/// Before each step `go_on` gets the set if it has just become smaller. After a no or a stop, it may not be minimal.
pub(crate) fn without_spares(
    instance: &Instance,
    source: &mut dyn ClauseSource,
    set: &[Site],
    go_on: impl FnMut(Option<&[Site]>) -> bool,
) -> Vec<Site> {
    // A site that alone meets some clause is needed, and that is much cheaper to see.
    let is_chosen = instance.mask(set);
    let mut is_needed = instance.is_fixed.clone();
    for (_, clause) in &instance.clauses {
        if let Ok(&site) = clause.iter().filter(|&&site| is_chosen[site]).exactly_one() {
            is_needed[site] = true;
        }
    }
    let (needed, mut doubtful): (Vec<Site>, Vec<Site>) = set.iter().partition(|&&site| is_needed[site]);
    doubtful.sort_by_key(|&site| Reverse(instance.costs[site]));
    let (doubtful, failures) = (doubtful.into_iter().map(Some).collect_vec(), instance.problem.failures());
    let mut trial = Trial { source, failures, needed, doubtful, go_on };
    _ = trial.drop_spares(0..trial.doubtful.len(), None);
    trial.all_but(0..0)
}

struct Trial<'a, F> {
    source: &'a mut dyn ClauseSource,
    failures: usize,
    needed: Vec<Site>,
    /// `None` once dropped.
    doubtful: Vec<Option<Site>>,
    go_on: F,
}

impl<F: FnMut(Option<&[Site]>) -> bool> Trial<'_, F> {
    fn all_but(&self, range: Range<usize>) -> Vec<Site> {
        let others = self.doubtful[..range.start].iter().chain(&self.doubtful[range.end..]).flatten();
        self.needed.iter().chain(others).copied().collect()
    }

    /// Halving the range lets each test look only at `suspects`: the targets confused without a wider range.
    fn drop_spares(&mut self, range: Range<usize>, suspects: Option<&ConfusedClasses>) -> Result<(), StopReason> {
        if range.is_empty() || !(self.go_on)(None) {
            return Ok(());
        }
        let others = self.all_but(range.clone());
        let confused = self.source.unresolved(&others, suspects)?;
        if confused.is_empty() && others.len() > self.failures {
            self.doubtful[range].fill(None);
            (self.go_on)(Some(&others));
        } else if range.len() > 1 {
            let (middle, suspects) = (range.start + range.len() / 2, (!confused.is_partial).then_some(&confused));
            self.drop_spares(range.start..middle, suspects)?;
            self.drop_spares(middle..range.end, suspects)?;
        }
        Ok(())
    }
}
