//! The statements of the paper, on every connected graph of up to seven vertices and on its own examples.

use std::sync::LazyLock;

use centroidal::input::{self, FAMILIES, ReadOptions};
use centroidal::theory::{Method, Side, approximate, bounds, centers, closer_to, within_budget};
use centroidal::{Limits, Network, Parameter, Problem, Readings, Status, solve, verify};
use itertools::Itertools;

use crate::support::oracle::Case;
use crate::support::{connected_graphs, dimension, family, in_repository, options, random};

/// All by brute force.
struct Facts {
    problem: Problem,
    n: usize,
    distances: Vec<Vec<u64>>,
    diameter: usize,
    locating_sets: Vec<Vec<usize>>,
    cd: usize,
    md: usize,
    ld_sets: Vec<Vec<usize>>,
}

impl Facts {
    fn new(network: Network) -> Self {
        let case = Case::plain(&network);
        let optima = |parameter| Case { parameter, ..case.clone() }.optima();
        let (distances, locating_sets) = (case.distances(), case.solutions());
        Self {
            n: case.count,
            diameter: distances.concat().into_iter().max().unwrap() as usize,
            cd: locating_sets[0].len(),
            md: optima(Parameter::Metric)[0].len(),
            ld_sets: optima(Parameter::LocationDomination),
            problem: Problem::new(network),
            distances,
            locating_sets,
        }
    }

    fn neighbours(&self, vertex: usize) -> Vec<usize> {
        self.distances[vertex].iter().positions(|&distance| distance == 1).collect()
    }

    fn every_set_meets(&self, vertices: &[usize]) -> bool {
        self.locating_sets.iter().all(|set| vertices.iter().any(|vertex| set.contains(vertex)))
    }
}

static SMALL: LazyLock<Vec<Facts>> = LazyLock::new(|| connected_graphs(7).map(Facts::new).collect());

#[track_caller]
fn holds(statement: impl Fn(&Facts) -> bool) {
    assert_eq!(SMALL.len(), 996);
    assert_eq!(SMALL.iter().find(|facts| !statement(facts)).map(|facts| facts.problem.network().label()), None);
}

#[test]
fn a_leaf_is_in_every_set() {
    holds(|g| (0..g.n).all(|u| g.neighbours(u).len() != 1 || g.every_set_meets(&[u])));
}

#[test]
fn next_to_a_leaf_a_vertex_of_degree_two_or_its_other_neighbour_is() {
    let beside = |g: &Facts, v: usize| matches!(g.neighbours(v)[..], [a, b] if [(a, b), (b, a)].iter().any(|&(u, w)| g.neighbours(u).len() == 1 && !g.every_set_meets(&[v, w])));
    holds(|g| !(0..g.n).any(|v| beside(g, v)));
}

#[test]
fn one_of_two_twins_is() {
    let are_twins = |g: &Facts, [u, v]: [usize; 2]| {
        (0..g.n).all(|x| x == u || x == v || (g.distances[x][u] == 1) == (g.distances[x][v] == 1))
    };
    holds(|g| (0..g.n).array_combinations().all(|pair| !are_twins(g, pair) || g.every_set_meets(&pair)));
}

#[test]
fn all_but_a_set_with_distinct_outer_neighbourhoods_locates() {
    holds(|g| {
        (0..g.n).powerset().all(|s| {
            let outer =
                s.iter().map(|&u| g.neighbours(u).into_iter().filter(|v| !s.contains(v)).collect_vec()).collect_vec();
            let rest = (0..g.n).filter(|v| !s.contains(v)).collect_vec();
            !(outer.iter().all(|around| around.len() >= 2) && outer.iter().all_unique())
                || g.locating_sets.contains(&rest)
        })
    });
}

#[test]
fn cd_is_n_only_for_a_vertex_and_an_edge() {
    holds(|g| (g.cd == g.n) == (g.n <= 2));
}

#[test]
fn cd_lies_between_md_and_twice_ld() {
    let lone = |g: &Facts, c: &[usize]| {
        (0..g.n).filter(|v| !c.contains(v) && g.neighbours(*v).iter().filter(|u| c.contains(u)).count() == 1).count()
    };
    holds(|g| g.md <= g.cd && g.ld_sets.iter().all(|c| g.cd <= c.len() + lone(g, c) && lone(g, c) <= c.len()));
    holds(|g| g.diameter != 2 || g.ld_sets[0].len() - 1 <= g.md);
}

