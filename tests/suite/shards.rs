//! Shards add up to the whole, and a merge refuses parts that do not.

use centroidal::backend::{Builtin, Technique};
use centroidal::{Shard, merge, solve};
use itertools::Itertools;

use crate::support::command::Folder;
use crate::support::oracle::Case;
use crate::support::{fixture, options, random};

#[test]
fn merged_shards_equal_brute_force() {
    let (mut random, folder) = (random(14), Folder::new());
    for (round, backend) in
        [Builtin::Search, Builtin::Cadical, Builtin::Auto, Builtin::Microlp].into_iter().cycle().take(240).enumerate()
    {
        let case = if round % 3 == 0 {
            Case::symmetric(&mut random)
        } else {
            Case::random(&mut random, 9).with_any_options(&mut random)
        };
        let (problem, count) = (case.problem(), 1 + round % 5);
        let part = |index: usize| {
            let options = options(|o| {
                (o.backend, o.shard, o.without) =
                    (backend, Shard::new(index, count).ok(), vec![Technique::PaperBounds, Technique::Packing])
            });
            folder
                .write(&index.to_string(), solve(&problem, &options).unwrap().json(&problem).to_string())
                .path(&index.to_string())
        };
        let merged = merge(&(0..count).map(part).collect_vec()).unwrap().remove(0);
        let expected = case
            .optima()
            .first()
            .map_or(("infeasible", "null".to_owned()), |set| ("optimal", case.cost(set).normalize().to_string()));
        assert_eq!(
            (merged["status"].as_str().unwrap(), merged["lower_bound"].to_string()),
            expected,
            "{backend} {case:?}"
        );
    }
}

fn shards(folder: &Folder, arguments: &str) -> String {
    (0..3).map(|index| folder.ok(&format!("{arguments} --shard {index}/3 --json -o {index}.json"))).for_each(drop);
    "merge 0.json 1.json 2.json".to_owned()
}

#[test]
fn a_shard_alone_claims_no_proof_and_a_bound_is_decided_together() {
    let folder = Folder::new();
    assert_eq!(folder.json(&shards(&folder, "solve hypercube:6"))["dimension"], 6);
    assert!(folder.read("1.json").contains("\"status\":\"feasible\""));
    assert_eq!(folder.json(&shards(&folder, "solve hypercube:6 --max-size 6"))["size"], 6);
    let ran = folder.run(&format!("{} --json", shards(&folder, "solve hypercube:6 --max-size 5")));
    assert!(ran.status == 1 && ran.json()["status"] == "infeasible");
}

#[test]
fn parts_that_do_not_add_up_are_refused_by_name() {
    let folder = Folder::new();
    let whole = shards(&folder, "solve hypercube:5");
    folder.run("merge 0.json 2.json").assert_refused("run 1/3 again");
    folder.run("merge 0.json 1.json 1.json 2.json").assert_refused("shard 1/3 is repeated");
    let good = folder.read("1.json");
    let others = [
        (good[..good.len() / 2].to_owned(), "1.json: line 1: cut short"),
        (String::new(), "1.json: empty"),
        (good.replace(env!("CARGO_PKG_VERSION"), "0.0.1"), "another version"),
        (
            good.replace("\"stop_reason\":null", "\"stop_reason\":\"time_limit\""),
            "cut short by time_limit; run shard 1/3 again",
        ),
        (folder.ok("solve cycle:32 --shard 1/3 --json").out, "another problem"),
        (folder.ok("solve hypercube:5 --shard 1/4 --json").out, "another number of shards"),
        (folder.ok("solve hypercube:5 --shard 1/3 --without symmetry --json").out, "another split"),
        (folder.ok("solve hypercube:5 --json").out, "not the result of a shard"),
    ];
    others.into_iter().for_each(|(part, cause)| folder.write("1.json", part).run(&whole).assert_refused(cause));
    folder.ok("solve hypercube:5 --shard 1/3 --threads 5 --seed 9 --backend cadical --json -o 1.json");
    assert_eq!(folder.json(&whole)["dimension"], 5);
}

#[test]
fn a_solve_goes_on_from_an_earlier_set() {
    let folder = Folder::new();
    folder.ok("solve path:60 --json -o best.json");
    assert_eq!(folder.json("solve path:60 --start best.json --time-limit 0")["size"], 11);
    folder.run("solve path:70 --start best.json").assert_refused("does not locate");
}

#[test]
fn censuses_add_up_by_shard_and_by_stream() {
    let (folder, graphs) = (Folder::new(), fixture("connected-graphs.g6.gz"));
    let whole = folder.json(&format!("census '{graphs}' --by diameter"));
    assert_eq!(folder.json(&shards(&folder, &format!("census '{graphs}' --by diameter")))["rows"], whole["rows"]);
    for flag in ["", "--part $i/2"] {
        folder.shell(&format!("for i in 0 1; do gzip -dc '{graphs}' | awk \"NR % 2 == $i\" | centroidal census - --by diameter {flag} --json -o $i.json; done"));
        assert_eq!(folder.json("merge 0.json 1.json")["rows"], whole["rows"]);
        folder.run("merge 0.json 1.json 0.json").assert_refused("repeated");
    }
    folder.run("merge 0.json").assert_refused("run 1/2 again");
}
