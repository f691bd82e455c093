//! Cuts cells where the fractional cover hides a hole behind an overlap.

use super::state::{Cell, Relaxation};
use crate::ground::geometry::{Span, spans::SHORTEST};

/// A share that changes no coverage worth the name.
const NEGLIGIBLE: f64 = 1e-7;
const DEEP: f64 = 0.3;
/// Cells without a price are joined again where they are covered this much more often than they need.
const AMPLY_COVERED: f64 = 0.05;

impl Relaxation<'_> {
    /// Gives its own cell to each hole of more than `tolerance` metres, counted by its depth, and to each that
    /// is deep. Returns the cells and the work.
    pub(super) fn refined(&self, tolerance: f64) -> (Vec<Cell>, u64) {
        let used = self.columns.iter().filter(|column| column.share > NEGLIGIBLE);
        let mut changes: Vec<(f64, f64)> = used
            .flat_map(|column| {
                column.runs.iter().flat_map(|run| [(run.from, column.share), (run.to, -column.share)])
            })
            .collect();
        changes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let work = 40 * (changes.len() + self.cells.len()) as u64;
        let (mut changes, mut level) = (changes.into_iter().peekable(), 0.0);
        let (mut cells, mut levels) = (Vec::<Cell>::with_capacity(self.cells.len()), Vec::new());
        let (longest, mut last_is_idle) = (self.scope.problem.usual_reach, false);
        for &Cell { span, price, need, weight } in &self.cells {
            levels.clear();
            let mut from = span.from;
            while let Some((along, change)) = changes.next_if(|&(along, _)| along < span.to) {
                if along > from {
                    levels.push((Span { from, to: along }, level));
                    from = along;
                }
                level += change;
            }
            levels.push((Span { from, to: span.to }, level));
            // A hole that no overlap hides is simply a part of what is left out.
            let overlap =
                || levels.iter().map(|(part, level)| part.length() * (level - need).max(0.0)).sum::<f64>();
            let may_hide = self.scope.allowance.spare == 0.0
                || weight.is_infinite()
                || overlap() > tolerance.min(0.05 * span.length());
            let hole = may_hide.then(|| worst_hole(&levels, span, need, tolerance)).flatten();
            let is_idle = price == 0.0
                && hole.is_none()
                && levels.iter().all(|&(_, level)| level > need + AMPLY_COVERED);
            match cells.last_mut() {
                Some(last)
                    if is_idle
                        && last_is_idle
                        && (last.span.to, last.need, last.weight) == (span.from, need, weight)
                        && span.to - last.span.from <= longest =>
                {
                    last.span.to = span.to
                }
                _ => {
                    let mut from = span.from;
                    for to in hole.iter().flat_map(|hole| [hole.from, hole.to]).chain([span.to]) {
                        if to > from && (to == span.to || (to - from).min(span.to - to) >= SHORTEST) {
                            cells.push(Cell {
                                span: Span { from, to },
                                price: price * (to - from) / span.length(),
                                need,
                                weight,
                            });
                            from = to;
                        }
                    }
                }
            }
            last_is_idle = is_idle;
        }
        (cells, work)
    }

    pub(super) fn take_cells(&mut self, refined: Option<(Vec<Cell>, u64)>) {
        if let Some((cells, work)) = refined {
            (self.cells, self.work) = (cells, self.work + work);
        }
    }
}

/// The part of a cell that is furthest below what its average suggests.
fn worst_hole(levels: &[(Span, f64)], cell: Span, need: f64, tolerance: f64) -> Option<Span> {
    let average = levels.iter().map(|(part, level)| part.length() * level).sum::<f64>() / cell.length();
    let (expected, mut worst, mut run) = (average.min(need), None::<(Span, f64)>, (cell.from, 0.0));
    for &(part, level) in levels {
        run = if run.1 > 0.0 { run } else { (part.from, 0.0) };
        run.1 += (expected - level) * part.length();
        if run.1 > worst.map_or(tolerance, |(_, metres)| metres) {
            worst = Some((Span { from: run.0, to: part.to }, run.1));
        }
    }
    let deep = || levels.iter().find(|(part, level)| expected - level > DEEP && part.length() > SHORTEST);
    worst.map(|(hole, _)| hole).or_else(|| deep().map(|&(part, _)| part))
}
