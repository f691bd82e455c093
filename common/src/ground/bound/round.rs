use super::state::Relaxation;
use crate::ground::geometry::spans::SHORTEST;
use crate::ground::problem::Tangent;
use crate::search::Pilot;

/// The steps of a usual round.
pub const STEPS: u32 = 100;

impl Relaxation<'_> {
    /// One round, which aims at the optimum of the relaxation to within the share `accuracy`. Returns the bound.
    pub fn improve(&mut self, accuracy: f64, steps: u32, pilot: &dyn Pilot) -> Option<Tangent> {
        let problem = self.scope.problem;
        // Where a little money buys much cover, costs must be the more exact.
        let precision = 0.02 * accuracy * problem.usual_cost().min(self.as_cost(problem.usual_cost()));
        if self.columns.is_empty() {
            self.price(precision, pilot);
        }
        self.take_steps(steps, pilot);
        let bound = self.price(precision, pilot);
        self.refine((0.7 * accuracy * problem.usual_reach).max(0.1 * SHORTEST));
        bound.inspect(|&tangent| self.notice_shortage(tangent))
    }
}
