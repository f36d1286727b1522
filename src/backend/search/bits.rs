//! Sets of sites whose width is known when compiling, so that every operation unrolls into vector instructions.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, Not};

use crate::instance::Site;

/// Sets of more words than this gain little from vector instructions, for the time that compiling them takes.
pub(super) const WIDEST_UNROLLED: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Bits<const W: usize>(pub [u64; W]);

impl<const W: usize> Bits<W> {
    pub const EMPTY: Self = Self([0; W]);

    pub fn of(sites: impl IntoIterator<Item = Site>) -> Self {
        let mut bits = Self::EMPTY;
        for site in sites {
            bits.insert(site);
        }
        bits
    }

    /// Unlike an insertion, this stays in the vector registers.
    #[inline(always)]
    pub fn only(site: Site) -> Self {
        let mut bits = Self::EMPTY;
        for (index, word) in bits.0.iter_mut().enumerate() {
            *word = u64::from(index == site / 64) << (site % 64);
        }
        bits
    }

    /// Of 64 rows: in each word's place, bit j of row i becomes bit i of row j. It swaps ever smaller blocks.
    #[inline(always)]
    pub fn transpose_words(rows: &mut [Self]) {
        let (mut half, mut low) = (32, u64::from(u32::MAX));
        while half > 0 {
            for block in rows.chunks_exact_mut(2 * half) {
                let (upper, lower) = block.split_at_mut(half);
                for (upper, lower) in upper.iter_mut().zip(lower) {
                    for index in 0..W {
                        let differing = (upper.0[index] >> half ^ lower.0[index]) & low;
                        upper.0[index] ^= differing << half;
                        lower.0[index] ^= differing;
                    }
                }
            }
            half /= 2;
            low ^= low << half;
        }
    }

    #[inline(always)]
    pub fn has(&self, site: Site) -> bool {
        self.0[site / 64 % W] >> (site % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn insert(&mut self, site: Site) {
        self.0[site / 64 % W] |= 1 << (site % 64);
    }

    #[inline(always)]
    pub fn remove(&mut self, site: Site) {
        self.0[site / 64 % W] &= !(1 << (site % 64));
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    /// An iterator's fold may stay out of line, and so miss the processor's instruction for this.
    #[inline(always)]
    pub fn count(&self) -> usize {
        let mut count = 0;
        for word in self.0 {
            count += word.count_ones() as usize;
        }
        count
    }

    /// Its high bits are the good ones.
    #[inline(always)]
    pub fn hash(&self) -> u64 {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let mut hash = 0_u64;
        for word in self.0 {
            hash = (hash.rotate_left(29) ^ word).wrapping_mul(ODD);
        }
        hash
    }

    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(Site)) {
        for (index, mut word) in self.0.into_iter().enumerate() {
            while word != 0 {
                visit(64 * index + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }

    /// Keeps the sites for which `keep` is true, without a branch on it.
    #[inline(always)]
    pub fn retain_among(&mut self, among: Self, mut keep: impl FnMut(Site) -> bool) {
        for (index, (own, mut word)) in self.0.iter_mut().zip(among.0).enumerate() {
            word &= *own;
            while word != 0 {
                *own ^= u64::from(!keep(64 * index + word.trailing_zeros() as usize)) << word.trailing_zeros();
                word &= word - 1;
            }
        }
    }

    pub fn to_vec(self) -> Vec<Site> {
        let mut sites = Vec::new();
        self.for_each(|site| sites.push(site));
        sites
    }
}

macro_rules! by_words {
    ($operator:ident $method:ident $($assigning:ident $assign:ident)?) => {
        impl<const W: usize> $operator for Bits<W> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for index in 0..W {
                    self.0[index] = self.0[index].$method(other.0[index]);
                }
                self
            }
        }

        $(impl<const W: usize> $assigning for Bits<W> {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                *self = self.$method(other);
            }
        })?
    };
}
by_words!(BitAnd bitand BitAndAssign bitand_assign);
by_words!(BitOr bitor BitOrAssign bitor_assign);
by_words!(BitXor bitxor);

impl<const W: usize> Not for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self([u64::MAX; W])
    }
}
