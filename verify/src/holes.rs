//! Intersects discs with the legs of lines.
//!
//! It shares no geometry with the search. Every distance is a full geodesic. A point that moves a metre along a
//! leg comes at most a metre nearer, so the distances at two ends of a part bound all between them. A part that
//! this does not settle is halved, down to a tenth of a millimetre.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::convert::Infallible;
use std::fmt;

use linecover_common::Position;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use linecover_formats::text::rounded;

use crate::tally::Tally;

pub(crate) const TOLERANCE_METRES: f64 = 0.01;
const FINEST_METRES: f64 = 1e-4;
/// No radius of curvature of WGS 84 is longer.
const LONGEST_RADIUS: f64 = 6_399_594.0;
/// Legs are first cut to this, so that few discs are near each part.
const LONGEST_PART_DEGREES: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Circle {
    pub centre: Position,
    pub metres: f64,
    /// The metres from the ground to its eye, if there is terrain.
    pub mast: f64,
    /// Circles on one site share this number, and count once.
    pub stand: usize,
}

/// A short leg, and the position whose sight stands for it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Part {
    pub leg: Leg,
    pub target: Position,
    /// Its line, counted from 0, and the metres from the start of that.
    pub line: usize,
    pub along: f64,
}

#[derive(Clone, Debug)]
pub struct Hole {
    pub from: Position,
    pub to: Position,
    pub metres: f64,
    pub(crate) parts: Vec<Part>,
}

impl Hole {
    /// Counted from 0.
    pub(crate) fn line(&self) -> usize {
        self.parts[0].line
    }
}

impl fmt::Display for Hole {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let length = if self.metres < 1000.0 {
            format!("{} m", rounded(self.metres, 4))
        } else {
            format!("{} km", rounded(self.metres / 1000.0, 5))
        };
        write!(formatter, "there is a hole of {length} from {} to {}", self.from, self.to)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Leg {
    pub from: Position,
    pub to: Position,
    /// It is no longer than this, nor is any share of it longer than that share of this.
    metres: f64,
}

impl Leg {
    pub fn new(from: Position, to: Position) -> Self {
        let widest =
            if from.latitude * to.latitude <= 0.0 { 0.0 } else { from.latitude.abs().min(to.latitude.abs()) };
        let degrees =
            (to.latitude - from.latitude).hypot(from.degrees_east_to(to) * widest.to_radians().cos());
        Self { from, to, metres: LONGEST_RADIUS * degrees.to_radians() }
    }

    fn at(&self, share: f64) -> Position {
        self.from.between(self.to, share)
    }

    /// Adds the shares of the leg that are within the circle, between two shares with their distances.
    fn intersect(&self, circle: Circle, [first, last]: [(f64, f64); 2], inside: &mut Vec<(f64, f64)>) {
        let (mean, half) = (0.5 * (first.1 + last.1), 0.5 * self.metres * (last.0 - first.0));
        if mean + half <= circle.metres || (half < 0.5 * FINEST_METRES && mean <= circle.metres) {
            match inside.last_mut() {
                Some(previous) if previous.1 == first.0 => previous.1 = last.0,
                _ => inside.push((first.0, last.0)),
            }
        } else if mean - half <= circle.metres && half >= 0.5 * FINEST_METRES {
            let share = 0.5 * (first.0 + last.0);
            let middle = (share, circle.centre.towards(self.at(share)).0);
            self.intersect(circle, [first, middle], inside);
            self.intersect(circle, [middle, last], inside);
        }
    }
}

/// On a sphere so small that no distance on it is longer than the true one.
pub(crate) fn in_space(position: Position) -> [f64; 3] {
    const SHORTEST_RADIUS: f64 = 6_335_000.0;
    let ((north, across), (y, x)) =
        (position.latitude.to_radians().sin_cos(), position.longitude.to_radians().sin_cos());
    [across * x, across * y, north].map(|part| SHORTEST_RADIUS * part)
}

/// Each spans at most `degrees`.
pub(crate) fn legs(line: &[Position], degrees: f64) -> impl Iterator<Item = Leg> + '_ {
    let ends = line.iter().zip(line.iter().skip(usize::from(line.len() > 1)));
    ends.flat_map(move |(&from, &to)| {
        let count = ((to.latitude - from.latitude).hypot(from.degrees_east_to(to)) / degrees).ceil().max(1.0);
        (0..count as u32).map(move |part| {
            let [start, end] = [part, part + 1].map(|step| from.between(to, f64::from(step) / count));
            Leg::new(start, end)
        })
    })
}

