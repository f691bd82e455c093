//! Where linecover chooses the spacing, the result must not hang on that choice. So a plan is made again on finer
//! sites if they could help.
//!
//! Every position on the lines is within half a spacing of a site. So if sensors reach that much further for free,
//! the sites bound every plan with sensors anywhere on the lines, and can prove that there is none.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use super::spacing::{Lot, round_down, spacing_for, spacing_of};
use super::{Goal, Ground, Parts};
use crate::plan::search_here;
use crate::search::reason_to_stop;
use crate::{Cause, Error, Position, Settings, Solution, Status};

/// A plan may cost this share more than one with sensors anywhere.
pub const NEAR_ENOUGH: f64 = 0.02;
const MOST_SITES: f64 = 100_000.0;
const MOST_SITES_OVER_TERRAIN: f64 = 20_000.0;
/// Over terrain, as a share of a step of sight.
const FINEST_OVER_TERRAIN: f64 = 0.5;
/// A cheaper plan is not looked for on sites that are closer than this share of the smallest diameter in use.
const FINEST: f64 = 1.0 / 400.0;
/// A sensor is rigid if one per cent of its diameter is less than this many per cent of its cost.
const RIGID: f64 = 0.5;
const FINER: f64 = 0.25;
const NODES_FOR_ANYWHERE: u64 = 40;
const NODES_FOR_STOCK_SHARE: u64 = 6;
/// Slack for the rounding of positions, and for the sites beside forbidden areas.
const SLACK_METRES: f64 = 0.02;
/// An excluded site may be this far from the generated one whose place it takes.
const SLACK_OF_EXCLUDED: f64 = 0.16;

/// The limits of one command, over all its searches.
#[derive(Clone, Copy)]
pub struct Limits<'a> {
    pub settings: &'a Settings,
    pub started: Instant,
    pub interrupt: &'a AtomicBool,
}

impl Ground {
    /// Calls `search` on this ground, and on finer ones as needed. Returns the best result, and what came with it.
    #[doc(hidden)]
    pub fn search_finely<Extra, Failure>(
        &self,
        limits: Limits,
        mut search: impl FnMut(&Self) -> Result<(Solution, Extra), Failure>,
    ) -> Result<(Solution, Extra), Failure> {
        let (mut ground, mut best) = (self.clone(), search(self)?);
        while let Some(finer) = ground.review(&mut best.0, limits) {
            let (has_plan, known) = (best.0.cost.is_finite(), best.0.bound_anywhere);
            // A proof is not given up for a plan that is only a little cheaper.
            let is_better = |next: &Solution| {
                let margin = if next.status == Status::Optimal { 0.0 } else { NEAR_ENOUGH };
                let more = next.covered_share() - best.0.covered_share() * (1.0 + margin);
                match self.parts().goal {
                    Goal::Budget(_) if has_plan && more != 0.0 => more > 0.0,
                    _ => next.cost * (1.0 + margin) < best.0.cost,
                }
            };
            let mut next = match search(&finer) {
                Ok(next) if is_better(&next.0) || !(has_plan || next.0.reachable.is_nan()) => next,
                Err(failure) if !has_plan => return Err(failure),
                // The result in hand stands. If the finer search was cut short, a doubt is left to be said.
                ended => {
                    let status = ended.ok().map(|next| next.0.status);
                    best.0.bound_anywhere = known.or((status != Some(Status::Optimal)).then_some(0.0));
                    best.0.status = status.filter(|_| !has_plan).unwrap_or(best.0.status);
                    break;
                }
            };
            next.0.bound_anywhere = known;
            (ground, best) = (finer, next);
        }
        best.0.stock_share = stock_share(&best.0, limits);
        Ok(best)
    }

    /// A finer ground, if one is worth a search. Otherwise the result is made to claim no more than is proved.
    fn review(&self, solution: &mut Solution, limits: Limits) -> Option<Self> {
        let (parts, spacing) = (self.parts(), self.spacing().filter(|_| self.parts().has_chosen_sites)?);
        let most = if parts.optics.is_some() { MOST_SITES_OVER_TERRAIN } else { MOST_SITES };
        let step = parts.optics.as_ref().and_then(|optics| optics.step).unwrap_or(0.0);
        let least = (2.0 * spacing_of(most, parts, self.length())).max(FINEST_OVER_TERRAIN * step);
        let finer = |wanted: f64, limits: Limits| {
            let spacing = Some(round_down(wanted.max(least))).filter(|&finer| finer < spacing)?;
            let must_stop = || reason_to_stop(limits.settings, limits.started, limits.interrupt).is_some();
            let ground = Self::new(
                Parts { spacing: Some(spacing), generated: None, sight: None, ..parts.clone() },
                &must_stop,
            );
            ground.ok().filter(|_| !must_stop())
        };
        if solution.status == Status::Infeasible {
            let anywhere = self.anywhere(solution, limits).ok();
            solution.bound_anywhere = Some(anywhere.as_ref().map_or(0.0, |anywhere| anywhere.lower_bound));
            if anywhere.is_some_and(|anywhere| anywhere.status == Status::Infeasible) {
                solution.bound_anywhere = Some(f64::INFINITY);
                return None;
            }
            let finer = finer(FINER * spacing, limits);
            if finer.is_none() {
                solution.status = reason_to_stop(limits.settings, limits.started, limits.interrupt)
                    .unwrap_or(Status::Undecided);
            }
            return finer;
        }
        if solution.status != Status::Optimal {
            return None;
        }
        if parts.optics.is_some() {
            // A few metres can change the view, so nothing is known of other sites.
            solution.bound_anywhere = solution.bound_anywhere.or(Some(0.0));
            return None;
        }
        let lot = |sensor: &crate::Sensor| Lot {
            disc: parts.stock.disc(sensor.row - 1),
            diameter: sensor.diameter,
            count: 1.0,
        };
        let lots: Vec<Lot> = solution.sensors.iter().map(lot).collect();
        let wanted = spacing_for(&lots, parts.margin);
        if let Some(finer) = (wanted < 0.7 * spacing).then(|| finer(wanted, limits)).flatten() {
            return Some(finer);
        }
        if !self.is_lumpy(&lots, solution.cost) && wanted >= 0.7 * spacing {
            return None;
        }
        let anywhere = self.anywhere(solution, limits).ok()?;
        let is_better = if is_spent(solution) {
            let share = anywhere.covered_share();
            share > (1.0 + NEAR_ENOUGH) * solution.covered_share()
                || share >= solution.reachable_share() - 1e-9
        } else {
            solution.bound_anywhere =
                Some(anywhere.lower_bound.max(solution.bound_anywhere.unwrap_or(0.0)).min(solution.cost));
            anywhere.cost * (1.0 + NEAR_ENOUGH) < solution.cost
        };
        let smallest = lots.iter().map(|lot| lot.diameter).fold(f64::INFINITY, f64::min);
        let may_help = is_better && spacing > FINEST * smallest;
        may_help.then(|| finer(FINER * spacing, limits)).flatten()
    }

