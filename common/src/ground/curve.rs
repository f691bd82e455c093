//! Cost against cover. Every point is the search of one share, but all use one problem, and each starts from the
//! prices and the plan of its neighbour. Its prices bound every smaller share too.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::bound::{Relaxation, STEPS};
use super::covers::{Cover, Draft, Pick};
use super::problem::{Allowance, Tangent};
use super::tree::Until;
use super::tree::scope::Scope;
use super::{Goal, Ground, Limits, Problem, Subproblem};
use crate::search::{Frontier, default_threads, reason_to_stop, search_on_threads};
use crate::{Error, Progress, Settings, Solution, Status};

/// The rounds of the first point, which has no prices to start from, and those of the others.
const FIRST_ROUNDS: usize = 6;
const ROUNDS: usize = 2;
const ACCURACY: f64 = 2e-3;
/// Shares are given to so many parts.
const PARTS: f64 = 1e6;

struct Point {
    goal: Goal,
    allowance: Allowance,
    frontier: Frontier<Problem>,
}

impl Ground {
    /// Plans for `count` shares in rising order, up to that of `top`, which is a plan for an unlimited budget. Each gets
    /// a plan and a bound. Then those with the widest gaps are searched, until all are proved or it is `enough` time.
    #[doc(hidden)]
    pub fn curve(
        &self,
        top: &Solution,
        count: usize,
        (limits, enough): (Limits, Option<Duration>),
        on_progress: &dyn Fn(&Progress),
    ) -> Result<Vec<Solution>, Error> {
        let Limits { settings, started, interrupt } = limits;
        let mut problem = Problem::new(self.with_goal(Goal::Reachable), settings.gap)?;
        let stop = || reason_to_stop(settings, started, interrupt);
        // A second pass on a cluster does better with a sketch that was not hurried.
        let deadline = enough.map(|enough| started + enough).filter(|&deadline| deadline > Instant::now());
        let mut points = sketch(&problem, top, count, limits, deadline);

        let time_limit = enough.into_iter().chain(settings.time_limit).min();
        let threads = settings.threads.unwrap_or_else(default_threads);
        let progress = |problem: &Problem, point: &Point| {
            point.frontier.progress(problem, f64::INFINITY, 0, started.elapsed().as_secs_f64())
        };
        let mut status = stop().unwrap_or(Status::NodeLimit);
        while stop().is_none() && time_limit.is_none_or(|limit| started.elapsed() < limit) {
            let is_open = |point: &&mut Point| {
                point.frontier.verdict(&problem, f64::INFINITY).is_none()
                    && settings.node_limit.is_none_or(|limit| point.frontier.nodes < limit)
            };
            let urgency =
                |point: &Point| progress(&problem, point).gap() / (2.0 + point.frontier.nodes as f64);
            let Some(point) =
                points.iter_mut().filter(is_open).max_by(|a, b| urgency(a).total_cmp(&urgency(b)))
            else {
                break;
            };
            on_progress(&progress(&problem, point));
            problem.allowance = point.allowance;
            // Threads have work only in a search that has begun.
            let turn = 2 + point.frontier.nodes.min(4 * threads.get() as u64);
            let node_limit = Some((point.frontier.nodes + turn).min(settings.node_limit.unwrap_or(u64::MAX)));
            let settings = Settings { time_limit, node_limit, threads: Some(threads), ..settings.clone() };
            let frontier = std::mem::replace(&mut point.frontier, Frontier::new(None, None));
            let ended = search_on_threads(&problem, frontier, &settings, started, interrupt, &|_| {});
            (point.frontier, status) = (ended.frontier, stop().unwrap_or(Status::NodeLimit));
            if ended.status == Status::MemoryLimit {
                status = ended.status;
                break;
            }
        }
        Ok(laid_out(&problem, points, status, started))
    }
}

/// Evenly from what is installed to the `top`, and round where that is possible.
fn shares(problem: &Problem, top: f64, count: usize) -> Vec<f64> {
    let bare = problem.weights.worth(problem.target.spans());
    let (base, step) = ((problem.reachable_worth() - bare) / problem.whole_worth, 1.0 / count as f64);
    let (low, high) = if base < step && top > 1.0 - step { (0.0, 1.0) } else { (base, top) };
    let share = |index: usize| ((low + (high - low) * index as f64 * step) * PARTS).round() / PARTS;
    let mut shares: Vec<f64> = (1..count).map(share).filter(|&share| base < share && share < top).collect();
    shares.dedup();
    shares
}

