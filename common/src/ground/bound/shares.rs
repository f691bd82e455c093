//! The half of a step that moves the shares of one block of columns.

use std::ops::Range;

use super::matrix::Block;
use super::state::Relaxation;

/// A site with less than this share in all is left to the limit of 1 on each column, for one round.
const CROWDED: f64 = 0.2;

pub(super) struct Shares<'a> {
    pub block: &'a mut Block,
    costs: Vec<f64>,
    anchor: &'a [f64],
    sizes: &'a [f64],
    /// The columns of each site that could take more than one sensor or must take one, and whether it must.
    crowded: Vec<(Range<usize>, bool)>,
    now: Vec<f64>,
    reflected: Vec<f64>,
    pub stepped: Vec<f64>,
}

impl<'a> Shares<'a> {
    /// `anchor` and `sizes` are for all columns.
    pub fn new(relaxation: &Relaxation, block: &'a mut Block, anchor: &'a [f64], sizes: &'a [f64]) -> Self {
        let own = block.columns.clone();
        let (columns, anchor, sizes) = (&relaxation.columns[own.clone()], &anchor[own.clone()], &sizes[own]);
        let (mut crowded, mut end) = (Vec::new(), 0);
        for same in columns.chunk_by(|a, b| a.slot == b.slot) {
            end += same.len();
            let is_forced = relaxation.scope.slots[same[0].slot].is_forced;
            if is_forced || (same.len() > 1 && same.iter().map(|column| column.share).sum::<f64>() > CROWDED)
            {
                crowded.push((end - same.len()..end, is_forced));
            }
        }
        let costs = columns.iter().map(|column| column.cost).collect();
        Self {
            block,
            costs,
            anchor,
            sizes,
            crowded,
            now: anchor.to_vec(),
            reflected: anchor.to_vec(),
            stepped: anchor.to_vec(),
        }
    }

    /// Leaves the loads of the reflected shares in the block.
    #[inline(always)]
    pub fn step(&mut self, prices: &[f64], tolls: &[f64], cost_weight: f64, pull: f64) {
        self.block.dues(prices, tolls, -1.0, &mut self.reflected);
        let count = self.costs.len();
        let (shares, stepped, spare) =
            (&mut self.now[..count], &mut self.stepped[..count], &mut self.reflected[..count]);
        let (size, start) = (&self.sizes[..count], &self.anchor[..count]);
        for at in 0..count {
            spare[at] = shares[at] - size[at] * (cost_weight * self.costs[at] - spare[at]);
            stepped[at] = not_below_zero(if spare[at] < 1.0 { spare[at] } else { 1.0 });
        }
        for (range, is_forced) in &self.crowded {
            fit_on_site(&spare[range.clone()], &size[range.clone()], *is_forced, &mut stepped[range.clone()]);
        }
        for at in 0..count {
            spare[at] = 2.0 * stepped[at] - shares[at];
            shares[at] = spare[at] + pull * (start[at] - spare[at]);
        }
        self.block.load(spare);
    }

    /// What the reflected shares cost.
    #[inline(always)]
    pub fn spent(&self) -> f64 {
        dot(&self.reflected, &self.costs)
    }
}

/// Eight sums at once make vector instructions.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, rest_of_a), (b, rest_of_b), mut sums) = (a.as_chunks::<8>(), b.as_chunks::<8>(), [0.0; 8]);
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + rest_of_a.iter().zip(rest_of_b).map(|(a, b)| a * b).sum::<f64>()
}

/// Unlike `max`, this is one vector instruction.
#[inline(always)]
pub(super) fn not_below_zero(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

/// The nearest shares that are not negative and add up to at most 1, or to exactly 1 if `is_forced`.
#[inline]
fn fit_on_site(shares: &[f64], sizes: &[f64], is_forced: bool, fitted: &mut [f64]) {
    if !is_forced && shares.iter().map(|&share| not_below_zero(share)).sum::<f64>() <= 1.0 {
        return;
    }
    let mut rent = f64::NEG_INFINITY;
    for _ in 0..shares.len() {
        let (mut total, mut weight) = (0.0, 0.0);
        for (&share, &size) in shares.iter().zip(sizes).filter(|&(share, size)| *share > rent * size) {
            (total, weight) = (total + share, weight + size);
        }
        let higher = (total - 1.0) / weight;
        if !(higher > rent && weight > 0.0) {
            break;
        }
        rent = higher;
    }
    for ((fitted, share), size) in fitted.iter_mut().zip(shares).zip(sizes) {
        *fitted = not_below_zero(share - rent * size);
    }
}
