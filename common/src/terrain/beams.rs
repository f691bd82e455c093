//! Eight rays from one eye as parabolas in a patch, in single precision, each with a bound on how far it is from the
//! ray of the exact walk.
//!
//! A beam runs from its target along the *axis* of the grid on which it goes further, and a *place* on it is in cells
//! along that axis. It passes through *strips* of one cell, each with one crossing at its far side and at most one inside.

use super::eight::{Eight, Instructions};
use super::patch::{Patch, RIM};
use super::path::{Fan, STRAY};
use super::ray::TOUCH;
use super::scene::{Columns, Scene, split_cell, split_metres};
use crate::ground::geometry::Point;

/// More than the rounding of all the sums behind one figure, as a share of their terms.
const ROUNDING: f32 = 1.5e-6;
/// More than the share by which a chord in single precision misses the length of a geodesic of one arc.
pub(super) const CHORD_ERROR: f32 = 1e-5;

/// What the beams of an eye have in common.
pub(super) struct Lamp<'a> {
    pub patch: &'a Patch,
    targets: &'a Columns,
    xyz: [[f32; 2]; 3],
    cell: [[f32; 2]; 2],
    /// East and north, in radii of the fan.
    axes: [[f32; 3]; 2],
    terms: [([f32; 3], [f32; 4]); 2],
    radius: f32,
    /// The cells by which the exact walk may miss the cubic.
    stray: f32,
    ground: f32,
    bulge: f32,
    tallest: f32,
}

impl<'a> Lamp<'a> {
    /// `None` if the eye is not in the patch.
    pub fn new(
        (scene, patch): (&'a Scene, &'a Patch),
        (point, axes, fan): (&Point, [[f64; 3]; 2], &Fan),
        ground: f64,
        tallest: f64,
    ) -> Option<Self> {
        patch.holds(fan.origin).then(|| Self {
            patch,
            targets: &scene.columns,
            xyz: point.xyz.map(split_metres),
            cell: fan.origin.map(split_cell),
            axes: axes.map(|axis| axis.map(|part| (part / fan.radius) as f32)),
            terms: fan.terms.map(|(two, three)| (two.map(|term| term as f32), three.map(|term| term as f32))),
            radius: fan.radius as f32,
            stray: (STRAY / fan.grid.cell) as f32,
            ground: ground as f32,
            bulge: scene.bulge as f32,
            tallest: tallest as f32,
        })
    }

