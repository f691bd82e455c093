//! How much of the lines some circles leave out.

use linecover_common::ground::Parts;
use linecover_common::{Error, Ground, Position};

use crate::holes::{Circle, Hole, Part, TOLERANCE_METRES, holes_among};
use crate::rays::Rays;
use crate::steps::counted_parts;

/// Lengths are measured here and in the search with different rounding.
const LENGTH_ROUNDING: f64 = 2e-8;

pub(crate) struct Measure<'a> {
    parts: &'a Parts,
    rays: Option<Rays<'a>>,
    runs: Vec<Vec<Part>>,
    metres: f64,
    weighted_metres: f64,
}

impl<'a> Measure<'a> {
    pub fn new(ground: &'a Ground) -> Result<Self, Error> {
        let parts = ground.parts();
        let rays = match (&parts.terrain, &parts.optics) {
            (Some(terrain), Some(optics)) => Some(Rays { terrain, optics }),
            (None, Some(_)) => return Err(Error::Sight),
            _ => None,
        };
        let (runs, metres) = (counted_parts(ground)?, ground.length() * parts.unit);
        let weighted =
            |Part { leg, line, .. }: &Part| parts.priority(*line).weight * leg.from.towards(leg.to).0;
        let weighted_metres =
            if parts.has_priorities() { runs.iter().flatten().map(weighted).sum() } else { metres };
        Ok(Self { parts, rays, runs, metres, weighted_metres })
    }

    /// Where there is doubt, a point is covered.
    pub fn holes(&self, circles: &[Circle]) -> Result<Vec<Hole>, Error> {
        self.left_by(self.runs.iter().cloned(), circles, TOLERANCE_METRES)
    }

    /// What the circles do not clearly cover of some `holes`, or else of all lines.
    pub fn doubtful(&self, holes: Option<&[Hole]>, circles: &[Circle]) -> Result<Vec<Hole>, Error> {
        let smaller = |circle: &Circle| Circle { metres: circle.metres - TOLERANCE_METRES, ..*circle };
        let runs = holes
            .map_or_else(|| self.runs.clone(), |holes| holes.iter().map(|hole| hole.parts.clone()).collect());
        self.left_by(runs.into_iter(), &Vec::from_iter(circles.iter().map(smaller)), -TOLERANCE_METRES)
    }

    fn left_by(
        &self,
        runs: impl Iterator<Item = Vec<Part>>,
        circles: &[Circle],
        slack: f64,
    ) -> Result<Vec<Hole>, Error> {
        let sees = |circle: &Circle, target: Position| {
            self.rays
                .as_ref()
                .map_or(Ok(true), |rays| rays.is_clear(circle.centre, circle.mast, target, slack))
        };
        holes_among(runs, circles, self.parts.redundancy, sees)
    }

    /// Of the weighted length.
    pub fn share_without(&self, holes: &[Hole]) -> f64 {
        let weight = |hole: &Hole| self.parts.priority(hole.line()).weight;
        let left_out: f64 = holes.iter().map(|hole| weight(hole) * hole.metres).sum();
        // All that counts may be points.
        if holes.iter().all(|hole| weight(hole) == 0.0) {
            1.0
        } else {
            (1.0 - left_out / self.weighted_metres).max(0.0)
        }
    }

    /// A length that rounding can explain.
    pub fn negligible_metres(&self) -> f64 {
        TOLERANCE_METRES + LENGTH_ROUNDING * self.metres
    }

    pub fn meets(&self, share: f64, asked: f64) -> bool {
        let heaviest =
            (0..self.parts.lines.len()).map(|line| self.parts.priority(line).weight).fold(0.0, f64::max);
        (asked - share - LENGTH_ROUNDING) * self.weighted_metres <= heaviest * TOLERANCE_METRES
    }
}

pub(crate) fn metres_of(holes: &[Hole]) -> f64 {
    holes.iter().fold(0.0, |sum, hole| sum + hole.metres)
}
