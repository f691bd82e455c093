//! Splits a subproblem whose fractional cover is not a real one.
//!
//! Barring one site only lets its neighbour take over. So the search branches on how many sensors there are: of
//! a kind in all, then in a neighbourhood, and only then on single sites and on their reach.

use super::scope::Slot;
use super::subproblem::{Decision, Tally};
use crate::ground::bound::Relaxation;
use crate::ground::covers::Pick;
use crate::ground::covers::rounding::Blend;
use crate::ground::geometry::spans::{self, SHORTEST};
use crate::search::Pilot;

/// A count must be this far from a whole number, since the shares are only nearly right.
const LEAST_FRACTION: f64 = 0.04;
/// Among so few sensors, even this much of one is worth a branching.
const FEW: f64 = 30.0;
const LEAST_SLIVER: f64 = 0.002;
/// About the nanoseconds for which candidates are tried.
const TRIAL_WORK: f64 = 225e6;
const CENTRES_TRIED: usize = 24;
const NEIGHBOURS_TRIED: usize = 40;
/// A wider gap is more likely the fault of the cover.
const WIDEST_GAP: f64 = 0.004;
const MOST_CANDIDATES: usize = 12;
const TRIAL_ROUNDS: u32 = 2;
const TRIAL_STEPS: u32 = 80;
/// A candidate that promises this share of the gap ends the trials.
const GOOD_RISE: f64 = 0.15;
/// A second branching must promise this share of the first.
const WEAK_RISE: f64 = 0.7;
/// Nothing can stand in for a sensor that a total bars, but another kind easily does for one in a circle.
const WEIGHT_OF_TOTALS: f64 = 2.0;
const WEIGHT_OF_ONE_KIND: f64 = 0.4;

/// The two sides of a branching, the more promising first.
type Sides = [Decision; 2];

/// Up to `most` branchings that can be made at once, and none if the fractional cover leaves nothing to decide.
/// `gap` is what the bound has yet to rise.
pub(in crate::ground) fn split(
    relaxation: &Relaxation,
    earlier: &[Decision],
    most: usize,
    gap: f64,
    pilot: &dyn Pilot,
) -> Vec<Sides> {
    let blends = relaxation.blends();
    let mut candidates = on_totals(relaxation, &blends);
    candidates.extend(on_neighbourhoods(relaxation, &blends, earlier));
    let halves = on_halves(relaxation, &blends);
    candidates.extend(
        halves.clone().filter(|&(stake, _)| stake > LEAST_FRACTION * relaxation.scope.problem.usual_cost()),
    );
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    candidates.truncate(MOST_CANDIDATES);
    let mut chosen =
        by_strength(relaxation, candidates.into_iter().map(|(_, sides)| sides).collect(), gap, pilot);
    chosen.truncate(most);
    if chosen.is_empty() {
        // A sliver of a dear sensor can hide more than a reach that is nearly settled.
        let slight = || {
            [halves, on_reach(relaxation, &blends), on_site(relaxation, &blends, 0.0)]
                .into_iter()
                .flatten()
                .max_by(|a, b| a.0.total_cmp(&b.0))
        };
        chosen.extend(
            on_site(relaxation, &blends, LEAST_FRACTION)
                .or_else(slight)
                .map(|(_, sides)| sides)
                .or_else(|| on_any_more(relaxation)),
        );
    }
    chosen
}

