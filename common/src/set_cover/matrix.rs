//! Columns as runs of rows, and the way back from a row to the columns that hold it.

use std::ops::Range;

/// The runs that touch this many rows are listed together.
const BUCKET: u32 = 32;

#[derive(Clone, Debug)]
pub(crate) struct Column {
    /// Whatever its maker knows it by.
    pub label: u32,
    pub kind: u32,
    pub cost: f64,
    /// In rising order, and none touches the next.
    pub runs: Vec<Range<u32>>,
}

impl Column {
    pub fn rows(&self) -> impl Iterator<Item = usize> + '_ {
        self.runs.iter().flat_map(|run| run.start as usize..run.end as usize)
    }

    pub fn size(&self) -> usize {
        self.runs.iter().map(Range::len).sum()
    }

    /// `before` has the sum of some values before each row, and that of all.
    #[inline]
    pub fn sum(&self, before: &[f64]) -> f64 {
        self.runs.iter().map(|run| before[run.end as usize] - before[run.start as usize]).sum()
    }

    /// Adds rows that come after all that it holds.
    pub fn push(&mut self, rows: Range<u32>) {
        match self.runs.last_mut() {
            _ if rows.is_empty() => {}
            Some(last) if last.end == rows.start => last.end = rows.end,
            _ => self.runs.push(rows),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Matrix {
    pub columns: Vec<Column>,
    /// Where each row lies. That only guides the order of the work.
    pub places: Vec<[f64; 3]>,
    /// The copies of each kind.
    pub stock: Vec<u64>,
    buckets: Vec<Vec<(Range<u32>, u32)>>,
}

impl Matrix {
    pub fn new(mut columns: Vec<Column>, places: Vec<[f64; 3]>, stock: Vec<u64>) -> Self {
        columns.retain(|column| !column.runs.is_empty());
        let mut buckets = vec![Vec::new(); places.len().div_ceil(BUCKET as usize)];
        for (column, index) in columns.iter().zip(0..) {
            for run in &column.runs {
                let touched = (run.start / BUCKET) as usize..=((run.end - 1) / BUCKET) as usize;
                buckets[touched].iter_mut().for_each(|bucket| bucket.push((run.clone(), index)));
            }
        }
        Self { columns, places, stock, buckets }
    }

    pub fn rows(&self) -> usize {
        self.places.len()
    }

    pub fn entries(&self) -> usize {
        self.columns.iter().map(Column::size).sum()
    }

    /// The columns that hold a row, in rising order.
    #[inline]
    pub fn holders(&self, row: usize) -> impl Iterator<Item = usize> + '_ {
        let bucket = self.buckets[row / BUCKET as usize].iter();
        bucket.filter(move |(run, _)| run.contains(&(row as u32))).map(|&(_, column)| column as usize)
    }

    /// How often each row is held by these amounts of the columns.
    pub fn coverage(&self, amounts: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut changes = vec![0.0; self.rows() + 1];
        for (column, amount) in self.columns.iter().zip(amounts).filter(|&(_, amount)| amount != 0.0) {
            for run in &column.runs {
                changes[run.start as usize] += amount;
                changes[run.end as usize] -= amount;
            }
        }
        changes.pop();
        (1..changes.len()).for_each(|row| changes[row] += changes[row - 1]);
        changes
    }

    /// Rows keep their order.
    pub fn keeping(&self, rows: &[bool], columns: &[bool]) -> Self {
        let mut before = vec![0];
        rows.iter().for_each(|&is_kept| before.push(before[before.len() - 1] + u32::from(is_kept)));
        let narrowed = |column: &Column| {
            let mut narrow = Column { runs: Vec::new(), ..*column };
            column
                .runs
                .iter()
                .for_each(|run| narrow.push(before[run.start as usize]..before[run.end as usize]));
            narrow
        };
        Self::new(
            kept(&self.columns, columns).map(narrowed).collect(),
            kept(&self.places, rows).copied().collect(),
            self.stock.clone(),
        )
    }
}

fn kept<'a, T>(all: &'a [T], is_kept: &'a [bool]) -> impl Iterator<Item = &'a T> {
    all.iter().zip(is_kept).filter_map(|(item, &is_kept)| is_kept.then_some(item))
}

/// The sum before each value, and that of all.
pub(super) fn running_sums(values: &[f64]) -> Vec<f64> {
    let sums = values.iter().scan(0.0, |sum, value| {
        *sum += value;
        Some(*sum)
    });
    [0.0].into_iter().chain(sums).collect()
}
