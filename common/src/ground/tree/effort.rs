//! How much work a node does, and how exact it tries to be.

use crate::ground::problem::{Problem, SMALLEST_GAP};

/// About the nanoseconds of a node, unless its fewest rounds take longer.
pub(in crate::ground) const NODE_WORK: u64 = 150_000_000;

/// The share of the cost by which the relaxation may be off. It starts coarse, and shrinks with the gap.
pub(in crate::ground) fn accuracy(problem: &Problem, bound: f64, best_cost: f64) -> f64 {
    let gap = problem.gap_between(bound, best_cost);
    (0.1 * gap.max(problem.gap).min(0.01)).min(problem.gap.max(3e-4)).max(0.1 * SMALLEST_GAP)
}

/// Left to itself the balance collapses, and the tolls then creep so slowly that the bound seems settled. Only a
/// small gap needs such short steps.
pub(in crate::ground) fn least_balance(problem: &Problem, bound: f64, best_cost: f64) -> f64 {
    5.0 * problem.gap_between(bound, best_cost).min(0.01)
}
