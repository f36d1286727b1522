//! The dual simplex method for covering: the least cost of fractions of sites that add up to 1 in every clause.
//!
//! There are few sites and many clauses. So the tableau is dense, and keeps a row only for each basic site: a clause
//! comes in when it is violated, and goes when it has slack. Nothing here need be right, as its dual values are checked.

use super::cuts;
use crate::instance::Site;

/// Less than this is rounding.
pub(super) const TINY: f64 = 1e-7;
/// A pivot may make a reduced cost negative by this much, if that lets it be a larger one.
const GIVE: f64 = 1e-10;

#[derive(Clone, Copy, PartialEq)]
enum Variable {
    Site(Site),
    /// By how much the clause of this number is more than met.
    Slack(usize),
}

/// A variable is its value, plus each cell times the variable of that column.
#[derive(Clone)]
struct Row {
    variable: Variable,
    value: f64,
    cells: Vec<f64>,
    /// It must end at 0.
    is_banned: bool,
}

#[derive(Clone)]
pub(super) struct Tableau {
    columns: Vec<Variable>,
    rows: Vec<Row>,
    pub objective: f64,
    reduced_costs: Vec<f64>,
}

impl Tableau {
    pub fn new(costs: impl Iterator<Item = (Site, f64)>) -> Self {
        let (columns, reduced_costs) = costs.map(|(site, cost)| (Variable::Site(site), cost)).unzip();
        Self { columns, rows: Vec::new(), objective: 0.0, reduced_costs }
    }

    /// About how many cells it has.
    pub fn size(&self) -> usize {
        (self.rows.len() + 1) * self.columns.len()
    }

    /// The sites that are above 0.
    pub fn fractions(&self) -> impl Iterator<Item = (Site, f64)> {
        self.rows.iter().filter_map(|row| match row.variable {
            Variable::Site(site) if row.value > TINY => Some((site, row.value)),
            Variable::Site(_) | Variable::Slack(_) => None,
        })
    }

    /// The clauses whose dual value is above 0.
    pub fn duals(&self) -> impl Iterator<Item = (usize, f64)> {
        self.columns.iter().zip(&self.reduced_costs).filter_map(|(&variable, &cost)| match variable {
            Variable::Slack(clause) if cost > TINY => Some((clause, cost)),
            Variable::Slack(_) | Variable::Site(_) => None,
        })
    }

    /// From here on the site's variable is what it has beyond 1.
    pub fn choose(&mut self, site: Site) {
        if let Some(row) = self.rows.iter_mut().find(|row| row.variable == Variable::Site(site)) {
            row.value -= 1.0;
        } else if let Some(column) = self.column_of(site) {
            self.objective += self.reduced_costs[column];
            for row in &mut self.rows {
                row.value += row.cells[column];
            }
        }
    }

    pub fn ban(&mut self, site: Site) {
        if let Some(row) = self.rows.iter_mut().find(|row| row.variable == Variable::Site(site)) {
            row.is_banned = true;
        } else if let Some(column) = self.column_of(site) {
            self.remove_column(column);
        }
    }

    /// No chosen site may be in them.
    #[inline(always)]
    pub fn add<'a>(&mut self, clauses: impl Iterator<Item = (usize, &'a [u64])>) {
        let basic_count = self.rows.len();
        for (number, sites) in clauses {
            let has = |variable: Variable| matches!(variable, Variable::Site(site) if cuts::has(sites, site));
            let cells = self.columns.iter().map(|&variable| f64::from(has(variable))).collect();
            let mut new = Row { variable: Variable::Slack(number), value: -1.0, cells, is_banned: false };
            for row in self.rows[..basic_count].iter().filter(|row| has(row.variable)) {
                new.value += row.value;
                add_multiple(&mut new.cells, 1.0, &row.cells);
            }
            self.rows.push(new);
        }
    }

    /// Pivots until no row is violated, or the objective passes `enough`. Returns the cells that it has worked on.
    #[inline(always)]
    pub fn solve(&mut self, enough: f64) -> usize {
        let mut work = 0;
        for _ in 0..4 * self.rows.len() {
            let Some(row) = self.most_violated().filter(|_| self.objective <= enough) else { break };
            let Some(column) = self.entering(&self.rows[row]) else { break };
            work += self.size();
            self.pivot(row, column);
        }
        self.rows.retain(|row| matches!(row.variable, Variable::Site(_)));
        work
    }

    /// By the steepest edge.
    #[inline(always)]
    fn most_violated(&self) -> Option<usize> {
        let mut best = (0.0, None);
        for (at, row) in self.rows.iter().enumerate() {
            if row.value < -TINY || row.is_banned && row.value > TINY {
                // Separate sums let the additions overlap.
                let mut squares = [0.0; 8];
                for cells in row.cells.chunks(8) {
                    for (sum, cell) in squares.iter_mut().zip(cells) {
                        *sum += cell * cell;
                    }
                }
                let steepness = row.value * row.value / (1.0 + squares.iter().sum::<f64>());
                best = if steepness > best.0 { (steepness, Some(at)) } else { best };
            }
        }
        best.1
    }

    /// Harris's ratio test.
    #[inline(always)]
    fn entering(&self, row: &Row) -> Option<usize> {
        let sign = -row.value.signum();
        let mut step = f64::INFINITY;
        for (cell, cost) in row.cells.iter().zip(&self.reduced_costs) {
            let gain = sign * cell;
            step = if gain > TINY && cost + GIVE < step * gain { (cost + GIVE) / gain } else { step };
        }
        let mut best = (TINY, None);
        for (column, (cell, &cost)) in row.cells.iter().zip(&self.reduced_costs).enumerate() {
            let gain = sign * cell;
            best = if gain > best.0 && cost <= step * gain { (gain, Some(column)) } else { best };
        }
        best.1
    }

    #[inline(always)]
    fn pivot(&mut self, at: usize, column: usize) {
        let mut leaving = self.rows.swap_remove(at);
        let factor = -1.0 / std::mem::replace(&mut leaving.cells[column], -1.0);
        leaving.value *= factor;
        for cell in &mut leaving.cells {
            *cell *= factor;
        }
        for row in &mut self.rows {
            let share = std::mem::take(&mut row.cells[column]);
            if share.abs() > GIVE {
                row.value += share * leaving.value;
                add_multiple(&mut row.cells, share, &leaving.cells);
            }
        }
        let share = std::mem::take(&mut self.reduced_costs[column]);
        self.objective += share * leaving.value;
        for (cost, cell) in self.reduced_costs.iter_mut().zip(&leaving.cells) {
            *cost = (*cost + share * cell).max(0.0);
        }
        std::mem::swap(&mut leaving.variable, &mut self.columns[column]);
        let was_banned = std::mem::take(&mut leaving.is_banned);
        self.rows.push(leaving);
        if was_banned {
            self.remove_column(column);
        }
    }

    fn column_of(&self, site: Site) -> Option<usize> {
        self.columns.iter().position(|&variable| variable == Variable::Site(site))
    }

    fn remove_column(&mut self, column: usize) {
        self.columns.swap_remove(column);
        self.reduced_costs.swap_remove(column);
        for row in &mut self.rows {
            row.cells.swap_remove(column);
        }
    }
}

#[inline(always)]
fn add_multiple(sums: &mut [f64], factor: f64, cells: &[f64]) {
    for (sum, cell) in sums.iter_mut().zip(cells) {
        *sum += factor * cell;
    }
}
