//! The lines as a string of small balls. However a line winds within one, it counts as a single place for whoever
//! needs distances only roughly.

use std::ops::Range;

use super::{Lines, Span};

/// More than the error of any distance.
const SLACK: f64 = 5e-3;
const LEAST_RADIUS_OF_EARTH: f64 = 6.3e6;
/// A bead ends once this little of its diameter is left to fill.
const FULL: f64 = 0.15;

#[derive(Clone, Copy, Debug)]
pub struct Bead {
    pub span: Span,
    pub centre: [f64; 3],
    /// The one in which it begins.
    pub piece: u32,
}

#[derive(Debug)]
pub struct Beads {
    /// In order along the axis.
    pub all: Vec<Bead>,
    /// None is larger.
    pub radius: f64,
    /// For each cut, the first bead after it.
    pub after_cut: Vec<u32>,
    /// For each chunk, the beads that hold some of it.
    of_chunk: Vec<Range<u32>>,
}

impl Beads {
    /// Of about this radius. None runs over one of the `cuts`.
    pub fn new(lines: &Lines, radius: f64, cuts: &[f64]) -> Self {
        let (mut all, mut widest, mut ahead) = (Vec::new(), 0.0_f64, cuts.iter().copied().peekable());
        for chain in &lines.spans {
            let (mut along, mut piece) = (chain.from, lines.piece_at(chain.from));
            while along < chain.to {
                while ahead.next_if(|&cut| cut <= along).is_some() {}
                let limit = ahead.peek().map_or(chain.to, |cut| cut.min(chain.to));
                let (from, first, start) = (along, piece as u32, lines.place_on(piece, along));
                let (mut low, mut high, mut diameter) = (start, start, 0.0);
                while along < limit && diameter < 2.0 * (1.0 - FULL) * radius {
                    // The box grows by no more than the way that is gone.
                    along = (along + 2.0 * radius - diameter).min(lines.along[piece + 1]).min(limit);
                    let place = lines.place_on(piece, along);
                    (0..3).for_each(|axis| {
                        (low[axis], high[axis]) = (low[axis].min(place[axis]), high[axis].max(place[axis]))
                    });
                    diameter = (0..3).map(|axis| (high[axis] - low[axis]).powi(2)).sum::<f64>().sqrt();
                    piece += usize::from(along == lines.along[piece + 1]);
                }
                widest = widest.max(diameter);
                let centre = [0, 1, 2].map(|axis| 0.5 * (low[axis] + high[axis]));
                all.push(Bead { span: Span { from, to: along }, centre, piece: first });
            }
        }
        let longest = lines.along.windows(2).map(|ends| ends[1] - ends[0]).fold(0.0, f64::max);
        let after = |along: f64| all.partition_point(|bead: &Bead| bead.span.from < along) as u32;
        let holding = |pieces: &Range<usize>| {
            all.partition_point(|bead| bead.span.to <= lines.along[pieces.start]) as u32
                ..after(lines.along[pieces.end])
        };
        Self {
            // A piece rises above its chord.
            radius: 0.5 * widest + longest * longest / (8.0 * LEAST_RADIUS_OF_EARTH) + SLACK,
            after_cut: cuts.iter().copied().map(after).collect(),
            of_chunk: lines.chunks.iter().map(|chunk| holding(&chunk.pieces)).collect(),
            all,
        }
    }

    /// The beads that hold some of these chunks, each once.
    #[inline]
    pub fn of_chunks<'a>(&'a self, chunks: &'a [Range<u32>]) -> impl Iterator<Item = Range<u32>> + 'a {
        chunks.iter().scan(0, |end, chunks| {
            let start = self.of_chunk[chunks.start as usize].start.max(*end);
            *end = self.of_chunk[chunks.end as usize - 1].end;
            Some(start..*end)
        })
    }
}
