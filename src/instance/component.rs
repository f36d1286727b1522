//! Explicit clauses as an instance of their own, so that every backend can work on a component of a larger one.

use std::sync::Arc;

use super::{ConfusedClasses, Instance, Site};
use crate::base::error::Result;
use crate::base::limits::Deadline;
use crate::base::lists::Lists;
use crate::graph::Network;
use crate::problem::{Cost, Parameter, Problem};

impl Instance {
    /// Each clause becomes a target that just its sites hear, and all that is asked is that each target is heard.
    pub fn of_clauses(clauses: &Lists, costs: &[Cost], deadline: &Arc<Deadline>) -> Result<Self> {
        let targets = costs.len()..costs.len() + clauses.len();
        let members = |(target, clause): (usize, &'_ [u32])| {
            clause.iter().map(|&site| (site as Site, target)).collect::<Vec<_>>()
        };
        let edges = targets.clone().zip(clauses.iter()).flat_map(members);
        let problem = Problem::new(Network::unweighted(vec![String::new(); targets.end], false, edges))
            .with_parameter(Parameter::LocationDomination)?
            .with_forbidden(targets.clone())?
            .with_targets(targets)?
            .with_costs(costs.iter().map(|&cost| cost.into()).enumerate())?;
        let mut instance = Self::with_table(&problem, deadline)?;
        instance.assumptions.needs_distinct_signatures = false;
        let mut open = ConfusedClasses::default();
        for (target, clause) in clauses.iter().enumerate() {
            open.push(&[target, clauses.len()]);
            instance.clauses.push(((target, clauses.len()), clause.iter().map(|&site| site as Site).collect()));
        }
        instance.clauses.sort_by_key(|(_, clause)| clause.len());
        if let Some(tabulation) = &mut instance.tabulation {
            (tabulation.open, tabulation.inseparable) = (open, ConfusedClasses::default());
        }
        Ok(instance)
    }
}
