//! Observation 3 as written: some two landmarks compare differently from x and from y.

use super::sink::{Literal, Reason, Sink, landmark};
use crate::problem::instance::{Pair, Site, Table};

#[derive(Default)]
pub(super) struct Pairs {
    /// `both[b][a]` for a < b: the variable z_ab, or 0 while no pair has needed it.
    both: Vec<Vec<Literal>>,
}

impl Pairs {
    /// The z_ab of every two of `sites`, which are in increasing order, that tell the pair apart.
    pub fn conflicts(
        &mut self,
        table: &Table,
        pair: Pair,
        sites: &[Site],
        most_literals: usize,
        sink: &mut impl Sink,
    ) -> Option<Vec<Literal>> {
        let partners = |at: usize| sites[..at].iter().copied().filter(move |&a| table.separates(pair, a, sites[at]));
        if most_literals < sites.len().pow(2) / 2 && (0..sites.len()).flat_map(partners).nth(most_literals).is_some() {
            return None;
        }
        self.both.resize(table.site_count(), Vec::new());
        let mut conflicts = Vec::new();
        for (at, &b) in sites.iter().enumerate() {
            for a in partners(at) {
                conflicts.push(self.both(a, b, sink));
            }
        }
        Some(conflicts)
    }

    #[inline]
    fn both(&mut self, a: Site, b: Site, sink: &mut impl Sink) -> Literal {
        let row = &mut self.both[b];
        row.resize(b, 0);
        if row[a] == 0 {
            let (variable, inputs) = (sink.variable(), [landmark(a), landmark(b)]);
            sink.explain(Reason::AtLeast { variable, count: 2, inputs: &inputs });
            inputs.into_iter().for_each(|input| sink.clause(&[-variable, input]));
            row[a] = variable;
        }
        row[a]
    }
}
