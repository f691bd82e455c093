//! The lines, laid end to end on one axis of metres, and cut into pieces so short that each is as good as straight.

use std::ops::Range;
use std::sync::OnceLock;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::chain::chains;
use super::spans::SHORTEST;
use super::{Point, Position, Span, pieces_of_leg};

pub const MAX_PIECES: u64 = 10_000_000;
/// How far a piece may stray from the geodesic between its ends.
const SAG: f64 = 6e-4;
const LONGEST_PIECE: f64 = 2000.0;
/// Even a line of one position is a piece that must be covered.
const SHORTEST_PIECE: f64 = 10.0 * SHORTEST;
/// The room on the axis between two chains.
const BREAK: f64 = 1.0;
const PIECES_PER_CHUNK: usize = 8;
const CHUNKS_PER_BUNDLE: usize = 12;

/// Some consecutive pieces of a chain, and a ball that holds them.
#[derive(Clone, Debug)]
pub(super) struct Chunk {
    pub pieces: Range<usize>,
    pub centre: [f64; 3],
    pub radius: f64,
    /// The bundle that it is in.
    pub bundle: u32,
}

/// Some consecutive chunks of a chain, and a ball that holds theirs.
#[derive(Clone, Debug)]
pub(super) struct Bundle {
    pub chunks: Range<u32>,
    pub centre: [f64; 3],
    pub radius: f64,
}

type Boxes = RTree<GeomWithData<Rectangle<[f64; 3]>, u32>>;

fn boxes_around(balls: impl Iterator<Item = ([f64; 3], f64)>) -> Boxes {
    let boxed = |((centre, radius), index): (([f64; 3], f64), u32)| {
        let [low, high] = [-1.0, 1.0].map(|side| centre.map(|middle| middle + side * radius));
        GeomWithData::new(Rectangle::from_corners(low, high), index)
    };
    RTree::bulk_load(balls.zip(0..).map(boxed).collect())
}

/// Where a line, as it was given, lies on the axis.
#[derive(Clone, Copy, Debug)]
pub struct Given {
    pub span: Span,
    pub is_reversed: bool,
}

/// Piece `i` runs from point `i` to point `i + 1`, unless a chain ends there.
#[derive(Debug)]
pub struct Lines {
    pub(super) points: Vec<Point>,
    /// Where each point is on the axis.
    pub(super) along: Vec<f64>,
    pub(super) chunks: Vec<Chunk>,
    pub(super) bundles: Vec<Bundle>,
    chunk_boxes: OnceLock<Boxes>,
    bundle_boxes: Boxes,
    /// One for each chain.
    pub spans: Vec<Span>,
    /// One for each line.
    pub given: Vec<Given>,
}

impl Lines {
    /// Distances of up to `reach` metres are to be right to a millimetre. The error is the number of pieces that
    /// this would take, if it is above the limit.
    pub fn new(lines: &[Vec<Position>], reach: f64) -> Result<Self, u64> {
        // Seen from a distance d, a piece of length l is flat to within l² d / 24 R².
        let longest = (3e5 / reach.min(1e7).sqrt()).min(LONGEST_PIECE);
        let count = |leg: &[Position]| pieces_of_leg(leg[0], leg[1], longest, SAG);
        let total =
            lines.iter().flat_map(|line| line.windows(2)).map(count).sum::<u64>() + lines.len() as u64;
        if total > MAX_PIECES {
            return Err(total);
        }
        let (points, along) = (Vec::with_capacity(total as usize), Vec::with_capacity(total as usize));
        let given = vec![Given { span: Span { from: 0.0, to: 0.0 }, is_reversed: false }; lines.len()];
        let mut built = Self {
            points,
            along,
            chunks: Vec::new(),
            bundles: Vec::new(),
            chunk_boxes: OnceLock::new(),
            bundle_boxes: RTree::new(),
            spans: Vec::new(),
            given,
        };
        for links in chains(lines) {
            let (mut chain, mut ends) = (Vec::<Position>::new(), Vec::new());
            for &(line, is_reversed) in &links {
                let line = &lines[line];
                for at in usize::from(!chain.is_empty())..line.len() {
                    let next = line[if is_reversed { line.len() - 1 - at } else { at }];
                    match chain.last().copied() {
                        Some(last) if last == next => continue,
                        Some(last) => {
                            let count = count(&[last, next]);
                            chain.extend(
                                (1..count).map(|step| last.between(next, step as f64 / count as f64)),
                            );
                        }
                        None => {}
                    }
                    chain.push(next);
                }
                ends.push(chain.len() - 1);
            }
            if let [only] = chain[..] {
                chain.push(only);
                ends.fill(1);
            }
            let first = built.points.len();
            built.add_chain(chain[0], chain[1..].iter().copied());
            let mut from = built.along[first];
            for ((line, is_reversed), end) in links.into_iter().zip(ends) {
                let to = built.along[first + end];
                built.given[line] =
                    Given { span: Span { from: std::mem::replace(&mut from, to), to }, is_reversed };
            }
        }
        built.bundle_boxes = boxes_around(built.bundles.iter().map(|bundle| (bundle.centre, bundle.radius)));
        Ok(built)
    }

