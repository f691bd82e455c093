//! Where every disc has one cost and all are multiples of a unit, so is every cover, and a bound rounds up.

use super::Disc;
use crate::unit::common_unit;

/// More than the share by which the cost of a cover can miss a multiple of the unit.
const MISS: f64 = 1e-14;

#[derive(Clone, Copy, Debug)]
pub(crate) struct CostUnit(Option<f64>);

impl CostUnit {
    /// A cover may pay any of the `extras` too.
    pub fn of(kinds: &[Disc], extras: impl IntoIterator<Item = f64>) -> Self {
        let costs: Option<Vec<f64>> = kinds
            .iter()
            .map(Disc::only_cost)
            .chain(extras.into_iter().map(Some))
            .filter(|&cost| cost != Some(0.0))
            .collect();
        Self(costs.and_then(|costs| common_unit(&costs)))
    }

    /// Whether there is one.
    pub fn is_known(self) -> bool {
        self.0.is_some()
    }

    pub fn round_down(self, budget: f64) -> f64 {
        self.0.map_or(budget, |unit| budget.min((budget / unit * (1.0 + MISS)).floor() * unit))
    }

    /// The most that a cover can cost if it is cheaper than this one.
    pub fn below(self, cost: f64) -> f64 {
        self.0.map_or(cost * (1.0 - 1e-13), |unit| ((cost / unit * (1.0 - 1e-13)).ceil() - 1.0 + 1e-6) * unit)
    }

    pub fn round_up(self, bound: f64) -> f64 {
        self.0.map_or(bound, |unit| bound.max((bound / unit * (1.0 - MISS)).ceil() * unit * (1.0 - MISS)))
    }
}
