//! The scripts that run shards on an engine, and the one that checks the results page.

use crate::support::command::Folder;
use crate::support::in_repository;

/// The `--array` that Slurm would get, once the shards that `is_done` names have their results.
fn slurm_array(count: usize, is_done: impl Fn(usize) -> bool) -> String {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("parts")).unwrap();
    for index in (0..count).filter(|&index| is_done(index)) {
        folder.write(&format!("parts/part-{index}.json"), "");
    }
    folder.write(
        "sbatch",
        "#!/bin/bash\nwhile (($#)); do [[ $1 == --array ]] && echo \"$2\" > array; shift; done; echo 7",
    );
    let script = in_repository("scripts/slurm-shards");
    let ran =
        folder.shell(&format!("chmod +x sbatch; PATH=$PWD:$PATH '{}' parts {count} solve path:8", script.display()));
    assert_eq!(ran.status, 0, "{ran:?}");
    folder.read("array").trim().to_owned()
}

#[test]
fn slurm_gets_a_short_list_of_the_shards_to_run() {
    assert_eq!(slurm_array(5000, |_| false), "0-4999");
    assert_eq!(slurm_array(9, |index| [1, 5, 7].contains(&index)), "0,2-4,6,8");
    assert_eq!(slurm_array(5000, |index| index % 2 == 0), "1-4999");
}

#[cfg(feature = "outside-programs")]
#[test]
fn gnu_parallel_goes_by_the_results_and_passes_arguments_as_they_are() {
    let folder = Folder::new();
    let script = in_repository("scripts/parallel-shards");
    let run = |setting: &str, arguments: &str| folder.shell(&format!("{setting} '{}' {arguments}", script.display()));
    folder.write("{.} {#} {= 1 =}'s.txt", "a b\nb c\nc d\n");
    let job = r#"'{/} parts' 3 solve "{.} {#} {= 1 =}'s.txt""#;
    assert_eq!(run("", job).json()["dimension"], 3);
    std::fs::remove_file(folder.path("{/} parts/part-1.json")).unwrap();
    assert_eq!(run("", job).json()["dimension"], 3);

    folder.write("{.} {#} {= 1 =}'s.txt", "a b\nb c\n");
    run("", job).assert_refused("has changed");

    assert_eq!(run("CENSUS_FLAGS='--parameter md'", "tallies 2 geng -c 5").json()["parameter"], "md");
    run("CENSUS_FLAGS='--parameter ld'", "tallies 2 geng -c 5").assert_refused("holds another job");
}

#[cfg(feature = "outside-programs")]
#[test]
fn the_bold_results_are_certified_again_and_a_wrong_one_is_named() {
    let folder = Folder::new();
    let [script, page] = ["scripts/check-results", "docs/results.md"].map(in_repository);
    let run = |edit: &str| {
        let copy =
            format!("mkdir -p docs scripts; cp '{}' scripts; sed '{edit}' '{}'", script.display(), page.display());
        folder.shell(&format!("{copy} > docs/results.md; scripts/check-results --only 'path:25|grid:3x7|hypercube:6'"))
    };
    let ran = run("");
    assert_eq!((ran.status, &*ran.out), (0, "path:25: 7 holds\ngrid:3x7: 5 holds\nhypercube:6: 6 holds\n"));
    let ran = run("/^| CD(Q/s/6/5/");
    assert!(ran.status == 1 && ran.out.ends_with("hypercube:6: WRONG: 5, certified 6\n"), "{ran:?}");
}
