//! What real solvers wrote about our models of C7, whose dimension is 3.

use crate::support::command::Folder;
use crate::support::fixture;

/// The model, the output and its status. Gurobi's is written by us, from its manual.
pub const OUTPUTS: &[(&str, &str, &str)] = &[
    ("c7.cnf", "cadical.out", "feasible"),
    ("c7-below.cnf", "cadical-below.out", "infeasible"),
    ("c7.cnf", "minisat.out", "feasible"),
    ("c7-below.cnf", "minisat-below.out", "infeasible"),
    ("c7.wcnf", "rc2.out", "optimal"),
    ("c7.wcnf", "rc2-bits.out", "optimal"),
    ("c7.opb", "clasp.out", "optimal"),
    ("c7.mps", "highs.out", "optimal"),
    ("c7-below.lp", "highs-below.out", "infeasible"),
    ("c7.mps", "cbc.out", "optimal"),
    ("c7-below.lp", "cbc-below.out", "infeasible"),
    ("c7.lp", "glpk-plain.out", "optimal"),
    ("c7.lp", "glpk-table.out", "optimal"),
    ("c7-below.lp", "glpk-below.out", "infeasible"),
    ("c7.lp", "scip.out", "optimal"),
    ("c7-below.lp", "scip-below.out", "infeasible"),
    ("c7.lp", "gurobi.sol", "feasible"),
];

fn decode(graph: &str, model: &str, output: &str) -> String {
    format!("decode {graph} '{}' '{output}' --json", fixture(&format!("stored/{model}")))
}

fn output(name: &str) -> String {
    std::fs::read_to_string(fixture(&format!("solvers/{name}"))).unwrap()
}

#[test]
fn each_output_is_worth_what_its_solver_said() {
    let folder = Folder::new();
    for &(model, name, status) in OUTPUTS {
        let ran = folder.write("out", output(name)).run(&decode("cycle:7", model, "out"));
        let json = ran.json();
        assert_eq!((json["status"].as_str(), ran.status), (Some(status), i32::from(status == "infeasible")), "{name}");
        assert_eq!(json["proved_by"].as_str(), (status != "feasible").then_some("external"), "{name}");
        assert_eq!(
            (json["size"].as_u64(), json["dimension"].as_u64()),
            ((status != "infeasible").then_some(3), (status == "optimal").then_some(3)),
            "{name}"
        );
    }
}

#[test]
fn an_output_cut_anywhere_gives_no_other_answer() {
    let (folder, problem) = (Folder::new(), crate::support::family("cycle:7"));
    for &(model, name, _) in OUTPUTS {
        let (model, text) =
            (centroidal::model::SavedModel::open(fixture(&format!("stored/{model}")).as_ref()).unwrap(), output(name));
        let decoded = |text: &str| {
            model
                .decode(&problem, &folder.write("out", text).path("out"))
                .map(|solution| (solution.status, solution.landmarks))
        };
        let whole = decoded(&text).unwrap();
        for cut in (0..text.len()).step_by(text.len() / 60 + 1) {
            match decoded(&text[..cut]) {
                Ok((status, set)) => {
                    assert!(set.is_none() && status == centroidal::Status::Unknown || set == whole.1, "{name} at {cut}")
                }
                Err(error) => assert!(error.to_string().contains("cut short"), "{name} at {cut}: {error}"),
            }
        }
    }
}

#[test]
fn a_wrong_set_and_a_wrong_graph_have_their_own_errors() {
    let folder = Folder::new();
    folder
        .write("out", "s SATISFIABLE\nv 1 2 3 0\n")
        .run(&decode("cycle:7", "c7.cnf", "out"))
        .assert_refused("does not locate");
    folder
        .write("out", "s SATISFIABLE\nv 1 2 3 4 5 6 7 0\n")
        .run(&decode("cycle:7", "c7.cnf", "out"))
        .assert_refused("past the bound");
    folder
        .write("out", "s SATISFIABLE\nv 99999 0\n")
        .run(&decode("cycle:7", "c7.cnf", "out"))
        .assert_refused("another model");
    folder.write("out", output("cadical.out")).run(&decode("path:7", "c7.cnf", "out")).assert_refused("another graph");
    assert_eq!(folder.write("out", "c UNKNOWN\n").ok(&decode("cycle:7", "c7.cnf", "out")).json()["status"], "unknown");
}