/// From the top down. Whenever it is behind on its way to a `deadline`, a point gets less.
fn sketch(
    problem: &Problem,
    top: &Solution,
    count: usize,
    limits: Limits,
    deadline: Option<Instant>,
) -> Vec<Point> {
    let must_stop = || reason_to_stop(limits.settings, limits.started, limits.interrupt).is_some();
    let (pilot, mut picks, begun) = (&Until(&must_stop), problem.picks_of(&top.sensors), Instant::now());
    let last = match top.covered_share() {
        _ if problem.left_out(&problem.target, &picks) > 0.0 => {
            Goal::Share((top.covered_share() * PARTS).floor() / PARTS)
        }
        share if share < 1.0 => Goal::Reachable,
        _ => Goal::ALL,
    };
    let highest = if let Goal::Share(share) = last { share } else { top.covered_share() };
    let goals = [last].into_iter().chain(shares(problem, highest, count).into_iter().rev().map(Goal::Share));
    let root = problem.root(Some(&Cover { picks: picks.clone(), value: 0.0 }));
    let mut relaxation = Relaxation::new(Scope::of(problem, &root), &root.start, pilot);
    let (mut points, mut tangents) = (Vec::<Point>::new(), Vec::<Tangent>::new());
    for goal in goals {
        let allowance = if let Goal::Share(share) = goal { problem.allowance_for(share) } else { None }
            .unwrap_or_default();
        let cheapest = |all: [Option<Vec<Pick>>; 2]| {
            let checked = |mut picks: Vec<Pick>| {
                picks.sort_by_key(|pick| pick.site);
                problem.cover_within(allowance, picks).ok()
            };
            all.into_iter().flatten().filter_map(checked).min_by(|a, b| a.value.total_cmp(&b.value))
        };
        let mut draft = Draft::new(problem, &problem.target, allowance, problem.stock());
        picks.iter().for_each(|&pick| draft.add(pick));
        let Some(mut cover) = cheapest([Some(picks.clone()), Some(draft.trimmed())]) else { continue };

        // Leaving out sensors that cost more than this cover keeps the tangents true for it, and for cheaper ones.
        relaxation.allow(allowance, cover.value);
        let due =
            |deadline: Instant| (deadline - begun).mul_f64((points.len() + 3) as f64 / (count + 3) as f64);
        let is_late = !points.is_empty() && deadline.is_some_and(|deadline| begun.elapsed() > due(deadline));
        let rounds = if points.is_empty() {
            FIRST_ROUNDS
        } else if is_late {
            1
        } else {
            ROUNDS
        };
        let rounds = (0..rounds).take_while(|_| !must_stop() && !problem.target.is_empty());
        tangents.extend(rounds.filter_map(|_| relaxation.improve(ACCURACY, STEPS, pilot)));
        if !is_late && !must_stop() {
            let rounded = relaxation.rounded(problem.stock(), &|_| true, false, pilot);
            cover = cheapest([Some(cover.picks.clone()), rounded]).unwrap_or(cover);
        }

        let at = |tangent: &Tangent| problem.rounded_up(tangent.cost_at(allowance.spare));
        let known = if allowance.spare == 0.0 { top.lower_bound } else { 0.0 };
        let bound = tangents.iter().map(at).fold(known, f64::max).min(cover.value);
        picks.clone_from(&cover.picks);
        let mut frontier = Frontier::new(Some(Arc::new(cover)), limits.settings.memory_limit);
        frontier.open(Subproblem {
            bound,
            start: Arc::new(relaxation.to_start(Vec::new())),
            ..Subproblem::default()
        });
        points.push(Point { goal, allowance, frontier });
    }
    points
}

/// A plan serves every smaller share too, and a bound every larger one.
fn laid_out(problem: &Problem, mut points: Vec<Point>, status: Status, started: Instant) -> Vec<Solution> {
    for lower in 1..points.len() {
        if points[lower - 1].frontier.best_cost() <= points[lower].frontier.best_cost() {
            points[lower].frontier.incumbent = points[lower - 1].frontier.incumbent.clone();
        }
    }
    let mut bound = 0.0;
    let solution = |Point { goal, frontier, .. }: Point| {
        bound = frontier.lower_bound(f64::INFINITY).max(bound);
        let status = if bound >= problem.cutoff_at(frontier.best_cost()) { Status::Optimal } else { status };
        let blank = Solution::on_ground(status, &problem.ground.with_goal(goal));
        let mut solution = blank.with_figures(problem, &frontier, f64::INFINITY, 0);
        problem.lay_out(frontier.incumbent.as_deref(), &mut solution);
        Solution {
            lower_bound: bound.min(solution.cost),
            seconds: started.elapsed().as_secs_f64(),
            ..solution
        }
    };
    points.into_iter().rev().map(solution).collect()
}
