//! The last two landmarks. One is in the shortest clause; for each of those, intersect what every pair asks of the other.

use super::bits::Bits;
use super::space::{Open, Space, Unhit};
use super::work;
use crate::instance::Site;

/// The shortest clause is sought among this many of the hardest pairs.
const LOOKED_AT: usize = 6;
/// So many of a node's hardest clauses make the sieve: one for each bit of a word.
const SIEVED: usize = u64::BITS as usize;
/// Clauses are intersected so many at a time, as a test after each would be a coin toss.
const AT_A_TIME: usize = 6;
/// The sieve's clauses are sought among so many pairs, and told apart by so many bits.
const MAX_SCANNED: usize = 1024;
const HASH_BITS: u32 = 9;
/// A parent takes up at least so many pairs. Beyond that, the number follows the needs of about so many of the last.
const MIN_TAKEN: usize = 72;
const INERTIA: usize = 16;

/// The pairs that are left once `site` is chosen, hardest first.
#[derive(Clone)]
pub(super) struct Left<'a, const W: usize> {
    site: Site,
    parents: &'a [Open<W>],
    /// Those that the parent did not take up from its own parent, and the site that it added.
    rest: (&'a [Open<W>], Site),
    unhit: [Unhit; 2],
    place: usize,
}

impl<'a, const W: usize> Left<'a, W> {
    #[inline(always)]
    pub fn new(site: Site, parents: &'a [Open<W>], rest: (&'a [Open<W>], Site)) -> Self {
        Self { site, parents, rest, unhit: [Unhit::by(site), Unhit::by(rest.1)], place: 0 }
    }

    #[inline(always)]
    fn next(&mut self, space: &Space<W>) -> Option<Open<W>> {
        if self.place < self.parents.len()
            && let Some(place) = self.unhit[0].next(self.parents)
        {
            self.place = place;
            return Some(space.after(&self.parents[place], self.site));
        }
        let (rest, added) = self.rest;
        loop {
            let place = self.unhit[1].next(rest)?;
            self.place = self.parents.len() + place;
            let open = space.after(&rest[place], added);
            if !open.hits.has(self.site) {
                return Some(space.after(&open, self.site));
            }
        }
    }
}

pub(super) struct LastTwo<const W: usize> {
    /// How many pairs a parent should take up: about as many as its children then need of the rest.
    pub hardest: usize,
    /// For each first site, the second sites that are still possible.
    partners: Vec<Bits<W>>,
    /// The parent's hardest clauses, and then all sites.
    clauses: Vec<Bits<W>>,
    /// For each site, the places of those that lack it. Empty until a child of this parent asks.
    unmet: Vec<Bits<W>>,
}

impl<const W: usize> LastTwo<W> {
    pub fn new(site_count: usize) -> Self {
        Self {
            hardest: MIN_TAKEN,
            partners: vec![Bits::EMPTY; site_count],
            clauses: vec![!Bits::EMPTY; SIEVED + 1],
            unmet: Vec::new(),
        }
    }

    /// The next call has another parent.
    #[inline(always)]
    pub fn forget(&mut self) {
        self.unmet.clear();
    }

    /// Visits each two allowed sites that tell apart all pairs that are left. The two are the same if one is enough.
    /// Returns the work done, or `None` if no pair is left.
    ///
    /// The sieve usually settles it, so the child's pairs are worked out only as they are needed.
    #[inline(always)]
    pub fn complete(
        &mut self,
        space: &Space<W>,
        mut left: Left<W>,
        allowed: Bits<W>,
        mut visit: impl FnMut(Site, Site),
    ) -> Option<u64> {
        let site = left.site;
        if self.unmet.is_empty() {
            self.make_sieve(left.parents);
            self.hardest -= (self.hardest - MIN_TAKEN) / INERTIA;
        }
        let unmet = self.unmet_by(site);
        let clause =
            if unmet == 0 { left.clone().next(space)?.clause & allowed } else { self.shortest(unmet, allowed) };
        let mut firsts = self.sieve(unmet, clause, allowed);
        while !firsts.is_empty()
            && let Some(open) = left.next(space)
        {
            narrow(space, &open, &mut firsts, &mut self.partners);
        }
        firsts.for_each(|first| self.partners[first].for_each(|second| visit(first, second)));
        self.hardest = (self.hardest + left.place.saturating_sub(left.parents.len()) / INERTIA).min(u32::MAX as usize);
        Some(work::of_last_two(clause.count(), left.place, W))
    }

    #[inline(always)]
    fn make_sieve(&mut self, parents: &[Open<W>]) {
        // Symmetric graphs have many pairs with one clause. A clause that only has the hash of another is lost, to no harm.
        let mut is_seen = [false; 1 << HASH_BITS];
        let mut count = 0;
        for open in parents.iter().take(MAX_SCANNED) {
            self.clauses[count] = open.clause;
            let hash = (open.clause.hash() >> (u64::BITS - HASH_BITS)) as usize;
            count += usize::from(!is_seen[hash]);
            is_seen[hash] = true;
            if count == SIEVED {
                break;
            }
        }
        self.clauses[count..].fill(!Bits::EMPTY);
        for &clause in &self.clauses[..SIEVED] {
            self.unmet.push(!clause);
        }
        Bits::transpose_words(&mut self.unmet);
    }

    #[inline(always)]
    fn unmet_by(&self, site: Site) -> u64 {
        self.unmet[site % SIEVED].0[site / SIEVED % W]
    }

    /// Takes the first clause out of `places`, or gives all sites if there is none.
    #[inline(always)]
    fn take_clause(&self, places: &mut u64) -> Bits<W> {
        let clause = self.clauses[..=SIEVED][places.trailing_zeros() as usize];
        *places &= places.wrapping_sub(1);
        clause
    }

    #[inline(always)]
    fn shortest(&self, mut places: u64, allowed: Bits<W>) -> Bits<W> {
        let (mut shortest, mut fewest) = (0, usize::MAX);
        for _ in 0..LOOKED_AT {
            let place = places.trailing_zeros() as usize;
            let size = (self.take_clause(&mut places) & allowed).count();
            (shortest, fewest) = if size < fewest { (place, size) } else { (shortest, fewest) };
        }
        self.clauses[shortest] & allowed
    }

    /// One of the three new sites is in each clause of the parent. So the last is in all that the other two miss.
    #[inline(always)]
    fn sieve(&mut self, unmet: u64, firsts: Bits<W>, allowed: Bits<W>) -> Bits<W> {
        let (mut later, mut left) = (allowed, Bits::EMPTY);
        firsts.for_each(
            #[inline(always)]
            |first| {
                let (mut partners, mut places) = (later, unmet & self.unmet_by(first));
                later &= !Bits::only(first);
                loop {
                    for _ in 0..AT_A_TIME {
                        partners &= self.take_clause(&mut places);
                    }
                    if partners.is_empty() {
                        break;
                    }
                    if places == 0 {
                        self.partners[first] = partners;
                        left.insert(first);
                        break;
                    }
                }
            },
        );
        left
    }
}

#[inline(always)]
fn narrow<const W: usize>(space: &Space<W>, open: &Open<W>, firsts: &mut Bits<W>, partners: &mut [Bits<W>]) {
    let conflicts = space.conflicts(open.pair());
    firsts.retain_among(
        !open.hits,
        #[inline(always)]
        |first| {
            partners[first] &= open.hits | conflicts.with(first);
            !partners[first].is_empty()
        },
    );
}
