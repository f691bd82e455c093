//! Closes the holes of a draft greedily, by growing a sensor or adding one. From an empty draft it makes a first
//! cover.

use std::collections::HashMap;

use super::{Draft, Pick};
use crate::ground::geometry::{Point, Span, spans};
use crate::search::Pilot;

/// For each hole, this many free sites and kinds are tried, unless none of those helps.
const SITES_TRIED: usize = 14;
const KINDS_TRIED: usize = 6;
/// Sensors of one price gain nothing by shrinking, so every metre by which a site falls short is lost.
const SITES_TRIED_AT_ONE_PRICE: usize = 400;
/// Using the tolerance counts as this many times the usual price, so that it comes only before a new sensor.
const PRICE_OF_GRACE: f64 = 100.0;

struct Move {
    pick: Pick,
    /// For each metre of hole that it closes.
    price: f64,
}

impl Draft<'_> {
    pub(super) fn repair(
        &mut self,
        is_free: &dyn Fn(u32) -> bool,
        surcharges: &[f64],
        pilot: &dyn Pilot,
    ) -> bool {
        let problem = self.problem;
        let mut standing: HashMap<u32, usize> =
            self.picks.iter().zip(0..).map(|(pick, index)| (pick.site, index)).collect();
        let mut holes = self.holes();
        while let Some(&hole) = holes.spans().last() {
            let end = Point::from(problem.lines.position_at(hole.to - 0.5 * spans::SHORTEST));
            let near = |reach: f64| {
                problem.open_sites.locate_within_distance(end.xyz, reach * reach).map(|site| site.data)
            };
            let best_of = |sites: &mut dyn Iterator<Item = u32>| {
                let moves = sites.filter_map(|site| {
                    self.best_move(site, standing.get(&site).copied(), holes.spans(), surcharges)
                });
                moves.min_by(|a, b| a.price.total_cmp(&b.price))
            };
            // Ever fewer of the further sites, and none that only a kind which has run out could use.
            let in_stock = problem.kinds.iter().zip(&self.stock).filter(|&(_, &left)| left > 0);
            let widest = problem
                .ground
                .parts()
                .reach_of(in_stock.map(|(kind, _)| kind.disc.max_diameter).fold(0.0, f64::max));
            let mut around: Vec<(f64, u32)> = near(problem.longest_reach.min(4.0 * problem.usual_reach))
                .map(|site| (end.chord_squared(&problem.spots[site as usize].point.xyz), site))
                .filter(|&(chord, site)| {
                    standing.contains_key(&site) || (chord.sqrt() <= widest && is_free(site))
                })
                .collect();
            around.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            let (used, free): (Vec<u32>, Vec<u32>) =
                around.iter().map(|&(_, site)| site).partition(|site| standing.contains_key(site));
            let mut ranks: Vec<usize> = match problem.cost_unit.is_known() {
                true => (0..free.len())
                    .rev()
                    .step_by(free.len().div_ceil(SITES_TRIED_AT_ONE_PRICE).max(1))
                    .collect(),
                false => (1..=SITES_TRIED)
                    .map(|step| (free.len() * step.pow(2) / SITES_TRIED.pow(2)).saturating_sub(1))
                    .collect(),
            };
            ranks.dedup();
            let tried = ranks.into_iter().filter_map(|rank| free.get(rank));
            let best = best_of(&mut used.iter().chain(tried).copied()).or_else(|| {
                best_of(
                    &mut near(problem.longest_reach)
                        .filter(|&site| is_free(site) || standing.contains_key(&site)),
                )
            });
            let Some(Move { pick, .. }) = best.filter(|_| !pilot.must_stop()) else { return false };
            let index = *standing.entry(pick.site).or_insert(self.picks.len());
            let before = self.runs.get(index).filter(|_| holes.is_redundant()).cloned();
            if index == self.picks.len() {
                self.add(pick)
            } else {
                self.replace(index, pick)
            }
            match before {
                Some(before) => holes.take(&spans::without(&self.runs[index], &before)),
                None => holes.take(&self.runs[index]),
            }
        }
        true
    }

    /// The best sensor for a site among those that close the end of the last hole.
    fn best_move(
        &self,
        site: u32,
        standing: Option<usize>,
        holes: &[Span],
        surcharges: &[f64],
    ) -> Option<Move> {
        let (problem, hole) = (self.problem, *holes.last()?);
        let (view, before) = (problem.view(site), standing.map(|index| self.picks[index]));
        let is_there =
            |kind: u32| self.stock[kind as usize] > 0 || before.is_some_and(|pick| pick.kind == kind);
        let tariffs: Vec<_> = problem.tariffs(site).filter(|&(kind, _)| is_there(kind)).collect();
        let limit = tariffs.iter().map(|(_, tariff)| tariff.limit()).reduce(f64::max)?;
        let least = view.reach_for(Span { from: hole.to - spans::SHORTEST, ..hole });
        let held = standing.filter(|_| self.target.is_redundant()).map_or(&[][..], |index| &self.runs[index]);
        let holds_end = !spans::touching(held, Span { from: hole.to - spans::SHORTEST, ..hole }).is_empty();
        if least > limit || holds_end {
            return None;
        }
        let in_holes = |runs: &[Span]| spans::common(runs, holes).map(|span| span.length()).sum::<f64>();
        let counted = in_holes(held);
        let stretch = Span { from: hole.from.max(hole.to - 8.0 * least.max(problem.usual_reach)), ..hole };
        let mut reaches = vec![view.reach_for(stretch), limit];
        for (kind, tariff) in tariffs.iter().step_by(tariffs.len().div_ceil(KINDS_TRIED)) {
            reaches.extend([tariff.thriftiest_reach(), tariff.most]);
            reaches.extend(before.filter(|pick| pick.kind == *kind).map(|_| tariff.limit()));
        }
        reaches.retain(|&reach| {
            (least..=limit).contains(&reach) && before.is_none_or(|pick| reach > pick.reach)
        });
        reaches.sort_unstable_by(f64::total_cmp);
        reaches.dedup();
        let paid = before.map_or(0.0, |pick| problem.cost(&pick) + surcharges[pick.kind as usize]);
        let moves = reaches.into_iter().filter_map(|reach| {
            let closed = in_holes(&view.runs(reach)) - counted;
            let priced = tariffs.iter().filter(|(_, tariff)| reach <= tariff.limit() && closed > 0.0).map(
                |&(kind, tariff)| {
                    let grace =
                        if reach > tariff.most + 1e-6 { PRICE_OF_GRACE * problem.usual_price } else { 0.0 };
                    let pick = Pick { site, kind, reach: reach.max(tariff.least) };
                    Move {
                        pick,
                        price: (tariff.cost(reach) + surcharges[kind as usize] - paid) / closed + grace,
                    }
                },
            );
            priced.min_by(|a, b| a.price.total_cmp(&b.price))
        });
        moves.min_by(|a, b| a.price.total_cmp(&b.price))
    }
}