#[test]
fn the_order_is_bounded_by_the_dimension_and_the_diameter() {
    holds(|g| g.n <= [1, 3, 13, 75, 541, 4683][g.cd - 1] && g.n <= g.cd + g.diameter.pow(g.cd as u32));
    holds(|g| g.diameter != 2 || g.n < 2_usize.pow(g.cd as u32) + g.cd);
}

#[test]
fn every_bound_that_we_report_is_true() {
    let names = SMALL.iter().flat_map(|g| {
        let found = bounds(&g.problem, true, &Limits::default()).unwrap();
        for bound in &found.bounds {
            let is_true = if bound.side == Side::Lower {
                bound.value <= g.cd.into()
            } else {
                g.locating_sets.contains(bound.landmarks.as_ref().unwrap())
            };
            assert!(is_true, "{} {bound:?}", g.problem.network().label());
        }
        found.bounds.into_iter().map(|bound| bound.name)
    });
    let expected = "diameter diameter-2 diameter-3 disjoint-clauses entropy greedy hernando independent-set ld-minus-1 ld-plus-l leaves-and-twins md n-minus-1 ordered-bell paths rare-distances twice-ld";
    assert_eq!(names.unique().sorted().join(" "), expected);
    for (parameter, optimum) in [
        (Parameter::Metric, (|g| g.md) as fn(&Facts) -> usize),
        (Parameter::LocationDomination, |g| g.ld_sets[0].len()),
    ] {
        let lower = |g: &Facts| {
            bounds(&g.problem.clone().with_parameter(parameter).unwrap(), false, &Limits::default())
                .unwrap()
                .best(Side::Lower)
        };
        holds(|g| lower(g) <= Some(optimum(g).into()));
    }
}

#[test]
fn bounds_and_approximations_hold_with_any_options() {
    let mut random = random(7);
    for case in (0..300).map(|_| Case::random(&mut random, 8).with_any_options(&mut random)) {
        let (problem, least, solutions) =
            (case.problem(), case.optima().first().map(|set| case.cost(set)), case.solutions());
        let found = bounds(&problem, true, &Limits::default()).unwrap();
        assert!(found.best(Side::Lower) <= least && least <= found.best(Side::Upper), "{case:?}");
        for method in [Method::Greedy, Method::SetCover] {
            let solution = approximate(&problem, method, &Limits::default());
            if method == Method::SetCover && case.failures > 0 {
                assert!(solution.unwrap_err().to_string().contains("survive"));
                continue;
            }
            let solution = solution.unwrap();
            assert!(
                solution.lower_bound <= least
                    && solution.landmarks.map_or(least.is_none(), |set| solutions.contains(&set)),
                "{case:?}"
            );
        }
    }
}

#[test]
fn exactly_the_six_families_have_cd_n_minus_one() {
    holds(|g| g.n < 3 || (g.cd == g.n - 1) == bounds(&g.problem, false, &Limits::default()).unwrap().family.is_some());
    for (name, paper) in
        [("complete", "K_n"), ("star", "K_{1,n-1}"), ("k2n", "K_{2,n-2}"), ("sn", "S_n"), ("tn", "T_n"), ("un", "U_n")]
    {
        let problem = family(&format!("{name}:9"));
        assert_eq!(
            (dimension(&problem), bounds(&problem, false, &Limits::default()).unwrap().family),
            (8, Some(paper))
        );
    }
}

#[test]
fn p8_has_the_papers_basis_and_rankings() {
    let path = family("path:8");
    assert_eq!(solve(&path, &options(|o| o.all = Some(9))).unwrap().all.unwrap().sets, [[0, 2, 5, 7]]);
    let readings = Readings::new(&path, &[0, 2, 5, 7]).unwrap();
    assert_eq!(
        (0..8).map(|vertex| readings.ranking_text(vertex, 4)).join(" "),
        "(1, 3, 6, 8) ({1, 3}, 6, 8) (3, 1, 6, 8) (3, 6, 1, 8) (6, 3, 8, 1) (6, 8, 3, 1) ({6, 8}, 3, 1) (8, 6, 3, 1)"
    );
}

