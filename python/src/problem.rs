//! A problem, and its options.

use std::ops::Deref;
use std::sync::Arc;

use centroidal::input::{self, SavedResult};
use centroidal::{Decimal, Speeds, Vertex};
use pyo3::prelude::*;

use crate::arguments::Arguments;
use crate::errors::{Raise, with_argument_names};

type Library = centroidal::Problem;

#[pyclass(frozen, module = "centroidal._native")]
pub struct Problem(pub Arc<Library>);

impl From<Library> for Problem {
    fn from(problem: Library) -> Self {
        Self(Arc::new(problem))
    }
}

impl Deref for Problem {
    type Target = Library;

    fn deref(&self) -> &Library {
        &self.0
    }
}

#[pymethods]
impl Problem {
    /// Required and forbidden sites join those that it has. Any other option takes the place of its own value.
    fn with_options(&self, given: Arguments<'_>) -> PyResult<Self> {
        let mut problem = Library::clone(self);
        if let Some(parameter) = given.choice("parameter")? {
            problem = problem.with_parameter(parameter).blame("parameter")?;
        }
        problem = with_speeds(with_sites(problem, &given)?, &given)?;
        if let Some(margin) = given.fraction("margin")? {
            problem = problem.with_margin(margin).blame("margin")?;
        }
        type Setter = fn(Library, Decimal) -> centroidal::Result<Library>;
        let lengths_and_times: [(&str, Setter); _] = [
            ("clock_error", Library::with_clock_error),
            ("resolution", Library::with_resolution),
            ("range", Library::with_range),
            ("step", Library::with_step),
        ];
        for (name, with_it) in lengths_and_times {
            if let Some(number) = given.number(name)? {
                problem = with_it(problem, number).blame(name)?;
            }
        }
        let failures = given.count("survive")?.unwrap_or(problem.failures());
        let best_effort = given.flag("best_effort")?.unwrap_or(problem.is_best_effort());
        Ok(problem.with_failures(failures).with_best_effort(best_effort).into())
    }

    /// The network with the options of a saved result, and whether that was found for just this problem.
    fn with_saved(&self, text: String, name: String) -> PyResult<(Self, bool)> {
        let saved = SavedResult::from_reader(text.as_bytes(), &name).raise()?;
        let problem = saved.problem_on(self.given_network().clone()).raise()?;
        let is_about = saved.is_about(&problem);
        Ok((problem.into(), is_about))
    }

    fn saved_landmarks(&self, text: String, name: String) -> PyResult<Vec<Vertex>> {
        SavedResult::from_reader(text.as_bytes(), &name).and_then(|saved| saved.landmarks(self.network())).raise()
    }

    /// Those of the vertices from this one on, the points of a step included.
    fn names_from(&self, first: Vertex) -> Vec<&str> {
        (first..self.network().vertex_count()).map(|vertex| self.network().name(vertex)).collect()
    }

    fn notes(&self) -> Vec<String> {
        self.network().notes().iter().map(|note| with_argument_names(note)).collect()
    }

    fn construction(&self) -> Vec<Vertex> {
        self.given_network().construction().unwrap_or_default().to_vec()
    }

    fn stored(&self) -> String {
        self.json_with_network().to_string()
    }

    /// The label, the counts of vertices and edges, the parameter's name and title, and whether there are costs.
    fn outline(&self) -> (&str, usize, usize, &str, &str, bool) {
        let (network, parameter) = (self.given_network(), self.parameter());
        (
            network.label(),
            network.vertex_count(),
            network.edge_count(),
            parameter.name(),
            parameter.title(),
            self.has_costs(),
        )
    }
}

fn with_sites(mut problem: Library, given: &Arguments) -> PyResult<Library> {
    if let Some(more) = given.vertices("require")? {
        let required = [problem.required(), &more].concat();
        problem = problem.with_required(required).blame("require")?;
    }
    if let Some(allowed) = given.vertices("allow")? {
        problem = problem.with_allowed(allowed).blame("allow")?;
    }
    if let Some(forbidden) = given.vertices("forbid")? {
        problem = problem.also_forbidding(forbidden).blame("forbid")?;
    }
    if let Some(targets) = given.vertices("targets")? {
        problem = problem.with_targets(targets).blame("targets")?;
    }
    let costs = match given.path("costs_file")? {
        Some(path) => Some(input::read_costs(&path, problem.network()).raise()?),
        None => given.numbers_by("costs")?,
    };
    match costs {
        Some(costs) => problem.with_costs(costs).blame("costs"),
        None => Ok(problem),
    }
}

fn with_speeds(problem: Library, given: &Arguments) -> PyResult<Library> {
    let speeds = if let Some(path) = given.path("speed_file")? {
        input::read_speeds(&path, &problem).raise()?
    } else if given.flag("speed_is_by_edge")?.is_some() {
        let mut speeds = Speeds::default();
        for (edge, speed) in given.numbers_by("speed")?.unwrap_or_default() {
            match edge {
                Edge::Ends(from, to) => speeds.by_ends.push((from, to, speed)),
                Edge::Id(id) if id == "*" => speeds.other = Some(speed),
                Edge::Id(id) => speeds.by_id.push((id, speed)),
            }
        }
        speeds
    } else if let Some(speed) = given.number("speed")? {
        Speeds::uniform(speed)
    } else {
        return Ok(problem);
    };
    problem.with_speeds(speeds).blame("speed")
}

#[derive(FromPyObject)]
enum Edge {
    Ends(Vertex, Vertex),
    Id(String),
}
