//! The weighing bound. Give the clauses any weights, and score each site by the weight that it meets. The sites still
//! to be added meet every clause, so their scores sum to at least the whole weight.
//!
//! With the best weights this is the LP bound. A few rounds of multiplicative updates approach them, starting from
//! the parent's. The comparison is in whole numbers, so rounding cannot make it wrong.

use super::bits::Bits;
use super::space::Open;
use crate::encoding::lazy::tune;
use crate::problem::instance::Site;

/// The whole weight stays below this, so that a score fits in 16 bits.
const WHOLE_WEIGHT: f32 = 65_000.0;

pub(super) struct Scale<const W: usize> {
    scores: Vec<[u16; 16]>,
    ranked: Vec<u16>,
    tuning: [usize; 8],
}

/// How the best few sites fared.
pub(super) struct Reach {
    sum: u32,
    /// The score of the last of them.
    least: u16,
}

impl<const W: usize> Scale<W> {
    pub fn new() -> Self {
        Self {
            scores: vec![[0; 16]; 4 * W],
            ranked: Vec::new(),
            tuning: [tune("CL", 24), tune("HOPE", 130), tune("ETA", 15), tune("NEAR", 100), 0, 0, 0, 0],
        }
    }

    #[inline(always)]
    pub fn score(&self, site: Site) -> u16 {
        self.scores.as_flattened()[site]
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.scores[..4 * W].fill([0; 16]);
    }

    /// Sixteen sites at a time, in a form that compiles to one masked vector addition.
    #[inline(always)]
    pub fn add(&mut self, sites: &Bits<W>, weight: u16) {
        for (index, scores) in self.scores[..4 * W].iter_mut().enumerate() {
            let bits = (sites.0[index / 4] >> (16 * (index % 4))) as u16;
            for (lane, score) in scores.iter_mut().enumerate() {
                *score = score.wrapping_add(if bits & 1 << lane != 0 { weight } else { 0 });
            }
        }
    }

    /// `None` if no `more` allowed sites score `needed` together. Strikes those that fall short even with the best.
    #[inline(always)]
    pub fn reach(&mut self, allowed: &mut Bits<W>, more: usize, needed: u32) -> Option<Reach> {
        let scores = self.scores.as_flattened();
        self.ranked.clear();
        self.ranked.resize(more, 0);
        allowed.for_each(|site| {
            let mut place = more - 1;
            if scores[site] > self.ranked[place] {
                while place > 0 && scores[site] > self.ranked[place - 1] {
                    self.ranked[place] = self.ranked[place - 1];
                    place -= 1;
                }
                self.ranked[place] = scores[site];
            }
        });
        let reach =
            Reach { sum: self.ranked.iter().map(|&score| u32::from(score)).sum(), least: self.ranked[more - 1] };
        if let Some(too_low @ 1..) = u32::from(reach.least).checked_sub(reach.sum.checked_sub(needed)?) {
            *allowed &= self.scoring_at_least(too_low as u16);
        }
        Some(reach)
    }

    #[inline(always)]
    fn scoring_at_least(&self, least: u16) -> Bits<W> {
        let mut sites = Bits::EMPTY;
        for (index, scores) in self.scores[..4 * W].iter().enumerate() {
            let bits = scores
                .iter()
                .enumerate()
                .fold(0_u16, |bits, (lane, &score)| bits | if score >= least { 1 << lane } else { 0 });
            sites.0[index / 4] |= u64::from(bits) << (16 * (index % 4));
        }
        sites
    }

    /// False if `more` sites cannot meet the clauses. It leaves the scores behind, even with no round of the bound.
    #[inline(always)]
    pub fn weigh(
        &mut self,
        pairs: &mut [Open<W>],
        allowed: &mut Bits<W>,
        more: usize,
        rounds: usize,
        work: &mut u64,
    ) -> bool {
        let count = pairs.len().min(self.tuning[0] * more.min(1000));
        let pairs = &mut pairs[..count];
        let known = pairs.iter().map(|open| open.weight).filter(|&weight| weight > 0.0);
        let usual = (known.clone().sum::<f32>() + 1e-6) / (known.count() + 1) as f32;
        let shortest = (pairs[0].clause & *allowed).count() as f32 + 1.0;
        for open in pairs.iter_mut() {
            let prior = (shortest / ((open.clause & *allowed).count() as f32 + 1.0)).powi(4);
            open.weight = (open.weight + 0.5 * usual * prior).max(1e-9);
        }
        for round in 0.. {
            *work += 150 + pairs.len() as u64 * (4 + 2 * W as u64);
            let (unit, mut needed) = (WHOLE_WEIGHT / pairs.iter().map(|open| open.weight).sum::<f32>(), 0);
            self.clear();
            for open in pairs.iter_mut() {
                open.weight *= unit;
                needed += u32::from(open.weight as u16);
                self.add(&open.clause, open.weight as u16);
            }
            if rounds == 0 || more >= pairs.len() || needed > u16::MAX.into() {
                break;
            }
            let Some(reach) = self.reach(allowed, more, needed) else { return false };
            if round + 1 >= rounds || 100 * reach.sum > self.tuning[1] as u32 * needed {
                break;
            }
            // Clauses that the best sites miss gain weight, and those that they meet more than once lose some.
            let best = self.scoring_at_least((u32::from(reach.least) * self.tuning[3] as u32 / 100) as u16) & *allowed;
            let share = more as f32 / best.count().max(1) as f32;
            let eta = self.tuning[2] as f32 / 100.0;
            for open in pairs.iter_mut() {
                open.weight *= (1.0 + eta * (1.0 - share * (open.clause & best).count() as f32)).max(0.5);
            }
        }
        true
    }
}
