//! Closes scattered holes: again and again, by the sensor that closes the most for its cost, wherever that is.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::gains::Gains;
use super::thrift::SAFETY;
use super::{Draft, Pick};
use crate::ground::geometry::{Span, spans};
use crate::ground::problem::{Allowance, Demand, Weights};
use crate::search::Pilot;

/// Among moves that cost nothing, the one that closes the most wins.
const LEAST_COST: f64 = 1e-9;

/// Holes to close, but for a `spare` worth, and as far as the `funds` go.
pub(super) struct Want<'a> {
    pub holes: Demand,
    pub weights: &'a Weights,
    pub spare: f64,
    pub funds: f64,
}

impl Want<'_> {
    /// The worth that must yet be closed.
    fn lack(&self) -> f64 {
        let worth = self.weights.worth(self.holes.spans());
        if Allowance::of_spare(self.spare).can_leave(worth) {
            0.0
        } else {
            worth - self.spare + spans::SHORTEST
        }
    }

    /// The holes in some runs, each with what one more sensor gains on a metre of it.
    fn gains_in(&self, runs: &[Span]) -> Vec<(Span, f64)> {
        let shared = |(span, need): (Span, f64)| {
            self.weights.parts(span).map(move |(part, weight)| (part, weight / need))
        };
        self.holes.within(runs).parts().into_iter().flat_map(shared).collect()
    }
}

impl Draft<'_> {
    /// Grows sensors and adds some on these sites. Returns whether that was enough.
    pub(super) fn fill(
        &mut self,
        mut want: Want,
        sites: &[u32],
        surcharges: &[f64],
        pilot: &dyn Pilot,
    ) -> bool {
        let (problem, mut lack) = (self.problem, want.lack());
        let mut standing: HashMap<u32, usize> =
            self.picks.iter().zip(0..).map(|(pick, index)| (pick.site, index)).collect();
        let free = sites.iter().copied().filter(|site| !standing.contains_key(site));
        let sites: Vec<u32> = self.picks.iter().map(|pick| pick.site).chain(free).collect();
        // A site's price only rises as holes close, so an old one is looked at again only when it comes first.
        let mut queue: BinaryHeap<Reverse<(u64, u32)>> =
            sites.into_iter().map(|site| Reverse((0, site))).collect();
        while lack > 0.0 {
            let Some(Reverse((_, site))) = queue.pop().filter(|_| !pilot.must_stop()) else { return false };
            let index = standing.get(&site).copied();
            let Some((price, pick)) = self.thriftiest(site, index, &want, lack, surcharges) else {
                continue;
            };
            if queue.peek().is_some_and(|next| next.0.0 < price.to_bits()) {
                queue.push(Reverse((price.to_bits(), site)));
                continue;
            }
            let (before, paid) = index.map_or((Vec::new(), 0.0), |index| {
                (self.runs[index].clone(), problem.cost(&self.picks[index]))
            });
            match index {
                Some(index) => self.replace(index, pick),
                None => self.add(pick),
            }
            let runs = &self.runs[*standing.entry(site).or_insert(self.picks.len() - 1)];
            let open = want.holes.sensor_metres();
            if want.holes.is_redundant() {
                want.holes.take(&spans::without(runs, &before))
            } else {
                want.holes.take(runs)
            }
            (want.funds, lack) = (want.funds + paid - problem.cost(&pick), want.lack());
            queue.extend((want.holes.sensor_metres() < open).then_some(Reverse((0, site))));
            // Where a share counts only what several sensors hold, the first makes its neighbours worth more.
            if self.allowance.may_skip() && want.holes.is_redundant() {
                let is_near = |other: u32| problem.chord(site, other) <= pick.reach;
                queue = queue
                    .into_iter()
                    .map(|Reverse((price, other))| Reverse((if is_near(other) { 0 } else { price }, other)))
                    .collect();
            }
        }
        true
    }

    /// The sensor for a site that pays least for each metre of what is lacking, with that price. It holds all that a
    /// standing one does.
    fn thriftiest(
        &self,
        site: u32,
        standing: Option<usize>,
        want: &Want,
        lack: f64,
        surcharges: &[f64],
    ) -> Option<(f64, Pick)> {
        let (problem, before) = (self.problem, standing.map(|index| self.picks[index]));
        let purse = want.funds + before.map_or(0.0, |pick| problem.cost(&pick));
        let paid = before.map_or(0.0, |pick| problem.cost(&pick) + surcharges[pick.kind as usize]);
        let mut best: Option<(f64, Pick)> = None;
        for (kind, tariff) in problem.tariffs(site) {
            let Some(top) = tariff.reach_for(purse) else { continue };
            let top = if top < tariff.limit() {
                tariff.reach_for(purse * (1.0 - SAFETY)).unwrap_or(tariff.least)
            } else {
                top
            };
            let is_there = self.stock[kind as usize] > 0 || before.is_some_and(|pick| pick.kind == kind);
            let holds_as_much =
                |pick: Pick| problem.mast(site, kind) >= problem.mast(site, pick.kind) && top >= pick.reach;
            let least = before.map_or(0.0, |pick| pick.reach).max(tariff.least);
            let extra = |reach: f64| {
                (tariff.cost(reach) + surcharges[kind as usize] - paid).max(LEAST_COST * problem.usual_cost())
            };
            let sees_a_hole = || {
                problem.seen(site, kind).is_none_or(|seen| {
                    seen.spans().any(|run| !spans::touching(want.holes.spans(), run).is_empty())
                })
            };
            let may_win = best.is_none_or(|(price, _)| extra(least) / lack < price);
            if !(is_there && before.is_none_or(holds_as_much) && may_win && sees_a_hole()) {
                continue;
            }
            let mut runs = problem.held(site, kind, top);
            if let Some(index) = standing.filter(|_| want.holes.is_redundant()) {
                runs = spans::without(&runs, &self.runs[index]);
            }
            let gains = Gains::new(problem, site, want.gains_in(&runs));
            // Only what it completes makes the lack smaller.
            let enough = || match want.holes.is_redundant() {
                true => Gains::new(problem, site, want.gains_in(&want.holes.within(&runs).last_needs()))
                    .reach_for(lack),
                false => gains.reach_for(lack),
            };
            let just_enough = (want.spare > 0.0).then(enough).flatten().map(|reach| (reach, lack));
            for (reach, worth) in
                just_enough.into_iter().chain(gains.rungs()).filter(|&(_, worth)| worth > 0.0)
            {
                let price = extra(reach.max(least)) / worth.min(lack);
                if best.is_none_or(|(best, _)| price < best) {
                    best = Some((price, Pick { site, kind, reach: reach.max(least).min(top) }));
                }
            }
        }
        best
    }
}