#[test]
fn each_construction_has_its_order_diameter_and_dimension() {
    let expected = [
        ("diameter2:4", 19, 2, 4),
        ("diameter2:5", 36, 2, 5),
        ("diameter2:6", 69, 2, 6),
        ("diameter3:4", 51, 3, 4),
        ("diameter3:5", 181, 3, 5),
    ];
    for (name, order, diameter, cd) in expected {
        let problem = family(name);
        let farthest = Case::plain(problem.network()).distances().concat().into_iter().max().unwrap();
        assert_eq!((problem.network().vertex_count(), farthest, dimension(&problem)), (order, diameter, cd), "{name}");
        assert!(verify(&problem, problem.network().construction().unwrap()).unwrap().locating, "{name}");
    }
    for (name, order, cd) in [("13a", 13, 3), ("13b", 13, 3), ("75", 75, 4)] {
        let from_file = family(&in_repository(&format!("instances/bell-{name}.gr")).to_string_lossy());
        assert_eq!(
            (from_file.network().vertex_count(), dimension(&from_file), dimension(&family(&format!("bell:{name}")))),
            (order, cd, cd)
        );
    }
}

#[test]
fn the_path_and_cycle_constructions_locate_with_more_landmarks_than_the_paper_counts() {
    for (p, q) in itertools::iproduct!(2..6, 2..6) {
        for (name, order, size) in [("cycle", p * (2 * q + 2), p + q), ("path", p * (2 * q + 2) + 1, p + 2 * q + 1)] {
            let problem = family(&format!("{name}-construction:{p},{q}"));
            let set = problem.network().construction().unwrap();
            assert_eq!(
                (problem.network().vertex_count(), set.len(), verify(&problem, set).unwrap().locating),
                (order, size, true),
                "{name} {p} {q}"
            );
        }
    }
}

#[test]
fn paths_and_cycles_have_their_known_dimensions_within_the_papers_bounds() {
    let paths = "2,3,3,4,4,4,4,5,5,5,5,6,6,6,6,6,6,7,7,7,7,8,7,8,8,8,8,8,8,9,8,9,8,9,9,9,9,9,9,10,9,10,9,10,10,10,10,10,10,11,10,11,10,11,11,11,11,11,11,11,11,12,11,12,11,12,11,12,12,12,12,12,12,13,12,13,12,13";
    let cycles = "2,3,3,3,3,3,3,3,4,3,4,4,4,4,4,4,5,4,5,4,5,4,5,5,5,5,6,5,6,5,6,5,6,5,6,6,6,6,7,6,7,6,7,6,7,6,7,6,7,6,8,7,8,7,8,7,8,7,8,7,8,7,8,7,8,7,9,8,9,8,9,8,9,8,9,8,9,8";
    let solved = |name: &str| (3..=80).map(|n| dimension(&family(&format!("{name}:{n}")))).collect_vec();
    let (of_paths, of_cycles) = (solved("path"), solved("cycle"));
    assert_eq!((of_paths.iter().join(","), of_cycles.iter().join(",")), (paths.to_owned(), cycles.to_owned()));
    for (n, (path, cycle)) in (3_u32..).zip(of_paths.into_iter().zip(of_cycles)) {
        let (is_even, n, path, cycle) = (n % 2 == 0, f64::from(n), path as f64, cycle as f64);
        assert!((n - 1.0).sqrt() < path && path < 6.0 * (n - 1.0).sqrt() + 3.0);
        assert!((if is_even { n / 2.0 } else { 2.0 * n / 3.0 }).sqrt() < cycle && cycle < 3.5 * (2.0 * n).sqrt() + 1.0);
    }
}

#[test]
fn hypercubes_have_their_known_dimensions() {
    let cube = |d: usize| family(&format!("hypercube:{d}"));
    assert_eq!([4, 5, 6, 7].map(|d| dimension(&cube(d))), [5, 5, 6, 7]);
    assert_eq!(
        (1..=7).map(|d| dimension(&cube(d).with_parameter(Parameter::Metric).unwrap())).collect_vec(),
        [1, 2, 3, 4, 4, 5, 6]
    );
}

#[test]
fn the_bases_are_as_many_as_known() {
    let shrikhande = (0..16_u32)
        .flat_map(|v| [(0, 1), (1, 0), (1, 1)].map(|(down, right)| (v, (v / 4 + down) % 4 * 4 + (v + right) % 4)));
    let shrikhande = Problem::new(&centroidal::petgraph::graph::UnGraph::<(), ()>::from_edges(shrikhande));
    for (problem, count) in [
        (family("path:17"), 5),
        (family("cycle:8"), 16),
        (family("cycle:18"), 108),
        (shrikhande, 1728),
        (family("hamming:2,4"), 2112),
    ] {
        assert_eq!(solve(&problem, &options(|o| o.all = Some(9999))).unwrap().all.unwrap().sets.len(), count);
    }
}

#[test]
fn too_many_targets_for_the_rankings_are_refused_without_distances() {
    let solution = solve(&family("path:200000"), &options(|o| o.max_size = Some(7))).unwrap();
    assert_eq!((solution.status, solution.lower_bound), (Status::Infeasible, Some(8.into())));
}

