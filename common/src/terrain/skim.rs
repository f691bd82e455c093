//! A quick verdict on a ray, in single precision and eight cells at a time.
//!
//! The ray is followed from its target along the axis of the grid on which it runs further. It passes through *strips*
//! of one cell, each with one crossing at its far side and at most one inside. Its course and height are parabolas,
//! with a bound on how far they are from those of the exact walk. A verdict that this could change is not given.

use super::eight::{Eight, Instructions};
use super::patch::{Patch, Peaks};
use super::path::{Cell, Cubic};
use super::ray::TOUCH;

/// Several times the rounding of single precision.
const ROUNDING: f64 = 5e-7;

/// A ray in a patch. Places on it are in cells from the target, along its axis.
#[derive(Clone, Copy)]
pub(super) struct Beam {
    /// The place of the eye.
    span: f32,
    /// The first strip begins so far behind the target.
    behind: f32,
    axis: usize,
    /// 1 or -1, as the ray runs along its axis.
    heading: f32,
    /// The cell at which the first strip begins, along the axis and aside.
    start: [f32; 2],
    /// The factors of 1, the place and its square, for the cells aside from `start`.
    course: [f32; 3],
    /// The same for the height from a mast of 0, and what each metre of mast adds to the last two.
    height: [f32; 3],
    lift: [f32; 2],
    /// How far the exact ray may be from it, in cells and in metres.
    slack: f32,
    margin: f32,
    cells_per_metre: f32,
}

/// The heights of a ray, in metres.
pub(super) struct Profile {
    pub top: f64,
    pub ground: f64,
    pub tallest: f64,
    pub rise: f64,
}

impl Beam {
    /// For a ray of `metres` whose exact walk keeps within `stray` cells of the cubic. `None` if it is too short, too
    /// bent or too near a diagonal, or leaves the patch.
    #[inline(always)]
    pub fn new(patch: &Patch, cubic: &Cubic, target: Cell, stray: f64, metres: f64, profile: Profile) -> Option<Self> {
        let (eye, target) = (patch.place([cubic[0][0], cubic[1][0]])?, patch.place(target)?);
        let axis = usize::from((eye[1] - target[1]).abs() > (eye[0] - target[0]).abs());
        let (run, aside) = (eye[axis] - target[axis], eye[1 - axis] - target[1 - axis]);
        let (span, heading) = (run.abs(), 1.0_f64.copysign(run));
        let per_cell = span.recip();
        // At a share r of the way, the nearest parabola to a cubic is r (1 - r) times this short of the chord.
        let bow = |axis: usize| cubic[axis][2] + 1.5 * cubic[axis][3];
        // At a share q of the span, r is q + haste q (1 - q).
        let haste = bow(axis) * heading * per_cell;
        let (curve, bows) = (aside * haste - bow(1 - axis), bow(0).abs() + bow(1).abs());
        let slack = 2.2 * stray
            + 0.06 * (cubic[0][3].abs() + cubic[1][3].abs())
            + 0.12 * bows * haste.abs()
            + 0.25 * curve.abs() * per_cell * per_cell
            + ROUNDING * (span + 16.0);
        let slope = (aside.abs() + curve.abs()) * per_cell;
        if !(span >= 2.0 && bows <= 0.02 * span && bows <= 16.0 && slope + 4.0 * slack < 0.998) {
            return None;
        }
        let Profile { top, ground, tallest, rise } = profile;
        let (sag, climb) = ((ground - top) * haste - rise, (ground - top).abs() + tallest + rise.abs());
        let margin = (patch.steepest + climb * per_cell) * slack
            + 0.12 * (rise * haste).abs()
            + 0.25 * (climb * haste.abs() + rise.abs()) * per_cell * per_cell
            + 2.0 * ROUNDING * (top.abs() + climb)
            + TOUCH;
        let start = [heading * (heading * target[axis]).floor(), target[1 - axis].floor()];
        let squared = -per_cell * per_cell;
        Some(Self {
            span: span as f32,
            behind: (target[axis] - start[0]).abs() as f32,
            axis,
            heading: heading as f32,
            start: [start[0] as f32, start[1] as f32],
            course: [(target[1 - axis] - start[1]) as f32, ((aside + curve) * per_cell) as f32, (curve * squared) as f32],
            height: [top as f32, ((ground - top + sag) * per_cell) as f32, (sag * squared) as f32],
            lift: [((1.0 + haste) * per_cell) as f32, (haste * squared) as f32],
            slack: slack as f32,
            margin: margin as f32,
            cells_per_metre: span as f32 / metres as f32,
        })
    }