/// Takes some steps on both sides of each candidate. Those that raise both the most come first, and the weak
/// ones are left out.
fn by_strength(relaxation: &Relaxation, candidates: Vec<Sides>, gap: f64, pilot: &dyn Pilot) -> Vec<Sides> {
    if candidates.len() < 2 || !relaxation.scope.problem.tuning.trial_branching {
        return candidates;
    }
    let try_out = |decision: Option<&Decision>| {
        let mut trial = Relaxation { work: 0, ..relaxation.clone() };
        decision.into_iter().for_each(|decision| trial.scope.apply(decision));
        trial.obey_scope();
        for _ in 0..TRIAL_ROUNDS {
            trial.take_steps(TRIAL_STEPS, pilot);
        }
        (trial.value_at(trial.estimate), trial.work)
    };
    // The steps raise the estimate even without a decision.
    let ((control, mut spent), mut tried) = (try_out(None), Vec::new());
    for mut sides in candidates {
        let rises = sides.each_ref().map(|decision| {
            let (estimate, work) = try_out(Some(decision));
            spent += work;
            (estimate - control).max(1e-7 * control.abs())
        });
        if rises[1] < rises[0] {
            sides.reverse();
        }
        tried.push(((rises[0].min(rises[1]).powi(2) * rises[0].max(rises[1])).cbrt(), sides));
        let best = tried.iter().map(|(rise, _)| *rise).fold(0.0, f64::max);
        // The longer it has tried, the less it asks for.
        let wanted = GOOD_RISE
            * gap.min(WIDEST_GAP * relaxation.scope.problem.scale(control))
            * (1.0 - spent as f64 / TRIAL_WORK);
        if best >= wanted || spent as f64 > TRIAL_WORK || pilot.must_stop() {
            break;
        }
    }
    tried.sort_by(|a, b| b.0.total_cmp(&a.0));
    let weak = WEAK_RISE * tried[0].0;
    tried
        .into_iter()
        .enumerate()
        .take_while(|(rank, (rise, _))| *rank == 0 || *rise >= weak)
        .map(|(_, (_, sides))| sides)
        .collect()
}

/// How much a branching on a count promises. Among many sensors, one more or less hardly moves the bound.
fn promise(count: f64, cost_of_one: f64) -> f64 {
    fraction(count) * cost_of_one / (1.0 + 0.3 * count)
}

fn fraction(count: f64) -> f64 {
    (count - count.round()).abs()
}

fn sides(sites: Vec<u32>, kind: Option<u32>, count: f64) -> Sides {
    let below = if sites.len() == 1 { 0 } else { count as u32 };
    let fewer = Decision::Tally(Tally { sites: sites.clone(), kind, min: 0, max: below });
    let more = Decision::Tally(Tally { sites, kind, min: below + 1, max: u32::MAX });
    if count - f64::from(below) < 0.5 { [fewer, more] } else { [more, fewer] }
}

fn on_totals(relaxation: &Relaxation, blends: &[Blend]) -> Vec<(f64, Sides)> {
    let (problem, kinds) = (relaxation.scope.problem, relaxation.scope.problem.kinds.len());
    let mut totals = vec![(0.0, 0.0); kinds + 1];
    for blend in blends {
        for index in [blend.pick.kind as usize, kinds] {
            totals[index] =
                (totals[index].0 + blend.share, totals[index].1 + blend.share * problem.cost(&blend.pick));
        }
    }
    // A share or a budget can be met to the last metre by a sliver of a sensor, which any site could supply.
    let may_skip = relaxation.scope.allowance.may_skip();
    let is_sliver = |count: f64| may_skip && count < FEW && fraction(count) > LEAST_SLIVER;
    let open = totals.into_iter().zip(&relaxation.scope.limits).filter(|&((count, _), limit)| {
        (fraction(count) > 2.0 * LEAST_FRACTION || is_sliver(count)) && limit.min < count && count < limit.max
    });
    open.map(|((count, cost), limit)| {
        let telling = if is_sliver(count) { count.floor() + 0.5 } else { count };
        (WEIGHT_OF_TOTALS * promise(telling, cost / count), sides(Vec::new(), limit.kind, count))
    })
    .collect()
}

