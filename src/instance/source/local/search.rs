//! One search out of two targets at once, which gives each vertex a label: its shortest paths so far from both.
//!
//! A vertex is *pending* until its label has been passed on to its neighbours. Any shorter path to a vertex must go
//! through a pending one, so a label is exact where it is no more than the least that is pending.

use crate::graph::Vertex;
use crate::graph::distances::{Distance, UNREACHABLE};
use crate::graph::frontier::Frontier;
use crate::instance::Instance;
use crate::problem::parameter::Definition;
use crate::problem::parameter::ranks::Placed;

const NO_LABEL: u32 = u32::MAX;

pub(super) struct PairSearch {
    pub labels: Vec<Placed>,
    /// About how many arcs it has followed.
    pub work: u64,
    is_pending: Vec<bool>,
    /// By vertex, its place in `labels`.
    places: Vec<u32>,
    /// The order is for speed alone: a label that gets better goes round again.
    frontier: Frontier<u32>,
}

/// The least pending paths from the two.
#[derive(Clone, Copy)]
pub(super) struct Horizon {
    pub from_x: Distance,
    pub from_y: Distance,
    /// The distance difference of x at every pending vertex, if that is the same. Then it is so at every vertex without a label.
    pub difference: Option<i128>,
}

impl Horizon {
    /// Whether the label is exact.
    pub fn holds(self, label: &Placed) -> bool {
        label.from_x <= self.from_x && label.from_y <= self.from_y
    }
}

/// How much nearer x is than y; `None` if one has no path.
pub(super) fn difference(label: &Placed) -> Option<i128> {
    (label.from_x.max(label.from_y) != UNREACHABLE).then(|| label.from_y as i128 - label.from_x as i128)
}

impl PairSearch {
    pub fn new(instance: &Instance) -> Self {
        Self {
            labels: Vec::new(),
            work: 0,
            is_pending: Vec::new(),
            places: vec![NO_LABEL; instance.adjacency.vertex_count()],
            frontier: Frontier::default(),
        }
    }

    /// Without a second vertex, the pair is a target and silence.
    pub fn start(&mut self, instance: &Instance, (x, y): (Vertex, Option<Vertex>)) {
        for label in self.labels.drain(..) {
            self.places[label.vertex as Vertex] = NO_LABEL;
        }
        self.is_pending.clear();
        self.frontier.clear();
        self.work = 0;
        let (x, Some(y)) = (x as u32, y.map(|y| y as u32)) else { return self.offer(x as u32, 0, UNREACHABLE) };
        let heard = |distance: &Distance| instance.problem.observation().hears(*distance);
        let by_edge = |from: u32, to: u32| {
            instance.adjacency.length(from as Vertex, to as Vertex).filter(heard).unwrap_or(UNREACHABLE)
        };
        let mut ends = [(x, 0, by_edge(y, x)), (y, by_edge(x, y), 0)];
        // A hub goes last: the search may be over before its turn.
        ends.sort_by_key(|end| instance.adjacency.degree(end.0 as Vertex));
        for (vertex, from_x, from_y) in ends {
            self.offer(vertex, from_x, from_y);
        }
    }

    pub fn has_label(&self, vertex: Vertex) -> bool {
        self.places[vertex] != NO_LABEL
    }

    /// Passes labels on while the work stays within `most`. Gives the work that the next step would bring it to, or
    /// `None` if nothing is pending.
    pub fn spread(&mut self, instance: &Instance, most: u64) -> Option<u64> {
        let observation = instance.problem.observation();
        while let Some((_, place)) = self.frontier.peek() {
            let Placed { from_x, from_y, vertex } = self.labels[place as usize];
            let goes_on = self.is_pending[place as usize] && observation.hears(from_x.min(from_y).saturating_add(1));
            let work = self.work + 1 + if goes_on { instance.adjacency.degree(vertex as Vertex) as u64 } else { 0 };
            if goes_on && work > most {
                return Some(work);
            }
            self.work = work;
            self.frontier.pop();
            self.is_pending[place as usize] = false;
            if goes_on {
                let if_heard = |distance: Distance| if observation.hears(distance) { distance } else { UNREACHABLE };
                for (next, length) in instance.adjacency.arcs(vertex as Vertex) {
                    self.offer(
                        next as u32,
                        if_heard(from_x.saturating_add(length)),
                        if_heard(from_y.saturating_add(length)),
                    );
                }
            }
        }
        None
    }

    #[inline(always)]
    fn offer(&mut self, vertex: u32, from_x: Distance, from_y: Distance) {
        let mut place = self.places[vertex as Vertex];
        if place == NO_LABEL {
            place = self.labels.len() as u32;
            self.places[vertex as Vertex] = place;
            self.labels.push(Placed { from_x, from_y, vertex });
            self.is_pending.push(true);
            return self.frontier.push(from_x.min(from_y), place);
        }
        let label = &mut self.labels[place as usize];
        if from_x < label.from_x || from_y < label.from_y {
            let was = label.from_x.min(label.from_y);
            label.from_x = label.from_x.min(from_x);
            label.from_y = label.from_y.min(from_y);
            let nearest = label.from_x.min(label.from_y);
            if !std::mem::replace(&mut self.is_pending[place as usize], true) || nearest < was {
                self.frontier.push(nearest, place);
            }
        }
    }

    pub fn horizon(&self) -> Horizon {
        let mut pending = self.labels.iter().zip(&self.is_pending).filter(|&(_, &is_pending)| is_pending).peekable();
        let first_difference = pending.peek().and_then(|(label, _)| difference(label));
        let mut horizon = Horizon { from_x: UNREACHABLE, from_y: UNREACHABLE, difference: first_difference };
        for (label, _) in pending {
            horizon.from_x = horizon.from_x.min(label.from_x);
            horizon.from_y = horizon.from_y.min(label.from_y);
            if difference(label) != first_difference {
                horizon.difference = None;
            }
        }
        horizon
    }
}
