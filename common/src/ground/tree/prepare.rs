//! From a ground instance to a problem with a first cover and an open root.

use std::sync::Arc;

use super::plain;
use super::subproblem::Start;
use crate::ground::covers::{Cover, Draft, Supply};
use crate::ground::geometry::spans;
use crate::ground::problem::{Demand, Kind};
use crate::ground::{Ground, Pick, Problem, Subproblem};
use crate::search::{Frontier, Pilot};
use crate::{Error, Settings};

/// So many sites are enough for a first cover, for each length of line that a usual sensor reaches.
const SITES_IN_A_REACH: f64 = 4.0;

#[derive(Debug)]
pub struct Prepared {
    pub problem: Problem,
    /// Without a subproblem if a part of the lines is out of reach.
    pub frontier: Frontier<Problem>,
}

pub(in crate::ground) struct Until<'a>(pub &'a dyn Fn() -> bool);

impl Pilot for Until<'_> {
    fn must_stop(&self) -> bool {
        self.0()
    }

    fn scratch_bytes(&self) -> u64 {
        0
    }
}

/// The search for a first cover is given up once `must_stop`.
pub fn prepare(
    ground: &Ground,
    settings: &Settings,
    must_stop: &dyn Fn() -> bool,
) -> Result<Prepared, Error> {
    settings.check_gap()?;
    let problem = Problem::new(ground.clone(), settings.gap)?;
    let mut frontier = Frontier::new(None, settings.memory_limit);
    let is_out_of_reach = || {
        problem.unreachable().iter().any(|&span| !spans::touching(problem.target.spans(), span).is_empty())
    };
    if problem.is_partial() && is_out_of_reach() {
        return Ok(Prepared { problem, frontier });
    }
    let covers = [first_cover(&problem, &Until(must_stop)), cut_down_cover(&problem, &Until(must_stop))];
    frontier.incumbent =
        covers.into_iter().flatten().min_by(|a, b| a.value.total_cmp(&b.value)).map(Arc::new);
    if frontier.incumbent.is_some() || must_stop() || !(is_out_of_reach() || is_far_short_of_stock(&problem))
    {
        frontier.open(problem.root(frontier.incumbent.as_deref()));
    }
    Ok(Prepared { problem, frontier })
}

impl Problem {
    /// The whole search. Its fractional cover starts as `cover`.
    pub fn root(&self, cover: Option<&Cover>) -> Subproblem {
        let columns = cover.iter().flat_map(|cover| &cover.picks).map(|&pick| (pick, 1.0)).collect();

        Subproblem { start: Arc::new(Start { columns, ..Start::default() }), ..Subproblem::default() }
    }
}

/// Whether the stock falls short even if every sensor held as much as its kind does on its best site. Prices would
/// prove that too, but slowly.
fn is_far_short_of_stock(problem: &Problem) -> bool {
    let parts = problem.ground.parts();
    let wanted = problem.target.sensor_metres() - f64::from(parts.redundancy) * problem.allowance.spare;
    if parts.goal.budget().is_some()
        || parts.has_priorities()
        || problem.ground.stock().reach() * problem.ground.parts().unit > 0.5 * wanted
    {
        return false;
    }
    let mut most = vec![0.0_f64; problem.kinds.len()];
    for site in problem.usable_sites() {
        for (kind, tariff) in problem.tariffs(site) {
            most[kind as usize] =
                most[kind as usize].max(spans::length(&problem.held(site, kind, tariff.limit())));
        }
    }
    // A centimetre for each sensor is more than the slivers that a cover may leave.
    most.iter().zip(problem.stock()).map(|(metres, copies)| (metres + 0.01) * copies as f64).sum::<f64>()
        < 0.999 * wanted - 0.01
}

/// If the thriftiest sensors run out, the second try spends the stock's length as sparingly as it can.
fn first_cover(problem: &Problem, pilot: &dyn Pilot) -> Option<Cover> {
    let parts = problem.ground.parts();
    let wanted = SITES_IN_A_REACH * problem.target.sensor_metres() / problem.usual_reach;
    let stride = (problem.spots.len() as f64 / wanted.max(SITES_IN_A_REACH)).ceil().max(1.0) as usize;
    let shortlist: Vec<u32> = problem.usable_sites().step_by(stride).collect();
    [0.0, 30.0 * problem.usual_price].into_iter().find_map(|price| {
        let span =
            |kind: &Kind| 2.0 * parts.reach_of(kind.disc.max_diameter).clamp(0.0, 8.0 * problem.usual_reach);
        let surcharges: Vec<f64> = problem.kinds.iter().map(|kind| price * span(kind)).collect();
        let mut draft = Draft::new(problem, &problem.target, problem.allowance, problem.stock());
        problem.required.iter().for_each(|&site| draft.require(site, std::iter::empty()));
        let supply = Supply { is_free: &|_| true, shortlist: &shortlist, surcharges: &surcharges, pilot };
        problem.cover_in_any_order(draft.completed(supply)?)
    })
}

/// With models of one price, a cover of everything that is cut down to the stock and the budget.
fn cut_down_cover(problem: &Problem, pilot: &dyn Pilot) -> Option<Cover> {
    problem.allowance.budget.filter(|_| problem.has_sets() && !problem.target.is_empty())?;
    let picks = plain::lavish_cover(problem, &|| pilot.must_stop())?;
    let runs: Vec<_> = picks.iter().map(|pick| problem.runs(pick)).collect();
    let once = Demand::new(problem.target.spans().to_vec(), 2).after(runs.iter().flatten().copied());
    let alone = |runs: &Vec<_>| problem.weights.loss(&Vec::from_iter(spans::common(runs, once.spans())));
    let mut ranked: Vec<(f64, Pick)> = runs.iter().map(alone).zip(picks).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut draft = Draft::new(problem, &problem.target, problem.allowance, problem.stock());
    for &site in &problem.required {
        draft.require(site, ranked.iter().map(|&(_, pick)| pick).filter(|pick| pick.site == site));
    }
    draft.add_useful(ranked.into_iter().map(|(_, pick)| (pick, 0.0)));
    problem.cover_in_any_order(draft.trimmed())
}
