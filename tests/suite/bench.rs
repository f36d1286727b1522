//! `bench` records, resumes, reports, and catches contenders out.

use serde_json::Value;

use crate::support::command::Folder;

const GRAPHS: &str =
    "time_limit = 30\n[[graph]]\nsource = 'cycle:20'\noptimum = 4\nshuffle = 1\n[[graph]]\nsource = 'path:8'\n";
const CONTENDERS: &str =
    "[[contender]]\nbackend = 'search'\n[[contender]]\nname = '<b>&'\nbackend = 'cadical'\nencoding = 'pairs'\n";

fn runs(text: &str) -> Vec<Value> {
    text.lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn runs_are_recorded_reported_and_resumed() {
    let folder = Folder::new();
    let table =
        folder.write("s.toml", [GRAPHS, CONTENDERS].concat()).ok("bench s.toml -o runs.jsonl --report report").out;
    let first = folder.read("runs.jsonl");
    assert!(table.contains("PAR-2") && table.matches("2 of 2").count() == 2, "{table}");
    assert!(
        runs(&first)
            .iter()
            .all(|run| run["outcome"] == "solved" && run["peak_bytes"].as_u64() > Some(0) && run["dimension"] == 4)
    );
    assert!(
        folder.read("report/runs.csv").lines().count() == 5 && folder.read("report/scores.csv").lines().count() == 3
    );
    assert!(
        ["cactus", "scatter"].iter().all(|plot| folder.read(&format!("report/{plot}.svg")).contains("&lt;b&gt;&amp;"))
    );

    folder.write("runs.jsonl", &first[..first.len() - 30]).ok("bench s.toml -o runs.jsonl");
    let second = runs(&folder.read("runs.jsonl"));
    assert!(second.len() == 4 && second[..3] == runs(&first)[..3] && second[3]["key"] == runs(&first)[3]["key"]);
}

#[test]
fn shards_of_a_suite_merge() {
    let folder = Folder::new();
    folder
        .write("s.toml", [GRAPHS, CONTENDERS].concat())
        .shell("for i in 0 1 2; do centroidal bench s.toml --shard $i/3 -o $i.jsonl; done");
    folder.run("merge 0.jsonl 2.jsonl").assert_refused("run 1/3 again");
    folder.ok("merge 2.jsonl 0.jsonl 1.jsonl --json -o all.jsonl");
    assert_eq!(runs(&folder.ok("bench s.toml -o all.jsonl --json").out), runs(&folder.read("all.jsonl")));
}

#[test]
fn a_wrong_answer_is_flagged() {
    let folder = Folder::new();
    let ran = folder
        .write("s.toml", [GRAPHS, CONTENDERS].concat())
        .run(r#"bench s.toml --baseline "echo '{\"dimension\": 3}'""#);
    assert!(
        ran.status == 1
            && ran.err.contains("contradicts the known optimum 4")
            && ran.err.contains("search says at least 4 and baseline at most 3"),
        "{ran:?}"
    );
    let ran =
        folder.run(r#"bench s.toml --graphs path:8 --baseline "echo '{\"dimension\": 4, \"basis\": [1, 2, 3, 4]}'""#);
    assert!(ran.status == 1 && ran.err.contains("does not locate"), "{ran:?}");
}

#[test]
fn limits_and_crashes_are_outcomes() {
    let contenders =
        "[[contender]]\nbackend = 'search'\n[[contender]]\ncommand = 'false'\n[[contender]]\ncommand = 'sleep 600'\n";
    let folder = Folder::new();
    let outcomes = |limit: &str| {
        let ran = folder
            .write("s.toml", format!("{limit}\n[[graph]]\nsource = 'gnp:150,0.5'\n{contenders}"))
            .ok("bench s.toml --json");
        runs(&ran.out).iter().map(|run| run["outcome"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(outcomes("time_limit = 1"), ["time_limit", "failed", "time_limit"]);
    assert_eq!(outcomes("memory_limit_mb = 0")[0], "memory_limit");
}

#[test]
fn our_suites_can_be_read() {
    for name in ["quick", "graded", "large", "techniques", "auto"] {
        assert!(
            centroidal::bench::Suite::read(&crate::support::in_repository(&format!("instances/{name}.toml"))).is_ok(),
            "{name}"
        );
    }
}

#[test]
fn a_bad_suite_is_an_error_with_its_line() {
    let folder = Folder::new();
    folder
        .write("s.toml", "\ntime_limt = 3\n")
        .run("bench s.toml")
        .assert_refused("s.toml: line 2: unknown field `time_limt`");
    folder
        .write("s.toml", "\n\n[[contender]]\nbackend = 'serch'\n")
        .run("bench s.toml")
        .assert_refused("s.toml: line 3: contender 1");
}

#[test]
fn an_outside_solver_that_is_refuted_is_wrong_and_one_that_crashes_has_failed() {
    let folder = Folder::new();
    let contender = |name: &str| format!("[[contender]]\nsolver = 'bash {name} {{model}}'\nmodel_format = 'wcnf'\n");
    folder.write("liar", "echo s UNSATISFIABLE").write("crasher", "echo 'it lied: no' >&2; exit 3");
    let suite = ["[[graph]]\nsource = 'path:8'\n".to_owned(), contender("liar"), contender("crasher")].concat();
    let runs = runs(&folder.write("s.toml", suite).run("bench s.toml --json").out);
    assert!(runs[0]["outcome"] == "wrong" && runs[1]["outcome"] == "failed", "{runs:?}");
}

#[test]
fn on_the_same_file_a_false_word_or_set_is_wrong_too() {
    let folder = Folder::new();
    let scripts = [
        ("wcnf", "echo s UNSATISFIABLE", "wrong"),
        ("cnf", "echo s UNSATISFIABLE", "wrong"),
        ("wcnf", "echo s OPTIMUM FOUND; echo v 1 2 3 4 -5 -6 -7 -8 $(seq 9 64)", "wrong"),
        ("wcnf", "echo s OPTIMUM FOUND; echo v 1 2 3 -4 -5 6 -7 8 $(seq 9 64)", "wrong"),
        ("cnf", "echo s SATISFIABLE; echo v 1 3 6 8 0", "wrong"),
        ("wcnf", "echo s OPTIMUM FOUND; echo v 1 -2 3 -4 -5 6 -7 8 $(seq 9 64)", "solved"),
        ("wcnf", "echo s SATISFIABLE; echo v 1 -2 3 -4 -5 6 -7 8 $(seq 9 64)", "failed"),
        ("wcnf", "exit 3", "failed"),
        ("wcnf", "sleep 600", "time_limit"),
    ];
    let mut suite = "time_limit = 3\nsame_file = true\n[[graph]]\nsource = 'path:8'\noptimum = 4\n".to_owned();
    for (number, (format, script, _)) in scripts.iter().enumerate() {
        folder.write(&format!("solver-{number}"), script);
        suite += &format!("[[contender]]\nsolver = 'bash solver-{number} {{model}}'\nmodel_format = '{format}'\n");
    }
    let ran = folder.write("s.toml", suite).run("bench s.toml --json");
    assert_eq!((runs(&ran.out).len(), folder.litter()), (scripts.len(), 0));
    for (run, (_, _, outcome)) in runs(&ran.out).iter().zip(scripts) {
        assert_eq!(run["outcome"], outcome, "{run}");
    }
}

#[test]
fn the_plots_show_the_limit_and_the_virtual_best() {
    let folder = Folder::new();
    folder.write("s.toml", [GRAPHS, CONTENDERS].concat()).ok("bench s.toml --report report");
    let cactus = folder.read("report/cactus.svg");
    assert!(cactus.contains("time limit, 30 s") && cactus.contains("virtual best solver"));
    assert!(folder.read("report/scatter.svg").contains("time limit"));
}
