//! What a Rust program needs of the crate, without files or the command.

use std::time::Duration;

use centroidal::backend::{Backend, Task};
use centroidal::certificate::{Ruling, certify_to, check_from};
use centroidal::input::{SavedResult, read_costs_from, read_times_from};
use centroidal::theory::{CensusOptions, census_from};
use centroidal::{Decimal, Limits, Network, Problem, SolveOptions, solve, solve_with};

use crate::support::command::Folder;

fn path() -> Network {
    Network::from_edges((0..7).map(|vertex| (vertex, vertex + 1)))
}

#[test]
fn a_problem_tells_what_it_was_given() {
    let costs = read_costs_from(&b"vertex,cost\n0,2.5\n"[..], "costs", &path()).unwrap();
    let problem =
        Problem::new(path()).with_costs(costs).unwrap().with_required([3, 0]).unwrap().with_forbidden([4]).unwrap();
    let problem = problem.with_margin(Decimal::new(5, 2)).unwrap().with_best_effort(true);
    assert_eq!((problem.required(), problem.forbidden()), (&[0, 3][..], &[4][..]));
    assert_eq!(problem.sites(), [0, 1, 2, 3, 5, 6, 7]);
    assert_eq!((problem.cost(0), problem.total_cost(&[0, 3, 0])), (Decimal::new(25, 1), Decimal::new(35, 1)));
    assert_eq!((problem.margin(), problem.is_best_effort()), (Some(Decimal::new(5, 2)), true));

    let solution = solve(&problem, &SolveOptions::default()).unwrap();
    let saved = SavedResult::from_reader(solution.json(&problem).to_string().as_bytes(), "saved").unwrap();
    assert!(saved.is_about(&saved.problem_on(path()).unwrap()) && saved.is_about(&problem));
    assert_eq!(saved.landmarks(&path()).ok(), solution.landmarks);
}

#[test]
fn readers_and_writers_stand_in_for_files() {
    let problem = Problem::new(path());
    let mut certificate = Vec::new();
    certify_to(&problem, &[0, 2, 5, 7], &mut certificate, &Limits::default()).unwrap();
    assert!(matches!(check_from(&problem, &certificate[..], "proof").unwrap(), Ruling::Valid { .. }));
    let census = census_from(&b"Bw\nBW\n"[..], "two", &CensusOptions::default().with_threads(1), None).unwrap();
    assert_eq!((census.graph_count(), census.rows[0].dimension), (2, 2));
    let error = read_times_from(&b"0,1\n1,soon\n"[..], "alarms", &path()).unwrap_err();
    assert!(error.to_string().starts_with("alarms: line 2"), "{error}");
}

#[test]
fn a_backend_of_ones_own_sees_the_distances() {
    struct Looker(Vec<Option<Decimal>>);
    impl Backend for Looker {
        fn name(&self) -> &str {
            "looker"
        }

        fn advance(&mut self, task: &Task, _: Duration) -> centroidal::Result<()> {
            assert_eq!((task.sites(), task.targets()), (&[0, 1, 3, 4][..], &[0, 1, 2, 3, 4][..]));
            self.0 = task.distances(2);
            Err(centroidal::Error::Solver(format!("seen {task:?}")))
        }
    }
    let tenths = |count| Decimal::new(count, 1);
    let network = Network::from_edges_with_lengths([(0, 1, tenths(1)), (1, 2, tenths(2)), (3, 4, tenths(7))]).unwrap();
    let problem = Problem::new(network).with_forbidden([2]).unwrap().with_best_effort(true);
    let no_head_start = ["forced", "twins", "paper-bounds", "packing"].map(|name| name.parse().unwrap());
    let mut looker = Looker(Vec::new());
    solve_with(&problem, &SolveOptions::default().without(no_head_start), &mut looker).unwrap_err();
    assert_eq!(looker.0, [Some(tenths(3)), Some(tenths(2)), None, None]);
}

#[test]
fn serde_json_behaves_as_it_does_without_us() {
    let value: serde_json::Value = r#"{"b": 1.50, "a": 1}"#.parse().unwrap();
    assert_eq!(value.to_string(), r#"{"a":1,"b":1.5}"#);
}

#[test]
fn our_own_json_keeps_its_order_and_every_digit() {
    let folder = Folder::new();
    let long = "1234567890123.123456789012";
    let json = folder.write("net.csv", format!("from,to,m\na,b,{long}\n")).ok("centers net.csv --weight m --json").out;
    assert!(
        json.starts_with("{\"format_version\":1,\"version\"") && json.contains(&format!("\"status\":{long},")),
        "{json}"
    );
}

#[test]
fn a_panic_in_a_callback_does_not_hang_the_solve() {
    let problem = crate::support::family("gnp:150,0.5");
    let options = SolveOptions::default().with_progress(|_, _| panic!("on purpose"));
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| solve(&problem, &options))).is_err());
}
