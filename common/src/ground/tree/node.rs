//! What one node does. A node takes a bounded amount of work; a longer task goes on as its own child, so that
//! limits, checkpoints and other searchers get their turn.

use std::sync::Arc;

use fastrand::Rng;

use super::branching;
use super::effort::{NODE_WORK, accuracy, least_balance};
use super::scope::Scope;
use super::subproblem::{Decision, Role, Subproblem};
use super::{errands, plain};
use crate::ground::Problem;
use crate::ground::bound::{Relaxation, STEPS};
use crate::ground::problem::Tangent;
use crate::search::Context;

const FEWEST_ROUNDS: usize = 4;
/// Progress is judged over this many rounds.
const WINDOW: usize = 4;
const SHARE_OF_LOCAL_SEARCH: f64 = 0.3;
/// Branchings made at once are weaker than those that each child would choose, and more of them only widen the tree.
const MOST_LEVELS: u32 = 2;
/// The first dive starts once the bound is within this share of the fractional cover's cost.
const RIPE: f64 = 0.005;
/// Rounds only glance at the sites until one moves the estimate by less than this share.
const ROUGH: f64 = 0.003;
const ROUGH_STEPS: u32 = 70;
/// Shares of the gap: how far bound and fractional cover may differ, and how little a window may gain, to branch.
const SETTLED: f64 = 0.15;
const STALLED: f64 = 0.03;
/// A cover is far better if it saves this share of the gap that it leaves.
const FAR_BETTER: f64 = 0.2;
/// A toll that is still short can hide this many times its overdraft, which every child would have to find again.
const WEIGHT_OF_OVERDRAFT: f64 = 40.0;

pub(in crate::ground) fn process(node: Subproblem, context: &mut Context<Problem>) -> Vec<Subproblem> {
    let mut rng = Rng::with_seed(node.seed);
    let node = Subproblem { steps: node.steps.saturating_add(1), seed: rng.u64(..), ..node };
    match node.role {
        Role::Tree if plain::is_due(&node, context.problem) => plain::pass(node, context, &mut rng),
        Role::Tree => bound_and_split(node, context, &mut rng),
        Role::Dive => errands::dive(node, context, &mut rng).into_iter().collect(),
        Role::Replan if context.problem.is_set_cover() && rng.f64() < SHARE_OF_LOCAL_SEARCH => {
            plain::search_locally(node.bound, 2 * NODE_WORK, context, &mut rng);
            Vec::new()
        }
        Role::Replan => {
            errands::replan(&node.start, context, &mut rng);
            Vec::new()
        }
    }
}

