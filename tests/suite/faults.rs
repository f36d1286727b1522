//! Answers that were once wrong, and work that was once lost.

use centroidal::theory::within_budget;
use centroidal::{Doubt, Limits, SolveOptions, Status, input, solve};
use serde_json::json;

use crate::support::command::Folder;
use crate::support::family;

fn folder() -> Folder {
    Folder::with_fixtures("faults")
}

#[test]
fn one_site_can_tell_a_pair_apart_in_a_certificate() {
    let ran = folder().run("check-certificate path:2 forged.cert --parameter md");
    assert!(ran.status == 1 && ran.out.contains("line 8: the clause does not follow"), "{ran:?}");
}

#[test]
fn varisat_is_right_where_its_cores_are_not() {
    let folder = folder();
    let costed = "solve scalefree:24,2,625 --parameter md --costs varisat-costs.csv --backend varisat";
    let json = folder.json(costed);
    assert!(json["cost"] == 15 && json["proved_by"] == "varisat", "{json}");
    assert_eq!(folder.json(&format!("{costed} --max-cost 15"))["cost"], 15);
    let json = folder.json("solve circulant:14,2,5 --count --backend varisat");
    assert!(json["count"] == 128 && json["complete"] == true, "{json}");
}

#[test]
fn an_exact_backend_confirms_or_corrects_floating_point() {
    let folder = folder();
    let backends = [
        "microlp",
        #[cfg(feature = "highs")]
        "highs",
    ];
    for backend in backends {
        let solve = format!("solve cycle:7 --costs microlp-costs.csv --backend {backend}");
        let json = folder.json(&solve);
        assert!(json["cost"] == 300_000.11 && json["status"] == "optimal" && json["proved_by"] != backend, "{json}");
        assert_eq!(folder.json(&format!("{solve} --max-cost 300000.11"))["cost"], 300_000.11);
        folder.shell(&format!("for i in 0 1; do centroidal {solve} --shard $i/2 --json -o $i.json; done"));
        assert_eq!(folder.json("merge 0.json 1.json")["lower_bound"], 300_000.11);
        assert_eq!(
            folder.json(&format!("solve cycle:13 --backend {backend} --without paper-bounds,packing"))["proved_by"],
            backend
        );
    }
}

/// As CBC writes it. The costs are in hundredths.
fn called_optimal(problem: &centroidal::Problem, set: &[usize]) -> String {
    let objective = problem.total_cost(set) * centroidal::Decimal::ONE_HUNDRED;
    let values: String = set.iter().map(|site| format!("{site} x{} 1 0\n", site + 1)).collect();
    format!("Optimal - objective value {objective}\n{values}")
}

#[test]
fn a_floating_point_optimum_is_only_feasible_until_it_is_confirmed() {
    let folder = folder();
    let problem = family("cycle:7");
    let costs = input::read_costs(&folder.path("microlp-costs.csv"), problem.network()).unwrap();
    let problem = problem.with_costs(costs).unwrap();
    let best = solve(&problem, &SolveOptions::default()).unwrap().landmarks.unwrap();
    let turned = |by: usize| best.iter().map(|site| (site + by) % 7).collect::<Vec<_>>();
    let dearer = (1..7).map(turned).max_by_key(|set| problem.total_cost(set)).unwrap();
    folder.ok("export cycle:7 --costs microlp-costs.csv -o m.lp");

    let json = folder.write("out", called_optimal(&problem, &best)).json("decode cycle:7 m.lp out");
    assert!(json["status"] == "optimal" && json["proved_by"] != "external" && json["doubt"].is_null(), "{json}");
    let json = folder.write("out", called_optimal(&problem, &dearer)).json("decode cycle:7 m.lp out");
    assert!(json["status"] == "feasible" && json["doubt"] == "floating_point" && json["proved_by"].is_null(), "{json}");
    assert!(json["cost"].to_string().parse::<centroidal::Decimal>().unwrap() < problem.total_cost(&dearer), "{json}");
    assert!(folder.ok("decode cycle:7 m.lp out").out.contains("not proved: the solver's floating point"));
    let json = folder.json(
        "solve cycle:7 --costs microlp-costs.csv --solver 'cp out {solution} --suffix={model}' --model-format lp",
    );
    assert!(json["cost"] == 300_000.11 && json["status"] == "optimal" && json["proved_by"] != "external", "{json}");
}

