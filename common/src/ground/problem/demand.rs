//! How many more sensors each part of the lines needs.

use crate::ground::geometry::{Span, spans};

/// What needs at least one more, what needs at least two, and so on up to the redundancy.
#[derive(Clone, Debug)]
pub(in crate::ground) struct Demand(Vec<Vec<Span>>);

impl Demand {
    pub fn new(spans: Vec<Span>, times: u32) -> Self {
        Self(vec![spans; times as usize])
    }

    /// All that needs any.
    pub fn spans(&self) -> &[Span] {
        &self.0[0]
    }

    pub fn is_empty(&self) -> bool {
        self.spans().is_empty()
    }

    pub fn is_redundant(&self) -> bool {
        self.0.len() > 1
    }

    /// What one more sensor would complete.
    pub fn last_needs(&self) -> Vec<Span> {
        self.0.get(1).map_or_else(|| self.spans().to_vec(), |deeper| spans::without(self.spans(), deeper))
    }

    /// Each metre as often as it needs a sensor.
    pub fn sensor_metres(&self) -> f64 {
        self.0.iter().map(|layer| spans::length(layer)).sum()
    }

    /// In order along the axis, each with the sensors that it needs.
    pub fn parts(&self) -> Vec<(Span, f64)> {
        let mut parts = Vec::new();
        for (depth, layer) in self.0.iter().enumerate() {
            let exactly = self.0.get(depth + 1).map(|deeper| spans::without(layer, deeper));
            parts.extend(exactly.as_ref().unwrap_or(layer).iter().map(|&span| (span, depth as f64 + 1.0)));
        }
        parts.sort_by(|a, b| a.0.from.total_cmp(&b.0.from));
        parts
    }

    /// What is left after some sensors, but for slivers. The runs of one sensor must not overlap.
    pub fn after(&self, runs: impl IntoIterator<Item = Span>) -> Self {
        let held = spans::stacked(runs, self.0.len());
        let left = |layers: &[Vec<Span>]| match layers {
            [only] => spans::without(only, &held[0]),
            _ => spans::union(layers.iter().zip(&held).flat_map(|(layer, held)| spans::without(layer, held))),
        };
        Self((0..self.0.len()).map(|depth| left(&self.0[depth..])).collect())
    }

    /// Like [`Self::after`], but quick for one sensor among many spans.
    pub fn take(&mut self, runs: &[Span]) {
        for depth in 0..self.0.len() {
            let stays: Vec<Span> =
                self.0.get(depth + 1).map_or(Vec::new(), |deeper| spans::common(runs, deeper).collect());
            match stays.is_empty() {
                true => spans::remove(&mut self.0[depth], runs),
                false => spans::remove(&mut self.0[depth], &spans::without(runs, &stays)),
            }
        }
    }

    pub fn within(&self, windows: &[Span]) -> Self {
        Self(self.0.iter().map(|layer| spans::common(windows, layer).collect()).collect())
    }

    pub fn without(&self, removed: &[Span]) -> Self {
        Self(self.0.iter().map(|layer| spans::without(layer, removed)).collect())
    }
}
