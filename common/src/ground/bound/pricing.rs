//! The bound at the present prices, over every site and diameter, and the discs that deserve a column.

use super::appraisal::Appraiser;
use super::market::Market;
use super::state::{Column, Relaxation};
use super::sweep::Best;
use crate::ground::problem::Tangent;
use crate::search::Pilot;
use crate::team::Team;

/// More than the relative rounding of the sums in a bound.
const SUM_ROUNDING: f64 = 1e-10;
/// Reduced costs, as shares of a usual cost, below which a disc gets a column and above which it loses it.
const NEARLY_PAYS: f64 = 0.002;
const TOO_DEAR: f64 = 0.015;
const SPARE_COLUMNS: usize = 2;
/// Neighbouring sites are much alike. A glance takes in about this many for each sensor, and so many at least.
const GLANCED_PER_SENSOR: f64 = 24.0;
const FEWEST_GLANCED: usize = 200;
const STRIDE_OF_DIVE: usize = 2;
/// With this share of a sensor, a site is priced exactly even in a glance.
const IN_USE: f64 = 0.2;
/// As a share of a usual cost: how far a guess may be off.
const NOISE: f64 = 0.003;
const MOST_DISCOUNT: f64 = 0.05;
/// About the nanoseconds for a site, and the sites between two looks at the pilot.
const WORK_OF_SITE: u64 = 2000;
const SITES_AT_ONCE: usize = 512;
const WORK_OF_CELL: u64 = 200;

#[derive(Clone, Copy)]
pub(super) struct Fineness {
    /// Of each site's reduced cost.
    pub precision: f64,
    /// The metres of a hole that gets its own cell. Without it the cells stay as they are.
    pub hole: Option<f64>,
}

/// A site to be priced, and the least reduced cost of its columns.
#[derive(Clone, Copy)]
struct Visit {
    slot: usize,
    known: f64,
    is_exact: bool,
}

