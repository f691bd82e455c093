//! Gives up the metres that save the most: all that a share can spare, or as many as a budget demands.

use super::gains::Gains;
use super::{Draft, Pick};
use crate::ground::geometry::{Span, spans};

/// A cut for the sake of a budget saves this share of the sensor's cost more, so that rounding cannot undo it.
pub(super) const SAFETY: f64 = 1e-11;

/// A cheaper sensor on the same site, or none.
#[derive(Clone, Copy)]
struct Cut {
    pick: Option<Pick>,
    lost: f64,
    /// As far as that is wanted.
    saved: f64,
}

impl Cut {
    fn saving_per_metre(&self) -> f64 {
        self.saved / self.lost.max(spans::SHORTEST)
    }
}

/// The worth that may yet go, and the cost that should. One of them is infinite.
#[derive(Clone, Copy)]
struct Room {
    slack: f64,
    excess: f64,
}

impl Draft<'_> {
    /// `neighbours` has, for each sensor, all that it may overlap. Returns whether it changed any.
    pub(super) fn give_up(&mut self, neighbours: &[Vec<usize>], is_kept: &mut [bool]) -> bool {
        let problem = self.problem;
        let mut room = match self.allowance.budget {
            Some(budget) => {
                let kept: Vec<Pick> =
                    self.picks.iter().zip(&*is_kept).filter(|pair| *pair.1).map(|pair| *pair.0).collect();
                // Whole prices may pass the budget by the rounding of their sum. Ranges can keep to it.
                let cost = problem.cost_of_all(&kept);
                let excess =
                    if problem.cost_unit.is_known() { -self.allowance.funds(cost) } else { cost - budget };
                Room { slack: f64::INFINITY, excess }
            }
            // A little is held back for rounding.
            None => Room {
                slack: self.allowance.spare - problem.weights.worth(self.holes().spans()) - spans::SHORTEST,
                excess: f64::INFINITY,
            },
        };
        let (mut cuts, mut has_cut): (Vec<Option<Option<Cut>>>, _) = (vec![None; self.picks.len()], false);
        while room.slack > spans::SHORTEST && room.excess > 0.0 {
            for (index, cut) in cuts.iter_mut().enumerate().filter(|&(index, _)| is_kept[index]) {
                cut.get_or_insert_with(|| self.best_cut(index, &neighbours[index], room));
            }
            let known = cuts.iter().enumerate().filter_map(|(index, cut)| Some((index, (*cut)??)));
            let Some((index, cut)) =
                known.max_by(|a, b| a.1.saving_per_metre().total_cmp(&b.1.saving_per_metre()))
            else {
                break;
            };
            cuts[index] = None;
            // Another sensor may have taken the room or the last copy since.
            let is_in_stock =
                |pick: Pick| pick.kind == self.picks[index].kind || self.stock[pick.kind as usize] > 0;
            if cut.lost > room.slack || cut.saved > room.excess || !cut.pick.is_none_or(is_in_stock) {
                continue;
            }
            let saved = problem.cost(&self.picks[index]) - cut.pick.map_or(0.0, |pick| problem.cost(&pick));
            if saved <= 0.0 && cut.pick.is_some() {
                cuts[index] = Some(None);
                continue;
            }
            room.excess -= saved;
            room.slack -= cut.lost + spans::SHORTEST;
            match cut.pick {
                Some(pick) => self.replace(index, pick),
                None => self.take_out(index, is_kept),
            }
            neighbours[index].iter().for_each(|&other| cuts[other] = None);
            has_cut = true;
        }
        has_cut
    }

    fn best_cut(&self, index: usize, neighbours: &[usize], Room { slack, excess }: Room) -> Option<Cut> {
        let (problem, pick, own) = (self.problem, self.picks[index], self.own(index, neighbours));
        let (weights, cost) = (&problem.weights, problem.cost(&pick));
        let (worth, musts): (f64, Vec<Span>) = (weights.worth(&own), weights.musts_in(&own).collect());
        let may_go = worth <= slack && musts.is_empty() && !self.is_required(index);
        let mut best = may_go.then_some(Cut { pick: None, lost: worth, saved: cost.min(excess) });
        let needed = musts.iter().map(|&span| problem.view(pick.site).reach_for(span)).fold(0.0, f64::max);
        for (kind, tariff) in problem.tariffs(pick.site) {
            if (kind != pick.kind && self.stock[kind as usize] == 0) || tariff.cost(needed) >= cost {
                continue;
            }
            let kept: Vec<Span> =
                spans::common(&problem.held(pick.site, kind, pick.reach.min(tariff.limit())), &own).collect();
            if weights.worth(&kept) < worth - slack || !spans::without(&musts, &kept).is_empty() {
                continue;
            }
            let gains = Gains::new(problem, pick.site, kept.iter().flat_map(|&span| weights.parts(span)));
            let all_slack =
                (slack < worth).then(|| gains.reach_for(worth - slack)).flatten().map(|reach| (reach, slack));
            let just_enough =
                tariff.reach_for(cost - excess - SAFETY * cost).map(|reach| reach.min(pick.reach));
            let measured = just_enough.into_iter().chain((!may_go).then_some(needed.max(tariff.least)));
            let all = gains.rungs().chain(measured.map(|reach| (reach, gains.held(reach))));
            for (reach, lost) in all.map(|(reach, held)| (reach, worth - held)).chain(all_slack) {
                let reach = reach.max(needed).max(tariff.least).min(tariff.limit());
                let saved = cost - tariff.cost(reach);
                let cut = Cut {
                    pick: Some(Pick { kind, reach, ..pick }),
                    lost: lost.max(0.0),
                    saved: saved.min(excess),
                };
                if lost <= slack
                    && saved > excess.min(1e-9 * problem.usual_cost())
                    && best.is_none_or(|best| cut.saving_per_metre() > best.saving_per_metre())
                {
                    best = Some(cut);
                }
            }
        }
        best
    }
}
