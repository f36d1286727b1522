//! Clauses from the table of all distances.

use itertools::Itertools;

use super::rows::finding;
use super::{ClauseSource, Finding};
use crate::base::error::StopReason;
use crate::instance::{ClauseFinder, ConfusedClasses, Instance, Pair, Site};

pub(super) struct TableSource<'a> {
    instance: &'a Instance,
    finder: ClauseFinder,
    work: u64,
}

impl<'a> TableSource<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, finder: ClauseFinder::default(), work: 0 }
    }
}

impl ClauseSource for TableSource<'_> {
    fn unresolved(&mut self, set: &[Site], among: Option<&ConfusedClasses>) -> Result<ConfusedClasses, StopReason> {
        let groups = among.unwrap_or(self.instance.open());
        self.instance.check_limits()?;
        self.work += self.instance.work_to_split(groups, set);
        groups.confused_by(self.instance.table(), set)
    }

    fn examine(&mut self, pair: Pair, is_landmark: &[bool], _: u64) -> Result<Finding, StopReason> {
        if !self.asks_for(pair) {
            return Ok(Finding::Exempt);
        }
        self.instance.check_limits()?;
        self.work += self.instance.clause_work();
        let set = is_landmark.iter().positions(|&is_landmark| is_landmark).collect_vec();
        Ok(finding(&mut self.finder, self.instance.table(), pair, &set))
    }

    fn resolvers(&mut self, pairs: &[Pair], set: &[Site]) -> Result<Vec<Vec<Site>>, StopReason> {
        let mut lists = vec![Vec::new(); pairs.len()];
        for (&pair, list) in pairs.iter().zip(&mut lists) {
            self.instance.check_limits()?;
            self.work += self.instance.clause_work() / 4;
            self.finder.partition(self.instance.table(), pair, set, |site, resolves| {
                if resolves {
                    list.push(site);
                }
            });
        }
        Ok(lists)
    }

    fn asks_for(&mut self, pair: Pair) -> bool {
        self.instance.open().asks_for(pair)
    }

    fn work(&self) -> u64 {
        self.work
    }
}