impl Relaxation<'_> {
    /// Returns the lower bound, unless the pilot calls, and adds the discs that pay.
    ///
    /// The bound pays for every site on which the prices are a little too high. Where many are alike, it is better
    /// off with a discount on all prices.
    pub(super) fn price(
        &mut self,
        Fineness { precision, hole }: Fineness,
        pilot: &dyn Pilot,
    ) -> Option<Tangent> {
        self.discount = self.discount.max(self.next_discount());
        let factor = 1.0 / (1.0 + self.discount);
        let (market, (visits, refined)) =
            self.market_beside(factor, pilot, || (self.visits(None), hole.map(|hole| self.refined(hole))));
        let (bests, work) = self.appraise(&market, &visits, precision, pilot)?;
        let paid = self.scope.limits.iter().zip(&market.tolls).map(|(limit, &toll)| limit.worth(toll));
        let (mut bound, mut size) =
            paid.fold((market.total, market.total), |(bound, size), paid| (bound - paid, size + paid.abs()));
        for (visit, best) in visits.iter().zip(&bests) {
            let slot = &mut self.scope.slots[visit.slot];
            let counts = if slot.is_forced { best.floor } else { best.floor.min(0.0) };
            (bound, size, slot.reduced_cost) = (bound + counts, size + counts.abs(), best.floor);
        }
        self.work += work;
        self.take_on(&visits, &bests, precision, pilot);
        self.discount = self.next_discount();
        let cost = if bound == f64::INFINITY { bound } else { bound - SUM_ROUNDING * size };
        let slope = factor * self.ceiling();
        self.take_cells(refined);
        Some(Tangent { cost, slope })
    }

    /// Adds the discs that seem to pay, on some of the sites and on others next time. `None` if the pilot calls.
    pub(super) fn glance(&mut self, Fineness { precision, hole }: Fineness, pilot: &dyn Pilot) -> Option<()> {
        (self.turn, self.discount) = (self.turn + 1, 0.0);
        // In a dive, the columns at hand are mostly enough.
        let is_diving =
            self.scope.slots.iter().filter(|slot| slot.is_forced).count() > self.scope.problem.required.len();
        let stride = self.stride() * if is_diving { STRIDE_OF_DIVE } else { 1 };
        let (market, (visits, refined)) = self
            .market_beside(1.0, pilot, || (self.visits(Some(stride)), hole.map(|hole| self.refined(hole))));
        let (bests, work) = self.appraise(&market, &visits, precision, pilot)?;
        self.work += work;
        self.take_on(&visits, &bests, precision, pilot);
        self.discount = self.next_discount();
        self.take_cells(refined);
        Some(())
    }

    /// One thread lays out a market, so a second has time for `other` work.
    fn market_beside<R: Send>(
        &self,
        factor: f64,
        pilot: &dyn Pilot,
        other: impl FnOnce() -> R + Send,
    ) -> (Market<'_>, R) {
        let team = Team::new(pilot.spare_threads().min(1), WORK_OF_CELL * self.cells.len() as u64);
        team.both(|| Market::new(&self.scope, &self.cells, &self.tolls, factor), other)
    }

    /// The one at which the sites that still pay cost as much as a cover, and a little less for what steps will mend.
    fn next_discount(&self) -> f64 {
        let (mut left, stride) = (self.cost(), self.stride() as f64);
        let of_site = |same: &[Column]| {
            let best = same
                .iter()
                .filter(|column| column.cost > 0.0)
                .min_by(|a, b| a.reduced_cost.total_cmp(&b.reduced_cost))?;
            let is_forced = self.scope.slots[best.slot].is_forced;
            Some((
                if is_forced { f64::INFINITY } else { -best.reduced_cost / best.cost },
                best.cost * if is_forced { 1.0 } else { stride },
            ))
        };
        let mut gains: Vec<(f64, f64)> = self
            .columns
            .chunk_by(|a, b| a.slot == b.slot)
            .filter_map(of_site)
            .filter(|&(gain, _)| gain > 0.0)
            .collect();
        gains.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let last = gains.into_iter().find(|&(gain, cost)| {
            left -= cost;
            left < 0.0 && gain.is_finite()
        });
        let discount = last.filter(|_| self.scope.problem.tuning.discount).map_or(0.0, |(gain, _)| gain);
        (0.7 * discount).min(MOST_DISCOUNT)
    }

    /// About how many consecutive sites offer nearly the same.
    fn stride(&self) -> usize {
        let shares: f64 = self.columns.iter().map(|column| column.share).sum();
        let sensors = if shares > 0.0 {
            shares
        } else {
            self.scope.target.sensor_metres() / (2.0 * self.scope.problem.usual_reach)
        };
        let open = self.scope.slots.iter().filter(|slot| !slot.is_closed).count();
        (open / ((GLANCED_PER_SENSOR * sensors) as usize).max(FEWEST_GLANCED)).max(1)
    }

    /// Every site, or those of a glance with this `stride`.
    fn visits(&self, stride: Option<usize>) -> Vec<Visit> {
        let (mut columns, mut visits) = (&self.columns[..], Vec::new());
        // Steps by the golden ratio spread the turns evenly, whatever the stride is.
        let phase = (self.turn as f64 * 0.618_034 * stride.unwrap_or(0) as f64) as usize;
        let discounted =
            |column: &Column| (column.reduced_cost + self.discount * column.cost) / (1.0 + self.discount);
        for (index, slot) in self.scope.slots.iter().enumerate() {
            let own;
            (own, columns) =
                columns.split_at(columns.iter().take_while(|column| column.slot == index).count());
            let is_exact = stride.is_none()
                || slot.is_forced
                || own.iter().map(|column| column.share).sum::<f64>() > IN_USE;
            if !slot.is_closed
                && (is_exact || stride.is_some_and(|stride| (index + phase).is_multiple_of(stride)))
            {
                visits.push(Visit {
                    slot: index,
                    known: own.iter().map(discounted).fold(f64::INFINITY, f64::min),
                    is_exact,
                });
            }
        }
        visits
    }

    /// The best disc of each visit, and the work that it took.
    fn appraise(
        &self,
        market: &Market,
        visits: &[Visit],
        precision: f64,
        pilot: &dyn Pilot,
    ) -> Option<(Vec<Best>, u64)> {
        let team = Team::new(pilot.spare_threads(), WORK_OF_SITE * visits.len() as u64);
        let [wanted, noise] = [NEARLY_PAYS, NOISE].map(|share| share * self.scope.problem.usual_cost());
        let appraise = |visits: &[Visit]| {
            let mut appraiser = Appraiser::new(market, precision);
            let best = |&Visit { slot, known, is_exact }: &Visit| {
                let (slot, known) = (&self.scope.slots[slot], if is_exact { known } else { known - noise });
                appraiser.best(
                    slot,
                    if slot.is_forced || self.columns.is_empty() { known } else { known.min(wanted) },
                    is_exact,
                )
            };
            (Vec::from_iter(visits.iter().map(best)), appraiser.work)
        };
        let (mut bests, mut work) =
            (Vec::with_capacity(visits.len()), market.work + 20 * self.scope.slots.len());
        for visits in visits.chunks(SITES_AT_ONCE * team.size().pow(3)) {
            if pilot.must_stop() {
                return None;
            }
            for (own, own_work) in team.portions(visits, appraise) {
                bests.extend(own);
                work += own_work;
            }
        }
        Some((bests, work as u64))
    }

    /// Makes columns of the discs that pay, but only of the best among new sites that are much alike.
    fn take_on(&mut self, visits: &[Visit], bests: &[Best], precision: f64, pilot: &dyn Pilot) {
        let alike = 2 * self.stride();
        let paying = visits
            .iter()
            .zip(bests)
            .filter(|(visit, best)| best.disc.is_some() && best.reduced_cost < visit.known - precision);
        let (mut found, new): (Vec<_>, Vec<_>) =
            paying.partition(|(visit, _)| visit.known.is_finite() || self.scope.slots[visit.slot].is_forced);
        let groups = new.chunk_by(|a, b| a.0.slot / alike == b.0.slot / alike);
        found.extend(
            groups.filter_map(|group| {
                group.iter().min_by(|a, b| a.1.reduced_cost.total_cmp(&b.1.reduced_cost))
            }),
        );
        let added = self.team_for(found.len(), pilot).map(&found, |(visit, best)| {
            let column = best.disc.and_then(|(kind, reach)| self.column(visit.slot, kind, reach))?;
            Some(Column {
                reduced_cost: best.reduced_cost * (1.0 + self.discount) - self.discount * column.cost,
                ..column
            })
        });
        self.drop_idle_columns();
        self.add_columns(added.into_iter().flatten().collect());
    }

    /// Keeps the columns in use, and on each site the best few of the others.
    fn drop_idle_columns(&mut self) {
        let dear = TOO_DEAR * self.scope.problem.usual_cost();
        let mut kept = Vec::with_capacity(self.columns.len());
        for same in self.columns.chunk_by_mut(|a, b| a.slot == b.slot) {
            same.sort_by(|a, b| a.reduced_cost.total_cmp(&b.reduced_cost));
            let slot = &self.scope.slots[same[0].slot];
            let (rent, mut idle) =
                (if slot.is_forced { same[0].reduced_cost } else { same[0].reduced_cost.min(0.0) }, 0);
            kept.extend(same.iter().map(|column| {
                idle += usize::from(column.share == 0.0);
                column.share > 0.0
                    || column.reduced_cost.is_infinite()
                    || (idle <= SPARE_COLUMNS && column.reduced_cost < rent + dear)
            }));
        }
        let mut kept = kept.into_iter();
        self.columns.retain(|_| kept.next() == Some(true));
    }
}
