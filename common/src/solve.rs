//! Solving in this process.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use crate::search::search_on_threads;
use crate::segment::{Prepared, prepare};
use crate::{Error, Instance, Progress, Settings, Solution, Status};

/// Finds the cheapest cover, or the best one within the limits of `settings`.
pub fn solve(instance: &Instance, settings: &Settings) -> Result<Solution, Error> {
    solve_with(instance, settings, &AtomicBool::new(false), |_| {})
}

/// Like [`solve`], but stops soon after `interrupt` is set, and reports progress about ten times a second.
pub fn solve_with(
    instance: &Instance,
    settings: &Settings,
    interrupt: &AtomicBool,
    on_progress: impl Fn(&Progress) + Sync,
) -> Result<Solution, Error> {
    search(instance, settings, interrupt, &on_progress)
}

/// Not generic, so that the search is compiled once, and here.
fn search(
    instance: &Instance,
    settings: &Settings,
    interrupt: &AtomicBool,
    on_progress: &(dyn Fn(&Progress) + Sync),
) -> Result<Solution, Error> {
    let started = Instant::now();
    let mut solution = match prepare(instance, settings)? {
        Some(Prepared { problem, catalogue, frontier }) => {
            let ended = search_on_threads(&problem, frontier, settings, started, interrupt, on_progress);
            let cover = ended.frontier.incumbent.as_ref();
            Solution {
                placements: cover.map(|cover| catalogue.placements(&problem, cover)).unwrap_or_default(),
                workers: ended.workers,
                ..Solution::empty(ended.status, problem.length, catalogue.reach)
            }
            .with_figures(&problem, &ended.frontier, f64::INFINITY, 0)
        }
        None => Solution::empty(Status::Infeasible, instance.length(), instance.reach()),
    };
    solution.seconds = started.elapsed().as_secs_f64();
    Ok(solution)
}
