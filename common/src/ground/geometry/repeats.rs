//! The parts of the lines that run over an earlier part, as when a map holds a street in both directions.

use super::{Lines, Span, spans};

/// Lines this many metres apart are the same line.
const TOLERANCE: f64 = 0.01;
/// A tangle, as of a receiver that stood still, is not searched to its end.
const MOST_NEIGHBOURS: usize = 200;

type Vector = [f64; 3];

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn minus(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|axis| a[axis] - b[axis])
}

impl Lines {
    /// Earlier means in a line of lower rank, or nearer to the start of the same line.
    pub fn repeats(&self, ranks: &[usize]) -> Vec<Span> {
        let mut on_axis: Vec<usize> =
            (0..self.given.len()).filter(|&line| self.given[line].span.length() > 0.0).collect();
        on_axis.sort_by(|&a, &b| self.given[a].span.from.total_cmp(&self.given[b].span.from));
        let rank = |piece: usize| {
            let line =
                on_axis[on_axis.partition_point(|&line| self.given[line].span.from <= self.along[piece]) - 1];
            (ranks[line], if self.given[line].is_reversed { usize::MAX - piece } else { piece })
        };
        let mut repeats = Vec::new();
        for (index, chunk) in self.chunks.iter().enumerate() {
            let later = self.chunks_touching(chunk).take(MOST_NEIGHBOURS).filter(|&other| other >= index);
            for other in later.map(|other| &self.chunks[other].pieces) {
                for first in chunk.pieces.clone() {
                    for second in other.start.max(first + 1)..other.end {
                        if let Some([of_first, of_second]) = self.overlap(first, second) {
                            repeats.push(if rank(first) > rank(second) { of_first } else { of_second });
                        }
                    }
                }
            }
        }
        // Corners leave slivers between the parts.
        let mut joined = spans::union(repeats);
        joined.dedup_by(|next, last| {
            (next.from - last.to <= 2.0 * TOLERANCE).then(|| last.to = next.to).is_some()
        });
        joined
    }

    /// Where two pieces run together, on each of them.
    #[inline]
    fn overlap(&self, first: usize, second: usize) -> Option<[Span; 2]> {
        let start = self.points[first].xyz;
        let (way, length) =
            (minus(self.points[first + 1].xyz, start), self.along[first + 1] - self.along[first]);
        let ends = [second, second + 1].map(|point| minus(self.points[point].xyz, start));
        let [near, far] = ends.map(|end| dot(end, way));
        let (from, to) = (near.min(far).max(0.0), near.max(far).min(dot(way, way)));
        if to - from <= 2.0 * TOLERANCE * length {
            return None;
        }
        // Only the distance to the side counts, since the chords of long pieces sink into the earth.
        let side = [0, 1, 2].map(|axis| {
            start[(axis + 1) % 3] * way[(axis + 2) % 3] - start[(axis + 2) % 3] * way[(axis + 1) % 3]
        });
        let asides = ends.map(|end| dot(end, side) / dot(side, side).sqrt());
        let shares = [from, to].map(|along| (along - near) / (far - near));
        let is_parallel = (asides[1] - asides[0]).abs() * length <= 0.1 * (far - near).abs();
        let is_beside = |share: &f64| (asides[0] + share * (asides[1] - asides[0])).abs() <= TOLERANCE;
        let part = |piece: usize, shares: [f64; 2]| {
            let (start, end) = (self.along[piece], self.along[piece + 1]);
            let [a, b] = shares.map(|share| start + share * (end - start));
            let snapped = |along: f64, edge: f64| if (along - edge).abs() < TOLERANCE { edge } else { along };
            Span { from: snapped(a.min(b), start), to: snapped(a.max(b), end) }
        };
        (is_parallel && shares.iter().all(is_beside))
            .then(|| [part(first, [from, to].map(|along| along / dot(way, way))), part(second, shares)])
    }
}
