//! What a call leaves of itself in the program that made it. This needs a process with no other test at work.
#![cfg(target_os = "linux")]

use std::time::Duration;

use centroidal::backend::Builtin;
use centroidal::theory::{CensusOptions, census_from};
use centroidal::{Limits, Problem, SolveOptions, Status, StopReason, input, solve};

fn family(name: &str) -> Problem {
    Problem::new(input::read(name, &Default::default()).unwrap())
}

/// A thread that has been joined may linger in the list for a moment, with the kernel's flag that it is exiting.
fn threads_at_work() -> usize {
    const EXITING: u64 = 4;
    let flags = |stat: String| stat.rsplit(") ").next()?.split(' ').nth(6)?.parse::<u64>().ok();
    let threads = std::fs::read_dir("/proc/self/task").unwrap().flatten();
    let all_flags = threads.filter_map(|thread| flags(std::fs::read_to_string(thread.path().join("stat")).ok()?));
    all_flags.filter(|flags| flags & EXITING == 0).count()
}

#[test]
fn a_call_leaves_no_thread_and_counts_only_its_own_memory() {
    let before = threads_at_work();
    let backends = Builtin::NAMES.iter().map(|name| name.parse::<Builtin>().unwrap());
    for backend in backends.filter(|backend| backend.check_available().is_ok()) {
        let options = SolveOptions::default().with_backend(backend).with_threads(3);
        for graph in ["gnp:150,0.5", "hypercube:10", "tree:2000", "cycle:20"] {
            let solution = solve(&family(graph), &options.clone().with_time_limit(Duration::from_millis(200))).unwrap();
            if let Some(named) = solution.still_running {
                assert!(named == backend && matches!(named, Builtin::Highs | Builtin::Microlp), "{backend} on {graph}");
                while threads_at_work() > before {
                    std::thread::sleep(Duration::from_millis(20));
                }
            }
            assert_eq!(threads_at_work(), before, "{backend} on {graph}");
        }
    }
    census_from(&b"Bw\n"[..], "one", &CensusOptions::default().with_threads(3), None).unwrap();
    assert_eq!(threads_at_work(), before);

    let ballast = std::hint::black_box(vec![1_u8; 300 << 20]);
    let options = SolveOptions::default().with_limits(Limits::default().with_memory(100 << 20));
    assert_eq!(solve(&family("tree:2000"), &options).unwrap().status, Status::Optimal);
    assert_eq!(
        solve(&family("tree:9000"), &options.with_backend(Builtin::Search)).unwrap().stop_reason,
        Some(StopReason::MemoryLimit)
    );
    drop(ballast);
}
