//! A subproblem unpacked: what is to be covered, and what each site may do about it.

use super::subproblem::{Decision, Tally};
use crate::ground::geometry::Span;
use crate::ground::problem::tariff::Tariff;
use crate::ground::problem::{Allowance, Demand, Tangent};
use crate::ground::{Problem, Subproblem};

/// A site that may take a sensor.
#[derive(Clone, Debug)]
pub(in crate::ground) struct Slot {
    pub site: u32,
    pub is_forced: bool,
    pub is_closed: bool,
    /// The reach allowed.
    pub low: f64,
    pub high: f64,
    pub only: Option<u32>,
    /// If it is forced, what its sensor costs at least.
    pub least_cost: f64,
    banned: Vec<u32>,
    /// The limits that count it, apart from those on all sites.
    pub limits: Vec<u32>,
    /// No disc here has a lower reduced cost, at the prices last tried.
    pub reduced_cost: f64,
}

/// A limit on a number of sensors.
#[derive(Clone, Copy, Debug)]
pub(in crate::ground) struct Limit {
    pub kind: Option<u32>,
    pub min: f64,
    pub max: f64,
}

impl Limit {
    /// What a toll takes off the bound.
    pub fn worth(&self, toll: f64) -> f64 {
        toll * if toll > 0.0 { self.max } else { self.min }
    }
}

#[derive(Clone)]
pub(in crate::ground) struct Scope<'a> {
    pub problem: &'a Problem,
    pub target: Demand,
    pub allowance: Allowance,
    /// No cover that costs more is of interest.
    pub purse: Option<f64>,
    /// In rising order of site.
    pub slots: Vec<Slot>,
    /// One for each kind, one for all sensors, then those on some of the sites.
    pub limits: Vec<Limit>,
    /// For each kind, the slots that must take it.
    promised: Vec<f64>,
    /// The sum of the least costs of the slots.
    committed: f64,
    is_contradictory: bool,
}

impl<'a> Scope<'a> {
    /// `sites` are usable and in rising order. `stock` has the copies of each kind.
    pub fn new(
        problem: &'a Problem,
        target: Demand,
        allowance: Allowance,
        sites: impl Iterator<Item = u32>,
        stock: &[u64],
    ) -> Self {
        let slot = |site| Slot {
            site,
            is_forced: false,
            is_closed: false,
            low: 0.0,
            high: f64::INFINITY,
            only: None,
            least_cost: 0.0,
            banned: Vec::new(),
            limits: Vec::new(),
            reduced_cost: f64::NEG_INFINITY,
        };
        let slots: Vec<Slot> = sites.map(slot).collect();
        let most = slots.len() as f64;
        let of_kinds = stock.iter().zip(0..).map(|(&count, kind)| Limit {
            kind: Some(kind),
            min: 0.0,
            max: most.min(count as f64),
        });
        let limits = of_kinds.chain([Limit { kind: None, min: 0.0, max: most }]).collect();
        let promised = vec![0.0; stock.len()];
        let mut scope = Self {
            problem,
            target,
            allowance,
            purse: allowance.budget,
            slots,
            limits,
            promised,
            committed: 0.0,
            is_contradictory: false,
        };
        for &site in &problem.required {
            if scope.slot_of(site).is_some() {
                let kind = problem.spots[site as usize].only.filter(|&kind| (kind as usize) < stock.len());
                scope.apply(&Decision::Tally(Tally { sites: vec![site], kind, min: 1, max: 1 }));
            }
        }
        scope
    }

    pub fn of(problem: &'a Problem, subproblem: &Subproblem) -> Self {
        let sites = problem.usable_sites().filter(|&site| !subproblem.closed.contains(site as usize));
        let mut scope =
            Self::new(problem, problem.target.clone(), problem.allowance, sites, &problem.stock());
        subproblem.decisions.iter().for_each(|decision| scope.apply(decision));
        scope
    }

    pub fn slot_of(&self, site: u32) -> Option<usize> {
        self.slots.binary_search_by_key(&site, |slot| slot.site).ok()
    }

    pub fn apply(&mut self, decision: &Decision) {
        match *decision {
            Decision::Tally(ref tally) => self.apply_tally(tally),
            Decision::Reach { site, min, max } => {
                if let Some(index) = self.slot_of(site) {
                    let slot = &mut self.slots[index];
                    (slot.low, slot.high) = (slot.low.max(min), slot.high.min(max));
                    self.commit(index);
                }
            }
        }
    }

    fn commit(&mut self, index: usize) {
        let slot = &mut self.slots[index];
        if slot.is_forced {
            let allowed = self
                .problem
                .tariffs(slot.site)
                .filter(|&(kind, _)| slot.only.is_none_or(|only| only == kind));
            let least = allowed.map(|(_, tariff)| tariff.cost(slot.low)).reduce(f64::min).unwrap_or(0.0);
            self.committed += least - std::mem::replace(&mut slot.least_cost, least);
        }
    }

    /// What the purse leaves after the sensors that slots must take, rounded up.
    pub fn funds(&self) -> f64 {
        Allowance { budget: self.purse, ..self.allowance }.funds((1.0 - 1e-12) * self.committed)
    }

    pub fn least_value(&self, tangent: Tangent) -> f64 {
        self.problem.least_value(self.allowance, tangent)
    }

    /// Whether the relaxation gives credit for a stretch that has only some of its sensors.
    pub fn counts_halves(&self) -> bool {
        self.target.is_redundant() && self.allowance.may_skip()
    }

