//! One node of the tree: its pairs in order of hardness, its bounds, and the clause to branch on.

use std::sync::Arc;

use super::bits::Bits;
use super::bounds::{Counting, closing, packing};
use super::scores::Scores;
use super::space::{Open, Space};
use super::symmetries::Symmetries;
use crate::backend::Technique;
use crate::instance::{ClauseFinder, Site};
use crate::problem::Cost;

/// At one node, so many pairs may have their chain found anew.
const MOST_RENEWED: usize = 4;

pub(super) struct Node<const W: usize> {
    /// Shortest clause first, roughly.
    pub pairs: Vec<Open<W>>,
    /// The sites that may still be added. It shrinks as branches are done.
    pub allowed: Bits<W>,
    /// Best last.
    pub branches: Vec<Site>,
    pub group: Option<Arc<Symmetries>>,
    /// Of the chosen and fixed sites.
    pub cost: Cost,
}

impl<const W: usize> Node<W> {
    pub fn new() -> Self {
        Self { pairs: Vec::new(), allowed: Bits::EMPTY, branches: Vec::new(), group: None, cost: 0 }
    }

    /// The next site to add. Later branches go without it and its mirror images.
    #[inline(always)]
    pub fn next_branch(&mut self) -> Option<(Site, Bits<W>)> {
        let site = std::iter::from_fn(|| self.branches.pop()).find(|&site| self.allowed.has(site))?;
        self.allowed.remove(site);
        let allowed_below = self.allowed;
        if let Some(group) = &self.group {
            for image in group.orbit(site) {
                self.allowed.remove(image);
            }
        }
        Some((site, allowed_below))
    }
}

/// Works out nodes. It keeps its buffers, so that it allocates nothing once they have grown.
pub(super) struct NodeBounds<const W: usize> {
    /// The pairs of the node to expand, in any order.
    pub unsorted: Vec<Open<W>>,
    pub finder: ClauseFinder,
    /// In nanoseconds, roughly.
    pub work: u64,
    sizes: Vec<u16>,
    starts: Vec<u32>,
    sites: Vec<Site>,
    counting: Option<Counting>,
    scores: Scores<W>,
    packs: bool,
}

impl<const W: usize> NodeBounds<W> {
    pub fn new(space: &Space<W>) -> Self {
        let task = &space.task;
        Self {
            unsorted: Vec::new(),
            finder: ClauseFinder::default(),
            work: 0,
            sizes: Vec::new(),
            starts: Vec::new(),
            sites: Vec::new(),
            counting: task.spec().uses(Technique::Counting).then(|| Counting::new(task.instance())).flatten(),
            scores: Scores::new(),
            packs: task.spec().uses(Technique::Packing),
        }
    }

    /// Fills in the node's pairs and branches, given that `more` ≥ 1 sites may join `set`. No branch means no way.
    #[inline(always)]
    pub fn expand(&mut self, space: &Space<W>, node: &mut Node<W>, set: &[Site], more: usize) {
        self.work += 300 + self.unsorted.len() as u64 * (6 + 2 * W as u64);
        if let Some(most) = space.most_closed
            && !closing(&self.unsorted, &mut node.allowed, more, most, &mut self.scores)
        {
            return;
        }
        if let Some(counting) = &mut self.counting
            && !counting.allows(space.task.instance(), &self.unsorted, set, more)
        {
            return;
        }
        self.measure(space, node.allowed);
        self.sort(node);
        if self.packs && !packing(&node.pairs, &mut node.allowed, more) {
            return;
        }
        let mut clause = node.allowed;
        for open in &node.pairs[..node.pairs.len().min(64)] {
            if (open.clause & node.allowed).count() < clause.count() {
                clause = open.clause & node.allowed;
            }
        }
        clause.for_each(|site| node.branches.push(site));
        self.score(node, more);
        // The best site goes first: its branch is the likeliest to hold a set, and the others gain most by its loss.
        node.branches.sort_unstable_by_key(|&site| (self.scores.of(site), !site));
    }

    /// Scores each site by the short clauses that it meets.
    #[inline(always)]
    fn score(&mut self, node: &Node<W>, more: usize) {
        let hardest = &node.pairs[..node.pairs.len().min(more.min(8) * 8)];
        let shortest = (hardest[0].clause & node.allowed).count() + 1;
        self.scores.clear();
        for open in hardest {
            let share = (32 * shortest / ((open.clause & node.allowed).count() + 1)).min(32);
            self.scores.add(&open.clause, (share.pow(4) / 1100) as u16);
        }
    }

    /// Measures the clauses, and finds the heaviest chain anew for a few pairs where that may give the shortest one.
    #[inline(always)]
    fn measure(&mut self, space: &Space<W>, allowed: Bits<W>) {
        self.sizes.resize(self.unsorted.len(), 0);
        for (size, open) in self.sizes.iter_mut().zip(&self.unsorted) {
            *size = (open.clause & allowed).count() as u16;
        }
        let shortest = usize::from(self.sizes.iter().copied().min().unwrap_or(0));
        let mut left = MOST_RENEWED;
        for (open, size) in self.unsorted.iter_mut().zip(&mut self.sizes) {
            // The hits are in every clause of the pair.
            if !open.is_stale || 5 * (open.hits & allowed).count() >= 3 * shortest {
                continue;
            }
            self.sites.clear();
            (allowed & !open.hits).for_each(|site| self.sites.push(site));
            let table = &space.task.instance().table;
            let mut clause = open.hits | !allowed;
            self.finder.outside_heaviest(table, open.pair(), &self.sites, |_| 1, |site| clause.insert(site));
            self.work += 200 + 12 * self.sites.len() as u64;
            open.is_stale = false;
            left = left - 1;
            if (clause & allowed).count() < usize::from(*size) {
                open.clause = clause;
                *size = (clause & allowed).count() as u16;
            }
            if left == 0 {
                break;
            }
        }
    }

    #[inline(always)]
    fn sort(&mut self, node: &mut Node<W>) {
        self.starts.clear();
        self.starts.resize(usize::from(self.sizes.iter().copied().max().unwrap_or(0)) + 2, 0);
        for &size in &self.sizes {
            self.starts[usize::from(size) + 1] += 1;
        }
        for size in 1..self.starts.len() {
            self.starts[size] += self.starts[size - 1];
        }
        node.pairs.resize(self.unsorted.len(), self.unsorted[0]);
        for (open, &size) in self.unsorted.iter().zip(&self.sizes) {
            let start = &mut self.starts[usize::from(size)];
            node.pairs[*start as usize] = *open;
            *start += 1;
        }
    }
}
