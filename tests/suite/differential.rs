//! Past the reach of brute force, every backend is held to every other, and each set to the oracle's definition.
//!
//! `DIFFERENTIAL_SECONDS=1200 cargo test differential` goes on for that long, from `DIFFERENTIAL_SEED`.

use std::time::{Duration, Instant};

use centroidal::backend::{Builtin, Technique};
use centroidal::{Decimal, Encoding, Merged, Shard, Solution, SolveOptions, Status, merge_from, solve};
use itertools::Itertools;
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::support::oracle::Case;
use crate::support::{Random, random};

const QUICK_CASES: u64 = 25;
const MOST_LISTED: usize = 600;
/// The slower backends stop here. Their bounds are then checked in place of their optimum.
const PATIENCE: Duration = Duration::from_millis(500);

/// What to switch off so that one source of clauses, or the branch and cut, has to do the proving.
const FORCED: [&[Technique]; 4] = {
    use Technique::{Components, Counting, Local, LocalSearch, Lp, Packing, PaperBounds, Sat, Search, Table};
    [
        &[Table, PaperBounds, Counting, Packing],
        &[Table, Local, PaperBounds, Counting, Packing],
        &[Search, Sat, Lp, LocalSearch, PaperBounds, Counting, Packing],
        &[Search, Sat, Components, PaperBounds, Counting, Packing],
    ]
};

#[test]
fn backends_counts_and_shards_agree() {
    let number = |name: &str| std::env::var(name).map_or(0, |text| text.parse().unwrap());
    let (first, started) = (number("DIFFERENTIAL_SEED"), Instant::now());
    let mut seed = first;
    while seed < first + QUICK_CASES || started.elapsed().as_secs() < number("DIFFERENTIAL_SECONDS") {
        let mut random = random(seed);
        Trial::new(seed, &mut random).run(&mut random);
        seed += 1;
    }
    println!("seeds {first} to {}", seed - 1);
}

#[test]
fn an_exact_backend_takes_over_where_microlp_loses_its_pivot() {
    let mut random = random(1357);
    Trial::new(1357, &mut random).run(&mut random);
}

struct Trial {
    seed: u64,
    case: Case,
    /// `None` if no set locates.
    least: Option<Decimal>,
}

impl Trial {
    fn new(seed: u64, random: &mut Random) -> Self {
        let mut case = Case::large(random);
        match seed % 5 {
            0 => {}
            // These keep many symmetries. The second are too fine for floating point.
            1 => case.costs = Some((0..case.count).map(|vertex| [10, 25][vertex % 2]).collect()),
            2 => case.costs = Some((0..case.count).map(|_| 100_000_000 + random.random_range(0..6)).collect()),
            _ => case = case.with_random_options(random),
        }
        let reference = solve(&case.problem(), &SolveOptions::default()).unwrap();
        assert_eq!(reference.status == Status::Optimal, case.judge()(&case.sites()), "seed {seed}");
        Self { seed, least: reference.upper_bound, case }
    }

    fn run(&self, random: &mut Random) {
        let backends = Builtin::NAMES.iter().map(|name| name.parse::<Builtin>().unwrap());
        for forced in FORCED {
            let options = SolveOptions::default().with_seed(random.random()).with_threads(random.random_range(1..=2));
            self.checked(&options.with_time_limit(PATIENCE).without(forced));
        }
        let mut lists = Vec::new();
        for backend in backends.filter(|backend| backend.check_available().is_ok()) {
            let mut options = || random_options(backend, random);
            self.checked(&options());
            let listed = self.checked(&options().with_all(MOST_LISTED)).all.unwrap();
            if listed.complete {
                lists.push((backend, listed.sets.into_iter().sorted().collect_vec()));
            }
            let Some(least) = self.least else { continue };
            assert_ne!(self.checked(&options().with_max_cost(least)).status, Status::Infeasible, "seed {}", self.seed);
            let below = self.checked(&options().with_max_cost(least - Decimal::new(1, 1)));
            assert!(below.landmarks.is_none(), "seed {}", self.seed);
            self.check_shards(options(), random.random_range(2..=4));
        }
        let counts = lists.iter().map(|(backend, sets)| (backend, sets.len())).collect_vec();
        assert!(lists.iter().map(|(_, sets)| sets).all_equal(), "seed {}: {counts:?}", self.seed);
    }

    fn checked(&self, options: &SolveOptions) -> Solution {
        let about = format!("seed {}, least {:?}, {options:?}", self.seed, self.least);
        let solution = solve(&self.case.problem(), options).unwrap_or_else(|error| panic!("{error}: {about}"));
        let about = format!("{about}: {solution:?}");
        let locates = self.case.judge();
        assert!(solution.landmarks.iter().all(|set| locates(set)), "{about}");
        for set in solution.all.iter().flat_map(|all| &all.sets) {
            assert!(locates(set) && Some(self.case.cost(set)) == self.least, "{about}");
        }
        assert!(
            self.least.is_none() || solution.lower_bound.is_some() && solution.lower_bound <= self.least,
            "{about}"
        );
        assert!(solution.upper_bound.is_none() || solution.upper_bound >= self.least, "{about}");
        let is_whole = options.max_cost.is_none() && options.shard.is_none() && solution.stop_reason.is_none();
        if is_whole || solution.status == Status::Optimal {
            assert_eq!((solution.lower_bound, solution.upper_bound), (self.least, self.least), "{about}");
        }
        solution
    }

    fn check_shards(&self, options: SolveOptions, count: usize) {
        let mut parts = Vec::new();
        for index in 0..count {
            let part = self.checked(&options.clone().with_shard(Shard::new(index, count).unwrap()));
            if part.stop_reason.is_some() {
                return;
            }
            parts.push(part.json(&self.case.problem()).to_string());
        }
        let merged = merge_from(parts.iter().map(|part| (part.as_bytes(), "part")));
        let Ok(Merged::Solve(whole)) = merged else { panic!("seed {}: {merged:?}", self.seed) };
        assert_eq!((whole.status, whole.lower_bound), (Status::Optimal, self.least), "seed {}, {options:?}", self.seed);
    }
}

fn random_options(backend: Builtin, random: &mut Random) -> SolveOptions {
    let techniques = Technique::NAMES.iter().map(|name| name.parse::<Technique>().unwrap());
    let share_off = *[0.0, 0.3].choose(random).unwrap();
    let without = techniques.filter(|_| random.random_bool(share_off)).collect_vec();
    SolveOptions::default()
        .with_backend(backend)
        .with_encoding(Encoding::NAMES.choose(random).unwrap().parse::<Encoding>().unwrap())
        .with_threads(random.random_range(1..=3))
        .with_seed(random.random())
        .with_shuffle(random.random_bool(0.5).then(|| random.random()))
        .with_time_limit(PATIENCE)
        .without(without)
}