    /// What a slot holds in every cover.
    pub fn sure_runs(&self, slot: &Slot) -> Vec<Span> {
        let tariff = slot.only.and_then(|kind| Some((kind, self.problem.tariff(slot.site, kind)?)));
        tariff.map_or(Vec::new(), |(kind, tariff)| {
            self.problem.held(slot.site, kind, slot.low.max(tariff.least).min(tariff.limit()))
        })
    }

    fn apply_tally(&mut self, &Tally { ref sites, kind, min, max }: &Tally) {
        let (min, max) = (f64::from(min), f64::from(max).min(self.slots.len() as f64));
        if sites.is_empty() {
            let limit = &mut self.limits[kind.map_or(self.problem.kinds.len(), |kind| kind as usize)];
            (limit.min, limit.max) = (limit.min.max(min), limit.max.min(max));
            self.is_contradictory |= limit.min > limit.max;
            return;
        }
        let members: Vec<usize> = sites.iter().filter_map(|&site| self.slot_of(site)).collect();
        self.is_contradictory |= min > members.len() as f64;
        let needs_toll = max > 0.0 && sites.len() > 1;
        for index in members {
            let slot = &mut self.slots[index];
            if needs_toll {
                slot.limits.push(self.limits.len() as u32);
            } else if max == 0.0 {
                slot.is_closed |= kind.is_none();
                slot.banned.extend(kind);
            } else if min > 0.0 {
                self.is_contradictory |= slot.only.zip(kind).is_some_and(|(before, now)| before != now);
                if let (None, Some(kind)) = (slot.only, kind) {
                    self.promised[kind as usize] += 1.0;
                }
                (slot.is_forced, slot.only) = (true, slot.only.or(kind));
            }
            self.is_contradictory |= slot.is_forced && slot.is_closed;
            self.commit(index);
        }
        if needs_toll {
            self.limits.push(Limit { kind, min: min.min(max), max });
        }
    }

    /// The kinds that a slot may take, each with the furthest that it may cover.
    pub fn offers<'s>(&'s self, slot: &'s Slot) -> impl Iterator<Item = (u32, Tariff, f64)> + 's {
        self.problem
            .tariffs(slot.site)
            .filter_map(|(kind, tariff)| Some((kind, tariff, self.top(slot, kind, &tariff)?)))
    }

    /// The furthest that a kind may cover from a slot, if it may stand there.
    pub fn top(&self, slot: &Slot, kind: u32, tariff: &Tariff) -> Option<f64> {
        let affordable = match self.purse {
            Some(_) => tariff.reach_for(self.funds() + slot.least_cost)?,
            None => tariff.limit(),
        };
        let top = affordable.min(slot.high);
        let is_allowed = !slot.is_closed
            && slot.only.is_none_or(|only| only == kind)
            && !slot.banned.contains(&kind)
            && self.copies_left(kind) + f64::from(slot.only.is_some()) > 0.0;
        (is_allowed && top >= slot.low.max(tariff.least)).then_some(top)
    }

    /// Beyond those that slots must take.
    pub fn copies_left(&self, kind: u32) -> f64 {
        self.limits[kind as usize].max - self.promised[kind as usize]
    }

    /// The limits that count a sensor on a slot with these `local` ones, leaving out those that can never bind.
    pub fn limits_on<'s>(&'s self, local: &'s [u32], kind: u32) -> impl Iterator<Item = usize> + 's {
        let all = [kind, self.problem.kinds.len() as u32].into_iter().chain(local.iter().copied());
        all.map(|index| index as usize).filter(move |&index| {
            self.limits[index].kind.is_none_or(|counted| counted == kind) && self.can_bind(index)
        })
    }

    pub fn can_bind(&self, limit: usize) -> bool {
        self.limits[limit].min > 0.0 || self.limits[limit].max < self.slots.len() as f64
    }

    /// What is plain without any prices: no cover has a lower value. Infinite if there is none.
    pub fn plain_bound(&self) -> f64 {
        let is_stranded = |slot: &Slot| slot.is_forced && self.offers(slot).next().is_none();
        let copies: f64 = self.limits[..self.problem.kinds.len()].iter().map(|limit| limit.max).sum();
        let forced = self.slots.iter().filter(|slot| slot.is_forced).count() as f64;
        if self.is_contradictory || forced > copies || self.slots.iter().any(is_stranded) {
            return f64::INFINITY;
        }
        let offers =
            self.slots.iter().map(|slot| (slot.site, self.offers(slot).map(|(kind, _, top)| (kind, top))));
        let left_out = self.problem.weights.loss(&self.problem.beyond(&self.target, offers));
        self.problem.value(self.allowance, 0.0, left_out)
    }

    /// More than the value of any cover.
    pub fn ceiling(&self) -> f64 {
        let problem = self.problem;
        if self.allowance.budget.is_some() {
            return problem.value(self.allowance, 0.0, 1.001 * problem.whole_worth);
        }
        let dearest =
            |slot: &Slot| self.offers(slot).map(|(_, tariff, top)| tariff.cost(top)).fold(0.0, f64::max);
        let mut costs: Vec<f64> = self.slots.iter().map(dearest).collect();
        costs.sort_unstable_by(|a, b| b.total_cmp(a));
        let copies: f64 = self.limits[..problem.kinds.len()].iter().map(|limit| limit.max).sum();
        1.001 * costs.iter().take(copies as usize).sum::<f64>() + problem.usual_cost()
    }
}
