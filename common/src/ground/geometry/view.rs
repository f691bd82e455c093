//! The lines as seen from one site.
//!
//! A piece and the site make a triangle. Its three sides are true distances, and it is taken to be flat. So the
//! square of the distance is a parabola along each piece, and a disc that holds both ends holds the piece.

use std::ops::Range;

use super::earth::arc_bounds;
use super::lines::Chunk;
use super::spans::append;
use super::{Lines, Point, Span};

/// Added to a reach that was computed from a point, so that rounding cannot leave that point outside.
const ROUNDING: f64 = 1e-6;

#[derive(Clone, Copy)]
pub struct View<'a> {
    pub lines: &'a Lines,
    pub site: &'a Point,
    /// The chunks within the site's longest reach.
    pub near: &'a [Range<u32>],
}

/// At `u` metres along a piece, the square of the distance is `aside + (u - foot)²`.
#[derive(Clone, Copy)]
pub struct Sightline {
    pub foot: f64,
    pub aside: f64,
}

impl Sightline {
    /// From the squares of the distances to the two ends.
    #[inline]
    fn new(start: f64, end: f64, length: f64) -> Self {
        let foot = 0.5 * ((start - end) / length + length);
        Self { foot, aside: start - foot * foot }
    }

    #[inline]
    pub fn squared_at(&self, metres: f64) -> f64 {
        (self.aside + (metres - self.foot) * (metres - self.foot)).max(0.0)
    }
}

impl View<'_> {
    /// The square of the distance to the start of a piece.
    #[inline]
    pub fn squared_to(&self, piece: usize) -> f64 {
        self.site.distance_squared(&self.lines.points[piece])
    }

    /// `start` and `end` are the values of [`Self::squared_to`] for this piece and the next.
    #[inline]
    pub fn sightline(&self, piece: usize, start: f64, end: f64) -> Sightline {
        Sightline::new(start, end, self.lines.along[piece + 1] - self.lines.along[piece])
    }

    fn chunks(&self) -> impl Iterator<Item = &Chunk> {
        self.near.iter().flat_map(|range| &self.lines.chunks[range.start as usize..range.end as usize])
    }

    /// The pieces that the site may reach, and the breaks between them.
    pub fn piece_ranges(&self) -> impl Iterator<Item = Range<usize>> {
        let chunks = &self.lines.chunks;
        self.near
            .iter()
            .map(|range| chunks[range.start as usize].pieces.start..chunks[range.end as usize - 1].pieces.end)
    }

    /// A reach that holds all of those pieces.
    pub fn reach_for_all(&self) -> f64 {
        let chord = |chunk: &Chunk| self.site.chord_squared(&chunk.centre).sqrt() + chunk.radius;
        arc_bounds(self.chunks().map(chord).fold(0.0, f64::max)).1
    }

    /// What a disc of this reach holds.
    pub fn runs(&self, reach: f64) -> Vec<Span> {
        let (reach, along, mut runs) = (reach + ROUNDING, &self.lines.along, Vec::new());
        let squared = reach * reach;
        // Every chord up to the first is within the reach, and none beyond the second.
        let inner = if reach.is_finite() { reach * reach / arc_bounds(reach).1 } else { reach };
        let outer = if reach < 1e6 { reach * (1.0 - (reach / 6.4e6).powi(2) / 25.0) } else { reach };
        let is_inside = |centre: &[f64; 3], radius: f64| {
            let chord = self.site.chord_squared(centre);
            let is_outside = chord > (outer + radius).powi(2);
            (is_outside || (radius < inner && chord < (inner - radius).powi(2))).then_some(!is_outside)
        };
        let (mut ranges, mut ahead) = (self.near.iter(), 0..0);
        while let Some(index) = ahead.next().or_else(|| {
            ranges.find_map(|range| {
                ahead = range.clone();
                ahead.next()
            })
        }) {
            let chunk = &self.lines.chunks[index as usize];
            let (bundle, Range { start: first, end: mut last }) =
                (&self.lines.bundles[chunk.bundle as usize], chunk.pieces.clone());
            let is_whole = bundle.chunks.start == index && bundle.chunks.end <= ahead.end;
            let of_bundle = is_whole.then(|| is_inside(&bundle.centre, bundle.radius)).flatten();
            if of_bundle.is_some() {
                (ahead.start, last) =
                    (bundle.chunks.end, self.lines.chunks[bundle.chunks.end as usize - 1].pieces.end);
            }
            if let Some(is_held) = of_bundle.or_else(|| is_inside(&chunk.centre, chunk.radius)) {
                if is_held {
                    append(&mut runs, Span { from: along[first], to: along[last] });
                }
                continue;
            }
            let mut end = self.squared_to(first);
            for piece in first..last {
                let start = std::mem::replace(&mut end, self.squared_to(piece + 1));
                let Sightline { foot, aside } = self.sightline(piece, start, end);
                if aside > squared {
                    continue;
                }
                let (middle, half) = (along[piece] + foot, (squared - aside).sqrt());
                let from = if start <= squared { along[piece] } else { (middle - half).max(along[piece]) };
                let to =
                    if end <= squared { along[piece + 1] } else { (middle + half).min(along[piece + 1]) };
                if from < to {
                    append(&mut runs, Span { from, to });
                }
            }
        }
        runs
    }

    /// The least reach that holds a span.
    pub fn reach_for(&self, span: Span) -> f64 {
        let at_ends = |(piece, part): (usize, Span)| {
            let sightline = self.sightline(piece, self.squared_to(piece), self.squared_to(piece + 1));
            sightline.squared_at(part.from).max(sightline.squared_at(part.to)).sqrt()
        };
        let mut pieces = self.lines.pieces(span);
        let Some(first) = pieces.next() else { return 0.0 };
        let (last, points) = (pieces.last().unwrap_or(first), &self.lines.points);
        let corners = &points[first.0 + 1..last.0 + 1];
        let chords = corners.iter().map(|corner| self.site.chord_squared(&corner.xyz));
        // Only the corners with nearly the longest chord need a geodesic.
        let longest = chords.clone().fold(0.0, f64::max);
        let (least, most) = arc_bounds(longest.sqrt());
        let candidates =
            corners.iter().zip(chords).filter(|&(_, chord)| chord * most * most >= longest * least * least);
        candidates
            .map(|(corner, _)| self.site.distance(corner))
            .fold(at_ends(first).max(at_ends(last)), f64::max)
    }
}
