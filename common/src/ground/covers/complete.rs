//! From some sensors to a cover: mended to its share, or fitted to its budget.

use std::collections::HashSet;

use super::fill::Want;
use super::{Draft, Pick};
use crate::ground::geometry::{Span, spans};
use crate::ground::problem::{Demand, Weights};
use crate::search::Pilot;

/// Where further sensors may come from.
#[derive(Clone, Copy)]
pub(in crate::ground) struct Supply<'a> {
    pub is_free: &'a dyn Fn(u32) -> bool,
    /// Free sites, which are tried first where holes are scattered.
    pub shortlist: &'a [u32],
    /// For each kind, what it counts beyond its cost.
    pub surcharges: &'a [f64],
    pub pilot: &'a dyn Pilot,
}

impl Draft<'_> {
    /// Adds, in this order, each sensor of which at least the given share covers something new.
    pub fn add_useful(&mut self, picks: impl Iterator<Item = (Pick, f64)>) {
        let (mut holes, mut taken) =
            (self.holes(), self.picks.iter().map(|pick| pick.site).collect::<HashSet<u32>>());
        for (pick, least_new) in picks {
            if self.allowance.spare > 0.0 && self.can_leave(&holes) {
                break;
            }
            let runs = self.problem.runs(&pick);
            let held = |part: &Demand| {
                spans::common(&runs, part.spans()).map(|span: Span| span.length()).sum::<f64>()
            };
            if held(&holes) >= least_new * held(self.target)
                && self.stock[pick.kind as usize] > 0
                && taken.insert(pick.site)
            {
                holes.take(&runs);
                self.add(pick);
            }
        }
    }

    /// A trimmed cover, if it finds one.
    pub fn completed(mut self, supply: Supply) -> Option<Vec<Pick>> {
        let (has_budget, spare) = (self.allowance.budget.is_some(), self.allowance.spare);
        // With a budget, only what must be covered is sure to be.
        let (mut wanted, mut missing) =
            (if has_budget && spare > 0.0 { f64::INFINITY } else { spare }, f64::INFINITY);
        // When the stock runs out, trimming gives some of it back.
        while !self.mend(wanted, supply) {
            let holes = self.holes();
            let left = holes.sensor_metres() - spare.min(self.problem.weights.loss(holes.spans()));
            let is_stuck =
                left > 0.7 * std::mem::replace(&mut missing, left.max(spans::SHORTEST)) || left <= 0.0;
            if supply.pilot.must_stop() || (is_stuck && (wanted.is_infinite() || !has_budget)) {
                return None;
            }
            wanted = if has_budget { f64::INFINITY } else { spare };
            self.trim();
        }
        self.trim();
        if has_budget {
            self.spend(supply);
        }
        (self.funds() >= 0.0).then_some(self.picks)
    }

    /// Closes the holes, but for a `spare` worth. Returns whether it could.
    fn mend(&mut self, spare: f64, Supply { is_free, shortlist, surcharges, pilot }: Supply) -> bool {
        let (problem, even) = (self.problem, Weights::default());
        if spare == 0.0 && problem.sight().is_none() {
            return self.repair(is_free, surcharges, pilot);
        }
        let mut close = |want: &dyn Fn(&Self) -> (Demand, f64), weights: &Weights| {
            let mut from = |sites: &[u32]| {
                let (holes, spare) = want(self);
                self.fill(Want { holes, weights, spare, funds: f64::INFINITY }, sites, surcharges, pilot)
            };
            from(shortlist) || from(&Vec::from_iter(problem.usable_sites().filter(|&site| is_free(site))))
        };
        let musts = |draft: &Self| (draft.holes().within(&problem.weights.must).without(&[]), 0.0);
        (problem.weights.must.is_empty() || close(&musts, &even))
            && (spare.is_infinite() || close(&|draft| (draft.holes(), spare), &problem.weights))
    }

    /// Spends what is left of the budget. Trimming may give some back, which a second pass spends only where one more
    /// sensor is enough.
    pub(super) fn spend(&mut self, Supply { shortlist, surcharges, pilot, .. }: Supply) {
        for is_last in [false, true] {
            let (mut holes, before) = (self.holes(), self.picks.clone());
            if is_last {
                holes = holes.within(&holes.last_needs());
            }
            let want = Want { holes, weights: &self.problem.weights, spare: 0.0, funds: self.funds() };
            self.fill(want, shortlist, surcharges, pilot);
            if self.picks == before {
                return;
            }
            self.trim();
        }
    }
}
