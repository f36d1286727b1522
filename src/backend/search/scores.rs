//! A score for each site, summed from weighted sets of sites.

use super::bits::Bits;
use crate::instance::Site;

const LANES: usize = 16;
const BLOCKS_PER_WORD: usize = u64::BITS as usize / LANES;

/// The caller keeps the sum of all weights within 16 bits.
pub(super) struct Scores<const W: usize> {
    lanes: Vec<[u16; LANES]>,
    best: Vec<u16>,
}

impl<const W: usize> Scores<W> {
    pub fn new() -> Self {
        Self { lanes: vec![[0; LANES]; BLOCKS_PER_WORD * W], best: Vec::new() }
    }

    #[inline(always)]
    pub fn of(&self, site: Site) -> u16 {
        self.lanes.as_flattened()[site]
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.lanes[..BLOCKS_PER_WORD * W].fill([0; LANES]);
    }

    /// Sixteen sites at a time, in a form that compiles to one masked vector addition.
    #[inline(always)]
    pub fn add(&mut self, sites: &Bits<W>, weight: u16) {
        for (index, scores) in self.lanes[..BLOCKS_PER_WORD * W].iter_mut().enumerate() {
            let bits = (sites.0[index / BLOCKS_PER_WORD] >> (LANES * (index % BLOCKS_PER_WORD))) as u16;
            for (lane, score) in scores.iter_mut().enumerate() {
                *score += if bits & 1 << lane != 0 { weight } else { 0 };
            }
        }
    }

    /// Whether some `count` allowed sites score `needed` together. Excludes those that fall short even with the best.
    #[inline(always)]
    pub fn can_reach(&mut self, allowed: &mut Bits<W>, count: usize, needed: usize) -> bool {
        let scores = self.lanes.as_flattened();
        let best = &mut self.best;
        best.clear();
        best.resize(count, 0);
        allowed.for_each(|site| {
            if scores[site] > best[count - 1] {
                best.pop();
                best.insert(best.partition_point(|&other| other >= scores[site]), scores[site]);
            }
        });
        let but_last: usize = best[..count - 1].iter().map(|&score| usize::from(score)).sum();
        if but_last < needed {
            allowed.retain_among(*allowed, |site| but_last + usize::from(scores[site]) >= needed);
        }
        but_last + usize::from(best[count - 1]) >= needed
    }
}
