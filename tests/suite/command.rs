//! The contract of the command line.

use serde_json::json;

use crate::support::command::Folder;

#[test]
fn solve_prints_the_promised_fields() {
    let json = Folder::new().json("solve path:8");
    let expected = json!({
        "format_version": 1, "version": env!("CARGO_PKG_VERSION"), "graph": "path:8", "parameter": "cd", "status": "optimal", "dimension": 4,
        "landmarks": ["1", "3", "6", "8"], "size": 4, "lower_bound": 4, "upper_bound": 4, "stop_reason": null, "vertex_count": 8, "edge_count": 7,
        "backend": "auto", "encoding": "cells",
    });
    expected.as_object().unwrap().iter().for_each(|(field, value)| assert_eq!(json.get(field), Some(value), "{field}"));
    assert!(json["seconds"].is_number() && json["proved_by"].is_string());
}

#[test]
fn the_exit_status_says_what_kind_of_answer_it_is() {
    let folder = Folder::new();
    let expected = [
        ("solve path:8 --max-size 4", 0),
        ("solve path:8 --max-size 3", 1),
        ("solve path:8 --forbid 1", 1),
        ("solve path:8 --forbid 1 --best-effort", 0),
        ("solve path:6..8 --max-size 3", 0),
        ("solve path:8 --max-size 3 --shard 0/2", 0),
        ("verify path:8 --landmarks 1,3,6,8", 0),
        ("verify path:8 --landmarks 1,8", 1),
        ("verify path:8", 2),
        ("solve missing.gr", 2),
        ("solve path:8 --threads 0", 2),
        ("solve path:8 --time-limit nan", 2),
        ("solve path:8 --require 1 --forbid 1", 2),
        ("solve path:8 --shard 2/2", 2),
        ("solve path:8 --backend external", 2),
        ("solve path:8 --margin 100%", 2),
    ];
    expected
        .into_iter()
        .for_each(|(arguments, status)| assert_eq!(folder.run(arguments).status, status, "{arguments}"));
}

#[test]
fn a_stream_gives_one_indexed_line_a_graph() {
    let lines = Folder::new().shell("centroidal generate cycle:10..12 | centroidal solve - --json").out;
    let results: Vec<serde_json::Value> = lines.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(
        results.iter().map(|json| json!([json["index"], json["dimension"]])).collect::<Vec<_>>(),
        [json!([0, 3]), json!([1, 4]), json!([2, 3])]
    );
}

#[test]
fn a_file_wins_over_a_family_and_odd_graphs_work() {
    let folder = Folder::new();
    assert_eq!(folder.write("path:8", "a a\n").json("solve path:8")["landmarks"], json!(["a"]));
    assert_eq!(folder.write("two.txt", "a b\nb a\nc c\n").json("solve two.txt")["dimension"], 2);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for arguments in ["solve cycle:3..9999 --max-size 2", "export grid:6x6 --model-format wcnf", "generate path:99999"]
    {
        let ran = Folder::new().shell(&format!("centroidal {arguments} | head -c 1"));
        assert_eq!((ran.status, ran.err.as_str()), (0, ""), "{arguments}");
    }
}

#[test]
fn a_pipe_is_written_and_not_replaced() {
    let ran = Folder::new().shell("mkfifo pipe; cat pipe & centroidal solve path:8 -o pipe; wait; test -p pipe");
    assert!(ran.status == 0 && ran.out.contains("1,3,6,8"), "{ran:?}");
}

#[test]
fn a_misspelt_name_gets_a_suggestion() {
    let folder = Folder::new();
    folder
        .write("plan.csv", "from,to\n\"Lab, east\",Lift\nLift,Hall\n")
        .run("solve plan.csv --require Lfit")
        .assert_refused("did you mean \"Lift\"");
    assert_eq!(folder.json("solve plan.csv --require '\"Lab, east\",Lift'")["size"], 3);
    folder.run("solve cycel:8").assert_refused("did you mean \"cycle\"");
}

#[test]
fn every_command_has_examples_a_manual_page_and_completions() {
    let folder = Folder::new();
    let (help, completions) = (folder.ok("--help").out, folder.ok("completions bash").out);
    for command in
        "solve place verify locate evaluate draw export decode bench bounds approx centers generate census check-certificate merge"
            .split(' ')
    {
        assert!(
            help.lines().any(|line| line.trim().strip_prefix(command).is_some_and(|about| about.trim().len() > 10)),
            "{command}"
        );
        assert!(folder.ok(&format!("{command} --help")).out.contains(&format!("centroidal {command} ")), "{command}");
        assert!(
            folder.ok(&format!("man {command}")).out.contains(".SH OPTIONS") && completions.contains(command),
            "{command}"
        );
    }
    assert!(completions.contains("--time-limit") && folder.ok("man").out.contains(".TH centroidal 1"));
}

#[cfg(not(feature = "highs"))]
#[test]
fn a_build_without_highs_says_how_to_get_it() {
    Folder::new().run("solve path:8 --backend highs").assert_refused("--features highs");
}

#[test]
fn the_binary_carries_the_notices_that_it_must() {
    let notices = Folder::new().ok("licences").out;
    assert!(
        ["Brendan McKay", "Armin Biere", "microlp", "TERMS AND CONDITIONS"].iter().all(|words| notices.contains(words))
    );
}
