//! When each landmark would hear each target, and what a silent landmark says against a target.

use itertools::{Itertools, izip};

use super::event::Heard;
use crate::base::error::StopReason;
use crate::graph::Vertex;
use crate::graph::distances::{Row, UNREACHABLE};
use crate::problem::Problem;
use crate::problem::parameter::Definition;
use crate::problem::signal::Signal;
use crate::problem::verify::GoOn;

/// How far a time may be off.
#[derive(Clone, Copy, Default)]
pub(crate) struct Noise {
    pub fraction: f64,
    /// In ticks.
    pub clock: f64,
}

impl Noise {
    pub fn of(problem: &Problem) -> Self {
        let clock = problem.clock_error().unwrap_or_default().as_f64() * problem.ticks.per_unit_of_time();
        Self { fraction: problem.margin().unwrap_or_default().as_f64(), clock }
    }

    pub fn is_none(self) -> bool {
        self.fraction == 0.0 && self.clock == 0.0
    }

    #[inline(always)]
    pub fn at(self, time: f64) -> f64 {
        self.fraction * time + self.clock
    }
}

pub(crate) struct Arrivals {
    pub targets: Vec<Vertex>,
    /// For each landmark, the exact times from all vertices.
    pub rows: Vec<Row>,
    /// For each landmark, the ticks from each target; infinite where it does not hear.
    pub times: Vec<Vec<f64>>,
    pub noise: Noise,
    /// Whether a landmark that hears an event is taken to have reported.
    pub has_range: bool,
    /// Whether a landmark that ties with another must report with it.
    keeps_ties: bool,
}

/// For each target.
pub(super) struct Objections {
    /// The landmarks that have reported, and cannot hear it.
    pub impossible: Vec<u32>,
    /// The silent ones that should have reported by now, and so must be dead.
    pub overdue: Vec<u32>,
    /// Whether some silent landmark can hear it.
    pub is_awaited: Vec<bool>,
}

impl Arrivals {
    pub fn new(problem: &Problem, landmarks: &[Vertex], go_on: GoOn) -> Result<Self, StopReason> {
        let (signal, observation, targets) = (Signal::incoming(problem), problem.observation(), problem.targets());
        let rows: Vec<Row> = landmarks.iter().map(|&landmark| go_on().map(|()| signal.row(landmark))).try_collect()?;
        let ticks = |time| if time != UNREACHABLE && observation.hears(time) { time as f64 } else { f64::INFINITY };
        Ok(Self {
            times: rows.iter().map(|row| targets.iter().map(|&target| ticks(row.get(target))).collect()).collect(),
            targets,
            rows,
            noise: Noise::of(problem),
            has_range: problem.must_hear_every_target(),
            keeps_ties: problem.margin.is_none(),
        })
    }

    pub(super) fn objections(&self, heard: &Heard) -> Objections {
        let mut impossible = vec![0; self.targets.len()];
        let mut latest = vec![0.0; self.targets.len()];
        for (landmark, _) in heard.reported() {
            for ((impossible, latest), &time) in impossible.iter_mut().zip(&mut latest).zip(&self.times[landmark]) {
                *impossible += u32::from(time == f64::INFINITY);
                *latest = if time > *latest { time } else { *latest };
            }
        }
        let (mut overdue, mut is_awaited) = (vec![0; self.targets.len()], vec![false; self.targets.len()]);
        for landmark in heard.silent() {
            for (overdue, is_awaited, &latest, &time) in
                izip!(&mut overdue, &mut is_awaited, &latest, &self.times[landmark])
            {
                *overdue += u32::from(self.is_overdue(time, latest));
                *is_awaited |= time < f64::INFINITY;
            }
        }
        Objections { impossible, overdue, is_awaited }
    }

    /// The silent landmarks that should have reported, if the source is this target.
    pub fn overdue(&self, heard: &Heard, target: usize) -> Vec<usize> {
        let latest = heard.reported().map(|(landmark, _)| self.times[landmark][target]).fold(0.0, f64::max);
        heard.silent().filter(|&landmark| self.is_overdue(self.times[landmark][target], latest)).collect()
    }

    #[inline(always)]
    fn is_overdue(&self, time: f64, latest: f64) -> bool {
        let is_sooner = time + self.noise.at(time) < latest - self.noise.at(latest) || latest == f64::INFINITY;
        time < f64::INFINITY && (self.has_range || is_sooner || self.keeps_ties && time == latest)
    }
}