    /// Whether a little more room may save a whole sensor, or allow a cheaper model, and that is much. An estimate
    /// will not do then.
    fn is_lumpy(&self, lots: &[Lot], cost: f64) -> bool {
        let rigid: f64 = lots.iter().filter(|lot| lot.elasticity() < RIGID).map(Lot::cost).sum();
        let has_rigid_spares = self.stock().discs().any(|disc| {
            let unused = disc.count as f64 - lots.iter().filter(|lot| lot.disc == disc).count() as f64;
            let lot = Lot { disc, diameter: disc.max_diameter.min(self.length()), count: unused };
            lot.elasticity() < RIGID && lot.count * lot.diameter > NEAR_ENOUGH * self.length()
        });
        lots.iter().any(|lot| lot.cost() > NEAR_ENOUGH * cost)
            && (lots.len() <= 2 || rigid > 0.5 * cost || has_rigid_spares)
    }

    /// A short search with half a spacing of free reach, and without terrain.
    fn anywhere(&self, known: &Solution, limits: Limits) -> Result<Solution, Error> {
        let parts = self.parts();
        // Several sensors may be nearest to one site, or to a given one, which may have a generated one's place.
        let taken = parts.sites.iter().map(|site| site.position);
        let sites: Vec<Position> = parts.generated().iter().copied().chain(taken).collect();
        let has_excluded = parts.sites.iter().any(|site| site.is_excluded);
        let slack = SLACK_METRES + if has_excluded { SLACK_OF_EXCLUDED } else { 0.0 };
        let generous = Parts {
            margin: parts.margin - 0.5 * self.spacing().unwrap_or(0.0) - slack / parts.unit,
            // Finer sites reach no less.
            goal: match parts.goal {
                Goal::Reachable => Goal::Share(known.reachable_share()),
                Goal::Budget(_) if known.cost.is_finite() && !is_spent(known) => {
                    Goal::Share(known.reachable_share())
                }
                goal => goal,
            },
            generated: Some(sites.repeat(parts.redundancy as usize)),
            optics: None,
            terrain: None,
            sight: None,
            ..parts.clone()
        };
        Self(Arc::new((generous, self.0.1.clone()))).search_briefly(NODES_FOR_ANYWHERE, limits)
    }

    fn search_briefly(
        &self,
        nodes: u64,
        Limits { settings, started, interrupt }: Limits,
    ) -> Result<Solution, Error> {
        let settings = Settings {
            gap: Settings::for_plans().gap,
            node_limit: Some(nodes),
            time_limit: settings.time_limit.map(|limit| limit.saturating_sub(started.elapsed())),
            ..settings.clone()
        };
        search_here(self, &settings, Instant::now(), interrupt, &|_| {})
    }
}

/// Whether it is a plan for a budget that leaves something out which sites could cover.
fn is_spent(solution: &Solution) -> bool {
    solution.upper_bound.is_some()
        && solution.uncovered.iter().any(|stretch| stretch.cause == Cause::Skipped)
        && solution.lower_bound == 0.0
}

/// What the stock can cover, if it is what rules out a plan.
fn stock_share(solution: &Solution, limits: Limits) -> Option<f64> {
    let ground = solution.ground.as_ref().filter(|_| solution.lower_bound.is_infinite())?;
    match ground.parts().goal {
        Goal::Share(share) if share > solution.reachable_share() => return None,
        Goal::Budget(_) => return None,
        _ => {}
    }
    // With models of one price, the first cover is already a good one.
    let is_plain =
        ground.stock().discs().all(|disc| disc.only_cost().is_some()) && ground.parts().redundancy == 1;
    let nodes = if is_plain { 0 } else { NODES_FOR_STOCK_SHARE };
    let most = ground.with_goal(Goal::Budget(f64::INFINITY)).search_briefly(nodes, limits).ok()?;
    most.cost.is_finite().then(|| most.covered_share())
}
