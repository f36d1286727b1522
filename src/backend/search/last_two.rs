//! The last two landmarks. One is in the shortest clause; for each of those, intersect what every pair asks of the other.

use super::bits::Bits;
use super::space::{Open, Space, Unhit};
use super::work;
use crate::instance::Site;

/// The shortest clause is sought among this many of the hardest pairs.
const LOOKED_AT: usize = 6;

pub(super) struct LastTwo<const W: usize> {
    /// For each first site, the second sites that are still possible.
    partners: Vec<Bits<W>>,
    hardest: Vec<Open<W>>,
}

impl<const W: usize> LastTwo<W> {
    pub fn new(site_count: usize) -> Self {
        Self { partners: vec![Bits::EMPTY; site_count], hardest: Vec::new() }
    }

    /// Visits each two allowed sites that tell apart all that `site` leaves of the parent's pairs. The two are the same
    /// if one is enough. Returns the work done, or `None` if `site` leaves no pair.
    ///
    /// A few dozen pairs usually settle it, so the child's pairs are worked out only as they are needed.
    #[inline(always)]
    pub fn complete(
        &mut self,
        space: &Space<W>,
        parents: &[Open<W>],
        site: Site,
        allowed: Bits<W>,
        mut visit: impl FnMut(Site, Site),
    ) -> Option<u64> {
        let mut unhit = Unhit::by(site);
        let mut firsts = Bits::EMPTY;
        let mut fewest = usize::MAX;
        let mut last = 0;
        self.hardest.clear();
        while self.hardest.len() < LOOKED_AT
            && let Some(place) = unhit.next(parents)
        {
            let open = space.after(&parents[place], site);
            let size = (open.clause & allowed).count();
            if size < fewest {
                firsts = open.clause & allowed;
                fewest = size;
            }
            self.hardest.push(open);
        }
        if self.hardest.is_empty() {
            return None;
        }
        let mut later = allowed;
        firsts.for_each(
            #[inline(always)]
            |first| {
                self.partners[first] = later;
                later.remove(first);
            },
        );
        for open in &self.hardest {
            narrow(space, open, &mut firsts, &mut self.partners);
        }
        while !firsts.is_empty()
            && let Some(place) = unhit.next(parents)
        {
            narrow(space, &space.after(&parents[place], site), &mut firsts, &mut self.partners);
            last = place;
        }
        firsts.for_each(|first| self.partners[first].for_each(|second| visit(first, second)));
        Some(work::of_last_two(fewest, last, W))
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
