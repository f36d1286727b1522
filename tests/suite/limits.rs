//! A limit gives a verified set and true bounds. How promptly is measured in docs/performance.md, not here.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use centroidal::backend::Builtin;
use centroidal::{Status, StopReason, solve, verify};

use crate::support::command::{Folder, Ran};
use crate::support::{family, options};

/// Far past what any backend can prove.
const HARD: &str = "gnp:150,0.5";

#[test]
fn every_backend_stops_at_a_time_limit_and_when_cancelled() {
    let problem = family(HARD);
    for backend in Builtin::NAMES
        .iter()
        .map(|name| name.parse::<Builtin>().unwrap())
        .filter(|backend| backend.check_available().is_ok())
    {
        let timed = options(|o| (o.backend, o.limits.time) = (backend, Some(Duration::from_millis(300))));
        let cancelled = options(|o| {
            let cancel = Arc::clone(&o.limits.cancel);
            (o.backend, o.limits.time) = (backend, Some(Duration::from_secs(5)));
            o.progress = Some(Arc::new(move |_, _| cancel.store(true, SeqCst)));
        });
        for (options, reason) in [(timed, StopReason::TimeLimit), (cancelled, StopReason::Interrupted)] {
            let solution = solve(&problem, &options).unwrap();
            assert_eq!(
                (solution.status, solution.stop_reason, solution.dimension()),
                (Status::Feasible, Some(reason), None),
                "{backend}"
            );
            assert!(
                verify(&problem, &solution.landmarks.unwrap()).unwrap().locating
                    && solution.lower_bound < solution.upper_bound
            );
        }
    }
}

#[test]
fn ctrl_c_prints_the_best_so_far_and_exits_130() {
    let folder = Folder::new();
    // The solver is the one to send the signal, so that it surely comes in the middle of the solve.
    let ran = folder
        .write("solver", "kill -INT $PPID; sleep 600")
        .run("solve hypercube:4 --solver 'bash solver {model}' --model-format wcnf --json");
    assert!(
        ran.status == 130
            && ran.json()["stop_reason"] == "interrupted"
            && ran.json()["size"].is_u64()
            && folder.litter() == 0,
        "{ran:?}"
    );
}

#[test]
fn outgrowing_memory_is_a_limit_like_any_other() {
    let ran = Folder::new().ok(&format!("solve {HARD} --backend cadical --memory-limit 1 --json"));
    assert!(
        ran.json()["stop_reason"] == "memory_limit" && ran.json()["status"] == "feasible" && ran.err.contains("memory"),
        "{ran:?}"
    );
    let json = Folder::new().json("solve path:70000");
    assert!(json["stop_reason"] == "memory_limit" && json["status"] == "unknown", "{json}");
}

#[test]
fn an_undecided_bound_is_unknown() {
    let json = Folder::new().json(&format!("solve {HARD} --max-size 8 --time-limit 0.1"));
    assert!(
        json["status"] == "unknown" && json["landmarks"].is_null() && json["upper_bound"].as_u64() > Some(8),
        "{json}"
    );
}

#[test]
fn one_thread_and_a_seed_give_the_same_output() {
    let folder = Folder::new();
    for arguments in
        ["path:70", "scalefree:120,2", "gnp:45,0.5", "grid:6x6 --backend cadical", "tree:300 --max-size 170"]
    {
        let run = || {
            folder
                .centroidal(&format!("solve {arguments} --threads 1 --seed 7 --json"))
                .output()
                .map(Ran::from)
                .unwrap()
        };
        let [first, second] = [run(), run()].map(|ran| ran.out.split("\"seconds\"").next().unwrap().to_owned());
        assert!(first == second && first.contains("status"), "{first}\n{second}");
    }
}
