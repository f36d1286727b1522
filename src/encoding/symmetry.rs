//! Clauses that keep fewer of each solution's symmetric images.

use super::sink::{Literal, Sink, landmark};
use crate::graph::automorphisms::Permutation;

/// Comparing only the first sites that a permutation moves is weaker, as sound, and much smaller.
const SITES_COMPARED: usize = 40;

/// For each permutation, the set comes no later than its image, landmarks first.
///
/// All images of a set cost the same and locate alike, and the earliest of them meets every such condition.
pub(crate) fn lex_leader(permutations: &[Permutation], sink: &mut impl Sink) {
    for permutation in permutations {
        // The second half of a swap is equal once the first half is.
        let says_something = |&(site, image): &(usize, usize)| site < image || site != permutation[image] as usize;
        let moved =
            permutation.iter().map(|&image| image as usize).enumerate().filter(says_something).take(SITES_COMPARED);
        let mut differed_before: Option<Literal> = None;
        for (site, image) in moved {
            let own = landmark(site);
            let other = landmark(image);
            let equal_so_far = sink.variable();
            for rest in [[own, -other], [own, equal_so_far], [-other, equal_so_far]] {
                sink.clause(&differed_before.into_iter().chain(rest).collect::<Vec<_>>());
            }
            differed_before = Some(-equal_so_far);
        }
    }
}
