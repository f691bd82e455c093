//! Moves the prices and the shares towards the optimum of the columns at hand.
//!
//! The method is the primal-dual hybrid gradient, reflected and anchored in Halpern's way. Each step takes time in
//! proportion to the cells and the columns, and it can start from any point.

use super::budget::COST_WEIGHTS;
use super::ceiling::Ceiling;
use super::matrix::Matrix;
use super::shares::Shares;
use super::state::Relaxation;
use super::tile::Tile;
use crate::search::Pilot;
use crate::team::Team;

/// Shares, prices and tolls, with the weight of the costs; or the step size of each.
#[derive(Clone)]
struct Triple {
    shares: Vec<f64>,
    prices: Vec<f64>,
    tolls: Vec<f64>,
    cost_weight: f64,
}

/// Threads meet at every step, so a run counts for less towards a team than the work of all its steps.
const WORK_OF_SHARED_STEP: u64 = 150;
const STEPS_AT_ONCE: u32 = 25;
/// The weights of values that are 0, as shares of a sensor, of the mean price of a cell, and of that of a sensor.
const IDLE_SHARE: f64 = 0.15;
const IDLE_PRICE: f64 = 0.5;
const IDLE_TOLL: f64 = 0.12;
const IDLE_LOCAL_TOLL: f64 = 0.3;
const WEIGHT_OF_BUDGET: f64 = 1.0;

impl Relaxation<'_> {
    pub fn take_steps(&mut self, count: u32, pilot: &dyn Pilot) {
        let team = Team::new(pilot.spare_threads(), self.shared_work());
        let mut matrix = Matrix::new(self, &team);
        let anchor = Triple {
            shares: self.columns.iter().map(|column| column.share).collect(),
            prices: self.cells.iter().map(|cell| cell.price).collect(),
            tolls: self.tolls.clone(),
            cost_weight: 1.0,
        };
        let sizes = self.step_sizes(&mut matrix, &anchor);
        let mut end = self.iterate(&mut matrix, &anchor, &sizes, count, pilot);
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

    fn shared_work(&self) -> u64 {
        WORK_OF_SHARED_STEP * self.columns.iter().map(|column| 2 + column.runs.len() as u64).sum::<u64>()
    }

    /// Whether it is so large that its rounds make good use of this many threads.
    pub fn can_busy(&self, threads: usize) -> bool {
        Team::size_for(self.shared_work()) >= 2 * threads
    }

    fn iterate(
        &self,
        matrix: &mut Matrix,
        anchor: &Triple,
        sizes: &Triple,
        count: u32,
        pilot: &dyn Pilot,
    ) -> Triple {
        let (arch, team) = (self.scope.problem.tuning.arch(), matrix.team);
        let mut parts: Vec<Shares> = matrix
            .blocks
            .iter_mut()
            .map(|block| Shares::new(self, block, &anchor.shares, &sizes.shares))
            .collect();
        let (mut now, mut next, mut counts) = (anchor.clone(), anchor.clone(), anchor.tolls.clone());
        let mut ceiling = Ceiling::new(self, &sizes.prices);
        let (needs, budget) = (Vec::from_iter(self.cells.iter().map(|cell| cell.need)), self.short_budget());
        let mut take_step = |step: u32| {
            let pull = 1.0 / f64::from(step + 2);
            team.each(&mut parts, |part| {
                arch.dispatch(
                    #[inline(always)]
                    || part.step(&now.prices, &now.tolls, now.cost_weight, pull),
                )
            });
            let is_free = ceiling.is_none();
            team.each(&mut Tile::split(&mut now.prices, &mut next.prices, team.size()), |tile| {
                arch.dispatch(
                    #[inline(always)]
                    || {
                        tile.step(&parts, &needs, &sizes.prices);
                        if is_free {
                            tile.reflect(&anchor.prices, pull);
                        }
                    },
                )
            });
            let onward = |reflected: f64, anchor: f64| reflected + pull * (anchor - reflected);
            arch.dispatch(
                #[inline(always)]
                || {
                    if let Some(ceiling) = &mut ceiling {
                        ceiling.impose(&mut next.prices);
                        Tile { first: 0, now: &mut now.prices, stepped: &mut next.prices }
                            .reflect(&anchor.prices, pull);
                    }
                    if let Some(budget) = budget {
                        let moved = now.cost_weight
                            + sizes.cost_weight * (parts.iter().map(Shares::spent).sum::<f64>() - budget);
                        next.cost_weight = moved.clamp(*COST_WEIGHTS.start(), *COST_WEIGHTS.end());
                        now.cost_weight =
                            onward(2.0 * next.cost_weight - now.cost_weight, anchor.cost_weight);
                    }
                },
            );
            counts.fill(0.0);
            parts.iter().for_each(|part| part.block.add_counts(&mut counts));
            for (at, limit) in self.scope.limits.iter().enumerate() {
                let beyond = |edge: f64| now.tolls[at] + sizes.tolls[at] * (counts[at] - edge);
                next.tolls[at] = beyond(limit.max).max(0.0) + beyond(limit.min).min(0.0);
                now.tolls[at] = onward(2.0 * next.tolls[at] - now.tolls[at], anchor.tolls[at]);
            }
        };
        for first in
            (0..count).step_by(STEPS_AT_ONCE as usize).take_while(|&first| first == 0 || !pilot.must_stop())
        {
            team.run(|| (first..count.min(first + STEPS_AT_ONCE)).for_each(&mut take_step));
        }
        Triple { shares: parts.into_iter().flat_map(|part| part.stepped).collect(), ..next }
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
