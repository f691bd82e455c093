//! The bound at the present prices, over every site and diameter, and the discs that deserve a column.

use super::appraisal::Appraiser;

use super::state::{Column, Relaxation};
use crate::ground::problem::Tangent;
use crate::search::Pilot;

/// More than the relative rounding of the sums in a bound.
const SUM_ROUNDING: f64 = 1e-10;
/// Reduced costs, as shares of a usual cost, below which a disc gets a column and above which it loses it.
const NEARLY_PAYS: f64 = 0.002;
const TOO_DEAR: f64 = 0.05;
const SPARE_COLUMNS: usize = 2;
/// With no columns at all, one site in this many gets one whatever it costs.
const SITES_PER_SEED: usize = 3;

impl Relaxation<'_> {
    /// Returns the lower bound, unless the pilot calls, and adds the discs that pay. Each site's reduced cost is
    /// found to within `precision`.
    pub fn price(&mut self, precision: f64, pilot: &dyn Pilot) -> Option<Tangent> {
        let mut appraiser = Appraiser::new(&self.scope, &self.cells, &self.tolls, precision);

        let (mut bound, mut size) = self.scope.limits.iter().zip(&self.tolls).fold(
            (appraiser.total, appraiser.total),
            |(bound, size), (limit, &toll)| {
                let paid = limit.worth(toll);
                (bound - paid, size + paid.abs())
            },
        );
        let wanted = NEARLY_PAYS * self.scope.problem.usual_cost();
        let (mut columns, mut added, mut floors) = (&self.columns[..], Vec::new(), Vec::new());
        for (index, slot) in self.scope.slots.iter().enumerate() {
            let own;
            (own, columns) =
                columns.split_at(columns.iter().take_while(|column| column.slot == index).count());
            if slot.is_closed {
                continue;
            }
            if index % 64 == 63 && pilot.must_stop() {
                return None;
            }
            let known = own.iter().map(|column| column.reduced_cost).fold(f64::INFINITY, f64::min);
            let is_seed = self.columns.is_empty() && index % SITES_PER_SEED == 0;
            let best =
                appraiser.best(slot, if slot.is_forced || is_seed { known } else { known.min(wanted) });
            let counts = if slot.is_forced { best.floor } else { best.floor.min(0.0) };
            (bound, size) = (bound + counts, size + counts.abs());
            let column = best
                .disc
                .filter(|_| best.reduced_cost < known - precision)
                .and_then(|(kind, reach)| self.column(index, kind, reach));
            added.extend(column.map(|column| Column { reduced_cost: best.reduced_cost, ..column }));
            floors.push(best.floor);
        }
        self.work += appraiser.work as u64;
        let open = self.scope.slots.iter_mut().filter(|slot| !slot.is_closed);
        open.zip(floors).for_each(|(slot, floor)| slot.reduced_cost = floor);
        self.drop_idle_columns();
        self.add_columns(added);
        let cost = if bound == f64::INFINITY { bound } else { bound - SUM_ROUNDING * size };
        Some(Tangent { cost, slope: self.ceiling() })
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
