//! A grid of heights that holds only the blocks which were filled, so that a winding river needs no rectangle.

const SHIFT: u32 = 6;
/// The side of a block, in cells.
pub const BLOCK: usize = 1 << SHIFT;

pub type Block = [f32; BLOCK * BLOCK];

/// Metres, row by row within each block. NaN is missing ground.
#[derive(Clone)]
pub struct Heights {
    across: usize,
    down: usize,
    blocks: Vec<Option<Box<Block>>>,
}

impl Heights {
    pub fn new(columns: usize, rows: usize) -> Self {
        let [across, down] = [columns, rows].map(|cells| cells.div_ceil(BLOCK));
        Self { across, down, blocks: vec![None; across * down] }
    }

    /// The blocks across and down.
    pub fn size(&self) -> [usize; 2] {
        [self.across, self.down]
    }

    #[inline]
    pub fn block(&self, across: usize, down: usize) -> Option<&Block> {
        if across < self.across { self.blocks.get(down * self.across + across)?.as_deref() } else { None }
    }

    /// A new block is all missing.
    pub fn block_mut(&mut self, across: usize, down: usize) -> &mut Block {
        assert!(across < self.across && down < self.down);
        self.blocks[down * self.across + across].get_or_insert_with(|| Box::new([f32::NAN; BLOCK * BLOCK]))
    }

    /// Where each block is that has been made.
    pub fn filled(&self) -> impl Iterator<Item = [usize; 2]> + '_ {
        let made = self.blocks.iter().enumerate().filter(|(_, block)| block.is_some());
        made.map(|(index, _)| [index % self.across, index / self.across])
    }

    /// NaN also beyond the grid.
    #[inline]
    pub fn get(&self, column: i64, row: i64) -> f32 {
        if (column | row) < 0 {
            return f32::NAN;
        }
        let (column, row) = (column as usize, row as usize);
        self.block(column >> SHIFT, row >> SHIFT)
            .map_or(f32::NAN, |block| block[row % BLOCK * BLOCK + column % BLOCK])
    }

    pub fn set(&mut self, column: usize, row: usize, metres: f32) {
        self.block_mut(column >> SHIFT, row >> SHIFT)[row % BLOCK * BLOCK + column % BLOCK] = metres;
    }

    /// Bilinear between the centres of the cells, which are at whole numbers. NaN if a cell that counts is missing.
    #[inline]
    pub fn between(&self, [x, y]: [f64; 2]) -> f64 {
        let (column, row) = (floor(x), floor(y));
        let along =
            |row: i64| mix(self.get(column, row).into(), self.get(column + 1, row).into(), x - column as f64);
        mix(along(row), along(row + 1), y - row as f64)
    }

    /// Half the size each way, with the greatest of each four cells. A missing cell counts as `missing`.
    pub(super) fn peaks(&self, missing: f32) -> Self {
        const HALF: usize = BLOCK / 2;
        let mut peaks = Self::new(self.across * HALF, self.down * HALF);
        for [across, down] in self.filled() {
            let Some(block) = self.block(across, down) else { continue };
            let corner = down % 2 * HALF * BLOCK + across % 2 * HALF;
            let quarter = &mut peaks.block_mut(across / 2, down / 2)[corner..];
            let known = |cell: f32| if cell.is_nan() { missing } else { cell };
            for (row, cells) in block.as_chunks::<{ 2 * BLOCK }>().0.iter().enumerate() {
                for (column, peak) in quarter[row * BLOCK..][..HALF].iter_mut().enumerate() {
                    let pair = |at: usize| greater(known(cells[at]), known(cells[at + BLOCK]));
                    *peak = greater(pair(2 * column), pair(2 * column + 1));
                }
            }
        }
        peaks
    }
}

/// Without SSE 4.1, `f64::floor` is a call.
#[inline]
pub(super) fn floor(value: f64) -> i64 {
    let whole = value as i32;
    i64::from(whole) - i64::from(f64::from(whole) > value)
}

/// Unlike `f32::max`, it is one instruction. It gives `b` if either is NaN.
#[inline(always)]
pub(super) fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The second value may be missing where it has no weight.
#[inline]
pub(super) fn mix(first: f64, second: f64, share: f64) -> f64 {
    if share == 0.0 { first } else { first + share * (second - first) }
}
