//! The columns, packed for products with vectors. Running sums make those cost one step for each run of a disc,
//! however many cells it spans.

use std::ops::Range;

use super::state::{Cell, Relaxation};
use crate::team::Team;

/// A run of a column. Each end is a cell, and the share of that cell which comes before.
#[derive(Clone, Copy)]
struct Run {
    cells: [u32; 2],
    shares: [f32; 2],
    column: u32,
}

/// The columns of some sites, which one thread works on.
pub(super) struct Block {
    pub columns: Range<usize>,
    runs: Vec<Run>,
    /// Where the runs of each column start, and where the last ones end.
    starts: Vec<u32>,
    /// Columns that the same limits count are of one class.
    class_of: Vec<u32>,
    classes: Vec<Vec<usize>>,
    /// The cells from the first to the last that it touches, and how often its last amounts cover each.
    cells: Range<usize>,
    coverage: Vec<f64>,
    /// Working memory: for each of those cells, each class and each column.
    running: Vec<[f64; 2]>,
    by_class: Vec<f64>,
    in_use: Vec<u32>,
}

pub(super) struct Matrix<'a> {
    pub team: &'a Team,
    pub blocks: Vec<Block>,
}

/// The search begins at the cell `near`, since the ends of runs mostly come in rising order.
fn place(cells: &[Cell], along: f64, near: usize) -> (usize, f32) {
    let is_begun = |cell: &Cell| cell.span.from <= along;
    let first = if is_begun(&cells[near]) { near } else { 0 };
    let end =
        (2..).map(|power| first + (1 << (2 * power))).find(|&end| !cells.get(end).is_some_and(is_begun));
    let cell = (first + cells[first..end.unwrap_or(0).min(cells.len())].partition_point(is_begun)).max(1) - 1;
    (cell, ((along - cells[cell].span.from) / cells[cell].span.length()).clamp(0.0, 1.0) as f32)
}

impl<'a> Matrix<'a> {
    /// A block for each member of the team.
    pub fn new(relaxation: &Relaxation, team: &'a Team) -> Self {
        let columns = &relaxation.columns;
        let size =
            |range: Range<usize>| columns[range].iter().map(|column| 2 + column.runs.len()).sum::<usize>();
        let (share, mut ranges, mut filled) =
            (size(0..columns.len()).div_ceil(team.size()), vec![Range::default()], 0);
        for same in columns.chunk_by(|a, b| a.slot == b.slot) {
            let end = ranges[ranges.len() - 1].end;
            match ranges.last_mut() {
                Some(last) if filled < share => last.end += same.len(),
                _ => {
                    ranges.push(end..end + same.len());
                    filled -= share;
                }
            }
            filled += size(end..end + same.len());
        }
        Self { team, blocks: team.map(&ranges, |range| Block::new(relaxation, range.clone())) }
    }

    pub fn run_count(&self) -> usize {
        self.blocks.iter().map(|block| block.runs.len()).sum()
    }

    /// For each column, the price of what it covers plus `sign` times the tolls that it pays.
    pub fn dues(&mut self, prices: &[f64], tolls: &[f64], sign: f64, dues: &mut [f64]) {
        for block in &mut self.blocks {
            block.dues(prices, tolls, sign, &mut dues[block.columns.clone()]);
        }
    }

    /// How often these amounts of the columns cover each cell on average, and what they count for each limit.
    pub fn loads(&mut self, amounts: &[f64], coverage: &mut [f64], counts: &mut [f64]) {
        coverage.fill(0.0);
        counts.fill(0.0);
        self.team.each(&mut self.blocks, |block| block.load(&amounts[block.columns.clone()]));
        for block in &self.blocks {
            block.add_coverage(0, coverage);
            block.add_counts(counts);
        }
    }
}

