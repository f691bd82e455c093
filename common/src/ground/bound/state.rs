//! The relaxation as a linear programme: a row for each cell, and a column for each disc thought of so far.

use crate::ground::covers::Pick;
use crate::ground::geometry::{Span, spans};
use crate::ground::problem::{Allowance, Tangent};
use crate::ground::tree::scope::Scope;
use crate::ground::tree::subproblem::Start;
use crate::search::Pilot;
use crate::team::Team;

/// A stretch that must be covered often enough on average. Its price is spread evenly over it.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub span: Span,
    pub price: f64,
    /// The sensors that it needs.
    pub need: f64,
    /// The worth that is left out if a metre of it lacks one of those. Infinite if it must be covered.
    pub weight: f64,
}

impl Cell {
    pub fn price_of_worth(&self) -> f64 {
        self.price / (self.span.length() * self.weight)
    }
}

#[derive(Clone, Debug)]
pub struct Column {
    pub slot: usize,
    pub kind: u32,
    pub reach: f64,
    pub cost: f64,
    pub runs: Vec<Span>,
    pub share: f64,
    pub reduced_cost: f64,
}

#[derive(Clone)]
pub struct Relaxation<'a> {
    pub scope: Scope<'a>,
    pub cells: Vec<Cell>,
    /// In rising order of slot.
    pub columns: Vec<Column>,
    /// One for each limit: positive where it holds a number down, negative where it holds one up.
    pub tolls: Vec<f64>,
    pub balance: f64,
    pub least_balance: f64,
    /// The tolls on what the fractional cover takes beyond the limits. While it is large, they have yet to rise.
    pub overdraft: f64,
    /// With a budget that falls short: the cost that a unit of worth may have. Otherwise 0.
    pub rate: f64,
    /// The Lagrangean at the present shares and prices. It nears the optimum sooner than the bound or the cost.
    pub estimate: f64,
    /// About the nanoseconds spent, counted and not measured so that a search can be repeated.
    pub work: u64,
    /// Says which sites the next glance takes in.
    pub turn: u64,
    /// The share by which the next bound lowers all prices and tolls.
    pub discount: f64,
}

/// The most cells that the lines start with.
const MOST_FIRST_CELLS: f64 = 400_000.0;
/// As shares of the usual reach and the usual price.
const FIRST_CELL: f64 = 1.0;
const FIRST_PRICE: f64 = 0.5;
const FIRST_BALANCE: f64 = 0.035;
const WORK_OF_COLUMN: u64 = 1200;

impl<'a> Relaxation<'a> {
    pub fn new(mut scope: Scope<'a>, start: &Start, pilot: &dyn Pilot) -> Self {
        let rate = scope.allowance.budget.map_or(0.0, |_| start.rate);
        if scope.allowance.budget.is_some() {
            scope.allowance.spare = if rate > 0.0 { spans::SHORTEST } else { 0.0 };
        }
        let toll = |limit| start.tolls.get(limit).filter(|_| scope.can_bind(limit)).copied().unwrap_or(0.0);
        let tolls = (0..scope.limits.len()).map(toll).collect();
        let cells =
            if start.cells.is_empty() { first_cells(&scope) } else { cells_like(&scope, &start.cells) };
        let balance = if start.balance > 0.0 { start.balance } else { FIRST_BALANCE };
        let work = 100 * scope.slots.len() as u64;
        let mut relaxation = Self {
            scope,
            cells,
            columns: Vec::new(),
            tolls,
            balance,
            least_balance: 0.0,
            overdraft: 0.0,
            rate,
            estimate: 0.0,
            work,
            turn: start.columns.len() as u64,
            discount: 0.0,
        };
        let columns =
            relaxation.team_for(start.columns.len(), pilot).map(&start.columns, |&(pick, share)| {
                let column =
                    relaxation.column(relaxation.scope.slot_of(pick.site)?, pick.kind, pick.reach)?;
                Some(Column { share: share.min(1.0), ..column })
            });
        relaxation.add_columns(columns.into_iter().flatten().collect());
        relaxation
    }

    /// For making this many columns.
    pub(super) fn team_for(&self, columns: usize, pilot: &dyn Pilot) -> Team {
        Team::new(pilot.spare_threads(), WORK_OF_COLUMN * columns as u64)
    }

    /// Goes on with another share, for which a cover of this cost is known.
    pub fn allow(&mut self, allowance: Allowance, cost: f64) {
        (self.scope.allowance, self.scope.purse) = (allowance, Some(cost));
        self.obey_scope();
    }

    /// The nearest disc to this one that the scope allows.
    pub fn column(&self, slot: usize, kind: u32, reach: f64) -> Option<Column> {
        let (problem, own) = (self.scope.problem, &self.scope.slots[slot]);
        let tariff = problem.tariff(own.site, kind)?;
        let reach = reach.max(own.low).max(tariff.least).min(self.scope.top(own, kind, &tariff)?);
        let runs = problem.held(own.site, kind, reach);
        Some(Column {
            slot,
            kind,
            reach,
            cost: tariff.cost(reach),
            runs,
            share: 0.0,
            reduced_cost: f64::INFINITY,
        })
    }

