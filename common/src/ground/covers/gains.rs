//! How much of the worth of some spans a site holds as its reach grows.

use crate::ground::Problem;
use crate::ground::geometry::{Sightline, Span};

/// The rungs are at most this share of a usual reach apart.
const RUNG: f64 = 0.05;
const MOST_RUNGS_IN_PIECE: f64 = 32.0;
const PRECISION: f64 = 1e-7;

pub(super) struct Gains {
    /// Each with the square of the reach that holds it whole, in rising order of that, and with its weight.
    parts: Vec<(f64, Sightline, Span, f64)>,
}

impl Gains {
    pub fn new(problem: &Problem, site: u32, spans: impl IntoIterator<Item = (Span, f64)>) -> Self {
        let (view, mut parts) = (problem.view(site), Vec::new());
        let pieces =
            |(span, weight)| problem.lines.pieces(span).map(move |(piece, part)| (piece, part, weight));
        for (piece, part, weight) in spans.into_iter().flat_map(pieces) {
            let sightline = view.sightline(piece, view.squared_to(piece), view.squared_to(piece + 1));
            let count = (part.length() / (RUNG * problem.usual_reach)).ceil().clamp(1.0, MOST_RUNGS_IN_PIECE);
            parts.extend((0..count as u32).map(|step| {
                let [from, to] =
                    [step, step + 1].map(|step| part.from + part.length() * f64::from(step) / count);
                (
                    sightline.squared_at(from).max(sightline.squared_at(to)),
                    sightline,
                    Span { from, to },
                    weight,
                )
            }));
        }
        parts.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        Self { parts }
    }

    /// Reaches in rising order, each with a worth that it holds at least. The last holds all.
    pub fn rungs(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        self.parts.iter().scan(0.0, |metres, (squared, _, part, weight)| {
            *metres += weight * part.length();
            Some((squared.sqrt(), *metres))
        })
    }

    pub fn held(&self, reach: f64) -> f64 {
        self.parts.iter().map(|(_, sightline, part, weight)| weight * within(reach, sightline, part)).sum()
    }

    /// The least reach that holds this worth, if any does.
    pub fn reach_for(&self, metres: f64) -> Option<f64> {
        let (mut low, mut high) = (0.0, self.rungs().find(|&(_, held)| held >= metres)?.0);
        let (mut open, mut whole): (Vec<_>, f64) = (self.parts.iter().collect(), 0.0);
        while high - low > PRECISION.max(1e-14 * high) {
            let middle = 0.5 * (low + high);
            let held = whole
                + open
                    .iter()
                    .map(|(_, sightline, part, weight)| weight * within(middle, sightline, part))
                    .sum::<f64>();
            *(if held >= metres { &mut high } else { &mut low }) = middle;
            open.retain(|(far, sightline, part, weight)| {
                whole += if *far <= low * low { weight * part.length() } else { 0.0 };
                *far > low * low && within(high, sightline, part) > 0.0
            });
        }
        Some(high)
    }
}

fn within(reach: f64, &Sightline { foot, aside }: &Sightline, part: &Span) -> f64 {
    let half = (reach * reach - aside).max(0.0).sqrt();
    (part.to.min(foot + half) - part.from.max(foot - half)).max(0.0)
}