    /// How many of the rising `masts` are too low, if that is plain. `blocker` is the metres from the eye to where
    /// the ray before was blocked, if it was.
    #[inline(always)]
    pub fn blind_masts<I: Instructions>(
        &self,
        instructions: I,
        patch: &Patch,
        masts: &[f64],
        blocker: &mut Option<f32>,
    ) -> Option<usize> {
        let lanes = Eight::counting(instructions);
        let mut skim = Skim { beam: self, patch, lanes, masts, blind: 0, height: self.height, is_close: false, blocker };
        skim.lift();
        if skim.retry() && skim.walk() && skim.is_close { None } else { Some(skim.blind) }
    }
}

#[inline(always)]
fn parabola<I: Instructions>([a, b, c]: [f32; 3], place: Eight<I>) -> Eight<I> {
    (place * c + b) * place + a
}

/// By how much a parabola rises over the strip that ends at a place.
#[inline(always)]
fn over_strip<I: Instructions>([_, b, c]: [f32; 3], place: Eight<I>) -> Eight<I> {
    place * (2.0 * c) + (b - c)
}

struct Skim<'a, I> {
    beam: &'a Beam,
    patch: &'a Patch,
    lanes: Eight<I>,
    masts: &'a [f64],
    /// The masts found too low so far, and the height of the ray from the next.
    blind: usize,
    height: [f32; 3],
    /// Whether only the exact walk can tell if that mast sees the target.
    is_close: bool,
    blocker: &'a mut Option<f32>,
}

/// The crossings at the far sides of eight strips.
struct Sides<I> {
    place: Eight<I>,
    /// The index of the cell before each, from the start of the beam, and how far past it each is.
    index: Eight<I>,
    past: Eight<I>,
    /// The heights of that cell and the next.
    ends: [Eight<I>; 2],
    ground: Eight<I>,
    /// The lanes in which the exact walk surely has such a crossing, between the same cells.
    sure: u32,
}

