//! Exported models mean what the problem means, and are safe to store.

use centroidal::model::{ExportOptions, ModelFormat, count_size, export};
use centroidal::{Encoding, Problem};
use itertools::{Itertools, iproduct};
use varisat::{ExtendFormula, Lit, Solver};

use crate::support::command::Folder;
use crate::support::oracle::Case;
use crate::support::{family, random};

pub fn text(problem: &Problem, format: ModelFormat, change: impl FnOnce(&mut ExportOptions)) -> String {
    let (mut options, mut bytes) = (ExportOptions::new(format), Vec::new());
    change(&mut options);
    export(problem, &options, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

pub fn is_satisfiable(cnf: &str) -> bool {
    let formula = varisat::dimacs::DimacsParser::parse(cnf.as_bytes()).unwrap();
    let mut solver = Solver::new();
    formula.iter().for_each(|clause: &[Lit]| solver.add_clause(clause));
    solver.solve().unwrap()
}

#[test]
fn a_cnf_is_satisfiable_at_the_optimum_and_not_below() {
    let mut random = random(10);
    let settings = iproduct!([Encoding::Pairs, Encoding::Cells], ["totalizer", "sequential", "adder"], [false, true]);
    for (round, (encoding, cardinality, symmetry)) in settings.cycle().take(960).enumerate() {
        let case = if round % 5 < 3 { Case::random(&mut random, 8) } else { Case::symmetric(&mut random) };
        let case = if round % 7 < 4 { case.with_any_options(&mut random) } else { case };
        if case.forbidden.len() == case.count {
            continue;
        }
        let allows = |max_size, max_cost| {
            is_satisfiable(&text(&case.problem(), ModelFormat::Cnf, |o| {
                (o.encoding, o.cardinality, o.symmetry) = (Some(encoding), cardinality.parse().unwrap(), symmetry);
                (o.max_size, o.max_cost, o.shuffle) = (max_size, max_cost, (round % 11 < 4).then_some(round as u64));
            }))
        };
        let solutions = case.solutions();
        let (Some(fewest), Some(cheapest)) =
            (solutions.iter().map(Vec::len).min(), solutions.iter().map(|set| case.cost(set)).min())
        else {
            assert!(!allows(Some(case.count), None), "{case:?}");
            continue;
        };
        assert!(
            allows(Some(fewest), None) && !allows(Some(fewest - 1), None) && allows(None, Some(cheapest)),
            "{case:?}"
        );
        assert!(cheapest.is_zero() || !allows(None, Some(cheapest - centroidal::Decimal::new(1, 1))), "{case:?}");
    }
}

#[test]
fn the_same_input_gives_the_same_bytes_and_stats_count_them() {
    for format in ModelFormat::NAMES.iter().map(|name| name.parse().unwrap()) {
        let made = |shuffle| text(&family("grid:3x4"), format, |o| (o.max_size, o.shuffle) = (Some(5), shuffle));
        assert_eq!(made(Some(1)), made(Some(1)));
        assert_ne!(made(Some(1)), made(None));
    }
    let wcnf = text(&family("grid:3x4"), ModelFormat::Wcnf, |_| ());
    let hard =
        wcnf.lines().filter(|line| line.starts_with('h')).map(|line| line.split(' ').count() as u64 - 2).collect_vec();
    let size =
        count_size(&family("grid:3x4"), &ExportOptions::new(ModelFormat::Wcnf)).map(|count| count.counted).unwrap();
    assert_eq!((size.constraints, size.literals), (hard.len() as u64, hard.iter().sum()));
}

#[test]
fn no_name_can_break_a_model() {
    let names = ["a\nh 1 0", "b\r* c", &"ü".repeat(500), "End"];
    let hostile = Problem::new(family("path:4").network().clone().with_names(names).unwrap());
    for format in ModelFormat::NAMES.iter().map(|name| name.parse().unwrap()) {
        let [own, plain] = [&hostile, &family("path:4")].map(|problem| text(problem, format, |o| o.max_size = Some(3)));
        let body = |model: &str| {
            model.lines().filter(|line| !["c ", "* ", "\\ "].iter().any(|mark| line.starts_with(mark))).join("\n")
        };
        assert!(body(&own) == body(&plain) && own.is_ascii() && own.lines().all(|line| line.len() < 255), "{own}");
    }
}

#[test]
fn a_failed_export_leaves_the_old_file() {
    let folder = Folder::new();
    folder.write("m.cnf", "old").run("export path:8 -o m.cnf").assert_refused("--max-size");
    folder.run("export path:8 --encoding chains --max-size 4 -o m.cnf").assert_refused("LP or MPS");
    folder
        .run("export grid:12x12 --encoding pairs --max-size 9 --time-limit 0.01 -o m.cnf")
        .assert_refused("time_limit");
    assert_eq!((folder.read("m.cnf").as_str(), folder.litter()), ("old", 0));
    folder.ok("export path:8 -o m.lp.gz");
    assert_eq!(folder.shell("gzip -dc m.lp.gz").out, folder.ok("export path:8 --model-format lp").out);
}

#[test]
fn a_suite_becomes_a_family_with_a_true_manifest() {
    let folder = Folder::new();
    folder
        .write("s.toml", "[[graph]]\nsource = 'cycle:9'\nshuffle = 2\n[[graph]]\nsource = 'path:8'\noptimum = 4\n")
        .ok("export --suite s.toml -o out");
    let manifest: serde_json::Value = folder.read("out/manifest.json").parse().unwrap();
    for (graph, optimum) in manifest["graphs"].as_array().unwrap().iter().zip_eq([3, 4]) {
        assert!(graph["optimum"] == optimum && graph["files"].as_array().unwrap().len() == 5);
        for file in graph["files"].as_array().unwrap() {
            let path = format!("out/{}", file["file"].as_str().unwrap());
            assert!(folder.shell(&format!("sha256sum {path}")).out.starts_with(file["sha256"].as_str().unwrap()));
            assert!(
                !path.ends_with(".cnf") || is_satisfiable(&folder.read(&path)) == (file["answer"] == "satisfiable")
            );
        }
    }
}

#[test]
fn the_opb_of_2024_differs_in_its_first_line_and_has_bits_for_every_sum() {
    let folder = Folder::new();
    folder.write("costs.csv", "1,1000\n2,17\n");
    for flags in ["", "--costs costs.csv", "--costs costs.csv --max-cost 1010", "--max-size 4 --reduced"] {
        let [old, new] =
            ["opb", "opb-2024"].map(|format| folder.ok(&format!("export path:9 {flags} --model-format {format}")).out);
        let rows = |model: &str| model.lines().filter(|line| !line.starts_with('*')).map(str::to_owned).collect_vec();
        let sum = |row: &String| row.split(' ').filter_map(|word| word.parse::<i64>().ok()).map(i64::abs).sum::<i64>();
        let bits = format!("{:b}", rows(&new).iter().map(sum).max().unwrap()).len();
        assert_eq!(new.lines().next().unwrap(), format!("{} #equal= 0 intsize= {bits}", old.lines().next().unwrap()));
        assert_eq!(rows(&new), rows(&old));
    }
}

#[test]
fn a_manifest_names_its_encoding_and_its_models_may_be_packed() {
    let folder = Folder::new();
    folder.write("s.toml", "[[graph]]\nsource = 'path:8'\n").ok("export --suite s.toml -o plain");
    folder.ok("export --suite s.toml --encoding pairs --reduced --model-format opb-2024 --xz -o packed");
    let [plain, packed]: [serde_json::Value; 2] =
        ["plain", "packed"].map(|name| folder.read(&format!("{name}/manifest.json")).parse().unwrap());
    assert!(plain["encoding"] == "cells" && packed["encoding"] == "pairs" && packed["reduced"] == true, "{packed}");
    let opb = &packed["graphs"][0]["files"][3];
    let unpacked = folder.shell(&format!("xz -dc packed/{}", opb["file"].as_str().unwrap())).out;
    assert!(opb["model_format"] == "opb-2024" && unpacked.lines().next().unwrap().contains("intsize="), "{opb}");
}
