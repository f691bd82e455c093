//! Finds the small voids, and fills them from their rims. A void is followed beyond the part that the plan needs, so
//! that its size and its heights do not depend on the plan.

use std::collections::HashMap;

use linecover_common::terrain::{BLOCK, Heights};

use super::sheet::{Blocks, Sheet, VOID};
use super::{Stop, TerrainError};
use crate::text::counted;

/// A small void has at most these square metres and these cells, or else no more than four cells.
const LARGEST: (f64, usize) = (20e6, 250_000);
/// It is nowhere further from its rim than these metres, or than one cell.
const DEEPEST: f64 = 1_200.0;
/// The same where it meets the edge of the files, and so may go on beyond them.
const DEEPEST_AT_EDGE: f64 = 300.0;
/// How often more is read to follow voids.
const ROUNDS: usize = 8;
/// Marks the cells of a void that stays.
const LARGE: f32 = f32::NEG_INFINITY;
/// Marks the cells of a void that is being followed.
const SEEN: f32 = f32::MAX;

pub(super) type Cell = [i64; 2];

pub(super) const SIDES: [Cell; 4] = [[0, -1], [-1, 0], [1, 0], [0, 1]];

fn beside([column, row]: Cell) -> [Cell; 4] {
    SIDES.map(|[across, down]| [column + across, row + down])
}

fn get(heights: &Heights, [column, row]: Cell) -> f32 {
    heights.get(column, row)
}

pub(super) fn set(heights: &mut Heights, [column, row]: Cell, metres: f32) {
    heights.set(column as usize, row as usize, metres);
}

/// The cells of a block that have no height, but for those that cannot be next to one.
pub(super) fn missing_cells(heights: &Heights, [down, across]: [usize; 2]) -> Vec<Cell> {
    let Some(block) = heights.block(across, down) else { return Vec::new() };
    let known =
        |cells: &[f32]| cells.iter().map(|metres| u32::from(metres.is_finite())).sum::<u32>() as usize;
    let counts: Vec<usize> = block.chunks(BLOCK).map(known).collect();
    let mut cells = Vec::new();
    for row in (0..BLOCK).filter(|&row| counts[row] < BLOCK) {
        let is_remote = (1..BLOCK - 1).contains(&row) && counts[row - 1..=row + 1] == [0; 3];
        let columns = (0..BLOCK).step_by(if is_remote { BLOCK - 1 } else { 1 });
        let missing = columns.filter(|column| !block[row * BLOCK + column].is_finite());
        cells.extend(missing.map(|column| [(across * BLOCK + column) as i64, (down * BLOCK + row) as i64]));
    }
    cells
}

/// The height that the first of the other sheets has at a cell of one.
pub(super) fn from_others(sheets: &[Sheet], own: usize, cell: Cell) -> Option<f32> {
    let position = (sheets.len() > 1).then(|| sheets[own].position(cell))??;
    sheets.iter().enumerate().filter(|(at, _)| *at != own).find_map(|(_, sheet)| sheet.elevation(position))
}

/// Returns a note on those that were filled.
pub(super) fn fill_small(sheets: &mut [Sheet], stop: Stop) -> Result<Option<String>, TerrainError> {
    let mut sizes = Vec::new();
    for own in 0..sheets.len() {
        for round in 1..=ROUNDS {
            let (mut unread, mut unfinished) = (Blocks::new(), Vec::new());
            for block in sheets[own].needed.clone() {
                stop.check().map_err(|_| TerrainError::Stopped)?;
                for seed in missing_cells(&sheets[own].heights, block) {
                    let heights = &sheets[own].heights;
                    if get(heights, seed) != VOID
                        || !beside(seed).iter().any(|&cell| get(heights, cell).is_finite())
                    {
                        continue;
                    }
                    let mut void = Void::follow(&mut sheets[own], seed, round as i64);
                    if void.is_large || void.unread.is_empty() || round == ROUNDS {
                        sizes.extend(Some(void.settle(sheets, own)).filter(|&cells| cells > 0));
                    } else {
                        unread.append(&mut void.unread);
                        unfinished.append(&mut void.cells);
                    }
                }
            }
            if unread.is_empty() {
                break;
            }
            unfinished.into_iter().for_each(|cell| set(&mut sheets[own].heights, cell, VOID));
            sheets[own].read(&unread, stop)?;
        }
    }
    Ok(sizes.iter().max().map(|largest| {
        let (voids, cells) = (counted(sizes.len() as u64, "small void"), counted(sizes.iter().sum(), "cell"));
        format!(
            "filled {voids} in the terrain from the ground round about: {cells}, at most {largest} in one"
        )
    }))
}

#[derive(Default)]
struct Void {
    cells: Vec<Cell>,
    is_large: bool,
    meets_edge: bool,
    /// The blocks into which it may go on, with those round them.
    unread: Blocks,
}