impl<I: Instructions> Skim<'_, I> {
    #[inline(always)]
    fn lift(&mut self) {
        let (mast, Beam { height, lift, .. }) = (self.masts[self.blind] as f32, self.beam);
        self.height = [height[0], height[1] + mast * lift[0], height[2] + mast * lift[1]];
    }

    /// Gives up a mast. Like the functions below, it returns false once every mast is too low.
    #[inline(always)]
    fn next_mast(&mut self) -> bool {
        self.blind += 1;
        if self.blind < self.masts.len() {
            self.lift();
        }
        self.blind < self.masts.len()
    }

    #[inline(always)]
    fn remember(&mut self, first: f32, blocked: u32) {
        let middle = first + 0.5 * (blocked.trailing_zeros() + blocked.ilog2()) as f32;
        *self.blocker = Some((self.beam.span + self.beam.behind - middle) / self.beam.cells_per_metre);
    }

    /// Tries the strips round the place where the ray before was blocked.
    #[inline(always)]
    fn retry(&mut self) -> bool {
        let (Some(metres), beam) = (*self.blocker, self.beam) else { return true };
        let first = beam.span + beam.behind - metres * beam.cells_per_metre - 3.0;
        let first = if first > 0.0 { first.floor() } else { 0.0 };
        let sides = self.sides(first);
        loop {
            let blocked = (sides.ground - parabola(self.height, sides.place)).above(beam.margin) & sides.sure;
            if blocked == 0 {
                if self.blind == 0 {
                    *self.blocker = None;
                }
                return true;
            }
            // While the place stays, the next ray need not wait for this one.
            if blocked & 0b0001_1000 != 0b0001_1000 {
                self.remember(first, blocked);
            }
            if !self.next_mast() {
                return false;
            }
        }
    }

    /// From the target, since lines run in valleys.
    #[inline(always)]
    fn walk(&mut self) -> bool {
        let (Patch { fine, coarse, .. }, strips) = (self.patch, self.beam.span + self.beam.behind);
        let mut first = 0.0;
        while first <= strips {
            let mut long = if strips < 2.0 * coarse.stretch {
                1 | u32::from(strips >= coarse.stretch) << 1
            } else {
                self.rough(coarse, first).0
            };
            while long != 0 {
                let first = first + coarse.stretch * long.trailing_zeros() as f32;
                long &= long - 1;
                let (mut short, has_void) = self.rough(fine, first);
                self.is_close |= has_void;
                while short != 0 {
                    if !self.cross(first + fine.stretch * short.trailing_zeros() as f32) {
                        return false;
                    }
                    short &= short - 1;
                }
            }
            first += 8.0 * coarse.stretch;
        }
        true
    }

    /// Which of eight stretches from the strip `first` are not plainly clear, and whether one is near missing ground.
    #[inline(always)]
    fn rough(&self, peaks: &Peaks, first: f32) -> (u32, bool) {
        let (beam, half) = (self.beam, 0.5 * peaks.stretch);
        let from = self.lanes * peaks.stretch + (first - beam.behind);
        let middle = (from + half).min(from.all(beam.span));
        let along = (middle + beam.behind) * beam.heading + beam.start[0];
        let aside = parabola(beam.course, middle) + beam.start[1];
        let (scale, strides) = (peaks.side.recip(), [1.0, peaks.table.width as i32 as f32]);
        let index = (along * scale - 0.5).round() * strides[beam.axis & 1]
            + (aside * scale - 0.5).round() * strides[!beam.axis & 1];
        let peak = index.pick(&peaks.table.values, 0);
        let lowest = parabola(self.height, from).min(parabola(self.height, from + peaks.stretch));
        let on_ray = !from.above(beam.span);
        let rough = (peak - lowest).above(-beam.margin - self.height[2].abs() * half * half);
        (rough & on_ray, peak.above(f32::MAX) & on_ray != 0)
    }

    /// The index of the beam's start, and what a cell along and a cell aside add to it.
    #[inline(always)]
    fn layout(&self) -> (usize, [i32; 2]) {
        let (beam, width) = (self.beam, self.patch.heights.width as i32);
        let strides = if beam.axis == 0 { [1, width] } else { [width, 1] };
        let start = beam.start[0] as i32 * strides[0] + beam.start[1] as i32 * strides[1];
        (start as usize, [beam.heading as i32 * strides[0], strides[1]])
    }

    #[inline(always)]
    fn sides(&self, first: f32) -> Sides<I> {
        let (beam, (start, strides), heights) = (self.beam, self.layout(), &self.patch.heights.values);
        let place = self.lanes + (first + 1.0 - beam.behind);
        let aside = parabola(beam.course, place);
        let cell = (aside - 0.5).round();
        let (past, index) = (aside - cell, (self.lanes + (first + 1.0)) * strides[0] as f32 + cell * strides[1] as f32);
        let ends = [index.pick(heights, start), index.pick(heights, start + strides[1] as usize)];
        let room = past.min(past.all(1.0) - past).min(place).min(place.all(beam.span) - place);
        let ground = (ends[1] - ends[0]) * past + ends[0];
        Sides { place, index, past, ends, ground, sure: room.above(beam.slack) }
    }

    /// Tests every crossing of the eight strips from `first`.
    #[inline(always)]
    fn cross(&mut self, first: f32) -> bool {
        let (beam, (start, strides)) = (self.beam, self.layout());
        let Sides { place, index, past, ends, ground, sure } = self.sides(first);
        let (zero, one) = (place.all(0.0), place.all(1.0));
        // The only line that a strip can cross is the nearest to its middle. That is `back` from the far side.
        let slope = over_strip(beam.course, place);
        let line = (past - slope * 0.5).round();
        let per_cell = one / (slope + 1e-20);
        let (back, doubt) = ((past - line) * per_cell, per_cell.abs() * beam.slack);
        let room = (back - (place - beam.span).max(zero)).min(place.min(one) - back);
        let far = ends[0] * (one - line) + ends[1] * line;
        let near = (index + line * strides[1] as f32 - strides[0] as f32).pick(&self.patch.heights.values, start);
        loop {
            let height = parabola(self.height, place);
            let tilt = near - far + over_strip(self.height, place);
            let (at_side, inside, error) = (ground - height, far - height + tilt * back, tilt.abs() * doubt);
            let close = at_side.above(-beam.margin) & !place.above(beam.span + beam.slack)
                | (inside + error).above(-beam.margin) & (room + doubt).above(-beam.slack);
            if close == 0 {
                return true;
            }
            let blocked = at_side.above(beam.margin) & sure
                | (inside - error).above(beam.margin) & (room - doubt).above(beam.slack);
            if blocked == 0 {
                self.is_close = true;
                return true;
            }
            self.remember(first, blocked);
            if !self.next_mast() {
                return false;
            }
        }
    }
}
