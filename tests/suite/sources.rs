//! One solver on every source of clauses, and the good sets that come before any proof.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use centroidal::backend::{Backend, Task, Technique};
use centroidal::certificate::{Ruling, certify_solution, check_from};
use centroidal::theory::{Method, approximate};
use centroidal::{
    Decimal, Limits, Parameter, Problem, Readings, SolveOptions, Speeds, Status, explain, solve, solve_with, verify,
};
use itertools::Itertools;

use crate::support::command::Folder;
use crate::support::oracle::Case;
use crate::support::{family, random};

/// The size of the first set that is within `most`. Only the hang guard reads a clock.
fn first_set_within(problem: &Problem, most: usize) -> Vec<usize> {
    let options = SolveOptions::default().with_threads(1).with_shuffle(1).with_time_limit(Duration::from_secs(250));
    let set = solve(problem, &options.with_max_size(most)).unwrap().landmarks.expect("a set within the bound");
    assert!(verify(problem, &set).unwrap().locating);
    set
}

#[test]
fn without_a_table_every_option_gets_the_optimum_of_brute_force() {
    let mut random = random(31);
    let mut feasible = 0;
    for _ in 0..700 {
        let case = Case::random(&mut random, 8).with_random_options(&mut random).with_field_options(&mut random);
        let (problem, optima) = (case.problem(), case.optima());
        for off in
            [&[Technique::Table][..], &[Technique::Table, Technique::Local, Technique::Greedy, Technique::Forced]]
        {
            let solution = solve(&problem, &SolveOptions::default().without(off))
                .unwrap_or_else(|error| panic!("{error}: {case:?}"));
            let expected = if optima.is_empty() { Status::Infeasible } else { Status::Optimal };
            assert!(solution.status == expected && solution.model_size.is_none(), "{case:?}\n{solution:?}");
            assert!(solution.landmarks.iter().all(|set| optima.contains(set)), "{case:?}\n{solution:?}");
        }
        feasible += usize::from(!optima.is_empty());
    }
    assert!(feasible > 300, "{feasible}");
}

#[test]
fn paths_and_cycles_of_any_order_get_the_sets_of_the_paper() {
    for order in [4001, 4500, 5002] {
        first_set_within(&family(&format!("path:{order}")), 2 * usize::isqrt(order) + 3);
        first_set_within(&family(&format!("cycle:{order}")), usize::isqrt(2 * order) + 3);
    }
}

#[test]
fn graphs_that_need_few_landmarks_get_a_good_set_without_a_table() {
    let cube = family("hypercube:12");
    first_set_within(&cube, 11);
    for parameter in [Parameter::Metric, Parameter::DoublyResolving] {
        first_set_within(&cube.clone().with_parameter(parameter).unwrap(), 10);
    }
    // Their tables would take 1.6 GB.
    let grid = family("grid:170x170");
    first_set_within(&grid.clone().with_resolution(10.into()).unwrap(), 100);
    first_set_within(&grid.with_parameter(Parameter::Metric).unwrap().with_failures(1), 30);
}

#[test]
fn a_good_set_has_no_spare_landmark() {
    for problem in [family("grid:50x50"), family("grid:40x40").with_parameter(Parameter::LocationDomination).unwrap()] {
        let set = approximate(&problem, Method::Greedy, &Limits::default()).unwrap().landmarks.unwrap();
        assert!(
            explain(&problem, &set, &Limits::default()).unwrap().iter().all(|purpose| !purpose.confused.is_empty())
        );
        // The grid's density for ld is 3/10.
        assert!(set.len() <= 1600 * 35 / 100, "{}", set.len());
    }
}

#[test]
fn a_long_path_has_its_locating_dominating_number() {
    let problem = family("path:3000").with_parameter(Parameter::LocationDomination).unwrap();
    let options = SolveOptions::default().with_max_size(1199);
    assert_eq!(solve(&problem, &options).unwrap().status, Status::Infeasible);
}

#[test]
fn a_large_network_with_a_range_or_a_resolution_is_solved_and_certified() {
    let (stars, tree) = (family("star:1100").with_range(1.into()), family("tree:1500").with_resolution(2.into()));
    for problem in [stars.unwrap(), tree.unwrap()] {
        let solution = solve(&problem, &SolveOptions::default().without([Technique::Table])).unwrap();
        let mut certificate = Vec::new();
        certify_solution(&problem, &solution, &mut certificate, &Limits::default()).unwrap();
        assert!(matches!(check_from(&problem, &certificate[..], "made").unwrap(), Ruling::Valid { .. }));
    }
}

#[test]
fn an_infeasible_problem_names_targets_at_fault_even_at_a_limit() {
    let ran = Folder::new().run("solve tree:1100 --parameter ld --survive 2 --without table --time-limit 3 --json");
    let json = ran.json();
    let named = |field: &str| json[field].as_array().unwrap().len();
    assert!(json["status"] == "infeasible" && named("confused") + named("silent") > 0, "{ran:?}");
}

#[test]
fn a_backend_sees_the_travel_times_of_its_problem() {
    struct Reader(Vec<Option<Decimal>>, Limits);
    impl Backend for Reader {
        fn name(&self) -> &str {
            "reader"
        }

        fn advance(&mut self, task: &Task, _: Duration) -> centroidal::Result<()> {
            self.0 = task.distances(0);
            self.1.cancel.store(true, SeqCst);
            Ok(())
        }
    }
    let mut speeds = Speeds::uniform(1.into());
    speeds.by_ends.push((0, 1, 4.into()));
    let problem = family("cycle:12").with_speeds(speeds).unwrap().with_range(4.into()).unwrap();
    let mut reader = Reader(Vec::new(), Limits::default());
    let limits = Limits::default().with_cancel(Arc::clone(&reader.1.cancel));
    solve_with(&problem, &SolveOptions::default().with_limits(limits).without([Technique::Greedy]), &mut reader)
        .unwrap();
    assert_eq!(reader.0, Readings::new(&problem, &(0..12).collect_vec()).unwrap().distances(0));
    assert_eq!((reader.0[1], reader.0[6]), (Some(Decimal::new(25, 2)), None));
}

#[test]
fn counting_does_not_take_a_table_for_a_metric() {
    let names = |names: &str| names.chars().map(String::from).collect_vec();
    let rows = [[0, 0], [0, 1], [1, 0], [1, 1]].map(|row| row.map(|distance| Some(Decimal::from(distance))).to_vec());
    let table = Problem::from_distances(&names("abcd"), &names("PQ"), &rows).unwrap();
    let problem = table.with_parameter(Parameter::Metric).unwrap();
    assert_eq!(solve(&problem, &SolveOptions::default()).unwrap().dimension(), Some(2));
    for (most, target) in itertools::iproduct!([1, 2], 1..=4) {
        let about = problem.json().with("format_version", 2).with("max_size", most);
        let text =
            format!("c centroidal certificate, format version 2\nc about {about}\np cases\ncount {target}\nend\n");
        let ruling = check_from(&problem, text.as_bytes(), "forged").unwrap();
        assert_eq!(matches!(ruling, Ruling::NoSet { .. }), most == 1, "{ruling:?}");
    }
}

#[test]
fn a_users_text_is_not_taken_for_the_name_of_an_option() {
    Folder::new().run("verify path:4 --landmarks '`range`'").assert_refused("\"`range`\"");
}

#[test]
fn a_large_class_gets_a_centre() {
    let json = Folder::new().json("locate star:30000 --landmarks 2,5 --order 5=2");
    assert_eq!(json["candidates"][0]["vertex"], "1");
}
