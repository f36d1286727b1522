//! Where clauses come from: the table of all distances, searches near each pair, or distances found on demand.

mod choice;
mod exemptions;
mod local;
mod on_demand;
mod rows;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use choice::{SourceChoice, SourceKind};
pub(super) use exemptions::Exemptions;

use super::{ConfusedClasses, Instance, Pair, Site};
use crate::base::error::StopReason;
use crate::problem::verify::Verdict;

/// How many arcs a local search may follow for a pair that is only suspected.
pub(crate) const REACH: u64 = 512;

/// What a set makes of one pair.
#[derive(Debug)]
pub(crate) enum Finding {
    /// The problem asks nothing of the pair.
    Exempt,
    /// These two landmarks, which may be the same, are a witness. With failures it takes more than them.
    Resolved([u32; 2]),
    /// The set has no site of the clause, and every locating set has `demand` of them. They are in increasing order.
    Unresolved { clause: Vec<Site>, demand: usize },
    /// It would take more work than was allowed.
    TooFar,
}

/// One thread's access to an instance's clauses. Every set must hold the fixed sites.
pub(crate) trait ClauseSource: Send {
    /// The groups of targets that the set leaves unresolved, of all or `among` some.
    fn unresolved(&mut self, set: &[Site], among: Option<&ConfusedClasses>) -> Result<ConfusedClasses, StopReason>;

    /// A witness or a clause. A local search follows at most `max_arcs` arcs.
    fn examine(&mut self, pair: Pair, is_landmark: &[bool], max_arcs: u64) -> Result<Finding, StopReason>;

    /// For each of some unresolved pairs, sites that would resolve it together with the set, in increasing order.
    ///
    /// Without a table they come from a sample of the sites.
    fn resolvers(&mut self, pairs: &[Pair], set: &[Site]) -> Result<Vec<Vec<Site>>, StopReason>;

    /// Whether the problem wants the pair resolved.
    fn asks_for(&mut self, pair: Pair) -> bool;

    /// About how many nanoseconds it has worked. They are counted, so that runs repeat exactly.
    fn work(&self) -> u64;

    /// If it was the verifier that last found nothing unresolved: its verdict, which saves asking again.
    fn take_verdict(&mut self) -> Option<Verdict> {
        None
    }
}

impl Instance {
    /// The instance's own kind of source. It may verify on several threads.
    pub fn source(&self, threads: usize) -> Box<dyn ClauseSource + '_> {
        match self.kind {
            SourceKind::Table => Box::new(table::TableSource::new(self)),
            SourceKind::Local => Box::new(local::LocalSource::new(self, threads)),
            SourceKind::OnDemand => Box::new(on_demand::OnDemandSource::new(self, threads, 0)),
        }
    }

    /// The best source for sets of few landmarks, whose distances are all worth keeping.
    pub fn source_for_few(&self, seed: u64) -> Box<dyn ClauseSource + '_> {
        if self.has_table() {
            self.source(1)
        } else {
            Box::new(on_demand::OnDemandSource::new(self, 1, seed).keeping_rows())
        }
    }
}