impl Void {
    /// It gives up as soon as the void is known to be large, so that the open sea is never walked.
    /// Where it goes on, so many blocks `ahead` are to be read too.
    fn follow(sheet: &mut Sheet, seed: Cell, ahead: i64) -> Self {
        let most = ((LARGEST.0 / (sheet.sides[0] * sheet.sides[1])) as usize).clamp(4, LARGEST.1);
        let (mut void, mut next) = (Self { cells: vec![seed], ..Self::default() }, 0);
        set(&mut sheet.heights, seed, SEEN);
        while next < void.cells.len() && !void.is_large {
            for cell in beside(void.cells[next]) {
                let metres = get(&sheet.heights, cell);
                if metres == VOID {
                    set(&mut sheet.heights, cell, SEEN);
                    void.cells.push(cell);
                } else if metres.is_nan() {
                    void.meet_unknown(sheet, cell, ahead);
                }
                void.is_large |= metres == LARGE || void.cells.len() > most;
            }
            next += 1;
        }
        void
    }

    fn meet_unknown(&mut self, sheet: &Sheet, [column, row]: Cell, ahead: i64) {
        let steps = (-ahead..=ahead).map(|blocks| blocks * BLOCK as i64);
        match sheet.unread_block([column, row]) {
            None => self.meets_edge = true,
            Some(block) if self.unread.contains(&block) => {}
            Some(_) => {
                let round = steps
                    .clone()
                    .flat_map(|across| steps.clone().map(move |down| [column + across, row + down]));
                self.unread.extend(round.filter_map(|cell| sheet.unread_block(cell)));
            }
        }
    }

    /// Fills it if it is small, but not where another sheet has ground. Returns how many cells were filled.
    fn settle(mut self, sheets: &mut [Sheet], own: usize) -> u64 {
        let metres = if self.is_large || !self.unread.is_empty() { None } else { self.heights(&sheets[own]) };
        let mut filled = 0;
        for (at, &cell) in self.cells.iter().enumerate() {
            let height =
                metres.as_ref().filter(|_| from_others(sheets, own, cell).is_none()).map(|metres| metres[at]);
            filled += u64::from(height.is_some());
            set(&mut sheets[own].heights, cell, height.unwrap_or(LARGE));
        }
        filled
    }

    /// A smooth sheet over the rim, on which each cell is the mean of its neighbours. None if the void is too deep.
    fn heights(&mut self, sheet: &Sheet) -> Option<Vec<f32>> {
        self.cells.sort_unstable_by_key(|&[column, row]| (row, column));
        let count = self.cells.len();
        let places: HashMap<Cell, usize> = self.cells.iter().copied().zip(0..).collect();
        // The heights of the rim follow those of the void.
        let mut metres = vec![f32::NAN; count];
        let mut place_of = |cell: Cell| {
            places.get(&cell).copied().or_else(|| {
                metres.push(Some(get(&sheet.heights, cell)).filter(|metres| metres.is_finite())?);
                Some(metres.len() - 1)
            })
        };
        let links: Vec<[Option<usize>; 4]> =
            self.cells.iter().map(|&cell| beside(cell).map(&mut place_of)).collect();
        let mean = |metres: &[f32], at: usize| {
            let known =
                links[at].iter().flatten().map(|&link| metres[link]).filter(|metres| !metres.is_nan());
            let (sum, count) = known.fold((0.0, 0.0), |(sum, count), metres| (sum + metres, count + 1.0));
            sum / count
        };

        let deepest = if self.meets_edge { DEEPEST_AT_EDGE } else { DEEPEST }
            / (sheet.sides[0] * sheet.sides[1]).sqrt();
        let (mut ring, mut depth): (Vec<usize>, usize) =
            ((0..count).filter(|&at| !mean(&metres, at).is_nan()).collect(), 0);
        while !ring.is_empty() {
            depth += 1;
            let heights: Vec<f32> = ring.iter().map(|&at| mean(&metres, at)).collect();
            ring.iter().zip(heights).for_each(|(&at, height)| metres[at] = height);
            ring =
                ring.iter().flat_map(|&at| links[at]).flatten().filter(|&at| metres[at].is_nan()).collect();
            ring.sort_unstable();
            ring.dedup();
        }
        if depth as f64 > deepest.max(1.0) {
            return None;
        }
        let [lowest, highest] = [f32::min, f32::max].map(|pick| metres.iter().copied().reduce(pick));
        let (lowest, highest) = (lowest?, highest?);
        // Over-relaxation, as is best for a square of this depth.
        let stride = 2.0 / (1.0 + (std::f32::consts::FRAC_PI_2 / depth as f32).sin());
        for _ in 0..(8 * depth).min(20_000_000 / count) {
            for at in 0..count {
                metres[at] = (metres[at] + stride * (mean(&metres, at) - metres[at])).clamp(lowest, highest);
            }
        }
        Some(metres)
    }
}
