//! About how many nanoseconds each step of the search takes, for sets of `words` words.
//!
//! Turns are measured by these counts and not by the clock, so that one thread repeats exactly.

#[inline(always)]
pub(super) fn of_node(pairs: usize, words: usize) -> u64 {
    const FIXED: usize = 300;
    const PER_PAIR: usize = 6;
    const PER_WORD: usize = 2;
    (FIXED + pairs * (PER_PAIR + PER_WORD * words)) as u64
}

/// Finding the pairs that a new site leaves.
#[inline(always)]
pub(super) fn of_filtering(pairs: usize, words: usize) -> u64 {
    const PER_PAIR: usize = 2;
    (pairs * (PER_PAIR + words)) as u64
}

#[inline(always)]
pub(super) fn of_heaviest_chain(sites: usize) -> u64 {
    const FIXED: usize = 200;
    const PER_SITE: usize = 12;
    (FIXED + PER_SITE * sites) as u64
}

/// Taking up pairs that were not followed.
pub(super) fn of_opening(pairs: usize, sites: usize) -> u64 {
    const PER_SITE: usize = 20;
    (PER_SITE * pairs * sites) as u64
}

#[inline(always)]
pub(super) fn of_last_two(first_sites: usize, pairs: usize, words: usize) -> u64 {
    const FIXED: usize = 80;
    const PER_FIRST_SITE: usize = 10;
    const PER_PAIR: usize = 12;
    // Those figures are for two words, where the words make half of the time.
    ((FIXED + PER_FIRST_SITE * first_sites + PER_PAIR * pairs) * (words + 2) / 4) as u64
}

#[inline(always)]
pub(super) fn of_stabiliser(words: usize) -> u64 {
    const PER_WORD: usize = 2000;
    (PER_WORD * words) as u64
}