/// The parts of the lines that are within the tolerance of circles on fewer than `times` sites.
pub(crate) fn holes(lines: &[Vec<Position>], circles: &[Circle], times: u32) -> Vec<Hole> {
    let parts = |(line, corners): (usize, &Vec<Position>)| {
        let part = |along: &mut f64, leg: Leg| {
            let part = Part { leg, target: leg.from, line, along: *along };
            *along += leg.metres;
            Some(part)
        };
        legs(corners, LONGEST_PART_DEGREES).scan(0.0, part).collect()
    };
    let Ok(holes) =
        holes_among(lines.iter().enumerate().map(parts), circles, times, |_, _| Ok::<_, Infallible>(true));
    holes
}

/// The same for runs of parts, where a circle counts only if it `sees` a part's target.
pub(crate) fn holes_among<Error>(
    runs: impl Iterator<Item = Vec<Part>>,
    circles: &[Circle],
    times: u32,
    sees: impl Fn(&Circle, Position) -> Result<bool, Error>,
) -> Result<Vec<Hole>, Error> {
    let boxed = |circle: &Circle| {
        let (centre, metres) = (in_space(circle.centre), circle.metres + TOLERANCE_METRES);
        let [low, high] = [-1.0, 1.0].map(|side| centre.map(|middle| middle + side * metres.min(1e8)));
        GeomWithData::new(Rectangle::from_corners(low, high), Circle { metres, ..*circle })
    };
    let tree = RTree::bulk_load(
        circles.iter().filter(|circle| circle.metres + TOLERANCE_METRES >= 0.0).map(boxed).collect(),
    );
    let (mut holes, mut tally) = (Vec::<Hole>::new(), Tally::new(times));
    // What is known of the target at hand, by the address of each circle.
    let mut known: (Position, HashMap<*const Circle, bool>) = Default::default();
    for run in runs {
        let mut is_in_hole = false;
        for whole @ Part { leg, target, .. } in run {
            tally.clear();
            if std::mem::replace(&mut known.0, target) != target {
                known.1.clear();
            }
            for GeomWithData { data: circle, .. } in
                tree.locate_within_distance(in_space(leg.from), leg.metres.powi(2))
            {
                let mut held = Vec::new();
                leg.intersect(
                    *circle,
                    [0.0, 1.0].map(|share| (share, circle.centre.towards(leg.at(share)).0)),
                    &mut held,
                );
                let is_seen = match known.1.entry(circle) {
                    _ if held.is_empty() => false,
                    Entry::Occupied(entry) => *entry.get(),
                    Entry::Vacant(entry) => *entry.insert(sees(circle, target)?),
                };
                if is_seen {
                    tally.add(circle.stand, &held);
                }
                if tally.is_full() {
                    break;
                }
            }
            let (mut covered, was_in_hole) = (0.0_f64, std::mem::take(&mut is_in_hole));
            for (start, end) in tally.held().into_iter().chain([(1.0, 1.0)]) {
                if start > covered {
                    let (from, to) = (leg.at(covered), leg.at(start));
                    let metres = from.towards(to).0;
                    let along = whole.along + leg.from.towards(from).0;
                    let part = Part { leg: Leg::new(from, to), along, ..whole };
                    match holes.last_mut() {
                        Some(hole) if was_in_hole && covered == 0.0 => {
                            (hole.to, hole.metres) = (to, hole.metres + metres);
                            hole.parts.push(part);
                        }
                        _ => holes.push(Hole { from, to, metres, parts: vec![part] }),
                    }
                    is_in_hole = start == 1.0;
                }
                covered = covered.max(end);
            }
        }
    }
    Ok(holes)
}

/// For each position, whether some line comes within `metres` of it.
pub(crate) fn are_near(lines: &[Vec<Position>], positions: &[Position], metres: f64) -> Vec<bool> {
    let tree = RTree::bulk_load(
        positions.iter().zip(0..).map(|(&at, index)| GeomWithData::new(in_space(at), index)).collect(),
    );
    let mut is_near = vec![false; positions.len()];
    for leg in lines.iter().flat_map(|line| legs(line, LONGEST_PART_DEGREES)) {
        for index in tree
            .locate_within_distance(in_space(leg.from), (leg.metres + metres).powi(2))
            .map(|found| found.data)
        {
            let (circle, mut inside): (Circle, _) =
                (Circle { centre: positions[index], metres, mast: 0.0, stand: 0 }, Vec::new());
            if !is_near[index] {
                leg.intersect(
                    circle,
                    [0.0, 1.0].map(|share| (share, circle.centre.towards(leg.at(share)).0)),
                    &mut inside,
                );
                is_near[index] = !inside.is_empty();
            }
        }
    }
    is_near
}