    /// To eight targets from the `first`.
    #[inline(always)]
    pub fn beams<I: Instructions>(&self, instructions: I, first: usize) -> Beams<I> {
        let (Self { patch, targets, .. }, zero) = (self, Eight(instructions, [0.0; 8]));
        let (one, mut way) = (zero.all(1.0), [zero; 3]);
        for ((way, [high, low]), eye) in way.iter_mut().zip(&targets.xyz).zip(self.xyz) {
            *way = (zero.load(high, first) - eye[0]) + (zero.load(low, first) - eye[1]);
        }
        let squared = way[0] * way[0] + way[1] * way[1] + way[2] * way[2];
        let (metres, [east, north]) = (squared.sqrt(), self.axes);
        let (e, n) =
            (way[0] * east[0] + way[1] * east[1], way[0] * north[0] + way[1] * north[1] + way[2] * north[2]);

        let (mut cell, mut past, mut run, mut bow) = ([zero; 2], [zero; 2], [zero; 2], [zero; 2]);
        let (mut thirds, mut sound) = (zero, !metres.above(self.radius * (1.0 - CHORD_ERROR)));
        for (axis, (two, three)) in self.terms.iter().enumerate() {
            let whole = zero.load(&targets.cell[axis][0], first);
            (cell[axis], past[axis]) =
                (whole - patch.corner[axis] as f32, zero.load(&targets.cell[axis][1], first));
            run[axis] = (zero.all(self.cell[axis][0]) - whole) + (zero.all(self.cell[axis][1]) - past[axis]);
            sound &=
                cell[axis].above(RIM as f32 - 0.5) & !cell[axis].above(patch.size[axis] as f32 - RIM as f32);
            let third = (e * three[0] + n * three[1]) * e * e + (e * three[2] + n * three[3]) * n * n;
            // At a share r of the way, the nearest parabola to the cubic is r (1 - r) times this short of the chord.
            bow[axis] = (e * two[0] + n * two[1]) * e + n * n * two[2] + third * 1.5;
            thirds = thirds + third.abs();
        }
        let is_down = run[1].abs() - run[0].abs();
        let ([run, aside], bow) = (is_down.swap(run), is_down.swap(bow));
        let (cell, past) = (is_down.swap(cell), is_down.swap(past));
        let (span, heading) = (run.abs(), run.choose(one, zero.all(-1.0)));
        let per_cell = one / span;
        let per_square = per_cell * per_cell;
        // At a share q of the span, r is q + haste q (1 - q).
        let haste = bow[0] * heading * per_cell;
        let (curve, bows) = (aside * haste - bow[1], bow[0].abs() + bow[1].abs());
        // The legs of the walk, the cubic, the terms that `haste` leaves out, a straight strip, and rounding.
        let slack = thirds * 0.12
            + bows * haste.abs() * 0.25
            + curve.abs() * per_square * 0.25
            + (span * ROUNDING + (16.0 * ROUNDING + 2.2 * self.stray));
        let slope = (aside.abs() + curve.abs()) * per_cell;
        sound &= span.above(2.0)
            & ((span * 0.02).min(zero.all(RIM as f32)) - bows).above(0.0)
            & (zero.all(0.998) - slope - slack * 4.0).above(0.0);

        let (top, rise) = (zero.load(&targets.top, first), squared * self.bulge);
        let climb = zero.all(self.ground) - top;
        let (sag, heights) = (climb * haste - rise, climb.abs() + rise.abs() + self.tallest);
        let margin = (heights * per_cell + patch.steepest) * slack
            + rise.abs() * (haste.abs() * 0.12 + 2.0 * CHORD_ERROR)
            + (heights * haste.abs() + rise.abs()) * per_square * 0.25
            + (top.abs() + heights) * ROUNDING
            + TOUCH as f32;
        let strides = is_down.swap([one, zero.all(patch.size[0] as f32)]);
        let start = [cell[0] + run.choose(zero, one), cell[1]];
        Beams {
            sound,
            metres,
            span,
            behind: run.choose(past[0], one - past[0]),
            is_down,
            heading,
            start,
            index: start[0] * strides[0] + start[1] * strides[1],
            strides: [strides[0] * heading, strides[1]],
            course: [past[1], (aside + curve) * per_cell, zero - curve * per_square],
            height: [top, (climb + sag) * per_cell, zero - sag * per_square],
            lift: [(haste + 1.0) * per_cell, zero - haste * per_square],
            slack,
            margin,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Beams<I> {
    /// A bit for each that is not too short or too bent, is not too near a diagonal, and stays in the patch.
    pub sound: u32,
    pub metres: Eight<I>,
    /// The place of the eye.
    pub span: Eight<I>,
    /// The first strip begins so far behind the target.
    pub behind: Eight<I>,
    /// Positive if the axis runs down the rows.
    pub is_down: Eight<I>,
    /// 1 or -1, as it runs along the axis.
    pub heading: Eight<I>,
    /// The cell at which the first strip begins, along the axis and aside, and its index among the heights.
    pub start: [Eight<I>; 2],
    pub index: Eight<I>,
    /// What a strip and a cell aside add to that index.
    pub strides: [Eight<I>; 2],
    /// The factors of 1, the place and its square, for the cells aside from `start`.
    pub course: [Eight<I>; 3],
    /// The same for the height from a mast of 0, and what each metre of mast adds to the last two.
    pub height: [Eight<I>; 3],
    pub lift: [Eight<I>; 2],
    /// How far the exact ray may be from it, in cells and in metres above the ground.
    pub slack: Eight<I>,
    pub margin: Eight<I>,
}

/// The crossings at the far sides of some strips.
pub(super) struct Sides<I> {
    pub place: Eight<I>,
    /// The index of the cell before each, and how far past that it is.
    pub index: Eight<I>,
    pub past: Eight<I>,
    /// The heights of that cell and the next, and of the ground between them.
    pub ends: [Eight<I>; 2],
    pub ground: Eight<I>,
    /// A bit for each that the exact walk surely has, between the same cells.
    pub sure: u32,
}

#[inline(always)]
pub(super) fn parabola<I: Instructions>([a, b, c]: [Eight<I>; 3], place: Eight<I>) -> Eight<I> {
    place.mul_add(c, b).mul_add(place, a)
}

impl<I: Instructions> Beams<I> {
    /// One of them in every lane.
    #[inline(always)]
    pub fn only(&self, lane: usize) -> Self {
        let Self { start, strides, course, height, lift, .. } = self;
        Self {
            sound: 0xff,
            metres: self.metres.lane(lane),
            span: self.span.lane(lane),
            behind: self.behind.lane(lane),
            is_down: self.is_down.lane(lane),
            heading: self.heading.lane(lane),
            start: [start[0].lane(lane), start[1].lane(lane)],
            index: self.index.lane(lane),
            strides: [strides[0].lane(lane), strides[1].lane(lane)],
            course: [course[0].lane(lane), course[1].lane(lane), course[2].lane(lane)],
            height: [height[0].lane(lane), height[1].lane(lane), height[2].lane(lane)],
            lift: [lift[0].lane(lane), lift[1].lane(lane)],
            slack: self.slack.lane(lane),
            margin: self.margin.lane(lane),
        }
    }

    #[inline(always)]
    pub fn height_from(&self, mast: Eight<I>) -> [Eight<I>; 3] {
        [
            self.height[0],
            mast.mul_add(self.lift[0], self.height[1]),
            mast.mul_add(self.lift[1], self.height[2]),
        ]
    }

    /// Strips are counted from 1.
    #[inline(always)]
    pub fn sides(&self, patch: &Patch, strip: Eight<I>) -> Sides<I> {
        let place = strip - self.behind;
        let aside = parabola(self.course, place);
        let cell = aside.floor();
        let (past, index) =
            (aside - cell, cell.mul_add(self.strides[1], strip.mul_add(self.strides[0], self.index)));
        let ends = [index.pick(&patch.heights), (index + self.strides[1]).pick(&patch.heights)];
        let room = past.min(past.all(1.0) - past).min(place.min(self.span - place));
        Sides {
            place,
            index,
            past,
            ends,
            ground: past.mul_add(ends[1] - ends[0], ends[0]),
            sure: room.beyond(self.slack),
        }
    }

    /// A bit for each that is surely blocked at the far side of a strip.
    #[inline(always)]
    pub fn blocked_at(&self, patch: &Patch, strip: Eight<I>, mast: Eight<I>) -> u32 {
        let Sides { place, ground, sure, .. } = self.sides(patch, strip);
        (ground - parabola(self.height_from(mast), place)).beyond(self.margin) & sure & self.sound
    }
}