#[test]
fn our_greedy_beats_the_papers_two_approximations() {
    let graphs = ["gnp:50,0.5", "tree:80", "grid:7x7", "scalefree:80,2", "cycle:50"];
    let total = |method| {
        graphs
            .map(|graph| approximate(&family(graph), method, &Limits::default()).unwrap().landmarks.unwrap().len())
            .iter()
            .sum::<usize>()
    };
    assert!(total(Method::Greedy) < total(Method::SetCover).min(total(Method::LocatingDominating)));
    holds(|g| {
        g.locating_sets.contains(
            &approximate(&g.problem, Method::LocatingDominating, &Limits::default()).unwrap().landmarks.unwrap(),
        )
    });
}

#[test]
fn a_larger_budget_gives_more_rankings_until_the_set_locates() {
    let grid = family("grid:5x5");
    let solutions = (1..=9).map(|budget| within_budget(&grid, budget, &Limits::default()).unwrap()).collect_vec();
    let counts = solutions.iter().map(|solution| solution.distinct_rankings(&grid)).collect_vec();
    assert!(counts.is_sorted() && counts[..2] == [1, 3] && counts[8] == 25, "{counts:?}");
    for (budget, solution) in (1..).zip(&solutions) {
        assert!(solution.landmarks.as_ref().unwrap().len() <= budget);
        assert_eq!(solution.status == Status::Unknown, !solution.confused.is_empty());
    }
}

#[test]
fn centres_follow_their_definitions_and_on_trees_the_centroid_is_the_median() {
    holds(|g| {
        let (network, all) = (g.problem.network(), || 0..g.n);
        let found = centers(network, &Limits::default()).unwrap();
        let nearer = |u: usize, v: usize| all().filter(|&x| g.distances[x][u] < g.distances[x][v]).collect_vec();
        let f =
            |&u: &usize| all().filter(|&v| v != u).map(|v| nearer(u, v).len() as i64 - nearer(v, u).len() as i64).min();
        let is_tree = network.edge_count() + 1 == g.n;
        found.center == all().min_set_by_key(|&u| g.distances[u].iter().max())
            && found.median == all().min_set_by_key(|&u| g.distances[u].iter().sum::<u64>())
            && found.centroid == all().max_set_by_key(f)
            && closer_to(network, 0, g.n - 1) == nearer(0, g.n - 1)
            && (!is_tree
                || found.centroid == found.median
                    && found.centroid == all().min_set_by_key(|&u| found.vertices[u].branch_weight.unwrap()))
    });
}

#[test]
fn each_family_has_its_order_and_size() {
    let sizes = [
        ("grid:3x4", 12, 17),
        ("torus:3x4", 12, 24),
        ("hypercube:3", 8, 12),
        ("hamming:2,3", 9, 18),
        ("johnson:5,2", 10, 30),
        ("kneser:5,2", 10, 15),
        ("paley:9", 9, 18),
        ("paley:13", 13, 39),
        ("petersen:5,2", 10, 15),
        ("circulant:9,1,2", 9, 18),
        ("bipartite:2,3", 5, 6),
        ("gnp:5,1", 5, 10),
        ("tree:30,4", 30, 29),
        ("regular:20,3,1", 20, 30),
        ("geometric:6,2", 6, 15),
        ("scalefree:20,2", 20, 36),
    ];
    for (name, vertices, edges) in sizes {
        assert_eq!(
            (family(name).network().vertex_count(), family(name).network().edge_count()),
            (vertices, edges),
            "{name}"
        );
    }
    assert_eq!(family("tree:30,4").fingerprint(), family("tree:30,4").fingerprint());
    assert_ne!(family("tree:30,4").fingerprint(), family("tree:30,5").fingerprint());
}

#[test]
fn odd_arguments_of_a_family_never_panic() {
    let mut small = ReadOptions::default();
    (small.max_vertices, small.max_edges) = (2000, 20_000);
    let words = ["0", "1", "2", "3", "5", "70", "-1", "0.5", "nan", "4000000000", "18446744073709551615"];
    for (family, count) in itertools::iproduct!(FAMILIES, 1..=3) {
        for arguments in std::iter::repeat_n(words, count).multi_cartesian_product() {
            let network = input::read(format!("{}:{}", family.name, arguments.join(",")), &small);
            assert!(
                network.is_err() || (1..=2000).contains(&network.unwrap().vertex_count()),
                "{} {arguments:?}",
                family.name
            );
        }
    }
}