    fn add_chain(&mut self, start: Position, rest: impl Iterator<Item = Position>) {
        let (first, from) = (self.points.len(), self.along.last().map_or(0.0, |end| end + BREAK));
        let (mut previous, mut to) = (Point::from(start), from);
        self.points.push(previous);
        self.along.push(from);
        for point in rest.map(Point::from) {
            to += previous.distance(&point).max(SHORTEST_PIECE);
            self.points.push(point);
            self.along.push(to);
            previous = point;
        }
        self.spans.push(Span { from, to });
        let (last, first_chunk) = (self.points.len() - 1, self.chunks.len());
        for start in (first..last).step_by(PIECES_PER_CHUNK) {
            let end = (start + PIECES_PER_CHUNK).min(last);
            let points = &self.points[start..=end];
            let centre = [0, 1, 2].map(|axis| 0.5 * (points[0].xyz[axis] + points[end - start].xyz[axis]));
            let farthest = points.iter().map(|point| point.chord_squared(&centre)).fold(0.0, f64::max);
            // A long piece rises a few centimetres above the chord between its ends.
            self.chunks.push(Chunk { pieces: start..end, centre, radius: farthest.sqrt() + 0.1, bundle: 0 });
        }
        for (chunks, start) in self.chunks[first_chunk..]
            .chunks_mut(CHUNKS_PER_BUNDLE)
            .zip((first_chunk as u32..).step_by(CHUNKS_PER_BUNDLE))
        {
            let centre =
                [0, 1, 2].map(|axis| 0.5 * (chunks[0].centre[axis] + chunks[chunks.len() - 1].centre[axis]));
            let furthest = |chunk: &Chunk| {
                (0..3).map(|axis| (chunk.centre[axis] - centre[axis]).powi(2)).sum::<f64>().sqrt()
                    + chunk.radius
            };
            let radius = chunks.iter().map(furthest).fold(0.0, f64::max);
            chunks.iter_mut().for_each(|chunk| chunk.bundle = self.bundles.len() as u32);
            self.bundles.push(Bundle { chunks: start..start + chunks.len() as u32, centre, radius });
        }
    }

    fn chunk_boxes(&self) -> &Boxes {
        self.chunk_boxes
            .get_or_init(|| boxes_around(self.chunks.iter().map(|chunk| (chunk.centre, chunk.radius))))
    }

