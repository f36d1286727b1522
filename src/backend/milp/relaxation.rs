//! A lower bound from the LP over chain clauses, with the violated ones added round by round.

use std::time::Duration;

use highs::{Col, ColProblem, HighsModelStatus, Model, Sense};
use itertools::Itertools;

use super::highs::run;
use crate::backend::{Backend, Task};
use crate::base::error::Result;
use crate::instance::{ClauseFinder, Pair, Site};
use crate::problem::Cost;

/// Simplex time is hard to foresee, so a round is charged this many nanoseconds for each term of the LP.
const WORK_PER_TERM: u64 = 3000;
/// Prices go in so many steps to a unit of cost, and the weights of sites in so many to a whole landmark.
const PRICE_STEPS: u128 = 1 << 24;
const WEIGHT_STEPS: f64 = 1e6;
/// A clause whose sites add up to this is not worth a row.
const MET: f64 = 0.99;

pub(crate) struct Relaxation {
    /// `None` once no clause is violated.
    model: Option<Model>,
    columns: Vec<Col>,
    clauses: Vec<Vec<Site>>,
    pending: Vec<Vec<Site>>,
    pairs: Vec<Pair>,
    credit: u64,
}

impl Relaxation {
    pub fn new(task: &Task) -> Self {
        let instance = task.instance();
        let mut model = ColProblem::new().optimise(Sense::Minimise);
        let columns = instance.costs.iter().map(|&cost| model.add_col(cost as f64, 0..=1, [])).collect();
        let (pairs, pending) = instance.clauses.iter().cloned().unzip();
        Self { model: Some(model), columns, clauses: Vec::new(), pending, pairs, credit: 0 }
    }

    /// Any prices on the clauses give a bound: their sum, less what the sites are overcharged. They are rounded to whole
    /// numbers first, so the bound rests neither on the LP being solved right nor on floating point.
    fn bound(&self, task: &Task, prices: &[f64]) -> Cost {
        let instance = task.instance();
        let mut charged = vec![0_u128; instance.site_count()];
        let mut total: u128 = 0;
        for (clause, price) in self.clauses.iter().zip(prices) {
            let price = (price.clamp(0.0, Cost::MAX as f64) * PRICE_STEPS as f64) as u128;
            total += price;
            for &site in clause {
                charged[site] += price;
            }
        }
        let overcharge = |(charge, &cost): (&u128, &Cost)| charge.saturating_sub(u128::from(cost) * PRICE_STEPS);
        let overcharged: u128 = charged.iter().zip(&instance.costs).map(overcharge).sum();
        instance.cost(&instance.fixed) + total.saturating_sub(overcharged).div_ceil(PRICE_STEPS) as Cost
    }

    fn violated(&self, task: &Task, values: &[f64]) -> Vec<Vec<Site>> {
        let instance = task.instance();
        let mut finder = ClauseFinder::default();
        let weight = |site: Site| 1 + (values[site] * WEIGHT_STEPS) as u64;
        let pairs = self.pairs.iter().take_while(|_| !task.should_stop());
        let clauses = pairs.map(|&pair| finder.lightest_clause(&instance.table, pair, &instance.fixed, weight));
        clauses.filter(|clause| clause.iter().map(|&site| values[site]).sum::<f64>() < MET).unique().collect()
    }
}

impl Backend for Relaxation {
    fn name(&self) -> &str {
        "lp"
    }

    fn advance(&mut self, task: &Task, effort: Duration) -> Result<()> {
        self.credit += effort.as_nanos() as u64;
        let work = self.clauses.iter().chain(&self.pending).map(|clause| clause.len() as u64 * WORK_PER_TERM).sum();
        let Some(mut model) = self.model.take_if(|_| self.credit >= work && !self.pending.is_empty()) else {
            return Ok(());
        };
        self.credit -= work;
        for clause in self.pending.drain(..) {
            model.add_row(1.., clause.iter().map(|&site| (self.columns[site], 1.0)));
            self.clauses.push(clause);
        }
        let solved = run(model, task, 0)?;
        if solved.status() == HighsModelStatus::Optimal {
            let solution = solved.get_solution();
            task.raise_lower_bound(self.bound(task, solution.dual_rows()));
            self.pending = self.violated(task, solution.columns());
            self.model = Some(solved.into());
        }
        Ok(())
    }
}
