//! A quick verdict on one beam, from eight of its strips at a time. None is given that the beam's margin could change.

use super::beams::{Beams, Sides, parabola};
use super::eight::{Eight, Instructions};
use super::patch::{COARSE, FINE, Patch, Peaks, Scale};

/// The methods that test strips return false once every mast is too low.
pub(super) struct Skim<'a, I> {
    /// The same in every lane.
    beam: Beams<I>,
    patch: &'a Patch,
    masts: &'a [f64],
    /// The masts found too low so far, and the height of the ray from the next.
    blind: usize,
    height: [Eight<I>; 3],
    /// Whether only the exact walk can tell if that mast sees the target.
    is_close: bool,
    /// The strip that is deepest under the ground among those that blocked it last, or else 0.
    pub blocker: f32,
}

/// By how much a parabola rises over the strip that ends at a place.
#[inline(always)]
fn over_strip<I: Instructions>([_, b, c]: [Eight<I>; 3], place: Eight<I>) -> Eight<I> {
    place.mul_add(c + c, b - c)
}

impl<'a, I: Instructions> Skim<'a, I> {
    /// The `masts` are in rising order.
    #[inline(always)]
    pub fn new(beam: Beams<I>, patch: &'a Patch, masts: &'a [f64]) -> Self {
        let height = beam.height_from(beam.span.all(masts[0] as f32));
        Self { beam, patch, masts, blind: 0, height, is_close: false, blocker: 0.0 }
    }

    /// How many of the masts are too low, if that is plain. The strips round a `likely` one are tried first.
    #[inline(always)]
    pub fn blind_masts(&mut self, likely: f32) -> Option<usize> {
        let is_seen = (likely <= 0.0 || self.retry(likely)) && self.walk();
        if is_seen && self.is_close { None } else { Some(self.blind) }
    }

    /// Gives up a mast, for which the ground is `depth` above the ray in some `strips`.
    #[inline(always)]
    fn next_mast(&mut self, strips: Eight<I>, depth: Eight<I>, blocked: u32) -> bool {
        self.blocker = strips.1[depth.greatest_among(blocked)];
        self.blind += 1;
        let Some(&mast) = self.masts.get(self.blind) else { return false };
        self.height = self.beam.height_from(strips.all(mast as f32));
        true
    }

    #[inline(always)]
    fn retry(&mut self, likely: f32) -> bool {
        let strips = self.beam.span.counting() + if likely > 4.0 { likely - 3.0 } else { 1.0 };
        let Sides { place, ground, sure, .. } = self.beam.sides(self.patch, strips);
        loop {
            let depth = ground - parabola(self.height, place);
            let blocked = depth.beyond(self.beam.margin) & sure;
            if blocked == 0 {
                return true;
            }
            if !self.next_mast(strips, depth, blocked) {
                return false;
            }
        }
    }

    /// From the target, since lines run in valleys.
    #[inline(always)]
    fn walk(&mut self) -> bool {
        let (Patch { fine, coarse, .. }, strips) = (self.patch, self.beam.span.1[0] + self.beam.behind.1[0]);
        let mut first = 0.0;
        while first <= strips {
            let mut long = if strips < 2.0 * COARSE.stretch {
                1 | u32::from(strips >= COARSE.stretch) << 1
            } else {
                self.rough(coarse, COARSE, first).0
            };
            while long != 0 {
                let first = first + COARSE.stretch * long.trailing_zeros() as f32;
                long &= long - 1;
                let (mut short, has_void) = self.rough(fine, FINE, first);
                self.is_close |= has_void;
                while short != 0 {
                    if !self.cross(first + FINE.stretch * short.trailing_zeros() as f32) {
                        return false;
                    }
                    short &= short - 1;
                }
            }
            first += 8.0 * COARSE.stretch;
        }
        true
    }

    /// Which of eight stretches after so many strips are not plainly clear, and whether one is near missing ground.
    #[inline(always)]
    fn rough(&self, peaks: &Peaks, Scale { side, stretch }: Scale, after: f32) -> (u32, bool) {
        let (beam, half) = (&self.beam, 0.5 * stretch);
        let from = beam.span.counting() * stretch + after - beam.behind;
        let middle = (from + half).min(beam.span);
        let along = (middle + beam.behind).mul_add(beam.heading, beam.start[0]);
        let aside = parabola(beam.course, middle) + beam.start[1];
        let [column, row] =
            beam.is_down.swap([(along * side.recip()).floor(), (aside * side.recip()).floor()]);
        let peak = row.mul_add(row.all(peaks.width), column).pick(&peaks.values);
        let sag = self.height[2].abs() * (half * half);
        let lowest =
            parabola(self.height, from).min(parabola(self.height, from + stretch)) - sag - beam.margin;
        let on_ray = !from.beyond(beam.span);
        (peak.beyond(lowest) & on_ray, peak.above(f32::MAX) & on_ray != 0)
    }

    /// Tests every crossing of the eight strips after so many.
    #[inline(always)]
    fn cross(&mut self, after: f32) -> bool {
        let Beams { span, strides, course, slack, margin, .. } = self.beam;
        let (zero, one, strips) = (span.all(0.0), span.all(1.0), span.counting() + (after + 1.0));
        let Sides { place, index, past, ends, ground, sure } = self.beam.sides(self.patch, strips);
        // The only line that a strip can cross is the nearest to its middle. That is `back` from the far side.
        let slope = over_strip(course, place);
        let is_next = past - slope * 0.5 - 0.5;
        let per_cell = one / (slope + 1e-20);
        let (back, doubt) = (is_next.choose(past - 1.0, past) * per_cell, per_cell.abs() * slack);
        let room = (back - (place - span).max(zero)).min(place.min(one) - back);
        let far = is_next.choose(ends[1], ends[0]);
        let near = (index - strides[0] + is_next.choose(strides[1], zero)).pick(&self.patch.heights);
        let (has_side, has_inside) = (!place.beyond(span + slack), (room + doubt + slack).above(0.0));
        loop {
            let height = parabola(self.height, place);
            let tilt = near - far + over_strip(self.height, place);
            let (at_side, inside, error) =
                (ground - height, tilt.mul_add(back, far - height), tilt.abs().mul_add(doubt, margin));
            if (at_side + margin).above(0.0) & has_side | (inside + error).above(0.0) & has_inside == 0 {
                return true;
            }
            let blocked = at_side.beyond(margin) & sure | inside.beyond(error) & room.beyond(doubt + slack);
            if blocked == 0 {
                self.is_close = true;
                return true;
            }
            if !self.next_mast(strips, at_side, blocked) {
                return false;
            }
        }
    }
}
