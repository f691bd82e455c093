//! The prices of one round, laid out so that any site can be appraised quickly.

use std::ops::Range;

use super::state::Cell;
use crate::ground::geometry::{Bead, Span};
use crate::ground::tree::scope::Scope;

/// Seldom more.
const LOADS_PER_CELL: usize = 16;

/// The beads that have a price, with a list for each axis of their centres.
pub(super) struct Loads {
    pub centres: [Vec<f64>; 3],
    pub prices: Vec<f64>,
}

pub(super) struct Market<'a> {
    pub scope: &'a Scope<'a>,
    pub tolls: Vec<f64>,
    pub loads: Loads,
    /// For each load: its bead, and the first priced cell that it touches.
    pub sources: Vec<[u32; 2]>,
    /// Each cell that has a price, with that of a metre.
    pub priced: Vec<(Span, f64)>,
    /// The loads before each bead, from the first that has one to just after the last.
    loads_before: Vec<u32>,
    /// For each ring, the least cost and toll of a disc that ends in it, without what its site adds. There is a
    /// list for each mast, and a last one for all together.
    pub cheapest: Vec<Vec<f64>>,
    /// The price of all that the lines need.
    pub total: f64,
    pub work: usize,
}

impl<'a> Market<'a> {
    /// All prices and tolls are taken `factor` times.
    pub fn new(scope: &'a Scope<'a>, cells: &[Cell], tolls: &[f64], factor: f64) -> Self {
        let tolls: Vec<f64> = tolls.iter().map(|toll| factor * toll).collect();
        let (problem, beads) = (scope.problem, &scope.problem.beads().0.all);
        // Lists that grow would be copied again and again.
        let room = beads.len().min(LOADS_PER_CELL * cells.len());
        let list = |_| Vec::with_capacity(room);
        let mut loads = Loads { centres: [0, 1, 2].map(list), prices: list(0) };
        let (mut sources, mut priced) =
            (Vec::<[u32; 2]>::with_capacity(room), Vec::with_capacity(cells.len()));
        let (mut total, mut bead) = (0.0, 0);
        for cell in cells.iter().filter(|cell| cell.price > 0.0) {
            let (span, density) = (cell.span, factor * cell.price / cell.span.length());
            let is_before = |own: &Bead| own.span.to <= span.from;
            let ahead =
                (3..).map(|power| bead + (1 << power)).find(|&end| !beads.get(end).is_some_and(is_before));
            bead += beads[bead..ahead.unwrap_or(0).min(beads.len())].partition_point(is_before);
            while let Some(own) = beads.get(bead).filter(|own| own.span.from < span.to) {
                let price = density * (own.span.to.min(span.to) - own.span.from.max(span.from));
                total += cell.need * price;
                if sources.last().is_some_and(|last| last[0] as usize == bead) {
                    loads.prices[sources.len() - 1] += price;
                } else {
                    (0..3).for_each(|axis| loads.centres[axis].push(own.centre[axis]));
                    loads.prices.push(price);
                    sources.push([bead as u32, priced.len() as u32]);
                }
                if own.span.to > span.to {
                    break;
                }
                bead += 1;
            }
            priced.push((span, density));
        }
        let mut loads_before = vec![0];
        for (&[bead, _], count) in sources.iter().zip(0..) {
            loads_before.resize((bead - sources[0][0]) as usize + 1, count);
            loads_before.push(count + 1);
        }
        let cheapest = cheapest_by_ring(scope, &tolls);
        let work = 30 * cells.len() + 8 * sources.len() + 400 * problem.kinds.len();
        Self { scope, tolls, loads, sources, priced, loads_before, cheapest, total, work }
    }

    #[inline]
    pub fn loads_of(&self, beads: Range<u32>) -> Range<usize> {
        let first = self.sources.first().map_or(0, |source| source[0]);
        let before = |bead: u32| {
            self.loads_before[(bead.saturating_sub(first) as usize).min(self.loads_before.len() - 1)]
        };
        before(beads.start) as usize..before(beads.end) as usize
    }
}

fn cheapest_by_ring(scope: &Scope, tolls: &[f64]) -> Vec<Vec<f64>> {
    let (problem, rings, kinds) = (scope.problem, &scope.problem.beads().1, scope.problem.kinds.len());
    let masts = problem.sight().and(problem.kinds.iter().map(|kind| kind.mast + 1).max()).unwrap_or(0);
    let mut cheapest = vec![Vec::new(); masts + 1];
    for kind in (0..kinds).filter(|&kind| scope.limits[kind].max > 0.0) {
        let Some(tariff) = problem.tariff_within(kind as u32, 0.0, f64::INFINITY) else { continue };
        let edges = &rings.edges[..=rings.of_reach(tariff.limit())];
        for list in [problem.kinds[kind].mast, masts].into_iter().skip(usize::from(masts == 0)) {
            let list = &mut cheapest[list];
            list.resize(list.len().max(edges.len()), f64::INFINITY);
            for (least, &edge) in list.iter_mut().zip(edges) {
                *least = least.min(tariff.cost(edge) + tolls[kind] + tolls[kinds]);
            }
        }
    }
    cheapest
}
