//! Dominance: drops the rows that any cover of the others holds, and the columns that another can stand in for.

use std::ops::Range;

use super::{Column, Matrix};

/// A pass that drops less than this share is the last.
const WORTH_A_PASS: f64 = 0.03;

impl Matrix {
    /// Its cheapest cover is one of this matrix too. `None` if it had to stop.
    pub fn reduced(mut self, must_stop: &dyn Fn() -> bool) -> Option<Self> {
        loop {
            let before = self.entries();
            self = self.keeping(&vec![true; self.rows()], &self.needed_columns(must_stop)?);
            self = self.keeping(&self.needed_rows(must_stop)?, &vec![true; self.columns.len()]);
            if self.entries() as f64 >= (1.0 - WORTH_A_PASS) * before as f64 {
                return Some(self);
            }
        }
    }

    /// Whether a cover with no needless column could use up a kind.
    pub(super) fn is_scarce(&self, kind: u32) -> bool {
        self.stock[kind as usize] < self.rows() as u64
    }

    fn needed_columns(&self, must_stop: &dyn Fn() -> bool) -> Option<Vec<bool>> {
        let outline =
            |column: &Column| (column.size(), column.runs[0].start, column.runs[column.runs.len() - 1].end);
        let outlines: Vec<_> = self.columns.iter().map(outline).collect();
        let mut is_needed = vec![true; self.columns.len()];
        for (index, column) in self.columns.iter().enumerate() {
            if index % 256 == 0 && must_stop() {
                return None;
            }
            let (size, start, end) = outlines[index];
            let stands_in = |other: usize| {
                let (outline, rival) = (outlines[other], &self.columns[other]);
                outline.0 >= size
                    && outline.1 <= start
                    && outline.2 >= end
                    && other != index
                    && is_needed[other]
                    && rival.cost <= column.cost
                    && (rival.kind == column.kind || !self.is_scarce(rival.kind))
                    && column.runs.iter().all(|run| touching(&rival.runs, run).next() == Some(run.clone()))
            };
            is_needed[index] = !self.holders(start as usize).any(stands_in);
        }
        Some(is_needed)
    }

    fn needed_rows(&self, must_stop: &dyn Fn() -> bool) -> Option<Vec<bool>> {
        let degrees = self.coverage(std::iter::repeat(1.0));
        let mut order: Vec<usize> = (0..self.rows()).collect();
        order.sort_by_key(|&row| degrees[row] as u32);
        let (mut is_needed, mut holders, mut shared, mut next) =
            (vec![true; self.rows()], Vec::new(), Vec::new(), Vec::new());
        for (count, row) in order.into_iter().enumerate() {
            if count % 256 == 0 && must_stop() {
                return None;
            }
            holders.clear();
            holders.extend(is_needed[row].then(|| self.holders(row)).into_iter().flatten());
            let Some(&first) = holders.first() else { continue };
            shared.clone_from(&self.columns[first].runs);
            // Columns from the two ends of the list have the least in common.
            for step in 1..holders.len() {
                let holder = holders[if step % 2 == 1 { holders.len() - 1 - step / 2 } else { step / 2 }];
                next.clear();
                next.extend(shared.iter().flat_map(|run| touching(&self.columns[holder].runs, run)));
                std::mem::swap(&mut shared, &mut next);
                if matches!(&shared[..], [only] if only.len() == 1) {
                    break;
                }
            }
            shared.iter().cloned().flatten().for_each(|other| is_needed[other as usize] = false);
            is_needed[row] = true;
        }
        Some(is_needed)
    }
}

/// The parts of `runs` within `window`.
#[inline]
fn touching<'a>(runs: &'a [Range<u32>], window: &'a Range<u32>) -> impl Iterator<Item = Range<u32>> + 'a {
    let rest = runs[runs.partition_point(|run| run.end <= window.start)..].iter();
    rest.take_while(|run| run.start < window.end)
        .map(|run| run.start.max(window.start)..run.end.min(window.end))
}
