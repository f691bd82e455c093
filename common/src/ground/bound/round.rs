use super::pricing::Fineness;
use super::state::Relaxation;
use crate::ground::geometry::spans::SHORTEST;
use crate::ground::problem::Tangent;
use crate::search::Pilot;

/// The steps of a usual round.
pub const STEPS: u32 = 100;
const FEW_SITES: usize = 40;

impl Relaxation<'_> {
    /// One round, which aims at the optimum of the relaxation to within the share `accuracy`. Returns the bound.
    pub fn improve(&mut self, accuracy: f64, steps: u32, pilot: &dyn Pilot) -> Option<Tangent> {
        let bound = self.round(accuracy, steps, pilot, Self::price);
        bound.inspect(|&tangent| self.notice_shortage(tangent))
    }

    /// A quicker round, which gives no bound.
    pub fn advance(&mut self, accuracy: f64, steps: u32, pilot: &dyn Pilot) {
        // Only a bound can tell that a budget falls short.
        if self.may_fall_short() || !self.is_worth_glancing() {
            self.improve(accuracy, steps, pilot);
        } else {
            self.round(accuracy, steps, pilot, Self::glance);
        }
    }

    pub fn is_worth_glancing(&self) -> bool {
        self.scope.problem.tuning.glances && self.scope.slots.len() > FEW_SITES
    }

    fn round<Bound>(
        &mut self,
        accuracy: f64,
        steps: u32,
        pilot: &dyn Pilot,
        price: fn(&mut Self, Fineness, &dyn Pilot) -> Option<Bound>,
    ) -> Option<Bound> {
        let problem = self.scope.problem;
        // Where a little money buys much cover, costs must be the more exact.
        let precision = 0.02 * accuracy * problem.usual_cost().min(self.as_cost(problem.usual_cost()));
        if self.columns.is_empty() {
            price(self, Fineness { precision, hole: None }, pilot);
        }
        self.take_steps(steps, pilot);
        let hole = Some((0.7 * accuracy * problem.usual_reach).max(0.1 * SHORTEST));
        price(self, Fineness { precision, hole }, pilot)
    }
}
