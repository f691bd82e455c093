//! What one kind of sensor costs on one site, by its *reach*: the metres within which it covers the lines.

/// A sensor at its largest diameter may be short by this many metres. With the error of the geometry, that stays
/// within the model's tolerance of 1 cm.
pub(in crate::ground) const GRACE: f64 = 0.009;

#[derive(Clone, Copy, Debug)]
pub(in crate::ground) struct Tariff {
    pub base: f64,
    pub slope: f64,
    pub curve: f64,
    /// The reach at the least and at the largest diameter.
    pub least: f64,
    pub most: f64,
}

impl Tariff {
    #[inline]
    pub fn cost(&self, reach: f64) -> f64 {
        let reach = reach.max(self.least).min(self.most);
        self.base + (self.slope + self.curve * reach) * reach
    }

    #[inline]
    pub fn marginal_cost(&self, reach: f64) -> f64 {
        self.slope + 2.0 * self.curve * reach
    }

    /// The furthest that it covers.
    #[inline]
    pub fn limit(&self) -> f64 {
        self.most + GRACE
    }

    /// The reach from `low` to `high` with the least cost less earnings, if a metre earns `price`.
    #[inline]
    pub fn best_reach(&self, price: f64, low: f64, high: f64) -> f64 {
        // `max` drops the NaN of 0 / 0.
        (0.5 * (price - self.slope) / self.curve).max(low).min(high)
    }

    /// The furthest that it covers for this cost, if that buys it at all.
    pub fn reach_for(&self, cost: f64) -> Option<f64> {
        let (least, rest) = (self.cost(self.least), cost - self.cost(self.least));
        if cost >= self.cost(self.most) {
            return Some(self.limit());
        }
        let slope = self.marginal_cost(self.least);
        // `max` drops the NaN of 0 / 0.
        let further = (2.0 * rest / (slope + (slope * slope + 4.0 * self.curve * rest).sqrt())).max(0.0);
        (cost >= least).then_some(self.least + further)
    }

    /// The reach with the least cost for each metre.
    pub fn thriftiest_reach(&self) -> f64 {
        (self.base / self.curve).sqrt().min(self.most).max(self.least)
    }
}
