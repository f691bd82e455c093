//! A budget is the same programme with the cost as the limit.
//!
//! It starts as one for all that is reachable. Once the prices prove that too dear, the ceiling is held at some *rate*
//! for a round, and the weight of the costs moves like a toll. Afterwards the prices are scaled back, so that costs
//! have a weight of 1 again.

use std::ops::RangeInclusive;

use super::state::Relaxation;
use crate::ground::geometry::spans::SHORTEST;
use crate::ground::problem::Tangent;

/// How far the weight of the costs may move in one round.
pub(super) const COST_WEIGHTS: RangeInclusive<f64> = 0.5..=2.0;
/// As multiples of the usual price.
const RATES: RangeInclusive<f64> = 1e-12..=1e12;
const LEAST_FIRST_RATE: f64 = 0.1;
/// Missing the budget hides about this share of the miss, since the rate is wrong too.
const WEIGHT_OF_MISS: f64 = 0.2;
const SLIGHT_OVERDRAFT: f64 = 0.02;

impl Relaxation<'_> {
    /// The budget, once it is known to fall short.
    pub(super) fn short_budget(&self) -> Option<f64> {
        self.scope.allowance.budget.filter(|_| self.rate > 0.0)
    }

    /// Whether the budget or the stock looks too small for all that is reachable, though no bound has shown that yet.
    pub(super) fn may_fall_short(&self) -> bool {
        let is_ample = || {
            let cost = self.cost().max(self.estimate);
            cost > 0.0
                && self.scope.allowance.funds(2.0 * cost) > 0.0
                && self.overdraft < SLIGHT_OVERDRAFT * cost
        };
        self.scope.allowance.budget.is_some() && self.rate == 0.0 && !is_ample()
    }

    /// Starts from the median price, if this tangent is the first to prove that something must be left out.
    pub(super) fn notice_shortage(&mut self, tangent: Tangent) {
        if self.rate > 0.0 || self.scope.allowance.funds(tangent.cost) >= 0.0 {
            return;
        }
        let optional = self.cells.iter().filter(|cell| cell.weight.is_finite());
        let mut prices: Vec<(f64, f64)> =
            optional.map(|cell| (cell.price_of_worth(), cell.span.length() * cell.weight)).collect();
        prices.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut ahead = 0.5 * prices.iter().map(|&(_, worth)| worth).sum::<f64>();
        let median = prices.iter().find(|(_, worth)| {
            ahead -= worth;
            ahead <= 0.0
        });
        self.rate =
            median.map_or(0.0, |&(price, _)| price).max(LEAST_FIRST_RATE * self.scope.problem.usual_price);
        self.scope.allowance.spare = SHORTEST;
    }

    /// Ends a round in which the costs came to have this weight, and the cells this coverage.
    pub(super) fn follow_budget(&mut self, cost_weight: f64, coverage: &[f64]) {
        let usual = self.scope.problem.usual_price;
        self.rate = (self.rate / cost_weight).clamp(RATES.start() * usual, RATES.end() * usual);
        let optional = self.cells.iter().zip(coverage).filter(|(cell, _)| cell.weight.is_finite());
        let lacking = optional
            .map(|(cell, coverage)| (cell.need - coverage).max(0.0) * cell.span.length() * cell.weight);
        self.scope.allowance.spare = lacking.sum::<f64>().max(SHORTEST);
    }

    /// A cost by which the fractional cover may be off, beyond what its value shows.
    pub fn drift(&self) -> f64 {
        self.short_budget().map_or(0.0, |budget| WEIGHT_OF_MISS * (self.cost() - budget).abs())
    }
}
