//! The exact walk along a ray, which gives the least mast from which its target is in sight.
//!
//! A ray is cut into equal *legs* of a few cells, and tested wherever a leg crosses a row or a column of cell
//! centres. A pyramid of peaks skips the legs that are plainly clear, and the leg that blocked the ray before is
//! tried first. Neither changes which crossings count, and so neither changes an answer.

use super::Grid;
use super::heights::{Heights, floor, mix};
use super::path::{Cell, Path, STRAY};

/// A ray that only touches the ground is clear, whatever the rounding.
pub(super) const TOUCH: f64 = 1e-6;
const LONGEST_LEG: f64 = 8.0;
const MOST_LEGS: f64 = 16_777_216.0;

pub(super) struct Layer<'a> {
    pub grid: &'a Grid,
    /// Each has half the size of the one before. Without any, every leg is tested.
    pub pyramid: Vec<Heights>,
    /// What a missing cell counts as there. One layer counts it as infinite, and so finds where all lack ground.
    missing: f32,
    pub targets: Vec<Cell>,
}

/// Places on it are shares of the way from the eye to the target.
pub(super) struct Ray<'a> {
    pub layers: &'a [Layer<'a>],
    pub paths: &'a [Path],
    pub masts: &'a [f64],
    pub ground: f64,
    pub top: f64,
    pub rise: f64,
    /// The masts found too low so far.
    pub blind: usize,
    pub blocked_at: f64,
    pub missing_at: Option<f64>,
}

/// A place on a ray, and where that is in a grid.
type Mark = (f64, Cell);

impl Ray<'_> {
    /// Above the sea, from the lowest mast that may yet see the target.
    #[inline]
    fn height(&self, share: f64) -> f64 {
        (1.0 - share) * (self.ground + self.masts[self.blind] - self.rise * share) + share * self.top
    }

    /// Like the functions below, it returns false once every mast is too low.
    pub fn walk(&mut self, layer: usize) -> bool {
        let path = &self.paths[layer];
        if path.is_lost() {
            return true;
        }
        let mark = |share: f64| (share, path.at(share));
        let (start, end) = (mark(0.0), mark(1.0));
        let cells = (end.1[0] - start.1[0]).abs().max((end.1[1] - start.1[1]).abs());
        let straight = (path.bend * self.layers[layer].grid.cell / STRAY).sqrt();
        let legs = ((cells / LONGEST_LEG).max(straight).min(MOST_LEGS) as u32 + 1).next_power_of_two();
        let likely = f64::from(((self.blocked_at * f64::from(legs)) as u32).min(legs - 1));
        let [from, to] = [likely, likely + 1.0].map(|leg| mark(leg / f64::from(legs)));
        self.cross(layer, from, to) && self.descend(layer, start, end, legs)
    }

    fn descend(&mut self, layer: usize, from: Mark, to: Mark, legs: u32) -> bool {
        let (path, length) = (&self.paths[layer], to.0 - from.0);
        let lowest = self.height(from.0).min(self.height(to.0)) - 0.25 * self.rise.max(0.0) * length * length;
        if self.layers[layer].is_below(lowest, from.1, to.1, path.bend * length * length) {
            return true;
        }
        if legs == 1 {
            return self.cross(layer, from, to);
        }
        let middle = (from.0 + 0.5 * length, path.at(from.0 + 0.5 * length));
        // Lines run in valleys, so the ground near the target is the likelier to block.
        self.descend(layer, middle, to, legs / 2) && self.descend(layer, from, middle, legs / 2)
    }

    /// Tests one leg at each row and column.
    #[inline]
    fn cross(&mut self, layer: usize, from: Mark, to: Mark) -> bool {
        self.cross_lines::<0>(layer, from, to) && self.cross_lines::<1>(layer, from, to)
    }

    #[inline]
    fn cross_lines<const AXIS: usize>(&mut self, layer: usize, from: Mark, to: Mark) -> bool {
        let (heights, [first, last]) = (&self.layers[layer].grid.heights, [from.1[AXIS], to.1[AXIS]]);
        let per_cell = 1.0 / (last - first);
        for line in floor(first.min(last)) + 1..floor(first.max(last)) + 1 {
            let part = (line as f64 - first) * per_cell;
            let aside = from.1[1 - AXIS] + part * (to.1[1 - AXIS] - from.1[1 - AXIS]);
            let before = floor(aside);
            let get =
                |at: i64| f64::from(if AXIS == 0 { heights.get(line, at) } else { heights.get(at, line) });
            let ground = mix(get(before), get(before + 1), aside - before as f64);
            let share = from.0 + part * (to.0 - from.0);
            let is_clear = ground <= self.height(share) + TOUCH;
            if !is_clear && !self.meet(layer, share, ground) {
                return false;
            }
        }
        true
    }

    /// The ground of a layer is above the ray, or missing.
    fn meet(&mut self, layer: usize, share: f64, ground: f64) -> bool {
        let has_ground =
            |other: usize| !self.layers[other].grid.heights.between(self.paths[other].at(share)).is_nan();
        if ground.is_nan() {
            if self.layers[layer].missing > 0.0 && !(0..self.layers.len()).any(has_ground) {
                self.missing_at = Some(share);
            }
        } else if !(0..layer).any(has_ground) {
            self.blocked_at = share;
            while self.blind < self.masts.len() && ground > self.height(share) + TOUCH {
                self.blind += 1;
            }
        }
        self.blind < self.masts.len()
    }
}

impl<'a> Layer<'a> {
    pub fn new(grid: &'a Grid, finds_voids: bool) -> Self {
        let missing = if finds_voids { f32::INFINITY } else { f32::NEG_INFINITY };
        let mut pyramid = vec![grid.heights.peaks(missing)];
        let levels = grid.heights.size().into_iter().max().unwrap_or(1).max(1).ilog2() + 7;
        for _ in 0..levels {
            pyramid.push(pyramid[pyramid.len() - 1].peaks(missing));
        }
        Self { grid, pyramid, missing, targets: Vec::new() }
    }

    /// Whether it is plain that all the ground within `slack` cells of the box with these corners is.
    #[inline]
    fn is_below(&self, metres: f64, from: Cell, to: Cell, slack: f64) -> bool {
        let low = [0, 1].map(|axis| floor(from[axis].min(to[axis]) - slack));
        let high = [0, 1].map(|axis| floor(from[axis].max(to[axis]) + slack) + 1);
        // At most three peaks each way.
        let shift = ((high[0] - low[0]).max(high[1] - low[1]) - 1).max(2).ilog2();
        let Some(peaks) = self.pyramid.get(shift as usize - 1) else { return false };
        (low[1] >> shift..(high[1] >> shift) + 1).all(|row| {
            (low[0] >> shift..(high[0] >> shift) + 1).all(|column| {
                let peak = peaks.get(column, row);
                f64::from(if peak.is_nan() { self.missing } else { peak }) <= metres
            })
        })
    }
}
