//! One node of the tree: its pairs in order of hardness, its bounds, and the clause to branch on.

use std::sync::Arc;

use super::bits::Bits;
use super::bounds::{Counting, closing, packing};
use super::group::Group;
use super::space::{Open, Space};
use super::weighing::Scale;
use crate::backend::Technique;
use crate::encoding::lazy::tune;
use crate::problem::Cost;
use crate::problem::instance::{Chains, Site};

pub(super) struct Node<const W: usize> {
    /// Shortest clause first, roughly.
    pub pairs: Vec<Open<W>>,
    /// The sites that may still be added. It shrinks as branches are done.
    pub allowed: Bits<W>,
    /// Best last.
    pub branches: Vec<Site>,
    pub group: Option<Arc<Group>>,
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
            group.orbit(site).for_each(|image| self.allowed.remove(image));
        }
        Some((site, allowed_below))
    }
}

/// Works out nodes. It keeps its buffers, so that it allocates nothing once they have grown.
pub(super) struct Judge<const W: usize> {
    /// The pairs of the node to judge, in any order.
    pub unsorted: Vec<Open<W>>,
    pub chains: Chains,
    /// In nanoseconds, roughly.
    pub work: u64,
    sizes: Vec<u16>,
    starts: Vec<u32>,
    sites: Vec<Site>,
    counting: Option<Counting>,
    scale: Scale<W>,
    packs: bool,
    weighs: bool,
    pub tuning: [usize; 8],
    pub stats: [u64; 8], //TUNE
}

impl<const W: usize> Judge<W> {
    pub fn new(space: &Space<W>) -> Self {
        let task = &space.task;
        Self {
            unsorted: Vec::new(),
            chains: Chains::default(),
            work: 0,
 stats: [0; 8], //TUNE
            sizes: Vec::new(),
            starts: Vec::new(),
            sites: Vec::new(),
            counting: task.uses(Technique::Counting).then(|| Counting::new(task.instance())).flatten(),
            scale: Scale::new(),
            packs: task.uses(Technique::Packing),
            weighs: task.uses(Technique::Weighing),
            tuning: [tune("DP", 2), tune("STALE", 4), tune("RATIO", 60), tune("ROUNDS", 8), tune("LOOK", 12), 0, 0, 0],
        }
    }

    /// Fills in the node's pairs and branches, given that `more` ≥ 1 sites may join `set`. No branch means no way.
    #[inline(always)]
    pub fn judge(&mut self, space: &Space<W>, node: &mut Node<W>, set: &[Site], more: usize) {
        self.stats[more.min(7)] += 1; //TUNE
        self.work += 300 + self.unsorted.len() as u64 * (6 + 2 * W as u64);
        if let Some(most) = space.most_closed && !closing(&self.unsorted, &mut node.allowed, more, most, &mut self.scale) {
            return;
        }
        if let Some(counting) = &mut self.counting && !counting.allows(space.task.instance(), &self.unsorted, set, more) {
            return;
        }
        self.shorten_clauses(space, node.allowed);
        self.sort(node);
        if self.packs && !packing(&node.pairs, &mut node.allowed, more) {
            return;
        }
        let rounds = if self.weighs { self.tuning[3] } else { 0 };
        if !self.scale.weigh(&mut node.pairs, &mut node.allowed, more, rounds, &mut self.work) {
            return;
        }
        let mut clause = node.allowed;
        for open in &node.pairs[..node.pairs.len().min(64)] {
            if (open.clause & node.allowed).count() < clause.count() {
                clause = open.clause & node.allowed;
            }
        }
        clause.for_each(|site| node.branches.push(site));
        // The best site goes first: its branch is the likeliest to hold a set, and the others gain most by its loss.
        node.branches.sort_unstable_by_key(|&site| (self.scale.score(site), !site));
    }

    /// Finds the heaviest chain anew for the few pairs where it is likeliest to pay.
    #[inline(always)]
    fn shorten_clauses(&mut self, space: &Space<W>, allowed: Bits<W>) {
        self.sizes.resize(self.unsorted.len(), 0);
        for (size, open) in self.sizes.iter_mut().zip(&self.unsorted) {
            *size = (open.clause & allowed).count() as u16;
        }
        let shortest = usize::from(self.sizes.iter().copied().min().unwrap_or(0));
        let (mut fresh_left, mut stale_left) = (self.tuning[0], self.tuning[1]);
        for (open, size) in self.unsorted.iter_mut().zip(&mut self.sizes) {
            let left = if open.is_stale && 100 * (open.hits & allowed).count() < self.tuning[2] * shortest {
                &mut stale_left
            } else if usize::from(*size) == shortest && !(open.clause & allowed & !open.hits).is_empty() {
                &mut fresh_left
            } else {
                continue;
            };
            let Some(fewer) = left.checked_sub(1) else { continue };
            *left = fewer;
            self.sites.clear();
            (allowed & !open.hits).for_each(|site| self.sites.push(site));
            let mut clause = open.hits | !allowed;
            self.chains.outside_heaviest(
                &space.task.instance().table,
                open.pair(),
                &self.sites,
                |_| 1,
                |site| clause.insert(site),
            );
            self.work += 200 + 12 * self.sites.len() as u64;
            open.is_stale = false;
            if (clause & allowed).count() < usize::from(*size) {
                (open.clause, *size) = (clause, (clause & allowed).count() as u16);
            }
        }
    }

    #[inline(always)]
    fn sort(&mut self, node: &mut Node<W>) {
        self.starts.clear();
        self.starts.resize(usize::from(self.sizes.iter().copied().max().unwrap_or(0)) + 2, 0);
        self.sizes.iter().for_each(|&size| self.starts[usize::from(size) + 1] += 1);
        (1..self.starts.len()).for_each(|size| self.starts[size] += self.starts[size - 1]);
        node.pairs.resize(self.unsorted.len(), self.unsorted[0]);
        for (open, &size) in self.unsorted.iter().zip(&self.sizes) {
            let start = &mut self.starts[usize::from(size)];
            node.pairs[*start as usize] = *open;
            *start += 1;
        }
    }
}