/// Looks for circles of sites that hold half a sensor too many, with no other share near their rims.
fn on_neighbourhoods(relaxation: &Relaxation, blends: &[Blend], earlier: &[Decision]) -> Vec<(f64, Sides)> {
    let (scope, problem) = (&relaxation.scope, relaxation.scope.problem);
    let weight = |blend: &Blend| fraction(blend.share) * problem.cost(&blend.pick);
    let mut centres: Vec<&Blend> =
        blends.iter().filter(|blend| fraction(blend.share) > 0.25 * LEAST_FRACTION).collect();
    centres.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
    let mut circles: Vec<(f64, Blend, Option<u32>, f64, f64)> = Vec::new();
    for (centre, kind) in centres
        .into_iter()
        .take(CENTRES_TRIED)
        .flat_map(|centre| [(centre, Some(centre.pick.kind)), (centre, None)])
    {
        let counted = blends
            .iter()
            .filter(|blend| blend.share > 0.005 && kind.is_none_or(|kind| kind == blend.pick.kind));
        let mut around: Vec<(f64, f64)> =
            counted.map(|blend| (problem.chord(centre.pick.site, blend.pick.site), blend.share)).collect();
        around.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut count, size) = (0.0, centre.pick.reach.max(0.1 * problem.usual_reach));
        for (at, &(distance, share)) in around.iter().enumerate().take(NEIGHBOURS_TRIED) {
            count += share;
            let clearance =
                around.get(at + 1).map_or(f64::INFINITY, |next| next.0 - distance).min(2.0 * size);
            let weight = if kind.is_some() { WEIGHT_OF_ONE_KIND } else { 1.0 };
            let score = weight
                * promise(count, problem.cost(&centre.pick))
                * (clearance / size / (1 + at) as f64).sqrt();
            if fraction(count) > 2.0 * LEAST_FRACTION && clearance > 0.0 {
                circles.push((score, *centre, kind, distance + 0.5 * clearance, count));
            }
        }
    }
    circles.sort_by(|a, b| b.0.total_cmp(&a.0));
    // Circles around neighbouring centres are mostly the same circle.
    let mut chosen: Vec<(u32, Option<u32>, f64, f64)> = Vec::new();
    let candidates = circles.into_iter().filter_map(|(score, centre, kind, radius, count)| {
        let is_alike = |&(site, other_kind, other_radius, other_count): &(u32, Option<u32>, f64, f64)| {
            let is_near = problem.chord(site, centre.pick.site) <= radius.max(other_radius);
            is_near && (other_kind == kind || (other_count - count).abs() < 0.02)
        };
        if chosen.iter().any(is_alike) {
            return None;
        }
        let open = scope.slots.iter().filter(|slot| !slot.is_closed).map(|slot| slot.site);
        let sites: Vec<u32> = open.filter(|&site| problem.chord(centre.pick.site, site) <= radius).collect();
        // Shares that have not settled can break a limit, which must not be set again and again.
        let is_repeat = |decision: &Decision| matches!(decision, Decision::Tally(tally)
            if tally.kind == kind && sites.iter().all(|site| tally.sites.contains(site))
                && (f64::from(tally.max) < count || (count < f64::from(tally.min) && count > f64::from(tally.min) - 1.0)));
        (sites.len() > 1 && !earlier.iter().any(is_repeat)).then(|| {
            chosen.push((centre.pick.site, kind, radius, count));
            (score, sides(sites, kind, count))
        })
    });
    candidates.take(MOST_CANDIDATES).collect()
}

/// Like the next, it gives about the cost that is at stake.
fn on_site(relaxation: &Relaxation, blends: &[Blend], least_fraction: f64) -> Option<(f64, Sides)> {
    let (slots, problem) = (&relaxation.scope.slots, relaxation.scope.problem);
    let open = blends
        .iter()
        .filter(|blend| slots[blend.slot].only.is_none() && fraction(blend.share) >= least_fraction);
    let weight = |blend: &Blend| {
        (fraction(blend.share) + 1e-3 * blend.share)
            * problem.cost(&blend.pick).max(1e-3 * problem.usual_cost())
    };
    let blend = open.max_by(|a, b| weight(a).total_cmp(&weight(b)))?;
    let stake = fraction(blend.share) * problem.cost(&blend.pick).max(problem.usual_cost());
    Some((stake, sides(vec![blend.pick.site], Some(blend.pick.kind), blend.share)))
}

