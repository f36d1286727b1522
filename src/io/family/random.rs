//! Random graphs. A seed gives the same graph on every machine.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::sketch::{Arguments, Made, Refusal, all_pairs};
use crate::graph::Vertex;

pub(super) fn gnp(arguments: &Arguments) -> Made {
    let n = arguments.count(0, 1)?;
    let p = arguments.real(1, 1.0)?;
    let mut random = Random::seed_from_u64(arguments.seed(2)?);
    let mut sketch = arguments.sketch(n, (p * (n * (n - 1) / 2) as f64) as usize)?;
    // Drawing the gaps between edges takes time in the edges, not in the pairs.
    let mut gap = || if p > 0.0 { ((1.0 - random.random::<f64>()).ln() / (-p).ln_1p()) as usize } else { usize::MAX };
    let mut from = gap();
    for to in 1..n {
        while from < to {
            sketch.edges.push((from, to));
            from = (from + 1).saturating_add(gap());
        }
        from -= to;
    }
    Ok(sketch)
}

/// Decodes a random Prüfer sequence.
pub(super) fn tree(arguments: &Arguments) -> Made {
    let n = arguments.count(0, 1)?;
    let mut random = Random::seed_from_u64(arguments.seed(1)?);
    let mut sketch = arguments.sketch(n, n - 1)?;
    let sequence = (2..n).map(|_| random.random_range(0..n)).collect_vec();
    let mut still_due = vec![0; n];
    for &vertex in &sequence {
        still_due[vertex] += 1;
    }
    let mut leaves: BinaryHeap<Reverse<Vertex>> = still_due.iter().positions(|&due| due == 0).map(Reverse).collect();
    for parent in sequence {
        sketch.edges.extend(leaves.pop().map(|leaf| (leaf.0, parent)));
        still_due[parent] -= 1;
        if still_due[parent] == 0 {
            leaves.push(Reverse(parent));
        }
    }
    Ok(sketch.join(leaves.into_iter().map(|leaf| leaf.0).tuples()))
}

/// Pairs off the ends of edges at random, passing over loops and repeats, and starts again when stuck.
pub(super) fn regular(arguments: &Arguments) -> Made {
    let n = arguments.count(0, 1)?;
    let degree = arguments.count(1, 0)?;
    if degree >= n || n * degree % 2 == 1 {
        return Err(Refusal::NoMember("D must be less than N, and N times D even".to_owned()));
    }
    let mut random = Random::seed_from_u64(arguments.seed(2)?);
    let sketch = arguments.sketch(n, n * degree / 2)?;
    // A dense graph gets stuck too often, but its complement does not.
    let sparse_degree = degree.min(n - 1 - degree);
    let edges = loop {
        let mut ends = (0..n * sparse_degree).map(|end| end % n).collect_vec();
        let mut edges = HashSet::new();
        let mut failures = 0;
        while !ends.is_empty() && failures < 200 {
            let i = random.random_range(0..ends.len());
            let j = random.random_range(0..ends.len());
            failures += 1;
            if ends[i] != ends[j] && edges.insert((ends[i].min(ends[j]), ends[i].max(ends[j]))) {
                ends.swap_remove(i.max(j));
                ends.swap_remove(i.min(j));
                failures = 0;
            }
        }
        if ends.is_empty() {
            break edges;
        }
    };
    Ok(if sparse_degree == degree {
        sketch.join(edges)
    } else {
        sketch.join(all_pairs(0..n).filter(|pair| !edges.contains(pair)))
    })
}

pub(super) fn geometric(arguments: &Arguments) -> Made {
    let n = arguments.count(0, 1)?;
    let radius = arguments.real(1, 2.0)?;
    let mut random = Random::seed_from_u64(arguments.seed(2)?);
    let chance = (std::f64::consts::PI * radius * radius).min(1.0);
    let mut sketch = arguments.sketch(n, (chance * (n * (n - 1) / 2) as f64) as usize)?;
    let points: Vec<[f64; 2]> = (0..n).map(|_| random.random()).collect();
    let by_x = (0..n).sorted_by(|&u, &v| points[u][0].total_cmp(&points[v][0])).collect_vec();
    for (at, &u) in by_x.iter().enumerate() {
        let offset = |v: Vertex| [points[v][0] - points[u][0], points[v][1] - points[u][1]];
        let strip = by_x[at + 1..].iter().copied().take_while(|&v| offset(v)[0] <= radius);
        sketch.edges.extend(
            strip.filter(|&v| offset(v).iter().map(|side| side * side).sum::<f64>() <= radius * radius).map(|v| (u, v)),
        );
    }
    Ok(sketch.place(|vertex| points[vertex]))
}

/// Starts from a star; each new vertex picks its neighbours in proportion to their degrees.
pub(super) fn scale_free(arguments: &Arguments) -> Made {
    let links = arguments.count(1, 1)?;
    let n = arguments.count(0, links + 1)?;
    let mut random = Random::seed_from_u64(arguments.seed(2)?);
    let mut sketch = arguments.sketch(n, n * links)?.join((1..=links).map(|leaf| (0, leaf)));
    for vertex in links + 1..n {
        let random_end = || {
            let (from, to) = sketch.edges[random.random_range(0..sketch.edges.len())];
            if random.random() { from } else { to }
        };
        let neighbours = std::iter::repeat_with(random_end).unique().take(links).collect_vec();
        sketch.edges.extend(neighbours.into_iter().map(|neighbour| (neighbour, vertex)));
    }
    Ok(sketch)
}
