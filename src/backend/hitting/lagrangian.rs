//! The bound of the LP relaxation on a problem of any size, by the primal-dual hybrid gradient method.
//!
//! Floating point only suggests dual values. The bound is worked out from them in whole numbers, and holds for any.

use super::Hitting;
use crate::problem::Cost;

/// A dual value goes in so many steps to a unit of cost.
const STEPS: u128 = 1 << 20;
/// In nanoseconds: an iteration, for each site of each clause.
const WORK_PER_ENTRY: u64 = 4;
const MAX_ITERATIONS: u64 = 4000;
const ITERATIONS_BETWEEN_CHECKS: u64 = 16;

/// With the work that it took, which is about `effort` at most.
pub(crate) fn bound(problem: &Hitting, effort: u64, should_stop: impl Fn() -> bool) -> (Cost, u64) {
    let by_site = problem.clauses.transposed(problem.site_count());
    let unit = (problem.costs.iter().sum::<Cost>() as f64 / problem.site_count() as f64).max(1.0);
    let costs: Vec<f32> = problem.costs.iter().map(|&cost| (cost as f64 / unit) as f32).collect();
    let (mut fractions, mut extrapolated) = (vec![0.0_f32; costs.len()], vec![0.0_f32; costs.len()]);
    let mut duals = vec![0.0_f32; problem.clauses.len()];
    let mut best = (0.0, duals.clone());
    let iteration_work = WORK_PER_ENTRY * problem.clauses.total_length() as u64;
    // The two step sizes may multiply to 1 over a clause's length times a site's clauses. Duals are the smaller.
    let balance = (duals.len() as f32 / costs.len() as f32).max(1.0);
    let mut done = 0;
    while done < (effort / iteration_work).min(MAX_ITERATIONS)
        && (done % ITERATIONS_BETWEEN_CHECKS > 0 || !should_stop())
    {
        let mut value = 0.0;
        for (dual, clause) in duals.iter_mut().zip(problem.clauses.iter()) {
            let met: f32 = clause.iter().map(|&site| extrapolated[site as usize]).sum();
            *dual = (*dual + (1.0 - met) / (balance * clause.len() as f32)).max(0.0);
            value += f64::from(*dual);
        }
        for (site, clauses) in by_site.iter().enumerate() {
            let reduced_cost = costs[site] - clauses.iter().map(|&clause| duals[clause as usize]).sum::<f32>();
            let fraction = (fractions[site] - balance * reduced_cost / clauses.len() as f32).clamp(0.0, 1.0);
            extrapolated[site] = 2.0 * fraction - std::mem::replace(&mut fractions[site], fraction);
            value += f64::from(reduced_cost.min(0.0));
        }
        if value > best.0 {
            best.0 = value;
            best.1.copy_from_slice(&duals);
        }
        done += 1;
    }
    let duals: Vec<u128> = best.1.iter().map(|&dual| (f64::from(dual) * unit * STEPS as f64) as u128).collect();
    // A set meets each clause, so it pays all dual values. Its sites are charged their costs at most, and the excess.
    let charge = |clauses: &[u32]| clauses.iter().map(|&clause| duals[clause as usize]).sum::<u128>();
    let excess = |(clauses, &cost): (&[u32], &Cost)| charge(clauses).saturating_sub(u128::from(cost) * STEPS);
    let excess: u128 = by_site.iter().zip(&problem.costs).map(excess).sum();
    (duals.iter().sum::<u128>().saturating_sub(excess).div_ceil(STEPS) as Cost, done * iteration_work)
}
