//! Moves the prices and the shares towards the optimum of the columns at hand.
//!
//! The method is the primal-dual hybrid gradient, reflected and anchored in Halpern's way. Each step takes time in
//! proportion to the cells and the columns, and it can start from any point.

use std::ops::Range;

use super::budget::COST_WEIGHTS;
use super::ceiling::Ceiling;
use super::matrix::Matrix;
use super::state::Relaxation;
use crate::search::Pilot;

/// Shares, prices and tolls, with the weight of the costs; or the step size of each.
#[derive(Clone)]
struct Triple {
    shares: Vec<f64>,
    prices: Vec<f64>,
    tolls: Vec<f64>,
    cost_weight: f64,
}

/// A site with less than this share in all is left to the limit of 1 on each column, for one round.
const CROWDED: f64 = 0.2;
/// The weights of values that are 0, as shares of a sensor, of the mean price of a cell, and of that of a sensor.
const IDLE_SHARE: f64 = 0.15;
const IDLE_PRICE: f64 = 0.5;
const IDLE_TOLL: f64 = 0.12;
const IDLE_LOCAL_TOLL: f64 = 0.3;
const WEIGHT_OF_BUDGET: f64 = 1.0;

impl Relaxation<'_> {
    pub fn take_steps(&mut self, count: u32, pilot: &dyn Pilot) {
        let mut matrix = Matrix::new(self);
        let anchor = Triple {
            shares: self.columns.iter().map(|column| column.share).collect(),
            prices: self.cells.iter().map(|cell| cell.price).collect(),
            tolls: self.tolls.clone(),
            cost_weight: 1.0,
        };
        let sizes = self.step_sizes(&mut matrix, &anchor);
        let arch = if self.scope.problem.tuning.vector_instructions {
            pulp::Arch::new()
        } else {
            pulp::Arch::Scalar
        };
        let mut end = arch.dispatch(
            #[inline(always)]
            || self.iterate(&mut matrix, &anchor, &sizes, count, pilot),
        );
        self.work += u64::from(count + 30)
            * (3 * self.cells.len() + 3 * self.columns.len() + 2 * matrix.run_count() + 100) as u64;
        self.rebalance(&anchor, &end, &sizes);
        let (mut coverage, mut counts) = (end.prices.clone(), end.tolls.clone());
        matrix.loads(&end.shares, &mut coverage, &mut counts);
        if self.rate > 0.0 {
            end.prices.iter_mut().chain(&mut end.tolls).for_each(|price| *price /= end.cost_weight);
            self.follow_budget(end.cost_weight, &coverage);
        }
        self.overdraft = self.overdraft_at(&counts, &end);
        let mut dues = vec![0.0; self.columns.len()];
        matrix.dues(&end.prices, &end.tolls, -1.0, &mut dues);
        for ((column, share), due) in self.columns.iter_mut().zip(end.shares).zip(dues) {
            (column.share, column.reduced_cost) = (share, column.cost - due);
        }
        let paid = self.scope.limits.iter().zip(&end.tolls).map(|(limit, &toll)| limit.worth(toll));
        self.estimate =
            end.prices.iter().zip(&self.cells).map(|(price, cell)| price * cell.need).sum::<f64>()
                - paid.sum::<f64>()
                + self.columns.iter().map(|column| column.share * column.reduced_cost).sum::<f64>();
        self.cells.iter_mut().zip(end.prices).for_each(|(cell, price)| cell.price = price);
        self.estimate -= self.waived();
        self.tolls = end.tolls;
    }

    #[inline(always)]
    fn iterate(
        &self,
        matrix: &mut Matrix,
        anchor: &Triple,
        sizes: &Triple,
        count: u32,
        pilot: &dyn Pilot,
    ) -> Triple {
        let (costs, crowded): (Vec<f64>, _) =
            (self.columns.iter().map(|column| column.cost).collect(), self.crowded_sites());
        let (mut now, mut next, mut other) = (anchor.clone(), anchor.clone(), anchor.clone());
        let (columns, cells) = (costs.len(), self.cells.len());
        let mut ceiling = Ceiling::new(self, &sizes.prices);
        let needs: Vec<f64> = self.cells.iter().map(|cell| cell.need).collect();
        for step in 0..count {
            if step % 16 == 15 && pilot.must_stop() {
                break;
            }
            let pull = 1.0 / f64::from(step + 2);
            let onward = |reflected: f64, anchor: f64| reflected + pull * (anchor - reflected);
            matrix.dues(&now.prices, &now.tolls, -1.0, &mut other.shares);
            let (shares, stepped, spare) =
                (&mut now.shares[..columns], &mut next.shares[..columns], &mut other.shares[..columns]);
            let (size, start) = (&sizes.shares[..columns], &anchor.shares[..columns]);
            for at in 0..columns {
                spare[at] = shares[at] - size[at] * (now.cost_weight * costs[at] - spare[at]);
                stepped[at] = not_below_zero(if spare[at] < 1.0 { spare[at] } else { 1.0 });
            }
            for (range, is_forced) in &crowded {
                fit_on_site(
                    &spare[range.clone()],
                    &size[range.clone()],
                    *is_forced,
                    &mut stepped[range.clone()],
                );
            }
            for at in 0..columns {
                spare[at] = 2.0 * stepped[at] - shares[at];
                shares[at] = onward(spare[at], start[at]);
            }

            if let Some(budget) = self.short_budget() {
                let moved = now.cost_weight + sizes.cost_weight * (dot(spare, &costs) - budget);
                next.cost_weight = moved.clamp(*COST_WEIGHTS.start(), *COST_WEIGHTS.end());
                now.cost_weight = onward(2.0 * next.cost_weight - now.cost_weight, anchor.cost_weight);
            }
            matrix.loads(spare, &mut other.prices, &mut other.tolls);
            let (prices, stepped, coverage) =
                (&mut now.prices[..cells], &mut next.prices[..cells], &other.prices[..cells]);
            let (size, start, needs) = (&sizes.prices[..cells], &anchor.prices[..cells], &needs[..cells]);
            for at in 0..cells {
                stepped[at] = not_below_zero(prices[at] + size[at] * (needs[at] - coverage[at]));
            }
            if let Some(ceiling) = &mut ceiling {
                ceiling.impose(stepped);
            }
            for at in 0..cells {
                prices[at] = onward(2.0 * stepped[at] - prices[at], start[at]);
            }
            for (at, limit) in self.scope.limits.iter().enumerate() {
                let beyond = |edge: f64| now.tolls[at] + sizes.tolls[at] * (other.tolls[at] - edge);
                next.tolls[at] = beyond(limit.max).max(0.0) + beyond(limit.min).min(0.0);
                now.tolls[at] = onward(2.0 * next.tolls[at] - now.tolls[at], anchor.tolls[at]);
            }
        }
        next
    }

    /// The columns of each site that could take more than one sensor or must take one, and whether it must.
    fn crowded_sites(&self) -> Vec<(Range<usize>, bool)> {
        let (mut sites, mut end) = (Vec::new(), 0);
        for same in self.columns.chunk_by(|a, b| a.slot == b.slot) {
            end += same.len();
            let is_forced = self.scope.slots[same[0].slot].is_forced;
            if is_forced || (same.len() > 1 && same.iter().map(|column| column.share).sum::<f64>() > CROWDED)
            {
                sites.push((end - same.len()..end, is_forced));
            }
        }
        sites
    }

    /// By Schur's test these converge for any positive weights. Weights that follow the values give long steps to
    /// the few columns and cells that matter.
    fn step_sizes(&self, matrix: &mut Matrix, at: &Triple) -> Triple {
        let shares = (at.shares.iter().sum::<f64>()
            / f64::from(self.scope.problem.ground.parts().redundancy))
        .max(1.0);
        let sensor_price =
            (at.prices.iter().sum::<f64>() / shares).max(0.1 * self.scope.problem.usual_cost());
        let least_price = IDLE_PRICE * sensor_price * shares / at.prices.len() as f64;
        let toll_weight = |(limit, toll): (usize, &f64)| {
            let is_local = limit > self.scope.problem.kinds.len();
            1.2 * toll.abs() + sensor_price * if is_local { IDLE_LOCAL_TOLL } else { IDLE_TOLL }
        };
        let mut sizes = Triple {
            shares: at.shares.iter().map(|share| share + IDLE_SHARE).collect(),
            prices: at.prices.iter().map(|price| price + least_price).collect(),
            tolls: at.tolls.iter().enumerate().map(toll_weight).collect(),
            cost_weight: if self.rate > 0.0 { WEIGHT_OF_BUDGET } else { 0.0 },
        };
        let mut sums = at.clone();
        matrix.dues(&sizes.prices, &sizes.tolls, 1.0, &mut sums.shares);
        matrix.loads(&sizes.shares, &mut sums.prices, &mut sums.tolls);
        let spent: f64 =
            self.columns.iter().zip(&sizes.shares).map(|(column, weight)| column.cost * weight).sum();
        for ((size, sum), column) in sizes.shares.iter_mut().zip(sums.shares).zip(&self.columns) {
            let sum = sum + sizes.cost_weight * column.cost;
            *size *= 0.99 / (self.balance * sum.max(1e-3 * sensor_price));
        }
        for (size, sum) in sizes.prices.iter_mut().zip(sums.prices) {
            *size *= self.balance / sum.max(0.5);
        }
        for ((limit, size), sum) in sizes.tolls.iter_mut().enumerate().zip(sums.tolls) {
            *size *= if self.scope.can_bind(limit) { self.balance / sum.max(0.5) } else { 0.0 };
        }
        sizes.cost_weight *= self.balance / spent.max(1e-3 * self.scope.problem.usual_cost());
        sizes
    }

    fn overdraft_at(&self, counts: &[f64], at: &Triple) -> f64 {
        let each = self.scope.limits.iter().zip(&at.tolls).zip(counts);
        each.map(|((limit, toll), count)| toll.abs() * (count - limit.max).max(limit.min - count).max(0.0))
            .sum()
    }

    /// Evens out how far the shares and the prices move, each measured in its own steps.
    fn rebalance(&mut self, from: &Triple, to: &Triple, sizes: &Triple) {
        let moved = |from: &[f64], to: &[f64], sizes: &[f64]| -> f64 {
            let each = from.iter().zip(to).zip(sizes).filter(|&(_, &size)| size > 0.0);
            each.map(|((from, to), size)| (to - from).powi(2) / size).sum()
        };
        let primal = moved(&from.shares, &to.shares, &sizes.shares);
        let dual = moved(&from.prices, &to.prices, &sizes.prices)
            + moved(&from.tolls, &to.tolls, &sizes.tolls)
            + moved(&[from.cost_weight], &[to.cost_weight], &[sizes.cost_weight]);
        if primal > 0.0 || dual > 0.0 {
            // An empty sum is -0.
            let change = (0.5 * dual / primal).abs().sqrt().clamp(0.5, 2.0);
            self.balance = (self.balance * change).clamp(self.least_balance.max(1e-7), 10.0);
        }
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
fn not_below_zero(value: f64) -> f64 {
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
