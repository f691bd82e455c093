//! Prices on the rows and tolls on the kinds, from the linear relaxation, by the primal-dual hybrid gradient.

use super::Matrix;
use super::matrix::running_sums;

const STEPS: u32 = 100;
/// Prices are multiples of a power of two this far below the dearest column, so that their sums are exact.
const GRAIN: f64 = 1e-8;

/// No column holds a higher price than its cost and toll.
#[derive(Clone, Debug)]
pub(super) struct Prices {
    pub rows: Vec<f64>,
    pub tolls: Vec<f64>,
}

/// Shares of the columns, prices and tolls; or the step size of each.
#[derive(Clone, Debug)]
struct Triple([Vec<f64>; 3]);

/// It can be taken up again where it stopped.
#[derive(Clone, Debug)]
pub(super) struct Relaxation {
    at: Triple,
    balance: f64,
    usual_cost: f64,
}

impl Relaxation {
    pub fn new(matrix: &Matrix) -> Self {
        let mean = matrix.columns.iter().map(|column| column.cost).sum::<f64>() / matrix.columns.len() as f64;
        let at =
            Triple([matrix.columns.len(), matrix.rows(), matrix.stock.len()].map(|count| vec![0.0; count]));
        Self { at, balance: 0.3, usual_cost: if mean > 0.0 { mean } else { 1.0 } }
    }

    /// The nanoseconds that a round takes, roughly.
    pub fn work_of_round(matrix: &Matrix) -> u64 {
        let runs: usize = matrix.columns.iter().map(|column| column.runs.len() + 4).sum();
        u64::from(STEPS) * (runs + 3 * matrix.rows()) as u64
    }

    /// Reflected steps, anchored where the round began.
    pub fn take_round(&mut self, matrix: &Matrix) {
        let (anchor, sizes) = (self.at.clone(), self.step_sizes(matrix));
        let (mut now, next) = (anchor.clone(), &mut self.at);
        for step in 0..STEPS {
            let (Triple([shares, prices, tolls]), Triple([new_shares, new_prices, new_tolls])) =
                (&now, &mut *next);
            let (before, mut counts) = (running_sums(prices), vec![0.0; tolls.len()]);
            for (at, column) in matrix.columns.iter().enumerate() {
                let reduced_cost = column.cost + tolls[column.kind as usize] - column.sum(&before);
                new_shares[at] = (shares[at] - sizes.0[0][at] * reduced_cost).max(0.0);
                counts[column.kind as usize] += 2.0 * new_shares[at] - shares[at];
            }
            let reflected = new_shares.iter().zip(shares).map(|(new, old)| 2.0 * new - old);
            let coverage =
                matrix.coverage(reflected.map(|share| if share.abs() > 1e-9 { share } else { 0.0 }));
            for at in 0..prices.len() {
                new_prices[at] = (prices[at] + sizes.0[1][at] * (1.0 - coverage[at])).max(0.0);
            }
            for at in 0..tolls.len() {
                new_tolls[at] =
                    (tolls[at] + sizes.0[2][at] * (counts[at] - matrix.stock[at] as f64)).max(0.0);
            }
            let pull = 1.0 / f64::from(step + 2);
            for ((now, next), anchor) in now.0.iter_mut().zip(&next.0).zip(&anchor.0) {
                for ((now, next), anchor) in now.iter_mut().zip(next).zip(anchor) {
                    *now = (1.0 - pull) * (2.0 * next - *now) + pull * anchor;
                }
            }
        }
        let [shares, prices, tolls] = [0, 1, 2].map(|part| {
            let each = anchor.0[part].iter().zip(&next.0[part]).zip(&sizes.0[part]);
            each.map(|((from, to), size)| (to - from).powi(2) / size).sum::<f64>()
        });
        if shares > 0.0 && prices + tolls > 0.0 {
            let change = ((prices + tolls) / shares).powf(0.25).clamp(0.5, 2.0);
            self.balance = (self.balance * change).clamp(1e-3, 10.0);
        }
    }

    /// They converge for any positive weights, and those that follow the values give long steps where it matters.
    fn step_sizes(&self, matrix: &Matrix) -> Triple {
        let Triple([shares, prices, tolls]) = &self.at;
        let weights = |values: &[f64], least: f64| -> Vec<f64> {
            let idle = (values.iter().sum::<f64>() / values.len() as f64).max(least);
            values.iter().map(|value| value + idle).collect()
        };
        let per_row = self.usual_cost * matrix.columns.len() as f64 / matrix.entries() as f64;
        let mut sizes =
            [weights(shares, 0.02), weights(prices, 0.5 * per_row), weights(tolls, 0.05 * self.usual_cost)];
        let (before, coverage) = (running_sums(&sizes[1]), matrix.coverage(sizes[0].iter().copied()));
        let ([shares, prices, tolls], mut counts) = (&mut sizes, vec![1e-3; tolls.len()]);
        for (size, column) in shares.iter_mut().zip(&matrix.columns) {
            counts[column.kind as usize] += *size;
            *size *= 0.99 / (self.balance * (column.sum(&before) + tolls[column.kind as usize]));
        }
        let dual = prices.iter_mut().zip(coverage).chain(tolls.iter_mut().zip(counts));
        dual.for_each(|(size, sum)| *size *= self.balance / sum.max(1e-3));
        Triple(sizes)
    }

    /// What the fractional cover costs, with the price of what it lacks.
    pub fn estimate(&self, matrix: &Matrix) -> f64 {
        let Triple([shares, prices, _]) = &self.at;
        let lacking = matrix.coverage(shares.iter().copied()).into_iter().zip(prices);
        matrix.columns.iter().zip(shares).map(|(column, share)| column.cost * share).sum::<f64>()
            + lacking.map(|(coverage, price)| price * (1.0 - coverage).max(0.0)).sum::<f64>()
    }

    /// The present prices, lowered wherever a column holds too much.
    pub fn prices(&self, matrix: &Matrix) -> Prices {
        let Triple([_, prices, tolls]) = &self.at;
        let grain = (GRAIN * self.usual_cost).log2().floor().exp2();
        let whole = |value: f64| (value / grain).floor() * grain;
        let (mut rows, tolls): (Vec<f64>, Vec<f64>) =
            (prices.iter().copied().map(whole).collect(), tolls.iter().copied().map(whole).collect());
        let before = running_sums(&rows);
        for column in &matrix.columns {
            let most = column.cost + tolls[column.kind as usize];
            if column.sum(&before) > most {
                let held: f64 = column.rows().map(|row| rows[row]).sum();
                column
                    .rows()
                    .filter(|_| held > most)
                    .for_each(|row| rows[row] = whole(rows[row] * (most / held)));
            }
        }
        Prices { rows, tolls }
    }
}

impl Prices {
    /// No cover costs less.
    pub fn bound(&self, matrix: &Matrix) -> f64 {
        let tolls = self.tolls.iter().zip(&matrix.stock).map(|(toll, &copies)| toll * copies as f64);
        self.rows.iter().sum::<f64>() - tolls.sum::<f64>()
    }
}
