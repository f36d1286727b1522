//! Why each landmark is there.

use itertools::Itertools;

use crate::base::error::Result;
use crate::base::limits::{Deadline, Limits};
use crate::graph::Vertex;
use crate::instance::{ConfusedClasses, Instance, Site};
use crate::problem::Problem;
use crate::solve::way::Way;

/// What one landmark is needed for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Purpose {
    /// The landmark.
    pub landmark: Vertex,
    /// Two targets that would be confused without it. For `ld` it may be one, which would be heard by no landmark.
    /// None if the others would do.
    pub confused: Vec<Vertex>,
}

/// The purpose of each landmark of a locating set.
pub fn explain(problem: &Problem, landmarks: &[Vertex], limits: &Limits) -> Result<Vec<Purpose>> {
    let deadline = Deadline::start(limits);
    let landmarks = problem.vertex_set(landmarks.iter().copied())?;
    if Way::choose(problem, &[], &deadline).starts_locally {
        return super::explain_locally::explain(problem, &landmarks, &deadline);
    }
    let instance = Instance::new(&problem.clone().with_required([])?, &deadline)?;
    let set = instance.sites_of(&landmarks);
    let mut purposes = Vec::new();
    // Whoever is confused without one landmark is confused without the half of the set that holds it.
    let mut parts: Vec<(std::ops::Range<usize>, ConfusedClasses)> = vec![(0..set.len(), instance.open.clone())];
    while !set.is_empty()
        && let Some((range, suspects)) = parts.pop()
    {
        deadline.check()?;
        let others: Vec<Site> = [&set[..range.start], &set[range.end..]].concat();
        let confused = suspects.confused_by(&instance.table, &others);
        if range.len() > 1 {
            let middle = range.start + range.len() / 2;
            parts.extend([(middle..range.end, confused.clone()), (range.start..middle, confused)]);
        } else {
            let pair = confused.pairs().take(1).flat_map(<[usize; 2]>::from);
            let confused = pair.filter_map(|target| instance.targets.get(target).copied()).collect_vec();
            purposes.push(Purpose { landmark: instance.sites[set[range.start]], confused });
        }
    }
    Ok(purposes)
}
