//! The queue of a search by distance.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::distances::Distance;

/// Gives its nearest item first. Without lengths nearly all come in order, and those need no heap.
#[derive(Default)]
pub(crate) struct Frontier<T> {
    in_order: VecDeque<(Distance, T)>,
    others: BinaryHeap<Reverse<(Distance, T)>>,
}

impl<T: Copy + Ord> Frontier<T> {
    pub fn clear(&mut self) {
        self.in_order.clear();
        self.others.clear();
    }

    #[inline]
    pub fn push(&mut self, distance: Distance, item: T) {
        if self.in_order.back().is_none_or(|last| last.0 <= distance) {
            self.in_order.push_back((distance, item));
        } else {
            self.others.push(Reverse((distance, item)));
        }
    }

    #[inline]
    pub fn peek(&self) -> Option<(Distance, T)> {
        if self.is_heap_next() { self.others.peek().map(|nearest| nearest.0) } else { self.in_order.front().copied() }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(Distance, T)> {
        if self.is_heap_next() { self.others.pop().map(|nearest| nearest.0) } else { self.in_order.pop_front() }
    }

    #[inline]
    fn is_heap_next(&self) -> bool {
        self.others.peek().is_some_and(|Reverse(nearest)| self.in_order.front().is_none_or(|first| nearest.0 < first.0))
    }
}
