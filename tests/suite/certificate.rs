//! A certificate is accepted when it is true, and rejected for the right reason when any part is damaged.

use centroidal::Limits;
use centroidal::certificate::{Ruling, certify_to, check};
use centroidal::output::write_file;
use itertools::Itertools;

use crate::support::command::Folder;
use crate::support::oracle::Case;
use crate::support::{family, random};

#[test]
fn every_optimum_can_be_certified_whatever_the_options() {
    let (mut random, folder) = (random(13), Folder::new());
    for case in (0..700).map(|_| Case::random(&mut random, 9).with_any_options(&mut random)) {
        let Some(best) = case.optima().pop() else { continue };
        write_file(&folder.path("proof"), |out| certify_to(&case.problem(), &best, out, &Limits::default()))
            .unwrap_or_else(|error| panic!("{error} {case:?}"));
        let ruling = check(&case.problem(), &folder.path("proof")).unwrap();
        assert!(matches!(&ruling, Ruling::Valid { cost, .. } if *cost == case.cost(&best)), "{ruling:?} {case:?}");
    }
}

#[test]
fn each_damage_is_rejected_for_its_own_reason() {
    let folder = Folder::new();
    let basis = folder.json("solve cycle:20 --certificate good")["landmarks"].to_string();
    assert_eq!(folder.json("check-certificate cycle:20 good")["dimension"], 4);
    let good = folder.read("good");
    let lines = good.lines().collect_vec();
    let at = |start: &str| lines.iter().position(|line| line.starts_with(start)).unwrap();
    let with = |number: usize, line: &str| [&lines[..number], &[line], &lines[number + 1..], &[""]].concat().join("\n");
    let (clause, core) = (at("c apart") + 1, at("c core"));
    let step = (at("c proof")..).find(|&number| !lines[number].contains(['c', 'd'])).unwrap();
    let mut larger: Vec<String> = serde_json::from_str(&basis).unwrap();
    larger.extend((1..).map(|name: u32| name.to_string()).find(|name| !larger.contains(name)));
    let damages = [
        (good.replace(&basis, r#"["1","2","3","4"]"#), "the set does not locate"),
        (good.replace("\"size\":4", "\"size\":3"), "claimed size"),
        (
            good.replace(&basis, &serde_json::json!(larger).to_string()).replace(":4,\"cost\":4", ":5,\"cost\":5"),
            "the cores do not add up",
        ),
        (with(clause, lines[clause].split_once(' ').unwrap().1), "the clause does not follow"),
        (with(at("c apart"), "-1 0"), "the clause does not follow"),
        (with(core, &lines[core].replacen(" 1 ", " 2 ", 1)), "more weight"),
        (with(step, &format!("{} 0 1 0", lines[step].split(" 0 ").next().unwrap())), "the proof step is wrong"),
        ([&lines[..=at("c proof")], &["c end\n"]].concat().join("\n"), "does not reach the empty clause"),
        (good[..good.len() - 20].to_owned(), "cut short"),
        (good.replace("c end\n", ""), "cut short"),
        (good.replace("\"format_version\":1", "\"format_version\":2"), "format version 2"),
    ];
    for (damaged, reason) in damages {
        let ran = folder.write("bad", damaged).run("check-certificate cycle:20 bad --json");
        assert!(
            ran.status == 1 && ran.json()["valid"] == false && ran.json()["reason"].as_str().unwrap().contains(reason),
            "{reason}: {ran:?}"
        );
    }
    for other in ["path:20", "cycle:20 --parameter md", "cycle:20 --require 1"] {
        assert!(folder.run(&format!("check-certificate {other} good")).out.contains("another graph or other options"));
    }
}

#[test]
fn a_forged_fingerprint_does_not_carry_a_proof_to_another_graph() {
    let (folder, [path, cycle]) = (Folder::new(), ["path:8", "cycle:8"].map(family));
    folder.ok("solve path:8 --certificate proof");
    let forged = folder.read("proof").replace(&path.fingerprint(), &cycle.fingerprint());
    assert!(
        folder.write("proof", forged).run("check-certificate cycle:8 proof").out.contains("the clause does not follow")
    );
}

#[test]
fn without_a_proof_in_time_nothing_is_written() {
    let folder = Folder::new();
    for graph in ["hypercube:10", "gnp:150,0.5"] {
        let ran = folder.ok(&format!("solve {graph} --certificate proof --time-limit 0.3 --json"));
        assert!(ran.err.contains("no certificate was written") && ran.json()["certificate"].is_null(), "{ran:?}");
        assert!(!folder.path("proof").exists() && folder.litter() == 0);
    }
}
