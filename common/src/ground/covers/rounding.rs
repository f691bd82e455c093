//! From a fractional cover to a real one, by fixing the sensors that it favours, a few at a time.

use fastrand::Rng;

use super::{Draft, Pick, Supply};
use crate::ground::bound::Relaxation;
use crate::ground::tree::subproblem::{Decision, Tally};
use crate::search::Pilot;

/// With a gap below this, covers use the tolerance wherever it saves money, or they could never meet the bound.
const FINE_GAP: f64 = 1e-4;
/// Besides the sure ones, a step fixes this share of the sensors, this many times their reaches apart.
const FIXED_AT_ONCE: f64 = 0.12;
const APART: f64 = 2.5;
/// A step costs as much as the whole relaxation, so only with fewer sensors than this can a dive afford to be fussy.
const HUGE_DIVE: f64 = 1000.0;
const VERY_SURE: f64 = 0.95;
const SHORT_DIVE: usize = 60;
/// Shares are raised at random by up to this much, so that dives differ.
const NOISE: f64 = 0.3;
/// A share that counts as a whole sensor, and one that counts as none.
const SURE: f64 = 0.8;
const NEGLIGIBLE: f64 = 0.02;
/// Of what an unsure sensor covers, this much must be new for it to be taken.
const LEAST_NEW: f64 = 0.8;
/// Reaches whose costs differ by less than this share of a usual one are left to their mean.
const LEAST_RAISE: f64 = 0.02;
/// A model is scarce if its toll is this share of its cost.
const SCARCE: f64 = 0.02;
/// Where only a sure sensor makes its partner worth having, a fixed one keeps this share of its reach.
const KEPT_REACH: f64 = 0.9;
const STEPS_AFTER_FIXING: u32 = 100;

/// The columns of one kind on one site, taken together.
#[derive(Clone, Copy)]
pub(in crate::ground) struct Blend {
    pub slot: usize,
    /// At their mean reach.
    pub pick: Pick,
    pub share: f64,
}