    pub fn add_columns(&mut self, columns: Vec<Column>) {
        self.work += columns.iter().map(|column| WORK_OF_COLUMN + 50 * column.runs.len() as u64).sum::<u64>();
        self.columns.extend(columns);
        self.columns.sort_by_key(|column| column.slot);
    }

    /// Drops the columns that the scope no longer allows.
    pub fn obey_scope(&mut self) {
        let scope = &self.scope;
        self.tolls.resize(scope.limits.len(), 0.0);
        if scope.counts_halves() {
            self.cells = cells_like(scope, &self.hints());
        }
        self.columns.retain(|column| {
            let slot = &scope.slots[column.slot];
            let top = scope
                .problem
                .tariff(slot.site, column.kind)
                .and_then(|tariff| scope.top(slot, column.kind, &tariff));
            top.is_some_and(|top| (slot.low..=top).contains(&column.reach))
        });
    }

    pub fn pick(&self, column: &Column) -> Pick {
        Pick { site: self.scope.slots[column.slot].site, kind: column.kind, reach: column.reach }
    }

    /// What the fractional cover costs.
    pub fn cost(&self) -> f64 {
        self.columns.iter().map(|column| column.share * column.cost).sum()
    }

    /// The value of a cover of this cost that leaves out as much as the fractional one, once it is brought within any
    /// budget at the present prices.
    pub fn value_at(&self, cost: f64) -> f64 {
        self.scope.least_value(Tangent { cost: cost + self.waived(), slope: self.ceiling() })
    }

    /// About the cost that makes this difference in value.
    pub fn as_cost(&self, value: f64) -> f64 {
        if self.rate > 0.0 { value * self.rate / self.scope.problem.penalty() } else { value }
    }

    fn hints(&self) -> Vec<(f64, f64)> {
        self.cells.iter().map(|cell| (cell.span.to, cell.price / cell.span.length())).collect()
    }

    pub fn to_start(&self, recent_bounds: Vec<f64>) -> Start {
        Start {
            cells: self.hints(),
            rate: self.rate,
            columns: self.columns.iter().map(|column| (self.pick(column), column.share)).collect(),
            tolls: self.tolls.clone(),
            balance: self.balance,
            recent_bounds,
        }
    }
}

/// The target, cut only where its need or its weight changes.
///
/// A stretch with one of its two sensors is not half covered, but a linear programme takes it to be. So where one is
/// sure, the other carries the whole weight.
fn uniform_cells(scope: &Scope) -> Vec<Cell> {
    let (weights, mut cells) = (&scope.problem.weights, Vec::new());
    let unsure = scope
        .counts_halves()
        .then(|| scope.target.after(scope.slots.iter().flat_map(|slot| scope.sure_runs(slot))));
    for (span, need) in scope.target.parts() {
        let parts =
            unsure.as_ref().map_or_else(|| vec![(span, need)], |unsure| unsure.within(&[span]).parts());
        for (span, missing) in parts {
            let musts: Vec<Span> = weights.musts_in(&[span]).collect();
            let others = if musts.is_empty() { vec![span] } else { spans::without(&[span], &musts) };
            let weighted =
                others.into_iter().flat_map(|span| weights.parts(span)).filter(|&(_, weight)| weight > 0.0);
            let all = musts.iter().map(|&span| (span, f64::INFINITY)).chain(weighted);
            cells.extend(all.map(|(span, weight)| Cell { span, price: 0.0, need, weight: weight / missing }));
        }
    }
    cells.sort_by(|a, b| a.span.from.total_cmp(&b.span.from));
    cells
}

fn first_cells(scope: &Scope) -> Vec<Cell> {
    let problem = scope.problem;
    let longest =
        (FIRST_CELL * problem.usual_reach).max(spans::length(scope.target.spans()) / MOST_FIRST_CELLS);
    let mut cells = Vec::new();
    for Cell { span, need, weight, .. } in uniform_cells(scope) {
        let count = (span.length() / longest).ceil();
        let at = |step: f64| if step == count { span.to } else { span.from + span.length() * step / count };
        let parts = (0..count as u64).map(|step| Span { from: at(step as f64), to: at(step as f64 + 1.0) });
        cells.extend(parts.map(|span| Cell {
            span,
            price: FIRST_PRICE * problem.usual_price * span.length(),
            need,
            weight,
        }));
    }
    cells
}

/// Cuts the target where the hints say. So the cells lie within it, whatever the hints are.
fn cells_like(scope: &Scope, hints: &[(f64, f64)]) -> Vec<Cell> {
    let mut cells = Vec::with_capacity(hints.len());
    for Cell { span, need, weight, .. } in uniform_cells(scope) {
        let mut from = span.from;
        let mut ahead = hints[hints.partition_point(|&(end, _)| end <= from)..].iter();
        while from < span.to {
            let &(end, density) = ahead.next().unwrap_or(&(f64::INFINITY, 0.0));
            let to = if end < span.to - 0.5 * spans::SHORTEST { end } else { span.to };
            if to == span.to || to - from >= 0.5 * spans::SHORTEST {
                cells.push(Cell { span: Span { from, to }, price: density * (to - from), need, weight });
                from = to;
            }
        }
    }
    cells
}
