//! A rectangle of a grid in one piece, with its peaks, for the rays of sites that stand close together.

use super::heights::{BLOCK, Heights, greater};
use super::path::Cell;

/// The cells between any ray's end and the edge.
pub(super) const RIM: f64 = 16.0;
/// Beyond these, single precision no longer finds a cell, or the copy is too large.
const LONGEST_SIDE: f64 = 8_000.0;
const MOST_CELLS: f64 = 16_000_000.0;
const FURTHEST_CORNER: f64 = 16_000_000.0;

/// Row by row, and padded to a power of two.
struct Table {
    values: Vec<f32>,
    width: usize,
    height: usize,
}

/// The peak of a square of `side` cells holds for any `stretch` of strips whose middle is in that square.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub side: f32,
    pub stretch: f32,
}

pub(super) const FINE: Scale = Scale { side: 4.0, stretch: 8.0 };
pub(super) const COARSE: Scale = Scale { side: 16.0, stretch: 64.0 };

/// Missing ground is infinitely high.
pub(super) struct Peaks {
    pub values: Vec<f32>,
    pub width: f32,
}

impl From<Table> for Peaks {
    fn from(Table { values, width, .. }: Table) -> Self {
        Self { values, width: width as f32 }
    }
}

pub struct Patch {
    /// The column and row of its first cell in the grid, and how many it has of each.
    pub(super) corner: Cell,
    pub(super) size: Cell,
    pub(super) heights: Vec<f32>,
    pub(super) fine: Peaks,
    pub(super) coarse: Peaks,
    /// The most that two cells side by side differ by.
    pub(super) steepest: f32,
}

impl Patch {
    /// For rays within a box. `None` if it would have more than `most` cells.
    pub(super) fn new(grid: &Heights, [least, greatest]: [Cell; 2], most: f64) -> Option<Self> {
        let corner = least.map(|cells| (cells - RIM).floor());
        let size = [0, 1].map(|axis| ((greatest[axis] + RIM - corner[axis]) / 16.0).ceil() * 16.0 + 1.0);
        let fits =
            |axis: usize| (1.0..=LONGEST_SIDE).contains(&size[axis]) && corner[axis].abs() <= FURTHEST_CORNER;
        if !(0..2).all(fits) || size[0] * size[1] > most.min(MOST_CELLS) {
            return None;
        }
        let heights = Table::copied(grid, corner.map(|cells| cells as i64), size.map(|cells| cells as usize));
        let squares = heights.shrunk::<5>();
        Some(Self {
            corner,
            size,
            steepest: heights.steepest(),
            fine: squares.spread(1).into(),
            coarse: squares.shrunk::<4>().spread(2).into(),
            heights: heights.values,
        })
    }

    /// Whether a ray may end there.
    pub(super) fn holds(&self, cell: Cell) -> bool {
        (0..2).all(|axis| (RIM..=self.size[axis] - RIM).contains(&(cell[axis] - self.corner[axis])))
    }
}

#[inline(always)]
fn raise(peaks: &mut [f32], heights: &[f32]) {
    for (peak, &height) in peaks.iter_mut().zip(heights) {
        *peak = greater(*peak, if height.is_nan() { f32::INFINITY } else { height });
    }
}

impl Table {
    fn new(width: usize, height: usize) -> Self {
        Self { values: vec![0.0; (width * height).next_power_of_two()], width, height }
    }

    fn row(&self, row: usize) -> &[f32] {
        &self.values[row * self.width..][..self.width]
    }

    fn rows_mut(&mut self) -> impl Iterator<Item = (usize, &mut [f32])> {
        self.values.chunks_exact_mut(self.width).take(self.height).enumerate()
    }

    fn copied(grid: &Heights, [left, top]: [i64; 2], [width, height]: [usize; 2]) -> Self {
        let split =
            |cells: i64| (usize::try_from(cells.div_euclid(BLOCK as i64)).ok(), cells as usize % BLOCK);
        let mut table = Self::new(width, height);
        for (row, cells) in table.rows_mut() {
            let ((down, row), mut done) = (split(top + row as i64), 0);
            while done < width {
                let (across, column) = split(left + done as i64);
                let part = &mut cells[done..width.min(done + BLOCK - column)];
                match across.zip(down).and_then(|(across, down)| grid.block(across, down)) {
                    Some(block) => part.copy_from_slice(&block[row * BLOCK + column..][..part.len()]),
                    None => part.fill(f32::NAN),
                }
                done += part.len();
            }
        }
        table
    }

    /// A quarter of the size each way, with the greatest of the `SIDE` by `SIDE` values from each fourth one.
    fn shrunk<const SIDE: usize>(&self) -> Self {
        let (mut table, mut band) = (Self::new(self.width / 4, self.height / 4), vec![0.0; self.width]);
        for (row, peaks) in table.rows_mut() {
            band.fill(f32::NEG_INFINITY);
            (0..SIDE).for_each(|down| raise(&mut band, self.row(4 * row + down)));
            for (peak, values) in peaks.iter_mut().zip(band.windows(SIDE).step_by(4)) {
                *peak = values.iter().copied().fold(f32::NEG_INFINITY, greater);
            }
        }
        table
    }

    /// The greatest within so many rows and columns of each value.
    fn spread(&self, by: usize) -> Self {
        let (mut table, mut band) = (Self::new(self.width, self.height), vec![0.0; self.width + 2 * by]);
        for (row, peaks) in table.rows_mut() {
            band.fill(f32::NEG_INFINITY);
            peaks.fill(f32::NEG_INFINITY);
            (row.saturating_sub(by)..self.height.min(row + by + 1))
                .for_each(|near| raise(&mut band[by..], self.row(near)));
            (0..=2 * by).for_each(|shift| raise(peaks, &band[shift..]));
        }
        table
    }

    fn steepest(&self) -> f32 {
        let mut steps = vec![0.0; self.width];
        for row in 0..self.height {
            for others in [&self.row(row)[1..], self.row(row.saturating_sub(1))] {
                for ((step, height), other) in steps.iter_mut().zip(self.row(row)).zip(others) {
                    *step = greater((height - other).abs(), *step);
                }
            }
        }
        steps.into_iter().fold(0.0, f32::max)
    }
}
