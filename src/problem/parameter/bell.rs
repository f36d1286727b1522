//! The ordered Bell numbers, which count rankings.

/// How many rankings k landmarks have, or `usize::MAX` if that is less.
pub(crate) fn ranking_count(k: usize) -> usize {
    let mut by_places = vec![1_usize];
    for _ in 0..k.min(usize::BITS as usize) {
        by_places.push(0);
        // One more landmark joins one of m places, or takes one of m for itself.
        for places in (1..by_places.len()).rev() {
            by_places[places] = by_places[places].saturating_add(by_places[places - 1]).saturating_mul(places);
        }
        by_places[0] = 0;
    }
    by_places.into_iter().fold(0, usize::saturating_add)
}