#[test]
fn without_time_to_confirm_it_the_result_says_why() {
    let problem = family("gnp:40,0.5");
    let problem = problem.with_costs((0..40).map(|site| (site, (100_000_000 + site).into()))).unwrap();
    let mut model = Vec::new();
    let options = centroidal::model::ExportOptions::new(centroidal::model::ModelFormat::Lp)
        .with_max_cost(centroidal::Decimal::from(650_000_000));
    centroidal::model::export(&problem, &options, &mut model).unwrap();
    let model = centroidal::model::SavedModel::from_reader(&model[..], "model").unwrap();
    let no_time = Limits::default().with_time(std::time::Duration::ZERO);
    let solution = model.decode_from(&problem, &b"Infeasible - objective value 0\n"[..], "out", &no_time).unwrap();
    assert_eq!((solution.status, solution.doubt), (Status::Unknown, Some(Doubt::FloatingPoint)));
    assert!(solution.stop_reason.is_some());
}

#[test]
fn a_false_unsatisfiable_is_refuted_under_two_bounds_and_not_taken_unchecked() {
    let folder = Folder::new();
    let costs = [20, 1, 9, 20, 20, 9, 20, 9, 2, 2, 9, 2, 1, 9];
    folder.write("costs.csv", (1..).zip(costs).map(|(site, cost)| format!("{site},{cost}\n")).collect::<String>());
    folder
        .write("out", "s UNSATISFIABLE\n")
        .ok("export cycle:14 --costs costs.csv --max-size 4 --max-cost 21 -o m.cnf");
    folder.run("decode cycle:14 m.cnf out").assert_refused("we can show a set of cost 13");

    folder.write("targets", (1..=400).map(|target| format!("{target}\n")).collect::<String>());
    folder.ok("export cycle:20000 --parameter ld --targets @targets -o m.wcnf");
    folder.run("decode cycle:20000 m.wcnf out --time-limit 0.2").assert_refused("we can show a set");
}

#[test]
fn a_result_does_not_replace_its_certificate() {
    Folder::new().run("solve cycle:8 -o same --certificate ./same").assert_refused("the same file");
}

#[test]
fn shards_that_were_shuffled_differently_do_not_merge() {
    let folder = folder();
    let solve = "solve cycle:6 --costs shuffle-costs.csv --backend search --json";
    folder.ok(&format!("{solve} --shard 0/2 -o plain.json"));
    folder.ok(&format!("{solve} --shard 0/2 --shuffle 44 -o 0.json"));
    folder.ok(&format!("{solve} --shard 1/2 --shuffle 44 -o 1.json"));
    folder.run("merge plain.json 1.json").assert_refused("--shuffle differs");
    assert_eq!(folder.json("merge 0.json 1.json")["cost"], 22);
}

#[test]
fn decode_refuses_a_word_that_a_set_disproves() {
    let folder = folder();
    folder.write("no", "s UNSATISFIABLE\n");
    for model in ["-o m.wcnf", "--max-size 3 -o m.cnf", "--costs shuffle-costs.csv --max-size 3 --max-cost 99 -o m.opb"]
    {
        folder.ok(&format!("export cycle:7 {model}"));
        folder
            .run(&format!("decode cycle:7 {} no", model.rsplit(' ').next().unwrap()))
            .assert_refused("we can show a set");
    }
    folder
        .write("all", "s OPTIMUM FOUND\nv 1 2 3 4 5 6 7 0\n")
        .run("decode cycle:7 m.wcnf all")
        .assert_refused("a set of cost");
    folder.ok("export path:7 --forbid 1 -o m.wcnf");
    assert_eq!(folder.run("decode path:7 m.wcnf no --json").json()["status"], "infeasible");
}

#[test]
fn a_budget_without_a_plan_claims_no_rankings() {
    let json = folder().json("approx grid:9x9 --budget 4 --time-limit 0");
    assert!(json["landmarks"].is_null() && json["distinct_rankings"].is_null(), "{json}");
    let problem = family("grid:9x9");
    let stopped = within_budget(&problem, 4, &Limits::default().with_time(std::time::Duration::ZERO)).unwrap();
    assert_eq!(stopped.distinct_rankings(&problem), 1);
}

#[test]
fn given_options_are_added_to_saved_ones() {
    let folder = folder();
    folder.write("net.csv", "from,to,m\na,b,1\nb,c,5\nc,d,1\nd,a,2\nb,d,9\nd,e,1\n");
    folder.ok("solve net.csv --weight m --require a --json -o plan.json");
    for command in ["locate net.csv --order a", "verify net.csv"] {
        let ran = folder.run(&format!("{command} --result plan.json --margin 2% --require b --json"));
        let json = ran.json();
        assert_eq!(json!([json["weight"], json["margin"], json["require"]]), json!(["m", 0.02, ["a", "b"]]));
        assert_eq!(ran.err, "");
    }
}

