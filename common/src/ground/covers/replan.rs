//! Takes a few neighbouring sensors out of a cover, and plans what they covered afresh. The work is local, so it
//! takes as long on a continent as on a creek.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use fastrand::Rng;

use super::waste;
use super::{Draft, Pick, Supply};
use crate::ground::Problem;
use crate::ground::bound::{Relaxation, STEPS};
use crate::ground::geometry::{Span, spans};
use crate::ground::problem::{Allowance, Demand};
use crate::ground::tree::scope::Scope;
use crate::ground::tree::subproblem::Start;
use crate::search::Pilot;

const SENSORS_FREED: RangeInclusive<usize> = 6..=24;
/// Only a wide neighbourhood lets a large sensor move, since it stands for many small ones.
const MANY_FREED: RangeInclusive<usize> = 24..=100;
const CHANCE_OF_MANY: f64 = 0.35;
const ACCURACY: f64 = 1e-3;
const ROUNDS_BEFORE_DIVE: u32 = 3;
const CHANCE_OF_TWO_PLACES: f64 = 0.3;
/// Every sensor counts as wasting this share of a usual cost. Its chance to be a centre is a power of its waste.
const LEAST_WASTE: f64 = 0.003;
const POWER_OF_WASTE: f64 = 1.5;
/// A dive is given up this far above the cost that it must beat.
const HOPELESS: f64 = 0.002;

/// Plans neighbourhoods of `picks`, a cover in any order, for about `most_work`. It begins where the cover
/// wastes the most at these prices.
pub(in crate::ground) fn improve(
    problem: &Problem,
    allowance: Allowance,
    picks: &mut Vec<Pick>,
    prices: &Start,
    most_work: u64,
    rng: &mut Rng,
    pilot: &dyn Pilot,
) {
    let least = LEAST_WASTE * problem.usual_cost();
    // Sorted by these, the sensors are a weighted draw without replacement.
    let draw = |(waste, &pick): (f64, &Pick)| {
        (-(1.0 - rng.f64()).ln() / waste.max(least).powf(POWER_OF_WASTE), pick)
    };
    let mut centres: Vec<(f64, Pick)> =
        waste::of_each(problem, picks, prices).into_iter().zip(&*picks).map(draw).collect();
    centres.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut work, before) = (0, picks.clone());
    for (_, centre) in centres.iter().take(picks.len().div_ceil(8)) {
        if work > most_work || pilot.must_stop() {
            break;
        }
        if picks.contains(centre) {
            work += replan(problem, allowance, picks, centre, prices, rng, pilot);
        }
    }
    if allowance.budget.is_some() && *picks != before {
        // What one place has saved may buy more in another.
        let mut draft = Draft::new(problem, &problem.target, allowance, problem.stock());
        picks.iter().for_each(|&pick| draft.add(pick));
        draft.trim();
        draft.spend(Supply {
            is_free: &|_| true,
            shortlist: &[],
            surcharges: &vec![0.0; problem.kinds.len()],
            pilot,
        });
        *picks = draft.picks;
    }
}

/// Changes `picks` if it finds better ones around `centre`. Returns the work that it took.
fn replan(
    problem: &Problem,
    allowance: Allowance,
    picks: &mut Vec<Pick>,
    centre: &Pick,
    prices: &Start,
    rng: &mut Rng,
    pilot: &dyn Pilot,
) -> u64 {
    let (freed, kept) = choose(problem, picks, centre, rng);
    let (rim, outside): (Vec<Pick>, Vec<Pick>) =
        kept.iter().partition(|pick| touches_any(problem, pick, &freed));
    let (mut stock, taken) = (problem.stock(), kept.iter().map(|pick| pick.site).collect::<HashSet<u32>>());
    kept.iter().for_each(|pick| stock[pick.kind as usize] -= 1);
    let is_free = |site: u32| !taken.contains(&site);
    let holes =
        allowance.may_skip().then(|| problem.target.after(picks.iter().flat_map(|pick| problem.runs(pick))));
    let whole = Whole { problem, allowance, holes: holes.as_ref().map_or(&[], Demand::spans) };
    let Part { target, allowance, value } = whole.part(&freed, &kept);
    let mut work = 200_000 + 200 * picks.len() as u64;

    let is_required = |pick: &Pick| problem.spots[pick.site as usize].is_required;
    let mut fresh: Vec<Pick> = freed.iter().copied().filter(is_required).collect();
    let can_leave = allowance.budget.is_none() && problem.weights.loss(target.spans()) <= allowance.spare;
    if !(can_leave || target.is_empty()) {
        let sites = sites_near(problem, &freed).into_iter().filter(|&site| is_free(site));
        let [first, last] = [target.spans()[0].from, target.spans()[target.spans().len() - 1].to]
            .map(|along| prices.cells.partition_point(|cell| cell.0 < along));
        let start = Start {
            cells: prices.cells[first..prices.cells.len().min(last + 1)].to_vec(),
            columns: freed.iter().map(|&pick| (pick, 1.0)).collect(),
            tolls: prices.tolls.iter().take(problem.kinds.len()).map(|toll| toll.max(0.0)).collect(),
            rate: if allowance.spare > 0.0 { prices.rate } else { 0.0 },
            ..Start::default()
        };
        let mut relaxation =
            Relaxation::new(Scope::new(problem, target, allowance, sites, &stock), &start, pilot);
        let is_worth_rounding = dive(&mut relaxation, value, problem.cost_of_all(&freed), rng, pilot);
        work += relaxation.work;
        match is_worth_rounding.then(|| relaxation.rounded(stock.clone(), &is_free, false, pilot)).flatten() {
            Some(found) => fresh = found,
            None => return work,
        }
    }

    // The sensors around the new ones may now shrink.
    let Part { target, allowance, value } = whole.part(&[&freed[..], &rim].concat(), &outside);
    rim.iter().for_each(|pick| stock[pick.kind as usize] += 1);
    let mut draft = Draft::new(problem, &target, allowance, stock);
    rim.into_iter().chain(fresh).for_each(|pick| draft.add(pick));
    let after = draft.trimmed();
    // Where countless covers tie, the way to a cheaper one leads through them.
    let least_gain = if problem.is_set_cover() { -1e-12 } else { 1e-9 } * problem.usual_cost();
    if value - value_of(problem, &target, allowance, &after) > least_gain {
        *picks = [outside, after].concat();
    }
    work
}

