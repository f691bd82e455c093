//! Work on better covers. It waits in the pool beside the tree's nodes, so every searcher shares it.

use std::cell::LazyCell;
use std::sync::Arc;

use fastrand::Rng;

use super::effort::{NODE_WORK, accuracy};
use super::scope::Scope;
use super::subproblem::{Role, Start, Subproblem};
use crate::ground::Problem;
use crate::ground::bound::Relaxation;
use crate::ground::covers::Cover;
use crate::ground::covers::replan;
use crate::search::Context;

const ERRANDS_PER_NODE: f64 = 2.0;
/// They grow fewer after this many failures for each sensor.
const PATIENCE: f64 = 0.2;
const SHARE_OF_DIVES: f64 = 0.1;
/// A spare errand waits half-way from its node's bound to the cutoff, or to this multiple of that bound.
const FURTHEST_BEHIND: f64 = 1.02;
const ROOM_OF_CHILD: usize = 3;

/// The errands of a node with this many children: the fewer, the longer they have failed.
pub(in crate::ground) fn send(
    node: &mut Subproblem,
    children: usize,
    context: &Context<Problem>,
    rng: &mut Rng,
) -> Vec<Subproblem> {
    let (cost, is_first) = (context.findings.best_cost, node.known_cost == 0.0);
    if is_first || cost < node.known_cost - 0.02 * (cost - node.bound).min(cost) {
        (node.known_cost, node.failures) = (cost.min(f64::MAX), 0);
    }
    let patience = context.incumbent.map_or(4.0, |cover| 2.0 + PATIENCE * cover.picks.len() as f64);
    let count = if is_first {
        1
    } else {
        (ERRANDS_PER_NODE * (patience / (1.0 + node.failures as f64)).clamp(0.02, 1.0) + rng.f64()) as u64
    };
    // Threads that would wait anyway may as well try their luck, but for those that the next branchings will need.
    let needed = if children > 1 { ROOM_OF_CHILD * children } else { 1 };
    let spare = (context.pilot.idle_threads() + 1).saturating_sub(count as usize + needed) as u64;
    node.failures = node.failures.saturating_add((count + spare).max(1));
    // With this bound they wait behind the tree, and do not hold its bound down.
    let behind = node.bound.midpoint(context.cutoff().min(FURTHEST_BEHIND * node.bound)).max(node.bound);
    let prices = LazyCell::new(|| {
        Arc::new(Start {
            cells: node.start.cells.clone(),
            tolls: node.start.tolls.clone(),
            rate: node.start.rate,
            ..Start::default()
        })
    });
    let errand = |index| {
        let (seed, bound) = (rng.u64(..), if index < count { node.bound } else { behind });
        if (is_first && index % 2 == 0) || context.incumbent.is_none() || rng.f64() < SHARE_OF_DIVES {
            Subproblem { role: Role::Dive, seed, bound, ..node.clone() }
        } else {
            Subproblem {
                role: Role::Replan,
                seed,
                bound,
                steps: node.steps,
                start: Arc::clone(&prices),
                ..Subproblem::default()
            }
        }
    };
    let tuning = context.problem.tuning;
    let is_on =
        |errand: &Subproblem| if errand.role == Role::Dive { tuning.dives } else { tuning.replanning };
    (0..count + spare).map(errand).filter(is_on).collect()
}

pub(in crate::ground) fn dive(
    mut node: Subproblem,
    context: &mut Context<Problem>,
    rng: &mut Rng,
) -> Option<Subproblem> {
    let (problem, pilot) = (context.problem, context.pilot);
    let mut relaxation = Relaxation::new(Scope::of(problem, &node), &node.start, pilot);
    let accuracy = accuracy(problem, node.bound, context.findings.best_cost);
    let loaded = relaxation.work;
    while relaxation.work < NODE_WORK.max(6 * loaded) && !pilot.must_stop() {
        let decisions = relaxation.dive_deeper(accuracy, rng, pilot);
        if decisions.is_empty() {
            offer_rounded(&relaxation, context);
            return None;
        }
        node.decisions.extend(decisions);
    }
    Some(Subproblem { start: Arc::new(relaxation.to_start(Vec::new())), ..node })
}

/// The root's own dive, for when its threads do better to share that than to work beside it.
pub(in crate::ground) fn dive_together(
    mut relaxation: Relaxation,
    bound: f64,
    context: &mut Context<Problem>,
    rng: &mut Rng,
) {
    let accuracy = accuracy(context.problem, bound, context.findings.best_cost);
    while !context.pilot.must_stop() {
        if relaxation.dive_deeper(accuracy, rng, context.pilot).is_empty() {
            return offer_rounded(&relaxation, context);
        }
    }
}

pub(in crate::ground) fn replan(prices: &Start, context: &mut Context<Problem>, rng: &mut Rng) {
    let Some(incumbent) = context.incumbent else { return };
    let mut picks = context.problem.plain.take_equal(incumbent).unwrap_or_else(|| incumbent.picks.clone());
    // Checking a large cover takes time, which enough planning must pay for.
    let most_work = NODE_WORK.max(100_000 * picks.len() as u64);
    replan::improve(
        context.problem,
        context.problem.allowance,
        &mut picks,
        prices,
        most_work,
        rng,
        context.pilot,
    );
    if picks != incumbent.picks {
        let cover = context.problem.cover_in_any_order(picks);
        if context.problem.is_set_cover() {
            context.problem.plain.keep_latest(cover.clone());
        }
        offer(context, cover);
    }
}

pub(in crate::ground) fn offer_rounded(relaxation: &Relaxation, context: &mut Context<Problem>) {
    let problem = context.problem;
    let mut round = |uses_tolerance: bool| {
        let picks = relaxation.rounded(problem.stock(), &|_| true, uses_tolerance, context.pilot);
        offer(context, picks.and_then(|picks| problem.cover_in_any_order(picks)));
        context.cutoff()
    };
    // A plan should not lean on the tolerance, unless that alone keeps it from the bound of a nearly whole cover.
    if round(false) > relaxation.value_at(relaxation.cost()) && relaxation.is_nearly_whole() {
        round(true);
    }
}

/// Keeps a cover, or the parts of it that improve the incumbent.
pub(in crate::ground) fn offer(context: &mut Context<Problem>, cover: Option<Cover>) {
    let Some(cover) = cover else { return };
    let better = match context.incumbent {
        Some(incumbent) if incumbent.value <= cover.value => context.problem.crossed(incumbent, &cover),
        _ => Some(cover),
    };
    better.into_iter().for_each(|cover| context.findings.offer(cover));
}
