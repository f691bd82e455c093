//! Where every model has one price, the job is a plain set cover: a column for each model on each site, and a row for
//! each stretch that their circles cut.

use super::Problem;
use super::stepped::needed_stretches;
use crate::ground::geometry::{Span, spans};
use crate::ground::{Cover, Pick};
use crate::set_cover::{Column, Matrix};

#[derive(Debug)]
pub(in crate::ground) struct Sets {
    pub matrix: Matrix,
    /// By the labels of the columns.
    pub picks: Vec<Pick>,
}

impl Problem {
    pub(in crate::ground) fn is_set_cover(&self) -> bool {
        self.has_sets() && !self.allowance.may_skip()
    }

    /// Whether it would be one if all of its target had to be covered.
    pub(in crate::ground) fn has_sets(&self) -> bool {
        self.tuning.set_cover
            && self.kinds.iter().all(|kind| kind.disc.only_cost().is_some())
            && !self.target.is_redundant()
    }

    /// Every cover is one of the matrix, which however lets a site take several sensors. `None` if it had to stop.
    pub(in crate::ground) fn sets(&self, stock: Vec<u64>, must_stop: &dyn Fn() -> bool) -> Option<Sets> {
        let (mut picks, mut held) = (Vec::new(), Vec::<Vec<Span>>::new());
        for site in self.usable_sites() {
            if site % 64 == 0 && must_stop() {
                return None;
            }
            for (kind, tariff) in self.tariffs(site) {
                let reach =
                    if tariff.most.is_finite() { tariff.limit() } else { self.view(site).reach_for_all() };
                picks.push(Pick { site, kind, reach: reach.max(tariff.least) });
                held.push(
                    spans::common(&self.tolerant_runs(&picks[picks.len() - 1]), self.target.spans())
                        .collect(),
                );
            }
        }
        let middles = needed_stretches(self.target.spans(), held.iter().flatten());
        let mut required = self.required.clone();
        required.sort_unstable();
        let column = |((pick, runs), label): ((&Pick, &Vec<Span>), u32)| {
            let mut column = Column { label, kind: pick.kind, cost: self.cost(pick), runs: Vec::new() };
            let row = |along: f64| middles.partition_point(|&middle| middle < along) as u32;
            runs.iter().for_each(|run| column.push(row(run.from)..row(run.to)));
            // A required site has a row of its own.
            let own = required.binary_search(&pick.site).map(|place| (middles.len() + place) as u32);
            own.into_iter().for_each(|row| column.push(row..row + 1));
            column
        };
        let columns = picks.iter().zip(&held).zip(0..).map(column).collect();
        let places = middles.iter().map(|&along| self.lines.near_place(along));
        let places = places.chain(required.iter().map(|&site| self.spots[site as usize].point.xyz));
        Some(Sets { matrix: Matrix::new(columns, places.collect(), stock), picks })
    }
}

impl Sets {
    pub fn picks_of(&self, columns: &[usize]) -> Vec<Pick> {
        columns.iter().map(|&column| self.picks[self.matrix.columns[column].label as usize]).collect()
    }

    /// Those of its sensors that have a column.
    pub fn columns_of(&self, cover: &Cover) -> Vec<usize> {
        let is_used = |&column: &usize| {
            let Pick { site, kind, .. } = self.picks[self.matrix.columns[column].label as usize];
            cover
                .picks
                .binary_search_by_key(&site, |pick| pick.site)
                .is_ok_and(|at| cover.picks[at].kind == kind)
        };
        (0..self.matrix.columns.len()).filter(is_used).collect()
    }
}
