//! The steps `leaves`, `edges` and `close`, for exact orders: two sites tell x from y if they compare differently.

use itertools::Itertools;

use super::{Case, Checker};
use crate::graph::Vertex;
use crate::problem::Problem;

const MAX_VERTICES: usize = 2048;

/// Whether every two targets must get different rankings, and nothing else tells them apart.
pub(crate) fn has_rules_for_orders(problem: &Problem) -> bool {
    problem.assumptions().has_exact_rankings && problem.network().vertex_count() <= MAX_VERTICES
}

/// A set of vertices has a bit for each, in `words` words.
pub(super) struct Orders {
    words: usize,
    /// For each target: the vertices below each of its distances, and at last all.
    balls: Vec<Vec<u64>>,
    /// For each target and vertex, where the largest of those sets without the vertex starts.
    starts: Vec<Vec<usize>>,
    /// All pairs of targets, near ones first, each with whether an edge joins it.
    pairs: Vec<Pair>,
}

type Pair = (u16, u16, bool);

/// Confused pairs, each with the set of sites that would tell it apart together with a chosen one.
pub(super) struct Open {
    pairs: Vec<Pair>,
    hits: Vec<u64>,
}

#[inline(always)]
fn has(set: &[u64], vertex: Vertex) -> bool {
    set[vertex / 64] >> (vertex % 64) & 1 == 1
}

impl Orders {
    /// The vertices that tell the pair apart together with `site`: nearer or farther than it for just one of the two.
    #[inline(always)]
    fn conflicts(&self, (x, y, _): Pair, site: Vertex) -> impl Iterator<Item = u64> {
        let round =
            |target: usize| self.balls[target][self.starts[target][site]..][..2 * self.words].split_at(self.words);
        let ((nearer_x, within_x), (nearer_y, within_y)) = (round(x.into()), round(y.into()));
        nearer_x.iter().zip(nearer_y).zip(within_x.iter().zip(within_y)).map(|((a, b), (c, d))| (a ^ b) | (c ^ d))
    }

    fn after(&self, open: &Open, site: Vertex) -> Open {
        let mut left = Open { pairs: Vec::new(), hits: Vec::new() };
        for (&pair, hits) in
            open.pairs.iter().zip(open.hits.chunks_exact(self.words)).filter(|(_, hits)| !has(hits, site))
        {
            left.pairs.push(pair);
            left.hits.extend(hits.iter().zip(self.conflicts(pair, site)).map(|(old, new)| old | new));
        }
        left
    }

    pub fn max_closed(&self, open: &Open) -> usize {
        let vertices = 0..self.balls.len();
        let most_with = |site: Vertex| {
            let sets = open
                .pairs
                .iter()
                .filter(|pair| pair.2)
                .map(|&edge| self.conflicts(edge, site).collect_vec())
                .collect_vec();
            vertices.clone().map(|other| sets.iter().filter(|set| has(set, other)).count()).max()
        };
        vertices.clone().filter_map(most_with).max().unwrap_or(0)
    }
}

impl Checker<'_> {
    pub(super) fn orders(&self) -> Result<&Orders, &'static str> {
        if !has_rules_for_orders(self.problem) {
            return Err("this step is for exact orders only");
        }
        Ok(self.orders.get_or_init(|| {
            let (network, targets) = (self.problem.network(), self.problem.targets());
            let vertices = (0..network.vertex_count()).collect_vec();
            let words = vertices.len().div_ceil(64);
            let (mut balls, mut starts) = (vec![Vec::new(); vertices.len()], vec![Vec::new(); vertices.len()]);
            for &target in &targets {
                let distances = self.pairs.distances(Some(target), &vertices);
                let distinct = distances.iter().copied().sorted_unstable().dedup().collect_vec();
                starts[target] =
                    distances.iter().map(|own| words * distinct.partition_point(|other| other < own)).collect();
                balls[target] = vec![0; words * (distinct.len() + 1)];
                for (vertex, start) in starts[target].iter().enumerate() {
                    for ball in balls[target][start + words..].chunks_exact_mut(words) {
                        ball[vertex / 64] |= 1 << (vertex % 64);
                    }
                }
            }
            let is_edge = |ends| network.edges.binary_search_by_key(&ends, |edge| (edge.from, edge.to)).is_ok();
            let pairs = targets.into_iter().array_combinations().sorted_by_key(|&[x, y]| starts[x][y]);
            let pairs = pairs.map(|[x, y]| (x as u16, y as u16, is_edge((x, y)) || is_edge((y, x)))).collect();
            Orders { words, balls, starts, pairs }
        }))
    }

    /// `orders` must have been made.
    pub(super) fn open<'c>(&self, case: &'c Case) -> &'c Open {
        let orders = self.orders.wait();
        case.open.get_or_init(|| match case.parent {
            Some(parent) => orders.after(self.open(parent), case.chosen[case.chosen.len() - 1]),
            None => {
                let all = Open { pairs: orders.pairs.clone(), hits: vec![0; orders.words * orders.pairs.len()] };
                case.chosen.iter().fold(all, |open, &site| orders.after(&open, site))
            }
        })
    }

    /// Tries every one or two allowed sites, where no three fit.
    pub(super) fn check_leaf(&self, case: &Case) -> Result<(), &'static str> {
        let orders = self.orders()?;
        let open = self.open(case);
        if self.max_sites(case) > 2 || open.pairs.is_empty() {
            return Err("a leaf has room for three more sites, or needs none");
        }
        let mut later = vec![0; orders.words];
        let mut partners = later.clone();
        for &first in case.allowed.iter().rev() {
            later[first / 64] |= 1 << (first % 64);
            partners.copy_from_slice(&later);
            let mut left =
                open.pairs.iter().zip(open.hits.chunks_exact(orders.words)).filter(|(_, hits)| !has(hits, first));
            let has_partner = left.all(|(&pair, hits)| {
                let mut any = 0;
                for ((partners, hits), conflicts) in partners.iter_mut().zip(hits).zip(orders.conflicts(pair, first)) {
                    *partners &= hits | conflicts;
                    any |= *partners;
                }
                any != 0
            });
            if has_partner {
                return Err("two more sites tell all pairs of a leaf apart");
            }
        }
        Ok(())
    }

    /// An open edge is closed by a further site with a chosen one, or by two further sites. Says whether too few can be,
    /// and excludes the sites with which that is so.
    pub(super) fn close(&self, case: &mut Case) -> Result<bool, &'static str> {
        let (orders, max_closed) = (self.orders()?, case.edges.ok_or("no step `edges` comes before")?);
        let (open, more) = (self.open(case), self.max_sites(case));
        let edges = open
            .hits
            .chunks_exact(orders.words)
            .zip(&open.pairs)
            .filter(|(_, pair)| pair.2)
            .map(|(hits, _)| hits)
            .collect_vec();
        let needed = edges.len().saturating_sub(more * more.saturating_sub(1) / 2 * max_closed);
        let gains = case.allowed.iter().map(|&site| edges.iter().filter(|hits| has(hits, site)).count()).collect_vec();
        let best = |count: usize| gains.iter().k_largest(count).sum::<usize>();
        let others = best(more.saturating_sub(1));
        case.allowed = case
            .allowed
            .iter()
            .zip(&gains)
            .filter(|&(_, gain)| others + gain >= needed)
            .map(|(&site, _)| site)
            .collect();
        Ok(best(more) < needed)
    }
}
