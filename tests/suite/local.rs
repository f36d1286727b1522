//! The way without a table: against brute force where it is forced, and against the table where it is chosen.

use centroidal::backend::Technique;
use centroidal::certificate::{Ruling, certify_to, check_from};
use centroidal::theory::{Method, Side, approximate, bounds};
use centroidal::{Decimal, Limits, Network, Parameter, Readings, SolveOptions, Status, explain, solve, verify};
use itertools::Itertools;
use rand::RngExt;

use crate::support::command::Folder;
use crate::support::oracle::Case;
use crate::support::{connected_graphs, family, random};

fn without(techniques: &[Technique]) -> SolveOptions {
    SolveOptions::default().without(techniques)
}

#[test]
fn it_gives_the_answers_of_brute_force() {
    let mut random = random(12);
    let mut twinned = crate::support::random(13);
    let with_twins = (0..600).map(|_| {
        let mut case = Case::random(&mut twinned, 5).with_random_options(&mut twinned);
        // Two more vertices with the edges of the first, which may be joined to it.
        let (count, joined) = (case.count as u32, twinned.random());
        let of_first = case
            .edges
            .iter()
            .filter(|edge| edge.0.min(edge.1) == 0)
            .map(|edge| (edge.0.max(edge.1), edge.2))
            .collect_vec();
        for twin in [count, count + 1] {
            case.edges.extend(of_first.iter().map(|&(other, length)| (twin, other, length)));
        }
        if joined {
            case.edges.extend([(0, count, 1), (0, count + 1, 1), (count, count + 1, 1)]);
        }
        case.count += 2;
        case.costs.iter_mut().for_each(|costs| costs.extend([10, 25]));
        case.forbidden.extend((case.count - 2..case.count).filter(|_| twinned.random_bool(0.3)));
        case
    });
    let small = connected_graphs(6).map(|network| Case::plain(&network));
    let with_options = (0..900).map(|_| Case::random(&mut random, 9).with_random_options(&mut random));
    let mut by_sat = 0;
    for case in small.chain(with_options).chain(with_twins) {
        let (problem, optima) = (case.problem(), case.optima());
        let bare =
            [Technique::Table, Technique::Twins, Technique::Forced, Technique::PaperBounds, Technique::LocalSearch];
        for off in [&bare[..1], &bare[..4], &bare] {
            let solution = solve(&problem, &without(off)).unwrap_or_else(|error| panic!("{error}: {case:?}"));
            assert_eq!(
                solution.status,
                if optima.is_empty() { Status::Infeasible } else { Status::Optimal },
                "{case:?}"
            );
            assert!(solution.landmarks.iter().all(|set| optima.contains(set)), "{case:?}\n{solution:?}");
            assert!(solution.model_size.is_none(), "no backend has made a model of a table");
            by_sat += usize::from(solution.proved_by.as_deref() == Some("cadical"));
        }
        if let Some(least) = case.solutions().iter().map(Vec::len).min() {
            let at_most = |size| solve(&problem, &without(&bare[..1]).with_max_size(size)).unwrap();
            assert_eq!(at_most(least).landmarks.map(|set| set.len()), Some(least), "{case:?}");
            assert_eq!(at_most(least - 1).status, Status::Infeasible, "{case:?}");
        } else {
            let [local, table] =
                [Technique::Table, Technique::Local].map(|off| solve(&problem, &without(&[off])).unwrap());
            assert_eq!((local.confused, local.silent), (table.confused, table.silent), "{case:?}");
        }
    }
    assert!(by_sat > 300, "{by_sat}");
}

/// A tree with some short cuts, and each option by chance.
fn network_case(count: u32, seed: u64) -> Case {
    let mut random = random(seed);
    let mut ends = (1..count).map(|to| (to - random.random_range(1..=to.min(9)), to)).collect_vec();
    for from in (0..count - 9).step_by(7) {
        ends.push((from, from + random.random_range(1..9)));
    }
    let network = Network::from_edges(ends.into_iter().map(|(from, to)| (from as usize, to as usize)));
    Case { best_effort: true, directed: false, ..Case::plain(&network).with_random_options(&mut random) }
}

#[test]
fn it_agrees_with_the_table_on_networks() {
    for seed in 0..40 {
        let problem = network_case(70, seed).problem();
        let [local, table] = [Technique::Table, Technique::Local].map(|off| solve(&problem, &without(&[off])).unwrap());
        assert_eq!((local.status, local.upper_bound), (Status::Optimal, table.upper_bound), "seed {seed}");
    }
}