/// The chosen sensors may miss a share by millimetres, which prices take for ever to notice. Without any further
/// sensor that is plain to see.
fn on_any_more(Relaxation { scope, .. }: &Relaxation) -> Option<Sides> {
    let others = scope.slots.iter().filter(|slot| !slot.is_forced && !slot.is_closed);
    let is_asked = |slot: &Slot| slot.limits.iter().any(|&limit| scope.limits[limit as usize].min > 0.0);
    let is_new = scope.allowance.may_skip() && !others.clone().all(is_asked);
    is_new.then(|| sides(others.map(|slot| slot.site).collect(), None, 0.0))
}

/// Makes sure of the sensor that gets the most credit for stretches which lack its partners.
fn on_halves(relaxation: &Relaxation, blends: &[Blend]) -> Option<(f64, Sides)> {
    let (scope, problem) =
        (Some(&relaxation.scope).filter(|scope| scope.counts_halves())?, relaxation.scope.problem);
    let chosen = || blends.iter().filter(|blend| blend.share > 0.5);
    let holes = scope.target.after(chosen().flat_map(|blend| problem.runs(&blend.pick)));
    let credit = |blend: &Blend| {
        let unsure = spans::without(&problem.runs(&blend.pick), &scope.sure_runs(&scope.slots[blend.slot]));
        problem.weights.worth(holes.within(&unsure).spans())
    };
    let (credit, blend) = chosen().map(|blend| (credit(blend), blend)).max_by(|a, b| a.0.total_cmp(&b.0))?;
    let (Pick { site, kind, reach }, slot) = (blend.pick, &scope.slots[blend.slot]);
    let sides = match slot.only {
        Some(_) => around_reach(site, 0.5 * (reach + slot.low.max(problem.tariff(site, kind)?.least))),
        None => sides(vec![site], Some(kind), blend.share),
    };
    (credit > SHORTEST).then(|| (credit * relaxation.ceiling().max(problem.usual_price), sides))
}

fn around_reach(site: u32, reach: f64) -> Sides {
    [Decision::Reach { site, min: reach, max: f64::INFINITY }, Decision::Reach { site, min: 0.0, max: reach }]
}

/// Splits the reach of the sensor that the fractional cover is least sure about.
fn on_reach(relaxation: &Relaxation, blends: &[Blend]) -> Option<(f64, Sides)> {
    let columns = |&Blend { slot, pick, .. }: &Blend| {
        let own = &relaxation.columns[relaxation.columns.partition_point(|column| column.slot < slot)..];
        own.iter()
            .take_while(move |column| column.slot == slot)
            .filter(move |column| column.kind == pick.kind)
    };
    let spread = |blend: &Blend| {
        columns(blend).map(|column| column.share * (column.reach - blend.pick.reach).abs()).sum::<f64>()
    };
    let (spread, blend) = blends
        .iter()
        .filter(|blend| blend.share > 0.5)
        .map(|blend| (spread(blend), blend))
        .max_by(|a, b| a.0.total_cmp(&b.0))?;
    let (Pick { site, reach: mean, .. }, slot) = (blend.pick, &relaxation.scope.slots[blend.slot]);
    // Where a sliver of a long reach meets a share, splits at the mean would only creep towards it.
    let telling = columns(blend).filter(|column| column.share * (column.reach - mean).abs() > 0.1 * spread);
    let (least, most) =
        telling.fold((mean, mean), |(least, most), column| (least.min(column.reach), most.max(column.reach)));
    let reach = if relaxation.scope.allowance.may_skip() { 0.5 * (least + most) } else { mean };
    if spread <= 0.1 * SHORTEST || reach <= slot.low || reach >= slot.high {
        return None;
    }
    // Both sides of a split in the reach would hold the covers without this sensor.
    let sides = match slot.is_forced {
        true => around_reach(site, reach),
        false => sides(vec![site], None, blend.share),
    };
    Some((2.0 * spread * relaxation.scope.problem.usual_price, sides))
}