impl Relaxation<'_> {
    /// The largest share first.
    pub fn blends(&self) -> Vec<Blend> {
        let mut blends: Vec<Blend> = Vec::new();
        for column in self.columns.iter().filter(|column| column.share > 0.0) {
            let mut on_site = blends.iter_mut().rev().take_while(|blend| blend.slot == column.slot);
            match on_site.find(|blend| blend.pick.kind == column.kind) {
                Some(blend) => {
                    blend.share += column.share;
                    blend.pick.reach += (column.reach - blend.pick.reach) * (column.share / blend.share);
                }
                None => {
                    blends.push(Blend { slot: column.slot, pick: self.pick(column), share: column.share })
                }
            }
        }
        blends.sort_by(|a, b| b.share.total_cmp(&a.share));
        blends
    }

    pub fn is_nearly_whole(&self) -> bool {
        self.blends().iter().all(|blend| !(1.0 - SURE..SURE).contains(&blend.share))
    }

    /// Fixes the surest sensors that are far enough apart not to compete. Returns the decisions taken.
    pub fn fix_some(&mut self, rng: &mut Rng) -> Vec<Decision> {
        let (problem, slots) = (self.scope.problem, &self.scope.slots);
        let mut left: Vec<f64> =
            (0..problem.kinds.len() as u32).map(|kind| self.scope.copies_left(kind)).collect();
        let mut open = self.blends();
        open.retain(|blend| slots[blend.slot].only.is_none() && left[blend.pick.kind as usize] >= 1.0);
        let mut scored: Vec<(f64, Blend)> =
            open.iter().map(|&blend| (blend.share * (1.0 + NOISE * rng.f64()), blend)).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        let sensors: f64 = open.iter().map(|blend| blend.share).sum();
        if open.first().is_none_or(|surest| surest.share < NEGLIGIBLE) {
            return Vec::new();
        }
        // A long dive must not end one sensor at a time.
        let earlier = slots.iter().filter(|slot| slot.is_forced).count().saturating_sub(SHORT_DIVE) as f64;
        let (sure, haste) = if sensors + earlier < HUGE_DIVE { (VERY_SURE, 1.0) } else { (SURE, 1.4) };
        let most = (haste * FIXED_AT_ONCE * (sensors + earlier)).min(sensors / 3.0).ceil() as usize;
        let (mut unsure, mut fixed, mut funds) =
            (Vec::<Pick>::new(), Vec::<Blend>::new(), self.scope.funds());
        for (_, blend) in scored {
            let Pick { site, kind, reach } = blend.pick;
            let competes = |other: &Pick| problem.chord(site, other.site) <= APART * (reach + other.reach);
            let is_sure = blend.share > sure;
            let is_wanted = is_sure
                || (unsure.len() < most && blend.share > 0.3 * open[0].share && !unsure.iter().any(competes));
            let price = || problem.cost(&Pick { reach: 0.0, ..blend.pick }) - slots[blend.slot].least_cost;
            if is_wanted
                && left[kind as usize] >= 1.0
                && price() <= funds
                && !fixed.iter().any(|other| other.slot == blend.slot)
            {
                (left[kind as usize], funds) = (left[kind as usize] - 1.0, funds - price());
                unsure.extend((!is_sure).then_some(blend.pick));
                fixed.push(blend);
            }
        }
        let decide = |&Blend { pick: Pick { site, kind, .. }, .. }: &Blend| {
            Decision::Tally(Tally { sites: vec![site], kind: Some(kind), min: 1, max: 1 })
        };
        let mut decisions: Vec<Decision> = fixed.iter().map(decide).collect();
        if self.scope.counts_halves() {
            let keep = |blend: &Blend| Decision::Reach {
                site: blend.pick.site,
                min: KEPT_REACH * blend.pick.reach,
                max: f64::INFINITY,
            };
            decisions.extend(fixed.iter().map(keep));
        }
        decisions.iter().for_each(|decision| self.scope.apply(decision));
        for blend in &fixed {
            let own = self.columns.partition_point(|column| column.slot < blend.slot);
            let own = self.columns[own..].iter_mut().take_while(|column| column.slot == blend.slot);
            own.for_each(|column| column.share = (column.share / blend.share).min(1.0));
        }
        self.obey_scope();
        decisions
    }

    /// Where a far stretch comes into sight, a blend of two reaches is nothing like their mean. This takes the
    /// longer one where that is surest. Returns the decisions taken.
    fn raise_some(&mut self) -> Vec<Decision> {
        let (problem, mut raises) = (self.scope.problem, Vec::new());
        for same in self
            .columns
            .chunk_by(|a, b| a.slot == b.slot)
            .filter(|same| self.scope.slots[same[0].slot].is_forced)
        {
            let mut used: Vec<_> = same.iter().filter(|column| column.share > NEGLIGIBLE).collect();
            used.sort_by(|a, b| a.reach.total_cmp(&b.reach));
            let Some(longer) = used
                .iter()
                .position(|column| column.cost > used[0].cost + LEAST_RAISE * problem.usual_cost())
            else {
                continue;
            };
            raises.push((
                used[longer..].iter().map(|column| column.share).sum::<f64>(),
                self.pick(used[longer]),
            ));
        }
        raises.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut chosen: Vec<Pick> = Vec::new();
        for &(share, pick) in &raises {
            let competes = |other: &Pick| problem.chord(pick.site, other.site) <= pick.reach + other.reach;
            if share > SURE || (share >= 0.7 * raises[0].0 && !chosen.iter().any(competes)) {
                chosen.push(pick);
            }
        }
        let decisions: Vec<Decision> = chosen
            .iter()
            .map(|pick| Decision::Reach { site: pick.site, min: pick.reach, max: f64::INFINITY })
            .collect();
        decisions.iter().for_each(|decision| self.scope.apply(decision));
        self.obey_scope();
        decisions
    }

    /// The surest sensors that overlap little, mended and trimmed. The stock has the copies of each kind.
    pub fn rounded(
        &self,
        stock: Vec<u64>,
        is_free: &dyn Fn(u32) -> bool,
        uses_tolerance: bool,
        pilot: &dyn Pilot,
    ) -> Option<Vec<Pick>> {
        let problem = self.scope.problem;
        let sized = |&Blend { pick, share, .. }: &Blend| {
            let tariff = problem.tariff(pick.site, pick.kind)?;
            let top = if uses_tolerance || problem.gap < FINE_GAP { tariff.limit() } else { tariff.most };
            Some((Pick { reach: pick.reach.min(top), ..pick }, if share > SURE { 0.0 } else { LEAST_NEW }))
        };
        let tolls: Vec<f64> = self.tolls[..problem.kinds.len()].iter().map(|toll| toll.max(0.0)).collect();
        let mut shortlist: Vec<u32> = self.columns.iter().map(|column| self.pick(column).site).collect();
        shortlist.dedup();
        let blends = self.blends();
        let round = |is_taken: &dyn Fn(&&Blend) -> bool| {
            let mut draft = Draft::new(problem, &self.scope.target, self.scope.allowance, stock.clone());
            for &site in problem.required.iter().filter(|&&site| self.scope.slot_of(site).is_some()) {
                let favourites = blends.iter().filter(|blend| blend.pick.site == site).filter_map(sized);
                draft.require(site, favourites.map(|(pick, _)| pick));
            }
            draft.add_useful(blends.iter().filter(is_taken).filter_map(sized));
            draft.completed(Supply { is_free, shortlist: &shortlist, surcharges: &tolls, pilot })
        };
        // Along a line, countless chains of sensors at one price tie, and pieces of several fit badly. So it also
        // tries to keep only the scarce models, and to lay the rest end to end.
        let is_scarce = |blend: &&Blend| tolls[blend.pick.kind as usize] > SCARCE * problem.cost(&blend.pick);
        let chained =
            (problem.cost_unit.is_known() && !problem.is_partial()).then(|| round(&is_scarce)).flatten();
        round(&|_| true)
            .into_iter()
            .chain(chained)
            .min_by(|a, b| problem.cost_of_all(a).total_cmp(&problem.cost_of_all(b)))
    }

    /// Goes on with a dive: more sensors fixed, then a round. Returns those decisions, or none at the end.
    pub fn dive_deeper(&mut self, accuracy: f64, rng: &mut Rng, pilot: &dyn Pilot) -> Vec<Decision> {
        let mut decisions = self.fix_some(rng);
        if decisions.is_empty() && self.scope.problem.is_partial() {
            decisions = self.raise_some();
        }
        self.advance(accuracy, STEPS_AFTER_FIXING, pilot);
        decisions
    }
}