fn bound_and_split(mut node: Subproblem, context: &mut Context<Problem>, rng: &mut Rng) -> Vec<Subproblem> {
    let (problem, pilot) = (context.problem, context.pilot);
    if problem.target.is_empty() && problem.required.is_empty() {
        errands::offer(context, problem.cover_in_any_order(Vec::new()));
        return Vec::new();
    }
    let scope = Scope::of(problem, &node);
    let holds_a_cover = node.decisions.is_empty() && node.closed.is_clear() && context.incumbent.is_some();
    if !holds_a_cover || (node.steps == 1 && scope.allowance.budget.is_some()) {
        node.bound = node.bound.max(scope.plain_bound());
        if node.bound >= context.cutoff() {
            context.findings.close(node.bound);
            return Vec::new();
        }
    }
    let ceiling = scope.ceiling();
    let (mut relaxation, mut recent) =
        (Relaxation::new(scope, &node.start, pilot), node.start.recent_bounds.clone());
    let (mut rounds, mut has_stalled, mut is_ripe, is_fresh) = (0, false, false, node.known_cost == 0.0);
    let (mut is_rough, allowed) = (
        is_fresh && recent.len() < WINDOW && relaxation.is_worth_glancing(),
        NODE_WORK.max(8 * relaxation.work),
    );
    let has_new_cover = !is_fresh && has_far_better_cover(&node, context);
    while rounds < FEWEST_ROUNDS || relaxation.work < allowed {
        rounds += 1;
        let accuracy = accuracy(problem, node.bound, context.findings.best_cost);
        relaxation.least_balance = least_balance(problem, node.bound, context.findings.best_cost);
        // While the prices are far from right, their bound is not worth the pricing of every site.
        let is_last = rounds >= FEWEST_ROUNDS && relaxation.work > allowed * 3 / 4;
        if is_rough && !(is_last && node.steps.is_multiple_of(2)) {
            let before = relaxation.value_at(relaxation.estimate);
            relaxation.advance(accuracy, ROUGH_STEPS, pilot);
            let [estimate, cost] =
                [relaxation.estimate, relaxation.cost()].map(|cost| relaxation.value_at(cost));
            let doubt = problem
                .gap_between(before, estimate)
                .abs()
                .max(0.5 * problem.gap_between(cost, estimate).abs());
            is_rough = doubt > ROUGH && estimate < ceiling;
            if pilot.must_stop() {
                break;
            }
            continue;
        }
        let Some(tangent) = relaxation.improve(accuracy, STEPS, pilot) else {
            break;
        };
        let bound = relaxation.scope.least_value(tangent);
        if bound >= ceiling {
            return Vec::new();
        }
        node.bound = node.bound.max(problem.rounded_up(bound));
        if node.bound >= context.cutoff() {
            context.findings.close(node.bound);
            return Vec::new();
        }
        if problem.tuning.closing_sites {
            close_sites(&mut relaxation, tangent, &mut node, context);
        }
        recent.push(recent.last().map_or(bound, |best| bound.max(*best)));
        has_stalled = stalls(&recent, &relaxation, context.cutoff(), accuracy);
        let fractional = relaxation.value_at(relaxation.cost() + relaxation.drift());
        is_ripe = has_stalled
            || !is_fresh
            || (problem.gap_between(bound, fractional) < RIPE && (recent.len() > 3 || rounds > 3));
        // No more rounds can prove the new cover, so re-planning had better come first.
        let needs_cover = has_new_cover
            && fractional < context.cutoff()
            && (fractional - bound).abs() < 2.0 * SETTLED * (context.findings.best_cost - bound);
        if has_stalled || (is_fresh && is_ripe) || needs_cover || pilot.must_stop() {
            break;
        }
    }
    if pilot.must_stop() {
        return vec![node];
    }
    // The first dive is about to do better, and a cover that is just good enough would end the search before it.
    // Prices that are still rough do little better than the greedy cover.
    if !((is_fresh && is_ripe) || (is_rough && context.incumbent.is_some()))
        || has_stalled
        || (context.incumbent.is_none() && relaxation.work > NODE_WORK / 3)
    {
        errands::offer_rounded(&relaxation, context);
    }
    let spare = pilot.spare_threads();
    let is_team = spare >= pilot.idle_threads().max(1) && relaxation.can_busy(1 + spare);
    if is_fresh && is_ripe && is_team && problem.tuning.dives && node.bound < context.cutoff() {
        errands::dive_together(relaxation.clone(), node.bound, context, rng);
        node.known_cost = context.findings.best_cost.min(f64::MAX);
    }
    if node.bound >= context.cutoff() {
        context.findings.close(node.bound);
        return Vec::new();
    }

    // With threads to spare, several levels of the tree are made at once.
    let levels = (pilot.idle_threads() + 2).ilog2().min(MOST_LEVELS) as usize;
    let gap = context.cutoff() - node.bound;
    let branchings = if has_stalled {
        branching::split(&relaxation, &node.decisions, levels, gap, pilot)
    } else {
        Vec::new()
    };
    recent.drain(..if has_stalled { recent.len() } else { recent.len().saturating_sub(4 * WINDOW) });
    node.start = Arc::new(relaxation.to_start(recent));
    let errands =
        if is_ripe { errands::send(&mut node, 1 << branchings.len(), context, rng) } else { Vec::new() };
    let mut open = vec![node];
    for sides in &branchings {
        let both = open.iter().flat_map(|parent| sides.iter().rev().map(move |side| (parent, side)));
        let child = |(parent, side): (&Subproblem, &Decision)| Subproblem {
            decisions: parent.decisions.iter().chain([side]).cloned().collect(),
            depth: parent.depth.saturating_add(1),
            failures: parent.failures.saturating_add(parent.failures / 2),
            seed: rng.u64(..),
            ..parent.clone()
        };
        open = both.map(child).collect();
    }
    open.extend(errands);
    open
}

/// Whether it is the root, and has a far better cover than when it last sent errands.
fn has_far_better_cover(node: &Subproblem, context: &Context<Problem>) -> bool {
    let cost = context.findings.best_cost;
    node.decisions.is_empty() && cost < node.known_cost - FAR_BETTER * (cost - node.bound)
}

/// Whether more rounds would close the gap more slowly than branching.
fn stalls(recent: &[f64], relaxation: &Relaxation, cutoff: f64, accuracy: f64) -> bool {
    let Some(then) = recent.len().checked_sub(WINDOW + 1) else { return false };
    let (bound, cost) = (recent[recent.len() - 1], relaxation.cost());
    let scale = relaxation.scope.problem.scale(bound);
    let gap = (cutoff - bound).min(0.02 * scale);
    let doubt = relaxation.as_cost((relaxation.value_at(cost) - bound).abs())
        + relaxation.drift()
        + WEIGHT_OF_OVERDRAFT * relaxation.overdraft;
    let is_settled = doubt <= relaxation.as_cost((SETTLED * gap).max(accuracy * scale));
    let is_stuck = recent.len() >= 4 * WINDOW && bound - recent[recent.len() - 4 * WINDOW] <= 0.01 * gap;
    (is_settled && bound - recent[then] <= STALLED * gap) || is_stuck
}

/// Closes the sites on which any sensor would use up the gap.
fn close_sites(
    relaxation: &mut Relaxation,
    tangent: Tangent,
    node: &mut Subproblem,
    context: &mut Context<Problem>,
) {
    let (problem, allowance) = (context.problem, relaxation.scope.allowance);
    let (cutoff, mut has_closed) = (context.cutoff(), false);
    for slot in relaxation.scope.slots.iter_mut().filter(|slot| !slot.is_closed && !slot.is_forced) {
        let with_sensor =
            problem.rounded_up(problem.least_value(allowance, tangent.raised(slot.reduced_cost)));
        if with_sensor >= cutoff {
            context.findings.close(with_sensor);
            node.closed.grow_and_insert(slot.site as usize);
            (slot.is_closed, has_closed) = (true, true);
        }
    }
    if has_closed {
        relaxation.obey_scope();
    }
}
