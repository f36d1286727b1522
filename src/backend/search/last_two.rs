//! The last two landmarks. One is in the shortest clause; for each of those, intersect what every pair asks of the other.

use super::bits::Bits;
use super::space::{Open, Space};
use crate::problem::instance::Site;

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
        look: usize,
        mut visit: impl FnMut(Site, Site),
    ) -> Option<u64> {
        let mut rest = parents.iter();
        let (mut firsts, mut fewest) = (Bits::EMPTY, usize::MAX);
        self.hardest.clear();
        for parent in rest.by_ref() {
            if parent.hits.has(site) {
                continue;
            }
            let open = space.after(parent, site);
            let size = (open.clause & allowed).count();
            if size < fewest {
                (firsts, fewest) = (open.clause & allowed, size);
            }
            self.hardest.push(open);
            if self.hardest.len() == look {
                break;
            }
        }
        self.hardest.first()?;
        let mut later = allowed;
        firsts.for_each(|first| {
            self.partners[first] = later;
            later.remove(first);
        });
        let work = (150 + 30 * fewest as u64) * (W as u64).div_ceil(2);
        for open in &self.hardest {
            narrow(space, open, &mut firsts, &mut self.partners);
            if firsts.is_empty() {
                return Some(work);
            }
        }
        for parent in rest {
            if !parent.hits.has(site) {
                narrow(space, &space.after(parent, site), &mut firsts, &mut self.partners);
                if firsts.is_empty() {
                    return Some(work);
                }
            }
        }
        firsts.for_each(|first| self.partners[first].for_each(|second| visit(first, second)));
        Some(work)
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
