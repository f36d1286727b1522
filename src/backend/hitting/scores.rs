//! A set of landmarks against a growing list of weighted clauses, for local search: what each move would gain or lose.

use crate::instance::Site;
use crate::problem::Cost;

/// A site that was dropped stays out for this many steps, unless its clause has no other.
const TABU_STEPS: u64 = 2;
/// In nanoseconds, roughly.
const WORK_PER_STEP: u64 = 200;
const WORK_PER_CLAUSE_FLIPPED: u64 = 4;

pub(crate) struct Scores {
    clauses: Vec<Clause>,
    /// Of all clauses together.
    pub length: usize,
    sites: Vec<SiteState>,
    pub unmet: Vec<u32>,
    pub step: u64,
    /// In nanoseconds, roughly.
    pub work: u64,
}

struct Clause {
    sites: Vec<u32>,
    weight: u64,
    met_by: u32,
    /// The XOR of the landmarks in it, which names the last one.
    landmarks: u32,
    place_in_unmet: u32,
}

#[derive(Clone, Default)]
struct SiteState {
    clauses: Vec<u32>,
    /// For a landmark, the weight that it alone meets. For another site, the unmet weight that it would meet.
    score: u64,
    last_moved: u64,
}

impl Scores {
    /// No site is a landmark yet.
    pub fn new(site_count: usize) -> Self {
        let sites = vec![SiteState::default(); site_count];
        Self { clauses: Vec::new(), length: 0, sites, unmet: Vec::new(), step: TABU_STEPS + 1, work: 0 }
    }

    pub fn clause_count(&self) -> usize {
        self.clauses.len()
    }

    pub fn clause(&self, number: usize) -> &[u32] {
        &self.clauses[number].sites
    }

    pub fn next_step(&mut self) {
        self.step += 1;
        self.work += WORK_PER_STEP;
    }

    /// The site of an unmet clause that meets the most for its cost, and of those the one that has rested longest.
    pub fn best_to_add(&self, clause: u32, costs: &[Cost]) -> Option<Site> {
        let merit = |&site: &Site| {
            let SiteState { score, last_moved, .. } = self.sites[site];
            (last_moved + TABU_STEPS < self.step, gain_per_cost(score, costs[site]), !last_moved)
        };
        self.clause(clause as usize).iter().map(|&site| site as Site).max_by_key(merit)
    }

    /// The landmark that loses the least for its cost. One that has just come in is the last choice.
    pub fn best_to_drop(&self, landmarks: impl Iterator<Item = Site>, costs: &[Cost]) -> Option<Site> {
        landmarks.min_by_key(|&site| {
            let SiteState { score, last_moved, .. } = self.sites[site];
            (last_moved == self.step, gain_per_cost(score, costs[site]), last_moved)
        })
    }

    /// The landmarks that alone meet some clause of this site, perhaps repeated.
    pub fn rivals(&self, site: Site) -> impl Iterator<Item = Site> {
        let clauses = self.sites[site].clauses.iter().map(|&number| &self.clauses[number as usize]);
        clauses.filter(|clause| clause.met_by == 1).map(|clause| clause.landmarks as Site)
    }

    /// Clauses that stay unmet come to count for more, which leads the search out of a dead end.
    pub fn weigh_unmet(&mut self) {
        for &clause in &self.unmet {
            let clause = &mut self.clauses[clause as usize];
            clause.weight += 1;
            for &site in &clause.sites {
                self.sites[site as usize].score += 1;
            }
            self.work += clause.sites.len() as u64;
        }
    }

    /// It must have no landmark.
    pub fn add_unmet(&mut self, sites: Vec<u32>) {
        let number = self.clauses.len() as u32;
        for &site in &sites {
            self.sites[site as usize].clauses.push(number);
            self.sites[site as usize].score += 1;
        }
        self.length += sites.len();
        self.clauses.push(Clause {
            sites,
            weight: 1,
            met_by: 0,
            landmarks: 0,
            place_in_unmet: self.unmet.len() as u32,
        });
        self.unmet.push(number);
    }

    pub fn flip(&mut self, site: Site, enters: bool) {
        let numbers = std::mem::take(&mut self.sites[site].clauses);
        let own_score = self.sites[site].score;
        for &number in &numbers {
            let clause = &mut self.clauses[number as usize];
            let (others, other) = if enters {
                (clause.met_by, clause.landmarks)
            } else {
                (clause.met_by - 1, clause.landmarks ^ site as u32)
            };
            clause.met_by = others + u32::from(enters);
            clause.landmarks ^= site as u32;
            let change = if enters { clause.weight.wrapping_neg() } else { clause.weight };
            let mut rescore =
                |site: u32| self.sites[site as usize].score = self.sites[site as usize].score.wrapping_add(change);
            match others {
                0 => {
                    for &site in &clause.sites {
                        rescore(site);
                    }
                    self.work += clause.sites.len() as u64;
                    self.set_unmet(number, !enters);
                }
                1 => rescore(other),
                _ => {}
            }
        }
        self.work += WORK_PER_CLAUSE_FLIPPED * numbers.len() as u64;
        // What the site would have met it now meets alone, and the other way round.
        self.sites[site] = SiteState { clauses: numbers, score: own_score, last_moved: self.step };
    }

    fn set_unmet(&mut self, number: u32, is_unmet: bool) {
        if is_unmet {
            self.clauses[number as usize].place_in_unmet = self.unmet.len() as u32;
            return self.unmet.push(number);
        }
        let place = self.clauses[number as usize].place_in_unmet;
        self.unmet.swap_remove(place as usize);
        if let Some(&moved) = self.unmet.get(place as usize) {
            self.clauses[moved as usize].place_in_unmet = place;
        }
    }
}

/// A number that is ordered as the ratio is. A site that costs nothing counts as costing next to nothing.
pub(crate) fn gain_per_cost(gain: u64, cost: Cost) -> u64 {
    const NEXT_TO_NOTHING: f64 = 1e-9;
    // Floats that are not negative are ordered as their bits are.
    (gain as f64 / (cost as f64 + NEXT_TO_NOTHING)).to_bits()
}