fn value_of(problem: &Problem, target: &Demand, allowance: Allowance, picks: &[Pick]) -> f64 {
    problem.value(allowance, problem.cost_of_all(picks), problem.left_out(target, picks))
}

fn touches_any(problem: &Problem, pick: &Pick, others: &[Pick]) -> bool {
    others.iter().any(|other| problem.chord(pick.site, other.site) <= pick.reach + other.reach + 1.0)
}

/// A cover's allowance, and what it leaves out.
struct Whole<'a> {
    problem: &'a Problem,
    allowance: Allowance,
    holes: &'a [Span],
}

/// What some sensors of a cover have to do, and their value at that.
struct Part {
    target: Demand,
    allowance: Allowance,
    value: f64,
}

impl Whole<'_> {
    /// What these sensors cover and the `others` do not, with the holes around them.
    fn part(&self, picks: &[Pick], others: &[Pick]) -> Part {
        let Self { problem, allowance, holes } = *self;
        let own: Vec<Span> = picks.iter().flat_map(|pick| problem.runs(pick)).collect();
        let circles = picks.iter().filter(|_| !holes.is_empty());
        let around =
            spans::union(circles.flat_map(|pick| problem.view(pick.site).runs(surroundings(problem, pick))));
        let (near, far): (Vec<Span>, Vec<Span>) =
            holes.iter().partition(|&&hole| !spans::touching(&around, hole).is_empty());
        // With redundancy, sensors far away may hold a part of a hole.
        let counts_all = problem.target.is_redundant() && !near.is_empty();
        let neighbours = others.iter().filter(|pick| counts_all || touches_any(problem, pick, picks));
        let region = spans::union(spans::around(&own).into_iter().chain(near));
        let target = problem.target.within(&region).after(neighbours.flat_map(|pick| problem.runs(pick)));
        let (cost, left_out) = (problem.cost_of_all(picks), problem.left_out(&target, picks));
        let allowance = match allowance.budget {
            Some(budget) => {
                Allowance { spare: left_out, budget: Some((budget - problem.cost_of_all(others)).max(cost)) }
            }
            None => Allowance::of_spare(
                (allowance.spare - problem.weights.worth(&far) - spans::SHORTEST).max(0.0),
            ),
        };
        let value = if allowance.budget.is_some() { problem.value(allowance, cost, left_out) } else { cost };
        Part { target, allowance, value }
    }
}

/// The metres around a sensor in which others may take its place.
fn surroundings(problem: &Problem, pick: &Pick) -> f64 {
    pick.reach + 0.5 * problem.usual_reach.max(pick.reach)
}

/// The sensors to take out, and the others. Two places far apart can trade their stock.
fn choose(problem: &Problem, picks: &[Pick], first: &Pick, rng: &mut Rng) -> (Vec<Pick>, Vec<Pick>) {
    let (mut freed, mut kept) = (Vec::new(), picks.to_vec());
    let places = if rng.f64() < CHANCE_OF_TWO_PLACES { 2 } else { 1 };
    let sizes = if rng.f64() < CHANCE_OF_MANY { MANY_FREED } else { SENSORS_FREED };
    let size = rng.usize(sizes) / places;
    for place in 0..places {
        let Some(&centre) = (if place == 0 { Some(first) } else { rng.choice(&kept) }) else { break };
        let distance = |pick: &Pick| problem.chord(centre.site, pick.site) - pick.reach;
        let staying = kept.len().saturating_sub(size);
        kept.select_nth_unstable_by(staying, |a, b| distance(b).total_cmp(&distance(a)));
        freed.extend(kept.drain(staying..));
    }
    (freed, kept)
}

/// In rising order.
fn sites_near(problem: &Problem, freed: &[Pick]) -> Vec<u32> {
    let around = |pick: &Pick| {
        let reach = surroundings(problem, pick);
        problem.open_sites.locate_within_distance(problem.spots[pick.site as usize].point.xyz, reach * reach)
    };
    let mut sites: Vec<u32> = freed.iter().flat_map(around).map(|site| site.data).collect();
    sites.sort_unstable();
    sites.dedup();
    sites
}

/// Returns false once it is clear that the dive will not get below `to_beat`, the value of sensors of this `cost`.
fn dive(relaxation: &mut Relaxation, to_beat: f64, cost: f64, rng: &mut Rng, pilot: &dyn Pilot) -> bool {
    (1..ROUNDS_BEFORE_DIVE).for_each(|_| relaxation.advance(ACCURACY, STEPS, pilot));
    let bound = relaxation.improve(ACCURACY, STEPS, pilot);
    if bound.is_none_or(|tangent| relaxation.scope.least_value(tangent) >= to_beat - 1e-4 * cost) {
        return false;
    }
    while !relaxation.dive_deeper(ACCURACY, rng, pilot).is_empty() {
        if pilot.must_stop() || relaxation.value_at(relaxation.estimate) > to_beat + HOPELESS * cost {
            return false;
        }
    }
    true
}
