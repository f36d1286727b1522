//! The options of the field, beyond what the backends' own suites hold them to.

use centroidal::certificate::{Ruling, certify_to, check_from};
use centroidal::{Decimal, Limits, Parameter, SolveOptions, Status, remedies, solve, verify};
use itertools::Itertools;
use rand::RngExt;
use serde_json::json;

use crate::support::command::Folder;
use crate::support::oracle::Case;
use crate::support::{dimension, family, random};

fn cases(seed: u64, count: usize, most: usize) -> impl Iterator<Item = Case> {
    let mut random = random(seed);
    (0..count)
        .map(move |_| Case::random(&mut random, most).with_random_options(&mut random).with_field_options(&mut random))
}

#[test]
fn the_verifier_agrees_with_brute_force_and_names_pairs_that_are_at_fault() {
    let mut random = random(21);
    let mut locating = 0;
    for case in cases(20, 2500, 12) {
        let mut set = case.sites().into_iter().filter(|_| random.random_bool(0.75)).collect_vec();
        set = set.into_iter().chain(case.required.clone()).sorted().dedup().collect();
        let Ok(verdict) = verify(&case.problem(), &set) else { continue };
        assert_eq!(verdict.locating, case.judge()(&set), "{case:?} {set:?}");
        locating += usize::from(verdict.locating);
        let (ways, targets) = (case.ways(), case.problem().targets());
        let is_at_fault = |&[x, y]: &[usize; 2]| {
            2 * ways[x][y] > case.resolution.unwrap_or(0) && !case.tells_apart(&set, Some(x), Some(y))
        };
        let named = verdict.confused.iter().flat_map(|group| group.iter().copied().array_combinations()).sorted();
        assert!(named.eq(targets.into_iter().array_combinations().filter(is_at_fault)), "{case:?} {set:?}");
    }
    assert!(locating > 500, "{locating}");
}

#[test]
fn where_nothing_is_feasible_the_targets_are_named_and_each_remedy_does() {
    let (mut resolutions, mut ranges) = (0, 0);
    for case in cases(22, 2500, 9).map(|case| Case { best_effort: false, ..case }) {
        let (problem, sites) = (case.problem(), case.sites());
        let solution = solve(&problem, &SolveOptions::default()).unwrap();
        if solution.status != Status::Infeasible || sites.len() <= case.failures {
            continue;
        }
        let verdict = verify(&problem, &sites).unwrap();
        let silent = if problem.must_hear_every_target() { verdict.silent } else { Vec::new() };
        assert_eq!((solution.confused, solution.silent), (verdict.confused, silent), "{case:?}");
        for remedy in remedies(&problem, &Limits::default()).unwrap() {
            let problem =
                remedy.range.into_iter().fold(problem.clone(), |problem, range| problem.with_range(range).unwrap());
            let does =
                |resolution| verify(&problem.clone().with_resolution(resolution).unwrap(), &sites).unwrap().locating;
            assert!(does(remedy.resolution.or(problem.resolution()).unwrap_or_default()), "{case:?} {remedy:?}");
            assert!(remedy.resolution.is_none_or(|least| !does(least - Decimal::new(1, 2))), "{case:?} {remedy:?}");
            resolutions += usize::from(remedy.resolution.is_some());
            ranges += usize::from(remedy.range.is_some());
        }
    }
    assert!(resolutions > 100 && ranges > 30, "{resolutions} {ranges}");
    let ran = Folder::new().run("solve path:9 --allow 3,7 --range 1 --parameter drs");
    assert!(
        ran.status == 1
            && ran.out.contains("In range of no landmark: 1,5,9")
            && ran.out.contains("--range 2 --resolution 3"),
        "{ran:?}"
    );
}