impl Block {
    fn new(Relaxation { scope, cells, columns: all, .. }: &Relaxation, columns: Range<usize>) -> Self {
        let kinds = scope.problem.kinds.len() as u32;
        let mut classes: Vec<Vec<usize>> =
            (0..kinds).map(|kind| scope.limits_on(&[], kind).collect()).collect();
        let (mut runs, mut starts, mut class_of, mut near) = (Vec::<Run>::new(), vec![0], Vec::new(), 0);
        for (column, index) in all[columns.clone()].iter().zip(0..) {
            for run in column.runs.iter().filter(|_| !cells.is_empty()) {
                let from = place(cells, run.from, near);
                let to = place(cells, run.to, from.0);
                near = to.0;
                // An end between two cells has one name, so that runs which meet there are joined.
                let from = if from.1 == 1.0 && from.0 < to.0 { (from.0 + 1, 0.0) } else { from };
                match runs.last_mut() {
                    _ if to <= from => {}
                    Some(last)
                        if (last.column, last.cells[1] + 1, last.shares[1], from.1)
                            == (index, from.0 as u32, 1.0, 0.0) =>
                    {
                        (last.cells[1], last.shares[1]) = (to.0 as u32, to.1)
                    }
                    _ => runs.push(Run {
                        cells: [from.0 as u32, to.0 as u32],
                        shares: [from.1, to.1],
                        column: index,
                    }),
                }
            }
            starts.push(runs.len() as u32);
            let local = &scope.slots[column.slot].limits;
            class_of.push(if local.is_empty() { column.kind } else { classes.len() as u32 });
            classes.extend((!local.is_empty()).then(|| scope.limits_on(local, column.kind).collect()));
        }
        let first = runs.iter().map(|run| run.cells[0]).min().unwrap_or(0);
        let cells = first as usize..runs.iter().map(|run| run.cells[1] as usize + 1).max().unwrap_or(0);
        runs.iter_mut().for_each(|run| run.cells = run.cells.map(|cell| cell - first));
        Self {
            coverage: vec![0.0; cells.len()],
            running: vec![[0.0; 2]; cells.len()],
            by_class: vec![0.0; classes.len()],
            in_use: vec![0; columns.len() + 1],
            columns,
            runs,
            starts,
            class_of,
            classes,
            cells,
        }
    }

    #[inline(always)]
    pub fn dues(&mut self, prices: &[f64], tolls: &[f64], sign: f64, dues: &mut [f64]) {
        let mut before = 0.0;
        for (entry, &price) in self.running.iter_mut().zip(&prices[self.cells.clone()]) {
            *entry = [before, price];
            before += price;
        }
        for (sum, limits) in self.by_class.iter_mut().zip(&self.classes) {
            *sum = sign * limits.iter().map(|&limit| tolls[limit]).sum::<f64>();
        }
        // One sum over all runs waits neither for memory nor for a guess at where a column ends.
        let (running, mut sum) = (&self.running[..], 0.0);
        for run in &self.runs {
            let (from, to) = (running[run.cells[0] as usize], running[run.cells[1] as usize]);
            sum +=
                (to[0] - from[0]) + (f64::from(run.shares[1]) * to[1] - f64::from(run.shares[0]) * from[1]);
            dues[run.column as usize] = sum;
        }
        let mut before = 0.0;
        for ((due, &class), own) in dues.iter_mut().zip(&self.class_of).zip(self.starts.windows(2)) {
            let after = if own[0] < own[1] { *due } else { before };
            (*due, before) = (self.by_class[class as usize] + (after - before), after);
        }
    }

    /// Keeps what these amounts of its columns cover and count, until they are added up.
    #[inline(always)]
    pub fn load(&mut self, amounts: &[f64]) {
        let mut used = 0;
        for (amount, column) in amounts.iter().zip(0..) {
            self.in_use[used] = column;
            used += usize::from(amount.abs() > 1e-13);
        }
        // For each cell: the change from the last one, and its own part.
        self.running.fill([0.0; 2]);
        self.by_class.fill(0.0);
        let running = &mut self.running[..];
        for &column in &self.in_use[..used] {
            let (column, amount) = (column as usize, amounts[column as usize]);
            self.by_class[self.class_of[column] as usize] += amount;
            for run in &self.runs[self.starts[column] as usize..self.starts[column + 1] as usize] {
                let from = &mut running[run.cells[0] as usize];
                *from = [from[0] + amount, from[1] - amount * f64::from(run.shares[0])];
                let to = &mut running[run.cells[1] as usize];
                *to = [to[0] - amount, to[1] + amount * f64::from(run.shares[1])];
            }
        }
        let mut level = 0.0;
        for (coverage, [change, own]) in self.coverage.iter_mut().zip(running) {
            level += *change;
            *coverage = level + *own;
        }
    }

    /// `coverage` is for the cells from `first` on.
    #[inline(always)]
    pub fn add_coverage(&self, first: usize, coverage: &mut [f64]) {
        let start = first.max(self.cells.start);
        if let (Some(sums), Some(own)) =
            (coverage.get_mut(start - first..), self.coverage.get(start - self.cells.start..))
        {
            sums.iter_mut().zip(own).for_each(|(sum, own)| *sum += own);
        }
    }

    pub fn add_counts(&self, counts: &mut [f64]) {
        for (amount, limits) in self.by_class.iter().zip(&self.classes) {
            limits.iter().for_each(|&limit| counts[limit] += amount);
        }
    }
}
