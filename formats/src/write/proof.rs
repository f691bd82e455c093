//! What a result can claim beyond its own cost and cover.

use linecover_common::{Solution, Status};

/// `None` for a plan that was only checked, and for one that spends a budget without covering all that it could.
pub fn stated_lower_bound(solution: &Solution) -> Option<f64> {
    let has_budget = solution.upper_bound.is_some()
        || solution.ground.as_ref().is_some_and(|ground| ground.parts().goal.budget().is_some());
    let bound = solution.lower_bound;
    (solution.status != Status::Checked && bound.is_finite() && (bound > 0.0 || !has_budget)).then_some(bound)
}

/// `None` without a cover, and for a plan that was only checked.
pub fn stated_gap(solution: &Solution) -> Option<f64> {
    (solution.status != Status::Checked && solution.cost.is_finite()).then(|| solution.gap())
}
