//! The family that meets the paper's lower bound. The cases of its proof are tested beside its code.

use centroidal::{Readings, SolveOptions, Status, solve, verify};
use itertools::Itertools;

use crate::support::command::Folder;
use crate::support::family;
use crate::support::oracle::Case;

#[test]
fn the_landmarks_give_every_ranking_once_and_no_fewer_would_do() {
    for (k, count) in (1..).zip([1, 3, 13, 75, 541, 4683, 47_293]) {
        let problem = family(&format!("rankings:{k}"));
        let network = problem.network();
        assert!(network.vertex_count() == count && network.edge_count() <= k * count);
        assert_eq!(network.construction(), Some(&(0..k).collect_vec()[..]));
        assert!(verify(&problem, network.construction().unwrap()).unwrap().locating);
        assert_eq!(solve(&problem, &SolveOptions::default().with_max_size(k - 1)).unwrap().status, Status::Infeasible);
    }
    assert_eq!(Case::plain(family("rankings:3").network()).optima()[0].len(), 3);
}

#[test]
fn the_distances_are_those_of_the_rule() {
    for k in 2..=6 {
        let problem = family(&format!("rankings:{k}"));
        let readings = Readings::new(&problem, &(0..k).collect_vec()).unwrap();
        for vertex in problem.targets() {
            let (ranking, distances) = (readings.ranking(vertex), readings.distances(vertex));
            for (place, tie) in (1..).zip(&ranking) {
                let rule =
                    if place == 1 && tie.len() == 1 { ranking.len() - 2 } else { 2 * k - 3 + place - ranking.len() };
                assert_eq!(distances[tie[0]], Some(rule.into()), "{ranking:?}");
            }
        }
    }
}

#[test]
fn solving_finds_the_small_ones_unaided_and_proves_the_others_from_their_set() {
    for shuffle in [1, 2] {
        assert_eq!(
            solve(&family("rankings:4"), &SolveOptions::default().with_shuffle(shuffle)).unwrap().dimension(),
            Some(4)
        );
    }
    for k in [5, 6] {
        let options = SolveOptions::default().with_start((0..k).collect_vec());
        assert_eq!(solve(&family(&format!("rankings:{k}")), &options).unwrap().dimension(), Some(k));
    }
}

#[test]
fn a_crowded_graph_keeps_its_optimum_with_sites_and_targets_taken_away() {
    let mut random = crate::support::random(21);
    for (graph, _) in itertools::iproduct!(["rankings:3", "bell:13a", "bell:13b"], 0..12) {
        let mut case = Case::plain(family(graph).network());
        let mut some =
            |count: usize| rand::seq::index::sample(&mut random, 13, count).into_iter().sorted().collect_vec();
        (case.forbidden, case.targets) = (some(1), Some(some(11)));
        let expected = case.optima().first().map(Vec::len);
        assert_eq!(solve(&case.problem(), &SolveOptions::default()).unwrap().dimension(), expected, "{case:?}");
    }
}

#[test]
fn a_graph_past_the_limits_is_refused_before_it_is_made() {
    for k in [9, 17, 4000] {
        Folder::new().run(&format!("generate rankings:{k}")).assert_refused("past the limit");
    }
}
