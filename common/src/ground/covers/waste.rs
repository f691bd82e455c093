//! Where a cover loses against the bound: on sensors that cost more than the prices of what they hold.

use super::Pick;
use crate::ground::Problem;
use crate::ground::geometry::{Profile, Span, spans};
use crate::ground::tree::subproblem::Start;

/// For each sensor, its cost and toll less its earnings. Where more discs overlap than are needed, they share the price.
pub(in crate::ground) fn of_each(problem: &Problem, picks: &[Pick], start: &Start) -> Vec<f64> {
    let mut from = 0.0;
    let cells = start
        .cells
        .iter()
        .map(|&(to, density)| (Span { from: std::mem::replace(&mut from, to), to }, density));
    let prices = Profile::of(cells);
    let runs: Vec<Vec<Span>> = picks
        .iter()
        .map(|pick| spans::common(&problem.runs(pick), problem.target.spans()).collect())
        .collect();
    let discs = Profile::of(runs.iter().flatten().map(|&run| (run, 1.0)));
    let held = discs.steps().filter(|&(span, count)| count > 0.5 && span.length() > spans::SHORTEST);
    let needed = f64::from(problem.ground.parts().redundancy);
    let shared = Profile::of(
        held.map(|(span, count)| (span, prices.area(span) / (span.length() * (count / needed).max(1.0)))),
    );
    let toll = |limit: usize| start.tolls.get(limit).copied().unwrap_or(0.0);
    let waste = |(pick, runs): (&Pick, &Vec<Span>)| {
        let earnings: f64 = runs.iter().map(|&run| shared.area(run)).sum();
        problem.cost(pick) + toll(pick.kind as usize) + toll(problem.kinds.len()) - earnings
    };
    picks.iter().zip(&runs).map(waste).collect()
}