#[test]
fn a_no_outlasts_a_closed_pipe() {
    let folder = folder();
    folder.shell("for i in 0 1; do centroidal solve path:8 --max-size 3 --shard $i/2 --json -o $i.json; done");
    folder.write("no", "s UNSATISFIABLE\n").ok("export path:8 --max-size 3 -o m.cnf");
    let commands = [
        "verify path:30000 --landmarks 1,2",
        "verify path:30000 --landmarks 1,2 --csv",
        "verify path:8 --landmarks 1,2 --json",
        "check-certificate path:2 forged.cert --parameter md",
        "solve path:8 --max-size 3",
        "approx path:8 --forbid 1 --json",
        "bounds path:8 --forbid 1",
        "decode path:8 m.cnf no",
        "merge 0.json 1.json",
    ];
    for command in commands {
        // The pipe's only reader is gone before the command starts.
        let ran = folder.shell(&format!("rm -f pipe; mkfifo pipe; exec 3<>pipe 4>pipe 3<&-; centroidal {command} >&4"));
        assert!(ran.status == 1 && !ran.err.contains("error"), "{command}: {ran:?}");
    }
}

#[test]
fn a_path_that_cannot_be_written_is_refused_before_the_work() {
    let folder = folder();
    folder.write("s.toml", "time_limit = 9999\n[[graph]]\nsource = 'gnp:150,0.5'\n[[contender]]\nbackend = 'auto'\n");
    folder.run("solve gnp:150,0.5 --certificate nodir/c.cert").assert_refused("nodir/c.cert");
    folder.run("solve gnp:150,0.5 --certificate tmp").assert_refused("is a directory");
    folder.run("bench s.toml --report s.toml/report").assert_refused("s.toml/report");
    folder
        .shell("centroidal generate gnp:150,0.5 -o g.g6; centroidal census g.g6 -o nodir/c")
        .assert_refused("nodir/c");
}

#[test]
fn a_certificate_that_fails_is_not_written_and_the_result_is() {
    let folder = folder();
    // No file may grow past the limit, as if the temporary folder were full. Some of these let only the formula fit.
    let mut causes = String::new();
    for kilobytes in [1, 48, 64, 96] {
        let ran = folder.shell(&format!("trap '' XFSZ; ulimit -f {kilobytes}; centroidal solve cycle:30 --certificate c.cert.gz --json -o result.json"));
        assert!(ran.status == 2 && !folder.path("c.cert.gz").exists() && folder.litter() == 0, "{ran:?}");
        assert!(folder.read("result.json").contains("\"certificate\":null"));
        causes += &ran.err;
    }
    assert!(causes.contains("is the temporary folder full?"), "{causes}");
}

/// Bash that starts the command, and returns once it has a file open in the test's folder.
fn once_writing(command: &str) -> String {
    format!("centroidal {command} & until ls -l /proc/$!/fd | grep \"$PWD/\" > /dev/null; do :; done")
}

#[test]
fn an_interrupted_family_never_replaces_the_old_file() {
    let folder = folder();
    folder.write("f.g6", "old");
    for _ in 0..25 {
        let ran =
            folder.shell(&format!("{}; kill -INT $!; wait $!", once_writing("generate tree:30,0..10000000 -o f.g6")));
        assert!(ran.status == 130 && folder.read("f.g6") == "old" && folder.litter() == 0, "{ran:?}");
    }
}

#[test]
fn a_kill_leaves_nothing_behind() {
    let folder = folder();
    folder.shell(&format!("{}; kill -KILL $!; wait", once_writing("generate tree:30,0..10000000 -o f.g6")));
    assert!(folder.litter() == 0 && !folder.path("f.g6").exists());

    folder.write("solver", "sleep 600 & echo $! > child; sleep 0.2; kill -KILL $PPID; wait");
    folder.run("solve cycle:7 --solver 'bash solver {model}' --model-format wcnf -o result");
    let is_gone = "! grep -qs ') [RSD] ' /proc/$(cat child)/stat && [[ -z $(ls tmp) ]]";
    assert_eq!(folder.shell(&format!("until {is_gone}; do sleep 0.01; done")).status, 0);
    assert_eq!(folder.litter(), 0);
}
