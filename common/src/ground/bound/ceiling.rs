//! With a share to cover, no metre is worth more than leaving it out would be. That puts one ceiling on all prices,
//! and takes the spare worth times that ceiling off the bound.

use super::state::{Cell, Relaxation};

const MOST_PASSES: usize = 12;

/// The highest price of a unit of worth.
fn highest(cells: &[Cell]) -> f64 {
    cells.iter().map(Cell::price_of_worth).fold(0.0, f64::max)
}

impl Relaxation<'_> {
    pub fn ceiling(&self) -> f64 {
        highest(&self.cells)
    }

    /// What the bound loses at these prices because some worth needs no cover.
    pub fn waived(&self) -> f64 {
        let spare = self.scope.allowance.spare;
        if spare > 0.0 { spare * self.ceiling() } else { 0.0 }
    }
}

pub(super) struct Ceiling {
    spare: f64,
    /// For each cell its worth. One that must be covered has none, and infinite room above the ceiling.
    lengths: Vec<f64>,
    headroom: Vec<f64>,
    /// For each cell, the worth of it that is left out for each unit by which its price would pass the ceiling.
    weights: Vec<f64>,
    /// For a unit of worth.
    price: f64,
    /// With a budget it stays, and the weight of the costs moves instead.
    is_fixed: bool,
}

impl Ceiling {
    /// `sizes` are those of the steps in the prices.
    pub fn new(Relaxation { scope, cells, rate, .. }: &Relaxation, sizes: &[f64]) -> Option<Self> {
        let (spare, is_fixed) = (scope.allowance.spare, *rate > 0.0);
        (spare > 0.0).then(|| {
            let own = |cell: &Cell| {
                if cell.weight.is_finite() {
                    (cell.span.length() * cell.weight, 0.0)
                } else {
                    (0.0, f64::INFINITY)
                }
            };
            let (lengths, headroom): (Vec<f64>, _) = cells.iter().map(own).unzip();
            let weights = lengths.iter().zip(sizes).map(|(length, size)| length / size).collect();
            Self {
                spare,
                lengths,
                headroom,
                weights,
                price: if is_fixed { *rate } else { highest(cells) },
                is_fixed,
            }
        })
    }

    /// Lowers the prices to the ceiling at which just the spare worth is left out. Newton's method finds that,
    /// mostly in two passes.
    #[inline(always)]
    pub fn impose(&mut self, prices: &mut [f64]) {
        let mut last_slope = f64::NAN;
        for _ in 0..if self.is_fixed { 0 } else { MOST_PASSES } {
            let (left_out, slope) = self.left_out(prices);
            if slope == last_slope || (left_out - self.spare).abs() <= 1e-7 * self.spare {
                break;
            }
            self.price =
                if slope > 0.0 { (self.price + (left_out - self.spare) / slope).max(0.0) } else { 0.0 };
            last_slope = slope;
        }
        for ((price, length), headroom) in prices.iter_mut().zip(&self.lengths).zip(&self.headroom) {
            let most = self.price * length + headroom;
            *price = if *price < most { *price } else { most };
        }
    }

    /// The worth, and how fast it falls as the ceiling rises. Eight sums at once make vector instructions.
    #[inline(always)]
    fn left_out(&self, prices: &[f64]) -> (f64, f64) {
        let (mut metres, mut slopes) = ([0.0; 8], [0.0; 8]);
        let mut add = |prices: &[f64], lengths: &[f64], weights: &[f64]| {
            for lane in 0..prices.len() {
                let excess = prices[lane] - self.price * lengths[lane];
                let weight = if excess > 0.0 { weights[lane] } else { 0.0 };
                metres[lane] += weight * excess;
                slopes[lane] += weight * lengths[lane];
            }
        };
        let [prices, lengths, weights] = [prices, &self.lengths, &self.weights].map(<[f64]>::as_chunks::<8>);
        for ((prices, lengths), weights) in prices.0.iter().zip(lengths.0).zip(weights.0) {
            add(prices, lengths, weights);
        }
        add(prices.1, lengths.1, weights.1);
        (metres.iter().sum(), slopes.iter().sum())
    }
}
