//! Full cover, a share and a budget as cases of one model: a cover has a cost and leaves out some worth, and one of
//! the two is limited.
//!
//! The search minimises a cover's *value*. That is its cost, unless it leaves something out for the sake of a budget.
//! Then it is the budget plus a price on what is left out, so that any complete cover within the budget is better.

use super::{Problem, SMALLEST_GAP};
use crate::Progress;
use crate::ground::Cover;
use crate::ground::geometry::spans;
use crate::search::{ROUNDING, cutoff};

/// A sum of costs may pass a budget by this share, which is its rounding.
const OVERSPENT: f64 = 1e-13;
/// The least that counts as left out, as a share of all, and the least price of all as a share of the budget. They keep
/// the value of a cover with holes apart from the budget.
const LEAST_LEFT_OUT: f64 = 1e-7;
const LEAST_PRICE: f64 = 1e-3;
const GRACE_OF_SHARE: f64 = 0.003;
/// Whether a budget suffices for everything is proved to this share of the gap.
const GAP_OF_SUFFICING: f64 = 0.2;

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::ground) struct Allowance {
    /// The worth that may be left out. With a budget, it is only an estimate of what has to be.
    pub spare: f64,
    pub budget: Option<f64>,
}

impl Allowance {
    pub fn of_spare(spare: f64) -> Self {
        Self { spare, budget: None }
    }

    /// A share may be missed by a few millimetres. That makes one of two equal lines a half.
    pub fn can_leave(self, worth: f64) -> bool {
        worth <= self.spare + if self.spare > 0.0 { GRACE_OF_SHARE } else { 0.0 }
    }

    pub fn may_skip(self) -> bool {
        self.spare > 0.0 || self.budget.is_some()
    }

    /// What is left to spend after this cost. It is negative only if the budget is really passed.
    pub fn funds(self, cost: f64) -> f64 {
        self.budget.map_or(f64::INFINITY, |budget| budget + OVERSPENT * budget.abs() - cost)
    }
}

/// What any prices prove: no cover costs less than `cost` less `slope` times the worth that it leaves out.
#[derive(Clone, Copy, Debug)]
pub(in crate::ground) struct Tangent {
    pub cost: f64,
    pub slope: f64,
}

impl Tangent {
    pub fn cost_at(self, left_out: f64) -> f64 {
        self.cost - self.slope * left_out
    }

    pub fn raised(self, by: f64) -> Self {
        Self { cost: self.cost + by, ..self }
    }
}

impl Problem {
    /// What a metre that is left out adds to a value.
    pub(in crate::ground) fn penalty(&self) -> f64 {
        self.usual_price.max(LEAST_PRICE * self.allowance.budget.unwrap_or(0.0) / self.whole_worth)
    }

    /// Infinite for what the allowance rules out.
    pub(in crate::ground) fn value(&self, allowance: Allowance, cost: f64, left_out: f64) -> f64 {
        match allowance.budget {
            None if allowance.can_leave(left_out) => cost,
            Some(budget) if allowance.funds(cost) >= 0.0 => match left_out > 0.0 {
                // In whole slivers, so that machines whose sines differ in the last bit agree.
                true => {
                    let slivers = (left_out.max(LEAST_LEFT_OUT * self.whole_worth) / spans::SHORTEST).ceil();
                    budget + self.penalty() * slivers * spans::SHORTEST
                }
                false => cost.min(budget),
            },
            _ => f64::INFINITY,
        }
    }

    /// The least value that a tangent leaves possible.
    pub(in crate::ground) fn least_value(&self, allowance: Allowance, tangent: Tangent) -> f64 {
        match allowance.budget {
            None => tangent.cost_at(allowance.spare),
            Some(_) if allowance.funds(tangent.cost) >= 0.0 => tangent.cost,
            Some(budget) => budget - self.penalty() * allowance.funds(tangent.cost) / tangent.slope,
        }
    }

    /// Where all costs are multiples of a unit, so are the values that are costs.
    pub(in crate::ground) fn rounded_up(&self, value: f64) -> f64 {
        if self.left_out_at(value) > 0.0 { value } else { self.cost_unit.round_up(value) }
    }

    pub(in crate::ground) fn left_out_at(&self, value: f64) -> f64 {
        self.allowance.budget.map_or(0.0, |budget| (value - budget).max(0.0) / self.penalty())
    }

    /// What a gap is a share of: the cost, or else what is covered.
    pub(in crate::ground) fn scale(&self, value: f64) -> f64 {
        match self.left_out_at(value) {
            0.0 => value.abs(),
            left_out => self.penalty() * (self.reachable_worth() - left_out).max(0.0),
        }
    }

    pub(in crate::ground) fn gap_between(&self, bound: f64, value: f64) -> f64 {
        // `min` drops the NaN of an infinite value.
        ((value - bound) / self.scale(value).max(self.scale(bound))).min(1.0)
    }

    pub(in crate::ground) fn cutoff_at(&self, value: f64) -> f64 {
        let gap = self.gap.max(SMALLEST_GAP);
        let (Some(budget), true) =
            (self.allowance.budget, value.is_finite() && self.left_out_at(value) > 0.0)
        else {
            return cutoff(value, gap);
        };
        // The margin keeps the reported gap from rounding to just above the one asked for.
        let further = self.scale(value) * gap / (1.0 - gap) * (1.0 - 1e-3);
        // Where the budget was rounded down, a complete cover may cost just that.
        let asked = self.ground.parts().goal.budget().unwrap_or(budget);
        let sufficing = cutoff(asked, (GAP_OF_SUFFICING * gap).max(SMALLEST_GAP))
            .min(budget * (1.0 + ROUNDING) + f64::MIN_POSITIVE);
        Some((value - further).min(value * (1.0 - ROUNDING)))
            .filter(|&cutoff| cutoff > budget.max(sufficing))
            .unwrap_or(sufficing)
    }

    pub(in crate::ground) fn reachable_worth(&self) -> f64 {
        *self.reachable_worth.get_or_init(|| {
            let lost: Vec<_> = spans::common(self.unreachable(), &self.counted).collect();
            (self.whole_worth - self.weights.worth(&lost)).max(0.0)
        })
    }

    /// Turns the values of a search into costs and shares.
    pub(in crate::ground) fn restated(&self, best: Option<&Cover>, progress: Progress) -> Progress {
        let Progress { cost: value, lower_bound: bound, .. } = progress;
        if self.allowance.budget.is_none() || bound.is_infinite() {
            return progress;
        }
        let share =
            |value: f64| ((self.reachable_worth() - self.left_out_at(value)) / self.whole_worth).max(0.0);
        Progress {
            cost: best.map_or(f64::INFINITY, |cover| self.cost_of_all(&cover.picks)),
            lower_bound: if self.left_out_at(value) > 0.0 { 0.0 } else { bound },
            covered_share: best.map(|_| share(value)),
            upper_bound: Some(share(bound)),
            ..progress
        }
    }
}
