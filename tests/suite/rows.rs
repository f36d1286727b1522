//! `solve --csv`, and the diameter in it.

use centroidal::{Decimal, Limits};
use itertools::Itertools;

use crate::support::command::Folder;
use crate::support::oracle::{Case, FAR};
use crate::support::random;

fn rows(text: &str) -> Vec<std::collections::HashMap<String, String>> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

#[test]
fn a_range_gives_a_row_for_each_graph_with_the_parameters_side_by_side() {
    let folder = Folder::new();
    let table = folder.ok("solve cycle:3..12 --parameter cd,md,ld --csv").out;
    assert!(table.starts_with("graph,vertex_count,edge_count,diameter,cd,md,ld,cd_status,"), "{table}");
    for (n, row) in (3..=12).zip_eq(rows(&table)) {
        assert_eq!(row["diameter"], (n / 2).to_string());
        for parameter in ["cd", "md", "ld"] {
            let flags = format!("cycle:{n} --parameter {parameter}");
            assert_eq!(row[parameter], folder.json(&format!("solve {flags}"))["dimension"].to_string());
            folder.ok(&format!("verify {flags} --landmarks {}", row[&format!("{parameter}_landmarks")]));
        }
    }
    folder.ok("solve cycle:3..12 --parameter cd,md,ld -o table.csv");
    assert_eq!(rows(&folder.read("table.csv")).len(), 10);
}

#[test]
fn a_stream_gives_rows_too_and_a_cell_is_empty_unless_it_is_proved() {
    let folder = Folder::new();
    let stream = rows(&folder.write("s.g6", "@\nC?\nBw\n").ok("solve s.g6 --csv --count").out);
    let column = |name: &str| stream.iter().map(|row| &row[name]).join(" ");
    assert_eq!([column("graph"), column("diameter"), column("cd_count")], ["'@ C? Bw", "0 inf 1", "1 4 3"]);
    let hard = &rows(&folder.ok("solve gnp:200,0.5 --csv --time-limit 0.2").out)[0];
    assert!(hard["cd"].is_empty() && !hard["cd_lower_bound"].is_empty() && hard["cd_status"] != "optimal", "{hard:?}");
}

#[test]
fn only_solve_takes_several_parameters() {
    let folder = Folder::new();
    assert_eq!(folder.ok("solve path:8 --parameter cd,md --json").out.lines().count(), 2);
    folder.run("bounds path:8 --parameter cd,md").assert_refused("only solve");
    folder.run("solve path:8 --parameter cd,md --certificate proof").assert_refused("one parameter");
}

#[test]
fn the_diameter_is_the_greatest_distance() {
    let mut random = random(22);
    let mut finite = 0;
    for round in 0..600 {
        let case = if round % 2 == 0 { Case::random(&mut random, 9) } else { Case::large(&mut random) };
        let case = case.with_random_options(&mut random);
        let greatest = case.distances().into_iter().flatten().max().filter(|&greatest| greatest < FAR);
        let expected = greatest.map(|greatest| Decimal::new(greatest as i64, case.weighted.into()));
        assert_eq!(case.problem().network().diameter(&Limits::default()).unwrap(), expected, "{case:?}");
        finite += usize::from(expected.is_some() && case.directed);
    }
    assert!(finite > 10, "{finite}");
}
