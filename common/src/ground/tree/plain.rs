//! A plain set cover has methods of its own. The root tries the programme in ever wider passes before it turns to the
//! tree, and errands search locally.

use std::sync::{Mutex, OnceLock, PoisonError};

use fastrand::Rng;

use super::effort::NODE_WORK;
use super::errands;
use super::subproblem::{Role, Subproblem};
use crate::ground::problem::sets::Sets;
use crate::ground::{Cover, Pick, Problem};
use crate::search::{Context, ROUNDING};
use crate::set_cover::{LocalSearch, Programme};

/// The root's first steps are passes, each this many times as wide as the last.
const PASSES: u64 = 7;
const FIRST_WIDTH: usize = 24;
const WIDER: usize = 4;
/// No pass follows one that took this long.
const LONGEST_PASS: u64 = 12 * NODE_WORK;
/// Nor does any follow one that closed less than this share of the gap which the prices leave.
const LEAST_RISE: f64 = 0.04;
/// With more, only local search is tried.
const MOST_ENTRIES: usize = 60_000_000;

/// What each machine works out for itself, once.
#[derive(Debug, Default)]
pub(in crate::ground) struct Plain {
    sets: OnceLock<Sets>,
    programme: Mutex<Option<Programme>>,
    /// Those that no thread is running.
    searches: Mutex<Vec<LocalSearch>>,
    /// Where re-planning has got to. The search itself keeps only the first of the covers that tie.
    latest: Mutex<Option<Cover>>,
}

impl Plain {
    pub fn keep_latest(&self, cover: Option<Cover>) {
        *self.latest.lock().unwrap_or_else(PoisonError::into_inner) = cover;
    }

    /// The sensors of the latest cover, if it is as good as the `best`.
    pub fn take_equal(&self, best: &Cover) -> Option<Vec<Pick>> {
        let latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner).take()?;
        (latest.value <= best.value * (1.0 + ROUNDING)).then_some(latest.picks)
    }

    fn sets(&self, problem: &Problem, must_stop: &dyn Fn() -> bool) -> Option<&Sets> {
        if self.sets.get().is_none() {
            let Sets { matrix, picks } = problem.sets(problem.stock(), must_stop)?;
            let matrix = if matrix.entries() <= MOST_ENTRIES { matrix.reduced(must_stop)? } else { matrix };
            self.sets.get_or_init(|| Sets { matrix, picks });
        }
        self.sets.get()
    }
}

/// A cover of all that is reachable, however much stock and money that takes. `None` where it is not quick.
pub(super) fn lavish_cover(problem: &Problem, must_stop: &dyn Fn() -> bool) -> Option<Vec<Pick>> {
    let Sets { matrix, picks } = problem.sets(vec![u64::from(u32::MAX); problem.kinds.len()], must_stop)?;
    let matrix = Some(matrix).filter(|matrix| matrix.entries() <= MOST_ENTRIES / 20)?.reduced(must_stop)?;
    let mut programme = Programme::new(&matrix);
    programme.improve_prices(&matrix, NODE_WORK / 15, must_stop);
    let columns = programme.pass(&matrix, f64::INFINITY, FIRST_WIDTH, must_stop)?.cover?;
    Some(Sets { matrix, picks }.picks_of(&columns))
}

pub(super) fn is_due(node: &Subproblem, problem: &Problem) -> bool {
    node.role == Role::Tree && node.decisions.is_empty() && node.steps <= PASSES && problem.is_set_cover()
}

pub(super) fn pass(mut node: Subproblem, context: &mut Context<Problem>, rng: &mut Rng) -> Vec<Subproblem> {
    let (problem, pilot) = (context.problem, context.pilot);
    let must_stop = &|| pilot.must_stop();
    let Some(sets) = problem.plain.sets(problem, must_stop) else { return vec![node] };
    let (matrix, width) = (&sets.matrix, FIRST_WIDTH * WIDER.pow(node.steps as u32 - 1));
    let (mut work, mut is_hopeless) = (LONGEST_PASS, false);
    if matrix.entries() <= MOST_ENTRIES {
        let mut kept = problem.plain.programme.lock().unwrap_or_else(PoisonError::into_inner);
        let programme = kept.get_or_insert_with(|| Programme::new(matrix));
        let allowed = if node.steps == 1 { NODE_WORK / 15 } else { NODE_WORK << node.steps };
        programme.improve_prices(matrix, allowed, must_stop);
        // Narrow passes look for covers, and wide ones for the proof.
        let most = problem.cost_unit.below(if node.steps < 3 {
            context.findings.best_cost
        } else {
            context.cutoff()
        });
        let Some(pass) = programme.pass(matrix, most, width, must_stop) else { return vec![node] };
        errands::offer(
            context,
            pass.cover.and_then(|columns| problem.cover_in_any_order(sets.picks_of(&columns))),
        );
        (node.bound, work) = (node.bound.max(problem.rounded_up(pass.bound)), pass.work);
        let (floor, is_wide) = (programme.floor(matrix), node.steps > 1);
        is_hopeless = is_wide
            && work > NODE_WORK / 3
            && pass.bound - floor < LEAST_RISE * (most - floor)
            && most.is_finite();
    }
    if node.bound < context.cutoff() {
        search_locally(node.bound, (work / 2).min(NODE_WORK), context, rng);
    }
    if node.bound >= context.cutoff() {
        context.findings.close(node.bound);
        return Vec::new();
    }
    if work >= LONGEST_PASS || is_hopeless {
        node.steps = PASSES;
    }
    vec![node]
}

/// Goes on from the best cover, until it has one that `bound` proves.
pub(super) fn search_locally(bound: f64, work: u64, context: &mut Context<Problem>, rng: &mut Rng) {
    let (problem, pilot) = (context.problem, context.pilot);
    let must_stop = &|| pilot.must_stop();
    let Some(sets) = problem.plain.sets(problem, must_stop) else { return };
    let start = context
        .incumbent
        .into_iter()
        .chain(&context.findings.cover)
        .min_by(|a, b| a.value.total_cmp(&b.value));
    let start = start.map_or(Vec::new(), |cover| sets.columns_of(cover));
    let most = problem.cost_unit.below(context.findings.best_cost);
    let is_enough = &|cost: f64| bound >= problem.cutoff_at(cost);
    let resting = || problem.plain.searches.lock().unwrap_or_else(PoisonError::into_inner);
    let taken = resting().pop();
    let mut search = taken.unwrap_or_else(|| LocalSearch::new(&sets.matrix));
    let found = search.improve(&sets.matrix, &start, (most, work), is_enough, rng, must_stop);
    resting().push(search);
    errands::offer(context, found.and_then(|columns| problem.cover_in_any_order(sets.picks_of(&columns))));
}
