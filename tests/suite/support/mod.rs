//! What the tests share.

pub mod command;
pub mod oracle;

use std::path::PathBuf;

use centroidal::input::{self, ReadOptions};
use centroidal::{Network, Problem, SolveOptions, solve};
use rand::SeedableRng;

pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

pub fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

pub fn in_repository(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn fixture(name: &str) -> String {
    in_repository("tests/fixtures").join(name).display().to_string()
}

pub fn family(name: &str) -> Problem {
    Problem::new(input::read(name, &ReadOptions::default()).unwrap())
}

/// Every connected graph with up to `most` ≤ 8 vertices, as nauty's geng lists them.
pub fn connected_graphs(most: usize) -> impl Iterator<Item = Network> {
    let all = input::read_all(fixture("connected-graphs.g6.gz"), &ReadOptions::default()).unwrap();
    all.map(Result::unwrap).take_while(move |network| network.vertex_count() <= most)
}

pub fn options(change: impl FnOnce(&mut SolveOptions)) -> SolveOptions {
    let mut options = SolveOptions::default();
    change(&mut options);
    options
}

pub fn dimension(problem: &Problem) -> usize {
    solve(problem, &SolveOptions::default()).unwrap().dimension().unwrap()
}