#[test]
fn a_step_is_the_network_with_its_edges_cut() {
    for case in cases(23, 400, 6).filter(|case| case.parameter != Parameter::LocationDomination && !case.has_speeds) {
        let ends = case.edges.iter().map(|edge| (edge.0, edge.1)).collect_vec();
        let edges = ends.iter().map(|&(from, to)| (from, to, 2)).collect();
        let case = Case { edges, weighted: true, ..case };
        let mut cut = Case { edges: Vec::new(), count: case.count + ends.len(), ..case.clone() };
        for (point, &(from, to)) in (case.count..).zip(&ends) {
            cut.edges.extend([(from, point as u32, 1), (point as u32, to, 1)]);
            cut.forbidden.push(point);
            cut.costs.iter_mut().for_each(|costs| costs.push(1));
            if let Some(targets) =
                cut.targets.as_mut().filter(|all| all.contains(&(from as usize)) && all.contains(&(to as usize)))
            {
                targets.push(point);
            }
        }
        let solution = solve(&case.problem().with_step(Decimal::new(1, 1)).unwrap(), &SolveOptions::default()).unwrap();
        let optima = cut.optima();
        assert!(solution.landmarks.map_or(optima.is_empty(), |set| optima.contains(&set)), "{case:?}");
    }
}

#[test]
fn points_are_named_by_edge_and_offset_and_keep_their_edges_speed() {
    let folder = Folder::new();
    folder.write("net.csv", "id,from,to,m\nP1,b,a,10\nP2,b,c,3\n").write("speeds.csv", "edge,speed\nP1,2\n*,0.5\n");
    let table = folder.run("verify net.csv --weight m --step 4 --speed speeds.csv --landmarks a,c --parameter md").out;
    for line in ["d(b) = (5, 6)", "d(P1+3) = (3.5, 7.5)", "d(P1+7) = (1.5, 9.5)"] {
        assert!(table.contains(line), "{table}");
    }
    assert!(folder.run("verify path:2 --step 0.5 --landmarks 1,2").out.contains("r(1-2+0.5) = ({1, 2})"));
    folder.write("arcs.csv", "from,to,m\na,b,4\nb,a,4\n").write("ends.csv", "from,to,speed\na,b,1\nb,a,2\n");
    let table = folder
        .run("verify arcs.csv --weight m --directed --step 1 --speed ends.csv --landmarks a,b --parameter md")
        .out;
    assert!(table.contains("d(a-b+1) = (0.5, 3)") && table.contains("d(a-b+3) = (1.5, 1)"), "{table}");
}

#[test]
fn travel_times_tie_exactly_and_the_faster_of_two_pipes_counts() {
    let folder = Folder::new();
    folder.write("net.csv", "id,from,to,m\nA,x,p,1\nB,p,q,1\nC,q,a,1\nD,x,b,1\nE,b,x,7\n");
    let ranking = |speeds: &str| {
        folder
            .write("speeds.csv", speeds)
            .run("verify net.csv --weight m --speed speeds.csv --landmarks a,b --json")
            .json()["rankings"]["x"]
            .clone()
    };
    assert_eq!(ranking("A,3\nB,3\nC,3\nD,1\nE,1\n"), json!([["a", "b"]]));
    assert_eq!(ranking("A,3\nB,3\nC,3\nD,1\nE,8\n"), json!([["b"], ["a"]]));

    // So many speeds have no common multiple that fits.
    let speeds = (1..201).map(|from| format!("{from},{},{}.7\n", from + 1, 1000 + from.min(201 - from))).join("");
    let json = folder.write("many.csv", speeds).run("verify path:201 --speed many.csv --landmarks 1,201 --json").json();
    assert_eq!(
        [&json["rankings"]["100"], &json["rankings"]["101"]],
        [&json!([["1"], ["201"]]), &json!([["1", "201"]])]
    );
}

#[test]
fn bad_speeds_and_meaningless_options_are_refused_by_name() {
    let folder = Folder::new();
    folder.write("net.csv", "id,from,to,m\nP1,a,b,1\nP2,b,c,3\n");
    for (speeds, cause) in [
        ("edge,speed\nP1,2\nP3,1\n", "s.csv: line 3: no edge has the id \"P3\""),
        ("edge,speed\nP1,2\n", "the edge \"P2\" from \"b\" to \"c\" has no speed"),
        ("edge,diameter\nP1,2\nP2,1\n", "line 1: head the columns"),
        ("edge,speed\nP1,\nP2,1\n", "line 2: the speed"),
        ("P1,2\nP2,0\n", "s.csv: line 2: the speed \"0\""),
        ("P1,2\nP1,3\n", "line 2: the edge \"P1\" has a speed already"),
        ("edge,speed\nP1,2\nP2,1,5\n", "line 3: a comma"),
        ("from,to,speed\na,c,1\n", "line 2: no edge joins"),
    ] {
        folder.write("s.csv", speeds).run("solve net.csv --weight m --speed s.csv").assert_refused(cause);
    }
    for (flags, cause) in [
        ("--parameter ld --range 1", "--range has no meaning for the parameter ld"),
        ("--parameter ld --step 1", "--step has no meaning"),
        ("--parameter ld --speed 2", "--speed has no meaning"),
        ("--parameter md --clock-error 1", "--clock-error has no meaning for the parameter md"),
        ("--step 0", "--step must be positive"),
        ("--step 0.00000001", "points"),
        ("--speed 0", "must be positive"),
        ("--budget 3", "centroidal place GRAPH --budget 3"),
    ] {
        folder.run(&format!("solve path:5 {flags}")).assert_refused(cause);
    }
}

