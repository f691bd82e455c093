use crate::ground::Problem;
use crate::ground::geometry::Span;
use crate::ground::problem::{Allowance, Demand};
use crate::numeric::accurate_sum;
use crate::search::{Costed, Malformed};

/// Another machine's sines and cosines may differ from ours in the last bit.
const OTHER_ROUNDING: f64 = 1e-5;

/// A sensor of some kind on a site. It covers the lines within `reach` metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pick {
    pub site: u32,
    pub kind: u32,
    pub reach: f64,
}

/// New sensors that keep to their allowance.
#[derive(Clone, Debug, PartialEq)]
pub struct Cover {
    /// In rising order of site.
    pub picks: Vec<Pick>,
    /// Their cost, or more if they leave something out for the sake of a budget.
    pub value: f64,
}

impl Costed for Cover {
    fn cost(&self) -> f64 {
        self.value
    }
}

impl Problem {
    /// Checks a set of sensors and computes its value.
    pub fn cover(&self, picks: Vec<Pick>) -> Result<Cover, Malformed> {
        self.cover_within(self.allowance, picks)
    }

    pub(in crate::ground) fn cover_within(
        &self,
        allowance: Allowance,
        picks: Vec<Pick>,
    ) -> Result<Cover, Malformed> {
        let mut stock = self.stock();
        let is_allowed = |&Pick { site, kind, reach }: &Pick| {
            let is_in_stock = stock
                .get_mut(kind as usize)
                .is_some_and(|left| left.checked_sub(1).map(|fewer| *left = fewer).is_some());
            is_in_stock
                && self.is_usable(site)
                && self.tariff(site, kind).is_some_and(|tariff| (0.0..=tariff.limit()).contains(&reach))
        };
        Malformed::unless(
            picks.iter().all(is_allowed),
            "the cover uses sensors that the stock or the sites do not allow",
        )?;
        Malformed::unless(picks.is_sorted_by(|a, b| a.site < b.site), "the cover uses a site twice")?;
        let has_sensor = |site: &u32| picks.binary_search_by_key(site, |pick| pick.site).is_ok();
        Malformed::unless(self.required.iter().all(has_sensor), "the cover leaves a required site empty")?;
        let value = self.value(allowance, self.cost_of_all(&picks), self.left_out(&self.target, &picks));
        Malformed::unless(value.is_finite(), "the cover has a hole, or costs more than the budget")?;
        Ok(Cover { value, picks })
    }

    /// The worth of a target that these sensors leave out.
    pub(in crate::ground) fn left_out(&self, target: &Demand, picks: &[Pick]) -> f64 {
        self.weights.loss(target.after(picks.iter().flat_map(|pick| self.tolerant_runs(pick))).spans())
    }

    pub(in crate::ground) fn tolerant_runs(&self, pick: &Pick) -> Vec<Span> {
        self.held(pick.site, pick.kind, pick.reach + OTHER_ROUNDING)
    }

    pub(in crate::ground) fn cover_in_any_order(&self, mut picks: Vec<Pick>) -> Option<Cover> {
        picks.sort_by_key(|pick| pick.site);
        self.cover(picks).ok()
    }

    /// With that of its site.
    pub(in crate::ground) fn cost(&self, &Pick { site, kind, reach }: &Pick) -> f64 {
        self.spots[site as usize].cost + self.kinds[kind as usize].disc.cost(self.diameter(site, kind, reach))
    }

    pub(in crate::ground) fn cost_of_all(&self, picks: &[Pick]) -> f64 {
        accurate_sum(picks.iter().map(|pick| self.cost(pick)))
    }

    pub(in crate::ground) fn runs(&self, pick: &Pick) -> Vec<Span> {
        self.held(pick.site, pick.kind, pick.reach)
    }
}
