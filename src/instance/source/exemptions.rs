//! With best effort and no table: what not even all sites can do, and so is asked of no set.

use rustc_hash::FxHashSet;

use crate::instance::{Instance, Pair, Target};
use crate::problem::verify::Verdict;

#[derive(Default)]
pub(crate) struct Exemptions {
    /// Each looks to every set like some target that is not exempt.
    targets: FxHashSet<Target>,
    pairs: FxHashSet<Pair>,
}

impl Exemptions {
    /// A set that locates with best effort fails only where all sets do.
    pub fn of(instance: &Instance, locating: &Verdict) -> Self {
        let target = |&vertex: &usize| instance.target_at(vertex);
        let mut exemptions = Self::default();
        for class in &locating.confused {
            let members: Vec<Target> = class.iter().filter_map(target).collect();
            match members[..] {
                [x, y] if !instance.problem.confuses_whole_classes() => _ = exemptions.pairs.insert((x, y)),
                _ => exemptions.targets.extend(members.into_iter().skip(1)),
            }
        }
        if instance.problem.must_hear_every_target() {
            let never_heard = locating.silent.iter().filter_map(target);
            exemptions.pairs.extend(never_heard.map(|target| (target, instance.silent_target())));
        }
        exemptions
    }

    pub fn is_empty(&self) -> bool {
        self.targets.is_empty() && self.pairs.is_empty()
    }

    pub fn has_target(&self, target: Target) -> bool {
        !self.targets.is_empty() && self.targets.contains(&target)
    }

    pub fn has_pair(&self, (x, y): Pair) -> bool {
        !self.pairs.is_empty() && self.pairs.contains(&(x.min(y), x.max(y)))
    }
}
