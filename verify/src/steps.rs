//! Cuts the lines into short parts, each within one step of sight, and leaves out what they repeat.

use std::collections::HashMap;

use linecover_common::{Error, Ground, Position};

use crate::holes::{Leg, Part, legs};

/// Along a leg this short, metres and degrees keep pace to a millimetre.
const SHORT_DEGREES: f64 = 0.002;
/// Shorter than any hole that counts.
const SLIVER: f64 = 1e-3;

/// Runs of parts that follow each other.
pub(crate) fn counted_parts(ground: &Ground) -> Result<Vec<Vec<Part>>, Error> {
    let parts = ground.parts();
    let step =
        parts.optics.as_ref().and_then(|optics| optics.step).map_or(f64::INFINITY, |step| step * parts.unit);
    let is_point = |line: &[Position]| line.iter().all(|&position| position == line[0]);
    let urgency = |line: usize| (parts.priority(line).must_cover, parts.priority(line).weight > 0.0);
    let mut ends = HashMap::new();
    for (index, line) in parts.lines.iter().enumerate().filter(|(_, line)| !is_point(line)) {
        for end in [line[0], line[line.len() - 1]] {
            let most = ends.entry(end.key()).or_default();
            *most = urgency(index).max(*most);
        }
    }
    let mut runs = Vec::new();
    for (index, (line, repeats)) in parts.lines.iter().zip(ground.repeats()?).enumerate() {
        // Such a point is a part of the last step of its neighbour, unless it matters more.
        if is_point(line) && ends.get(&line[0].key()).is_some_and(|&most| most >= urgency(index)) {
            continue;
        }
        let line = Measured::new(line);
        let length = line.along[line.along.len() - 1];
        if length < SLIVER {
            let at = line.corners[0];
            runs.push(vec![Part { leg: Leg::new(at, at), target: at, line: index, along: 0.0 }]);
            continue;
        }
        let steps = (length / step * (1.0 - 1e-9)).ceil().max(1.0);
        let mut cuts: Vec<f64> = (1..steps as u64).map(|cut| length * cut as f64 / steps).collect();
        cuts.extend(
            line.along.iter().copied().chain(repeats.iter().flat_map(|repeat| [repeat.from, repeat.to])),
        );
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|next, last| *next - *last < SLIVER);
        runs.push(Vec::new());
        for ends in cuts.windows(2) {
            let middle = 0.5 * (ends[0] + ends[1]);
            let next_repeat = repeats.get(repeats.partition_point(|repeat| repeat.to < middle));
            match runs.last_mut().filter(|_| next_repeat.is_none_or(|repeat| middle < repeat.from)) {
                Some(run) => {
                    let target = line.at(((middle / length * steps).floor() + 0.5) * length / steps);
                    let leg = Leg::new(line.at(ends[0]), line.at(ends[1]));
                    run.push(Part { leg, target, line: index, along: ends[0] });
                }
                None => runs.push(Vec::new()),
            }
        }
    }
    Ok(runs)
}

/// A line with the metres to each corner.
struct Measured {
    corners: Vec<Position>,
    along: Vec<f64>,
}

impl Measured {
    fn new(line: &[Position]) -> Self {
        let (mut corners, mut along) = (vec![line[0]], vec![0.0]);
        for Leg { from, to, .. } in legs(line, SHORT_DEGREES) {
            corners.push(to);
            along.push(along[along.len() - 1] + from.towards(to).0);
        }
        Self { corners, along }
    }

    fn at(&self, metres: f64) -> Position {
        let end = self.along.partition_point(|&along| along < metres).clamp(1, self.along.len() - 1);
        let length = (self.along[end] - self.along[end - 1]).max(f64::MIN_POSITIVE);
        self.corners[end - 1]
            .between(self.corners[end], ((metres - self.along[end - 1]) / length).clamp(0.0, 1.0))
    }
}
