//! Measurements over time, in bounded memory.

use std::collections::VecDeque;

use linecover_common::{Progress, Solution};
use linecover_formats::write::stated_lower_bound;

const MOST_SAMPLES: usize = 400;
const RATE_WINDOW_SECONDS: f64 = 3.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub seconds: f64,
    pub cost: f64,
    pub lower_bound: Option<f64>,
    /// These two only with a budget.
    pub covered_share: Option<f64>,
    pub upper_bound: Option<f64>,
}

/// The course of one job. The longer it runs, the further apart its samples are.
#[derive(Default)]
pub(super) struct History {
    pub samples: Vec<Sample>,
    pub node_rate: RateMeter,
    spacing: f64,
}

impl History {
    pub fn add(&mut self, solution: &Solution) {
        self.node_rate.add(solution.seconds, solution.nodes);
        if self.samples.last().is_none_or(|last| solution.seconds >= last.seconds + self.spacing) {
            self.push(solution);
        }
        if self.samples.len() > MOST_SAMPLES {
            self.samples = self.samples.iter().copied().step_by(2).collect();
            self.spacing = (solution.seconds - self.samples[0].seconds) / self.samples.len() as f64;
        }
    }

    pub fn close(&mut self, solution: &Solution) {
        self.push(solution);
        self.node_rate = RateMeter::default();
    }

    fn push(&mut self, solution: &Solution) {
        let Progress { seconds, cost, covered_share, upper_bound, .. } = solution.progress();
        self.samples.push(Sample {
            seconds,
            cost,
            lower_bound: stated_lower_bound(solution),
            covered_share,
            upper_bound,
        });
    }
}

/// The recent growth of a count.
#[derive(Default)]
pub(super) struct RateMeter(VecDeque<(f64, u64)>);

impl RateMeter {
    pub fn add(&mut self, seconds: f64, count: u64) {
        self.0.retain(|&(then, _)| seconds - then <= RATE_WINDOW_SECONDS);
        self.0.push_back((seconds, count));
    }

    pub fn per_second(&self) -> f64 {
        match (self.0.front(), self.0.back()) {
            (Some(first), Some(last)) if last.0 > first.0 => (last.1 - first.1) as f64 / (last.0 - first.0),
            _ => 0.0,
        }
    }
}
