//! A reduced model has only locating sets, and an optimal one among them.

use centroidal::model::{ExportOptions, ModelFormat, count_size, estimate_size};
use centroidal::{Decimal, Encoding};
use itertools::{Itertools, iproduct};
use varisat::{CnfFormula, ExtendFormula, Lit, Solver};

use crate::export::{is_satisfiable, text};
use crate::support::command::Folder;
use crate::support::oracle::Case;
use crate::support::{family, random};

fn cases(seed: u64, count: usize) -> impl Iterator<Item = Case> {
    let mut random = random(seed);
    let case = move |round: usize| {
        let case = if round % 4 < 3 { Case::random(&mut random, 8) } else { Case::symmetric(&mut random) };
        if round % 7 < 5 { case.with_any_options(&mut random) } else { case }
    };
    (0..count).map(case).filter(|case| !case.sites().is_empty())
}

/// Every set of sites that the formula allows.
fn sets_of(formula: &CnfFormula, sites: &[usize]) -> Vec<Vec<usize>> {
    let mut solver = Solver::new();
    formula.iter().for_each(|clause| solver.add_clause(clause));
    let mut sets = Vec::new();
    while solver.solve().unwrap() {
        let chosen = solver.model().unwrap().into_iter().filter(|literal| literal.index() < sites.len()).collect_vec();
        assert_eq!(chosen.len(), sites.len(), "every site is in some clause");
        sets.push(
            chosen.iter().filter(|literal| literal.is_positive()).map(|literal| sites[literal.index()]).collect(),
        );
        solver.add_clause(&chosen.iter().map(|&literal| !literal).collect::<Vec<Lit>>());
    }
    sets
}

#[test]
fn every_solution_locates_and_the_optimum_stays() {
    let mut smaller = 0;
    let settings = iproduct!([Encoding::Pairs, Encoding::Cells], [false, false, true]).cycle();
    for (case, (encoding, symmetry)) in cases(20, 900).zip(settings) {
        let problem = case.problem();
        let model = |max_size, max_cost, reduced| {
            text(&problem, ModelFormat::Cnf, |o| {
                (o.encoding, o.symmetry, o.reduced) = (Some(encoding), symmetry, reduced);
                (o.max_size, o.max_cost) = (max_size, max_cost);
            })
        };
        let unbounded = model(None, Some(Decimal::ONE_THOUSAND), true);
        let formula = varisat::dimacs::DimacsParser::parse(unbounded.as_bytes()).unwrap();
        let solutions = case.solutions();
        let used = formula.iter().flatten().map(|literal| literal.var()).unique().count();
        assert!(used == formula.var_count() || solutions.is_empty(), "{case:?}");
        let cheapest = |sets: &[Vec<usize>]| sets.iter().map(|set| case.cost(set)).min();
        let Some(least) = cheapest(&solutions) else {
            assert!(!is_satisfiable(&unbounded), "{case:?}");
            continue;
        };
        let sets = sets_of(&formula, &case.sites());
        assert!(sets.iter().all(|set| solutions.contains(set)) && cheapest(&sets) == Some(least), "{case:?}");
        smaller += usize::from(sets.len() < solutions.len() && !symmetry);

        let fewest = solutions.iter().map(Vec::len).min().unwrap();
        let allows = |max_size, max_cost| is_satisfiable(&model(max_size, max_cost, true));
        assert!(allows(Some(fewest), None) && !allows(Some(fewest - 1), None) && allows(None, Some(least)), "{case:?}");
        assert!(least.is_zero() || !allows(None, Some(least - Decimal::new(1, 1))), "{case:?}");
        assert!(symmetry || formula.iter().map(|clause| clause.iter().sorted().collect_vec()).all_unique(), "{case:?}");
    }
    assert!(smaller > 100, "{smaller}");
}

#[test]
fn a_sparse_network_comes_to_little() {
    let [reduced, whole] = [true, false].map(|reduced| {
        count_size(&family("tree:60"), &ExportOptions::new(ModelFormat::Wcnf).with_reduced(reduced))
            .map(|count| count.counted)
    });
    assert!(reduced.unwrap().literals * 100 < whole.unwrap().literals);
}

#[test]
fn an_estimate_is_exact_for_a_small_model_and_near_for_a_large_one() {
    for (graph, encoding, reduced, is_exact) in [
        ("grid:4x5", Encoding::Cells, false, true),
        ("tree:40", Encoding::Cells, false, true),
        ("tree:600", Encoding::Cells, true, true),
        ("cycle:100", Encoding::Pairs, false, false),
        ("gnp:150,0.2", Encoding::Pairs, true, false),
    ] {
        let options = ExportOptions::new(ModelFormat::Wcnf).with_encoding(encoding).with_reduced(reduced);
        let (estimate, size) = (
            estimate_size(&family(graph), &options).unwrap(),
            count_size(&family(graph), &options).map(|count| count.counted).unwrap(),
        );
        let ratio = estimate.size.literals as f64 / size.literals as f64;
        assert!(estimate.is_exact == is_exact && (estimate.size == size || !is_exact), "{graph}: {estimate:?}");
        assert!((0.8..1.3).contains(&ratio), "{graph}: {ratio}");
    }
    let [few, all] = ["", "--time-limit 200"].map(|limit| {
        let json =
            Folder::new().json(&format!("export gnp:3000,0.01 --targets 1,2,3,4 --encoding pairs --stats {limit}"));
        json["model_size"]["literals"].as_f64().unwrap()
    });
    assert!(few != all && (0.8..1.3).contains(&(few / all)), "{few} {all}");
    assert_eq!(Folder::new().json("export path:5 --allow 1,2 --reduced --stats")["estimated"], false);
    let json = Folder::new().json("export tree:20000 --stats");
    assert!(json["estimated"] == true && json["model_size"]["literals"].as_u64() > Some(1 << 32), "{json}");
}

#[test]
fn a_reduced_model_of_version_1_opens() {
    let folder = Folder::with_fixtures("reduced-1");
    assert_eq!(
        folder.json("decode tree:30 tree.opb.xz tree.out")["dimension"],
        folder.json("solve tree:30")["dimension"]
    );
}