    /// The chunks that may come within `reach` of a point.
    pub fn chunks_near(&self, point: &Point, reach: f64) -> Vec<Range<u32>> {
        let is_near = |&index: &u32| {
            let chunk = &self.chunks[index as usize];
            point.chord_squared(&chunk.centre) <= (reach + chunk.radius).powi(2)
        };
        let mut bundles: Vec<u32> = self
            .bundle_boxes
            .locate_within_distance(point.xyz, reach * reach)
            .map(|found| found.data)
            .collect();
        bundles.sort_unstable();
        let mut near: Vec<Range<u32>> = Vec::new();
        let mut add = |chunks: Range<u32>| match near.last_mut() {
            Some(last) if last.end == chunks.start => last.end = chunks.end,
            _ => near.push(chunks),
        };
        for Bundle { chunks, centre, radius } in
            bundles.into_iter().map(|bundle| &self.bundles[bundle as usize])
        {
            match point.chord_squared(centre).sqrt() + radius <= reach {
                true => add(chunks.clone()),
                false => chunks.clone().filter(is_near).for_each(|chunk| add(chunk..chunk + 1)),
            }
        }
        near
    }

    pub(super) fn chunks_touching<'a>(&'a self, chunk: &'a Chunk) -> impl Iterator<Item = usize> + 'a {
        let boxes = self.chunk_boxes().locate_within_distance(chunk.centre, chunk.radius * chunk.radius);
        boxes.map(|found| found.data as usize).filter(|&other| {
            let Chunk { centre, radius, .. } = self.chunks[other];
            (0..3).map(|axis| (centre[axis] - chunk.centre[axis]).powi(2)).sum::<f64>()
                <= (radius + chunk.radius).powi(2)
        })
    }

    /// No point of the lines is nearer, and some point is within a few kilometres more.
    pub fn least_distance(&self, point: &Point) -> f64 {
        let nearest = self.chunk_boxes().nearest_neighbor_iter_with_distance_2(point.xyz).next();
        nearest.map_or(f64::INFINITY, |(_, squared)| squared.sqrt())
    }

    /// The piece that holds a place on the axis, or the one that starts there.
    #[inline]
    pub(super) fn piece_at(&self, along: f64) -> usize {
        self.along.partition_point(|&start| start <= along).clamp(1, self.along.len() - 1) - 1
    }

    /// Each piece that a span of one chain runs over, with the metres of it that the span holds.
    pub fn pieces(&self, span: Span) -> impl Iterator<Item = (usize, Span)> + '_ {
        self.pieces_from(self.piece_at(span.from), span)
    }

    /// The same, for a span that begins in the piece `first` or soon after it.
    #[inline]
    pub fn pieces_from(&self, first: usize, span: Span) -> impl Iterator<Item = (usize, Span)> + '_ {
        let pieces = (first..self.along.len() - 1)
            .skip_while(move |&piece| self.along[piece + 1] < span.from)
            .take_while(move |&piece| self.along[piece] < span.to);
        pieces.map(move |piece| {
            let (start, end) = (self.along[piece], self.along[piece + 1]);
            (piece, Span { from: span.from.max(start) - start, to: span.to.min(end) - start })
        })
    }

    pub fn piece_count(&self) -> usize {
        self.along.len()
    }

    /// Within a few centimetres of that place on the axis.
    pub fn near_place(&self, along: f64) -> [f64; 3] {
        self.place_on(self.piece_at(along), along)
    }

    /// On the chord of the piece.
    #[inline]
    pub(super) fn place_on(&self, piece: usize, along: f64) -> [f64; 3] {
        let share = (along - self.along[piece]) / (self.along[piece + 1] - self.along[piece]);
        let [from, to] = [piece, piece + 1].map(|point| self.points[point].xyz);
        [0, 1, 2].map(|axis| from[axis] + share * (to[axis] - from[axis]))
    }

    pub fn position_at(&self, along: f64) -> Position {
        let piece = self.piece_at(along);
        let share = (along - self.along[piece]) / (self.along[piece + 1] - self.along[piece]);
        self.points[piece].position.between(self.points[piece + 1].position, share.clamp(0.0, 1.0))
    }

    /// A span of one chain as a line.
    pub fn trace(&self, span: Span) -> Vec<Position> {
        let corners = self.pieces(span).skip(1).map(|(piece, _)| self.points[piece].position);
        [self.position_at(span.from)].into_iter().chain(corners).chain([self.position_at(span.to)]).collect()
    }
}
