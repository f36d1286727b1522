//! The scripts that run shards on an engine.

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