#[test]
fn the_other_questions_follow_on_a_large_network() {
    let limits = Limits::default();
    for seed in 0..8 {
        let problem = network_case(1100, seed).problem();
        let solution = solve(&problem, &SolveOptions::default()).unwrap();
        let (set, least) = (solution.landmarks.unwrap(), solution.upper_bound);
        assert_eq!(solution.status, Status::Optimal);

        let mut certificate = Vec::new();
        certify_to(&problem, &set, &mut certificate, &limits).unwrap();
        let ruling = check_from(&problem, &certificate[..], "made").unwrap();
        assert!(matches!(ruling, Ruling::Valid { cost, .. } if Some(cost) == least), "seed {seed}: {ruling:?}");
        assert!(certify_to(&problem, &problem.sites(), &mut Vec::new(), &limits).is_err());

        let quick = approximate(&problem, Method::Greedy, &limits).unwrap();
        assert!(quick.lower_bound <= least && verify(&problem, &quick.landmarks.unwrap()).unwrap().locating);
        let found = bounds(&problem, false, &limits).unwrap();
        assert!(found.best(Side::Lower) <= least && least <= found.best(Side::Upper), "seed {seed}");

        let free = problem.clone().with_required([]).unwrap();
        for purpose in explain(&problem, &set, &limits).unwrap().iter().step_by(11) {
            let others = set.iter().copied().filter(|&landmark| landmark != purpose.landmark).collect_vec();
            assert_eq!(
                verify(&free, &others).unwrap().locating,
                purpose.confused.is_empty(),
                "seed {seed}: {purpose:?}"
            );
            if !purpose.confused.is_empty() {
                let for_them = free.clone().with_targets(purpose.confused.clone()).unwrap();
                assert!(!verify(&for_them, &others).unwrap().locating, "seed {seed}: {purpose:?}");
            }
        }
    }
}

#[test]
fn sizes_past_the_old_cap_are_solved() {
    let options = SolveOptions::default();
    assert_eq!(solve(&family("star:70000"), &options).unwrap().dimension(), Some(69_999));
    assert_eq!(solve(&family("k2n:70000"), &options).unwrap().dimension(), Some(69_999));
    assert_eq!(solve(&family("tree:10000"), &options).unwrap().dimension(), Some(5357));
    let path = family("path:70000").with_parameter(Parameter::Metric).unwrap();
    assert_eq!(solve(&path, &options).unwrap().dimension(), Some(1));
    // A table of few targets has room for any number of sites.
    let few = family("star:70000").with_targets([1, 2, 3]).unwrap();
    assert_eq!(solve(&few, &without(&[Technique::Local])).unwrap().dimension(), Some(2));
    Folder::new().run("export path:70000 --targets 1,2 -o m.wcnf").assert_refused("65,535 different distances");
}

#[test]
fn twins_of_unequal_cost_leave_out_the_dearest() {
    let costs = (0..2000).map(|vertex| (vertex, Decimal::from(1 + vertex % 1000)));
    let solution = solve(&family("k2n:2000").with_costs(costs).unwrap(), &SolveOptions::default()).unwrap();
    assert_eq!((solution.status, solution.upper_bound), (Status::Optimal, Some(Decimal::from(1_001_000 - 1000))));
}

#[test]
fn a_large_network_gives_the_same_set_on_any_number_of_threads() {
    let problem = family("geometric:3000,0.02");
    let [one, three] = [1, 3].map(|threads| solve(&problem, &SolveOptions::default().with_threads(threads)).unwrap());
    assert!(one.status == Status::Optimal && one.landmarks == three.landmarks);
    let readings = Readings::new(&problem, one.landmarks.as_ref().unwrap()).unwrap();
    assert!((0..3000).step_by(10).map(|vertex| readings.ranking(vertex)).all_unique());
}

#[test]
fn what_needs_a_table_still_has_something_to_show() {
    let folder = Folder::new();
    let counted = folder.json("solve tree:20000 --count --memory-limit 200");
    assert!(counted["count"] == 1 && counted["complete"] == false, "{}", counted["count"]);
    assert_eq!(folder.json("approx tree:20000 --budget 3 --memory-limit 200")["size"], 3);
    folder.run("centers grid:300x300 --time-limit 0.5").assert_refused("stopped");
}

#[test]
fn the_leaves_of_a_hub_are_explained() {
    let leaves = (1..70_000).collect_vec();
    let purposes = explain(&family("star:70000"), &leaves, &Limits::default()).unwrap();
    assert!(purposes.iter().all(|purpose| purpose.confused == [0, purpose.landmark]));
}

#[test]
fn a_foreign_checkpoint_is_refused_even_where_counting_answers() {
    let folder = Folder::new();
    folder.ok("solve cycle:20 --checkpoint state");
    folder.run("solve cycle:21 --max-size 3 --checkpoint state").assert_refused("another graph");
}
