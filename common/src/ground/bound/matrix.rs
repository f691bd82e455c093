//! The columns, packed for products with vectors. Running sums make those cost one step for each run of a disc,
//! however many cells it spans.

use super::state::{Cell, Relaxation};

/// A run of a column. Each end is a cell, and the share of that cell which comes before.
#[derive(Clone, Copy)]
struct Run {
    cells: [u32; 2],
    shares: [f64; 2],
    column: u32,
}

pub(super) struct Matrix {
    runs: Vec<Run>,
    /// Where the runs of each column start, and where the last ones end.
    starts: Vec<u32>,
    /// Columns that the same limits count are of one class.
    class_of: Vec<u32>,
    classes: Vec<Vec<usize>>,
    /// Working memory, for each cell and for each class.
    running: Vec<[f64; 2]>,
    by_class: Vec<f64>,
    in_use: Vec<u32>,
}

fn place(cells: &[Cell], along: f64) -> (u32, f64) {
    let cell = cells.partition_point(|cell| cell.span.from <= along).max(1) - 1;
    let span = cells[cell].span;
    (cell as u32, ((along - span.from) / span.length()).clamp(0.0, 1.0))
}

impl Matrix {
    pub fn new(Relaxation { scope, cells, columns, .. }: &Relaxation) -> Self {
        let kinds = scope.problem.kinds.len() as u32;
        let mut classes: Vec<Vec<usize>> =
            (0..kinds).map(|kind| scope.limits_on(&[], kind).collect()).collect();
        let (mut runs, mut starts, mut class_of) = (Vec::new(), vec![0], Vec::new());
        for (column, index) in columns.iter().zip(0..) {
            for run in column.runs.iter().filter(|_| !cells.is_empty()) {
                let (from, to) = (place(cells, run.from), place(cells, run.to));
                if f64::from(to.0 - from.0) + to.1 > from.1 {
                    runs.push(Run { cells: [from.0, to.0], shares: [from.1, to.1], column: index });
                }
            }
            starts.push(runs.len() as u32);
            let local = &scope.slots[column.slot].limits;
            class_of.push(if local.is_empty() { column.kind } else { classes.len() as u32 });
            classes.extend((!local.is_empty()).then(|| scope.limits_on(local, column.kind).collect()));
        }
        let (running, by_class, in_use) =
            (vec![[0.0; 2]; cells.len()], vec![0.0; classes.len()], vec![0; columns.len() + 1]);
        Self { runs, starts, class_of, classes, running, by_class, in_use }
    }

    pub fn run_count(&self) -> usize {
        self.runs.len()
    }

    /// For each column, the price of what it covers plus `sign` times the tolls that it pays.
    #[inline(always)]
    pub fn dues(&mut self, prices: &[f64], tolls: &[f64], sign: f64, dues: &mut [f64]) {
        let mut before = 0.0;
        for (entry, &price) in self.running.iter_mut().zip(prices) {
            *entry = [before, price];
            before += price;
        }
        for (sum, limits) in self.by_class.iter_mut().zip(&self.classes) {
            *sum = sign * limits.iter().map(|&limit| tolls[limit]).sum::<f64>();
        }
        for (due, &class) in dues.iter_mut().zip(&self.class_of) {
            *due = self.by_class[class as usize];
        }
        for run in &self.runs {
            let (from, to) = (self.running[run.cells[0] as usize], self.running[run.cells[1] as usize]);
            dues[run.column as usize] +=
                (to[0] + run.shares[1] * to[1]) - (from[0] + run.shares[0] * from[1]);
        }
    }

    /// How often these amounts of the columns cover each cell on average, and what they count for each limit.
    #[inline(always)]
    pub fn loads(&mut self, amounts: &[f64], coverage: &mut [f64], counts: &mut [f64]) {
        let mut used = 0;
        for (amount, column) in amounts.iter().zip(0..) {
            self.in_use[used] = column;
            used += usize::from(amount.abs() > 1e-13);
        }
        // For each cell: the change from the last one, and its own part.
        self.running.fill([0.0; 2]);
        self.by_class.fill(0.0);
        for &column in &self.in_use[..used] {
            let (column, amount) = (column as usize, amounts[column as usize]);
            self.by_class[self.class_of[column] as usize] += amount;
            for run in &self.runs[self.starts[column] as usize..self.starts[column + 1] as usize] {
                let from = &mut self.running[run.cells[0] as usize];
                *from = [from[0] + amount, from[1] - amount * run.shares[0]];
                let to = &mut self.running[run.cells[1] as usize];
                *to = [to[0] - amount, to[1] + amount * run.shares[1]];
            }
        }
        let mut level = 0.0;
        for (coverage, [change, own]) in coverage.iter_mut().zip(&self.running) {
            level += change;
            *coverage = level + own;
        }
        counts.fill(0.0);
        for (amount, limits) in self.by_class.iter().zip(&self.classes) {
            limits.iter().for_each(|&limit| counts[limit] += amount);
        }
    }
}