#[test]
fn the_options_are_saved_with_results_and_models() {
    let folder = Folder::new();
    folder.write("speeds.csv", "from,to,speed\n1,2,4\n*,*,2\n");
    let options = "--parameter drs --resolution 2 --range 5 --survive 1 --allow 1,2,4,5,7,8,10,11 --speed speeds.csv --clock-error 0.01 --step 0.5";
    folder.ok(&format!("solve cycle:12 {options} --json -o plan.json"));
    let (saved, again) = (folder.shell("cat plan.json").json(), folder.ok("verify cycle:12 --result plan.json --json"));
    assert!(
        again.err.is_empty() && again.json()["fingerprint"] == saved["fingerprint"] && saved["vertex_count"] == 12,
        "{again:?}"
    );
    assert_eq!(folder.run("verify cycle:12 --result plan.json --survive 2").status, 1);

    folder.ok(&format!("export cycle:12 {options} -o m.wcnf"));
    let is_landmark = |site: &str| saved["landmarks"].as_array().unwrap().contains(&site.into());
    let values = ["1", "2", "4", "5", "7", "8", "10", "11"]
        .iter()
        .zip(1..)
        .map(|(site, at)| if is_landmark(site) { at } else { -at });
    folder.write("out", format!("s SATISFIABLE\nv {} 0\n", values.format(" ")));
    assert_eq!(folder.json("decode cycle:12 m.wcnf out")["landmarks"], saved["landmarks"]);
}

#[test]
fn the_doubly_resolving_number_has_its_known_values_and_lies_between_md_and_cd() {
    let drs = |name: &str| dimension(&family(name).with_parameter(Parameter::DoublyResolving).unwrap());
    assert_eq!(["path:9", "cycle:9", "cycle:10", "complete:6", "star:7", "hypercube:4"].map(drs), [2, 2, 3, 5, 6, 4]);
    for problem in crate::support::connected_graphs(6).map(centroidal::Problem::new) {
        let of = |parameter| dimension(&problem.clone().with_parameter(parameter).unwrap());
        assert!([Parameter::Metric, Parameter::DoublyResolving, Parameter::Centroidal].map(of).is_sorted());
    }
}

/// Under the easier options a smaller set locates, so some clause of the harder problem's proof must be refused.
#[test]
fn a_certificate_for_harder_options_does_not_pass_for_easier_ones() {
    let mut tried = 0;
    for hard in cases(24, 1500, 8).filter(|case| case.costs.is_none()) {
        let Some(best) = hard.optima().pop() else { continue };
        let mut text = Vec::new();
        certify_to(&hard.problem(), &best, &mut text, &Limits::default()).unwrap();
        let easier = [
            Case { failures: hard.failures.saturating_sub(1), ..hard.clone() },
            Case { resolution: Some(hard.resolution.unwrap_or(0) + 4), ..hard.clone() },
            Case { range: None, ..hard.clone() },
            Case { clock_error: None, ..hard.clone() },
        ];
        for easy in easier.iter().filter(|easy| easy.judge()(&best) && easy.optima()[0].len() < best.len()) {
            let forged =
                String::from_utf8_lossy(&text).replace(&hard.problem().fingerprint(), &easy.problem().fingerprint());
            let ruling = check_from(&easy.problem(), forged.as_bytes(), "forged").unwrap();
            assert!(
                matches!(&ruling, Ruling::Rejected { reason, .. } if reason.contains("does not follow")),
                "{ruling:?} {hard:?} {easy:?}"
            );
            tried += 1;
        }
    }
    assert!(tried > 200, "{tried}");
}
