//! The paper's own families and constructions.

use itertools::{Itertools, iproduct};

use super::classic::{cycle_of, path_of};
use super::sketch::{Arguments, Made, Refusal, all_pairs, power};
use crate::graph::Vertex;

pub(super) fn complete(arguments: &Arguments) -> Made {
    let n = arguments.count(0, 1)?;
    Ok(arguments.sketch(n, n * (n - 1) / 2)?.join(all_pairs(0..n)))
}

pub(super) fn star(arguments: &Arguments) -> Made {
    let n = arguments.count(0, 2)?;
    Ok(arguments.sketch(n, n)?.join(iproduct!(0..1, 1..n)))
}

pub(super) fn two_hubs(arguments: &Arguments) -> Made {
    let n = arguments.count(0, 3)?;
    Ok(arguments.sketch(n, 2 * n)?.join(iproduct!(0..2, 2..n)))
}

pub(super) fn joined_hubs(arguments: &Arguments) -> Made {
    Ok(two_hubs(arguments)?.join([(0, 1)]))
}

pub(super) fn broom(arguments: &Arguments) -> Made {
    let n = arguments.count(0, 3)?;
    Ok(arguments.sketch(n, n)?.join([(0, 1), (1, 2)]).join(iproduct!(0..1, 3..n)))
}

pub(super) fn triangle_with_leaves(arguments: &Arguments) -> Made {
    Ok(broom(arguments)?.join([(0, 2)]))
}

pub(super) fn bell(arguments: &Arguments) -> Made {
    let (n, figure) = match arguments.words[0].as_str() {
        "13a" => (13, include_str!("../../../instances/bell-13a.gr")),
        "13b" => (13, include_str!("../../../instances/bell-13b.gr")),
        "75" => (75, include_str!("../../../instances/bell-75.gr")),
        _ => return Err(Refusal::NoMember("no such figure".to_owned())),
    };
    let ends = |line: &str| {
        line.split(' ').map_while(|word| word.parse::<Vertex>().ok()).map(|number| number - 1).collect_tuple()
    };
    Ok(arguments.sketch(n, 0)?.join(figure.lines().filter_map(ends)))
}

/// Edges from `vertex` to the landmarks in the bit set `subset`. The landmarks are the first vertices.
fn to_landmarks(vertex: Vertex, subset: usize) -> impl Iterator<Item = (Vertex, Vertex)> {
    (0..usize::BITS as usize)
        .filter(move |landmark| subset >> landmark & 1 == 1)
        .map(move |landmark| (landmark, vertex))
}

/// The landmarks form a path, so each has a neighbour and a non-neighbour among them. A clique holds one vertex for
/// each non-empty set of landmarks.
pub(super) fn diameter_two(arguments: &Arguments) -> Made {
    let k = arguments.count(0, 4)?;
    let n = power(2, k).saturating_add(k - 1);
    let sketch = arguments.sketch(n, n.saturating_mul(n) / 2)?.join((0..k).tuple_windows()).join(all_pairs(k..n));
    Ok(sketch.join((k..n).flat_map(|vertex| to_landmarks(vertex, vertex - k + 1))).located_by(0..k))
}

/// Independent landmarks; a clique X for the rankings (S, rest); a clique Z for those whose S misses at most one
/// landmark; and an independent set Y for the rankings (S, T, rest).
pub(super) fn diameter_three(arguments: &Arguments) -> Made {
    let k = arguments.count(0, 4)?;
    let mut sketch = arguments.sketch(power(3, k) - power(2, k.min(40) + 1) + 2, power(4, k) / 2)?;
    let all: usize = (1 << k) - 1;
    let of_size = |least: usize, most: usize| {
        (1..=all).filter(move |subset| (least..=most).contains(&(subset.count_ones() as usize)))
    };
    let x = of_size(2, k - 2).collect_vec();
    let z = of_size(k - 1, k).collect_vec();
    let first_y = k + x.len() + z.len();
    sketch = sketch.join(all_pairs(k..k + x.len())).join(all_pairs(k + x.len()..first_y));
    sketch = sketch.join((k..).zip(x.iter().chain(&z)).flat_map(|(vertex, &subset)| to_landmarks(vertex, subset)));
    let rankings = iproduct!(of_size(1, k - 2), 1..all).filter(|(near, next)| near & next == 0 && near | next != all);
    for (y, (near, next)) in (first_y..).zip(rankings) {
        // X has no vertex for a single landmark, so one of the near ones keeps it company.
        let through = if next.count_ones() == 1 { next | 1 << near.trailing_zeros() } else { next };
        sketch = sketch.join(to_landmarks(y, near)).join([(y, k + x.partition_point(|&subset| subset < through))]);
    }
    Ok(sketch.located_by(0..k))
}

/// A landmark at the start of each of P stretches of 2Q + 2 vertices, and at every second vertex of the first.
pub(super) fn cycle_construction(arguments: &Arguments) -> Made {
    let p = arguments.count(0, 2)?;
    let q = arguments.count(1, 2)?;
    let starts = (0..p).map(|i| i * (2 * q + 2));
    let comb = (1..=q).map(|i| 2 * i);
    Ok(cycle_of(p.saturating_mul(2 * q + 2), arguments)?.located_by(starts.chain(comb)))
}

/// As on the cycle, with the last stretch a symmetric image of the first.
pub(super) fn path_construction(arguments: &Arguments) -> Made {
    let p = arguments.count(0, 2)?;
    let q = arguments.count(1, 2)?;
    let n = p.saturating_mul(2 * q + 2).saturating_add(1);
    let starts = (0..=p).map(|i| i * (2 * q + 2));
    let combs = (1..=q).flat_map(|i| [2 * i, n - 1 - 2 * i]);
    Ok(path_of(n, arguments)?.located_by(starts.chain(combs)))
}
