//! Sets by chance. Where near pairs ask for few landmarks, a set from the clauses is far off, and these serve meanwhile.

use rand::seq::IndexedRandom;

use super::LocalSolver;
use crate::base::error::Result;
use crate::problem::verify::Failures;

/// So many sites at random locate a well-knit graph of any size.
const HANDFUL: usize = 64;
const WELL_KNIT_DEPTH: u32 = 32;
/// Otherwise one site in 4, then in 16 and so on, while that times the vertices is within the limit.
const THINNING: usize = 4;
const MOST_THINNED: usize = 16 << 20;

impl LocalSolver<'_> {
    pub(super) fn try_chance(&mut self) -> Result<()> {
        let count = self.instance.costs.len();
        // Elsewhere, and with a margin, a handful confuses nearly all targets, which takes long to find out.
        let depth = self.instance.outgoing.hops(0).into_iter().filter(|&hops| hops != u32::MAX).max();
        if depth <= Some(WELL_KNIT_DEPTH) && self.problem.margin().is_none() {
            self.try_sample(HANDFUL)?;
        }
        let mut sparseness = THINNING;
        while self.best.landmarks.len() > count / sparseness
            && (sparseness == THINNING || sparseness * count <= MOST_THINNED)
            && count / sparseness > HANDFUL
        {
            // More landmarks than the sample's own are then for what it confuses, and a thinner one has more of those.
            if self.try_sample(count / sparseness)? > 2 * count / sparseness {
                break;
            }
            sparseness *= THINNING;
        }
        Ok(())
    }

    /// The set in hand, so many sites at random, and the targets that they fail on. Returns how many that are.
    fn try_sample(&mut self, size: usize) -> Result<usize> {
        let mut set = self.draft.landmarks();
        set.extend(self.problem.sites().sample(&mut self.random, size));
        let Failures { confused, silent } =
            self.verifier.failures(&self.problem.vertex_set(set.clone())?, &|| self.deadline.check())?;
        // No two landmarks are confused.
        set.extend(confused.into_iter().flatten().chain(silent).filter(|&target| self.instance.is_site[target]));
        let verdict = self.verifier.verdict(&set, &|| self.deadline.check())?;
        let size = verdict.landmarks.len();
        self.offer(verdict);
        Ok(size)
    }
}
