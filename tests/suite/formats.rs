//! Files as people save them.

use std::io::Write;

use centroidal::input::{self, Format, ReadOptions};
use centroidal::{Network, Problem, output};
use itertools::Itertools;

use crate::support::command::Folder;
use crate::support::oracle::Case;
use crate::support::{fixture, random};

pub fn read(name: &str, bytes: impl AsRef<[u8]>, options: &ReadOptions) -> centroidal::Result<Network> {
    input::read_from(bytes.as_ref(), name, options)?.single()
}

fn weighted(name: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.weight = Some(name.to_owned());
    options
}

pub fn expected_rows() -> Vec<Vec<String>> {
    let table = std::fs::read_to_string(fixture("inputs/EXPECTED.tsv")).unwrap();
    table.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

#[test]
fn each_awkward_file_gives_its_expected_result() {
    let folder = Folder::new();
    for row in expected_rows() {
        let ran = folder.run(&format!("solve '{}' --json", fixture(&format!("inputs/{}", row[0]))));
        if row[1] == "refused" {
            ran.assert_refused(&row[0]);
            row[4].split_once(':').into_iter().for_each(|(line, _)| ran.assert_refused(line));
            continue;
        }
        let json = ran.json();
        assert_eq!(
            ["vertex_count", "edge_count", "dimension"].map(|field| json[field].to_string()),
            row[1..4],
            "{}",
            row[0]
        );
        let basis = json["landmarks"].as_array().unwrap().iter().map(|name| name.as_str().unwrap()).sorted().join("|");
        assert!(row[4].is_empty() || basis == row[4].split('|').sorted().join("|"), "{}: {basis}", row[0]);
    }
}

#[test]
fn how_a_file_was_saved_does_not_change_its_graph() {
    for row in expected_rows().into_iter().filter(|row| row[1] != "refused") {
        let Ok(text) = std::fs::read_to_string(fixture(&format!("inputs/{}", row[0]))) else { continue };
        let text = text.trim_start_matches('\u{feff}').replace('\r', "");
        let fingerprint =
            |name: &str, bytes: &[u8]| Problem::new(read(name, bytes, &ReadOptions::default()).unwrap()).fingerprint();
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        gzip.write_all(text.as_bytes()).unwrap();
        let marked = format!("\u{feff}{text}");
        let saved = [
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            gzip.finish().unwrap(),
        ];
        let clean = fingerprint(&row[0], text.as_bytes());
        saved.iter().for_each(|bytes| assert_eq!(fingerprint(&row[0], bytes), clean, "{}", row[0]));
        assert_eq!(fingerprint("no-extension", text.as_bytes()), clean, "{}", row[0]);
    }
}

#[test]
fn every_format_reads_back_what_was_written() {
    let (mut random, mut checked) = (random(8), 0);
    for (round, name) in itertools::iproduct!(0..120, Format::NAMES.iter().take_while(|&&name| name != "epanet")) {
        let case = Case::random(&mut random, 9).with_random_options(&mut random);
        let (mut options, mut bytes, problem) = (ReadOptions::default(), Vec::new(), case.problem());
        let names =
            (0..case.count).map(|vertex| format!("{}{vertex}", if round % 2 == 0 { "v" } else { "Ω \"a\", <b> & " }));
        let network = problem.network().clone().with_names(names).unwrap();
        if output::write(&network, name.parse().unwrap(), &mut bytes).is_err() {
            assert!(case.weighted || case.directed || round % 2 == 1, "{name} {case:?}");
            continue;
        }
        (options.format, options.directed, options.weight) =
            (name.parse().ok(), case.directed, (case.weighted && !case.edges.is_empty()).then(|| "weight".to_owned()));
        let back = read("file", &bytes, &options)
            .unwrap_or_else(|error| panic!("{name}: {error}\n{}", String::from_utf8_lossy(&bytes)));
        // A format that numbers its vertices keeps their order; any other keeps their names.
        let order = (0..case.count).map(|vertex| back.vertex(network.name(vertex)).unwrap_or(vertex)).collect_vec();
        let table = |network: Network, order: &[usize]| {
            let problem = Problem::new(network);
            let to = |&landmark: &usize| {
                centroidal::Readings::new(&problem, &[landmark])
                    .map(|readings| order.iter().map(|&vertex| readings.distances(vertex)).collect_vec())
            };
            (
                problem.network().vertex_count(),
                problem.network().edge_count(),
                order.iter().map(to).map(Result::unwrap).collect_vec(),
            )
        };
        assert_eq!(table(back, &order), table(network, &(0..case.count).collect_vec()), "{name} {case:?}");
        checked += 1;
    }
    assert!(checked > 1000);
}

#[test]
fn decimal_lengths_tie_exactly() {
    for (name, text) in [
        ("a.csv", "from,to,m\na,b,0.1\nb,c,0.2\nc,d,0.3\n"),
        ("b.csv", "Pipes\n\nFROM;TO;note;M\na;b;;0,1\n\nb;c;x;0,2\nc;d;;0,3\n"),
    ] {
        let problem = Problem::new(read(name, text, &weighted("m")).unwrap());
        assert_eq!(centroidal::Readings::new(&problem, &[0, 3]).unwrap().ranking_text(2, 9), "({a, d})");
    }
}

#[test]
fn a_bad_length_is_an_error_with_its_line() {
    for length in ["0", "-2", "", "long", "1e99"] {
        let error = read("a.csv", format!("from,to,m\na,b,1\nb,c,{length}\n"), &weighted("m")).unwrap_err().to_string();
        assert!(error.starts_with("a.csv: line 3: "), "{error}");
    }
    assert!(
        read("a.csv", "from,to,length\na,b,1\n", &weighted("lenght"))
            .unwrap_err()
            .to_string()
            .contains("did you mean \"length\"")
    );
}

#[test]
fn what_is_dropped_or_merged_gets_a_note() {
    let network =
        read("a.dot", "digraph { a -> a; a -> b [weight=2]; a -> b; b -> c }", &ReadOptions::default()).unwrap();
    let notes = network.notes().join("\n");
    assert!(["loop", "repeated", "--directed", "--weight"].iter().all(|word| notes.contains(word)), "{notes}");
}

#[test]
fn names_that_look_alike_get_a_note() {
    for slip in ["Café", "café.", "cafe\u{301}"] {
        let network = read("a.csv", format!("from,to\nhall,café\n{slip},lift\n"), &ReadOptions::default()).unwrap();
        assert!(network.vertex_count() == 4 && network.notes()[0].contains("look alike"), "{network:?}");
    }
    assert_eq!(read("m.csv", ",A,B\na,0,1\nb,1,0\n", &ReadOptions::default()).unwrap().name(1), "b");
}

#[test]
fn networkx_tuples_are_names() {
    let network =
        read("grid.edgelist", "(0, 0) (1, 0) {}\n(0, 0) (0, 1) {'weight': 2.5}\n", &ReadOptions::default()).unwrap();
    assert_eq!((0..3).map(|vertex| network.name(vertex)).collect_vec(), ["(0, 0)", "(1, 0)", "(0, 1)"]);
}

#[test]
fn epanet_pumps_and_closed_links_are_accounted_for() {
    let text = "[JUNCTIONS]\nA 0\nB 0\nC 0\n[RESERVOIRS]\nR 9\n[PIPES]\n1 A B 100 12 100 0 Open\n2 B C 50 12 100 0 Closed\n[PUMPS]\n9 R A HEAD 1\n[END]\n";
    let network = read("net.inp", text, &weighted("length")).unwrap();
    let notes = network.notes().join("\n");
    assert!(network.vertex_count() == 4 && notes.contains("pump") && notes.contains("closed"), "{notes}");
}

#[test]
fn each_limit_refuses_and_names_its_flag() {
    let folder = Folder::new();
    folder
        .write("deep.gml", format!("graph [ node [ id 1 ] {}", "a [ ".repeat(100_000)))
        .write("small.txt", "a b\nb c\nc d\n");
    folder.run("solve deep.gml").assert_refused("--max-nesting");
    folder.run("solve hypercube:60").assert_refused("limit");
    for flag in ["--max-vertices", "--max-edges", "--max-bytes"] {
        folder.run(&format!("solve small.txt {flag} 2")).assert_refused(flag);
    }
}
