//! Finds the best disc of one site at given prices: roughly by its rings, then exactly in those that may hold it.

use std::ops::Range;

use super::state::Cell;
use super::sweep::{Best, Offer, Sweep};
use crate::ground::geometry::Span;
use crate::ground::problem::rings::Touch;
use crate::ground::sight::Seen;
use crate::ground::tree::scope::{Scope, Slot};

/// The best disc is seldom further above the lowest floor than this share of its cost.
const LIKELY: f64 = 0.12;
/// A run in sight mostly begins within this many loads of the one before.
const NEAR_LOADS: usize = 16;

/// The cells that have a price, cut at the ends of pieces.
#[derive(Default)]
struct Loads {
    pieces: Vec<u32>,
    prices: Vec<f64>,
    parts: Vec<Span>,
}

impl Loads {
    /// Becomes the parts of `all` that are in sight. `ends` has where each of those ends on the axis.
    fn take_seen(&mut self, all: &Self, ends: &[f64], seen: Seen) {
        self.pieces.clear();
        self.prices.clear();
        self.parts.clear();
        let mut first = 0;
        for run in seen.spans() {
            let is_before = |&end: &f64| end <= run.from;
            let stride = if ends.get(first + NEAR_LOADS).is_some_and(is_before) {
                ends.len()
            } else {
                ends.len().min(first + NEAR_LOADS)
            };
            first += ends[first..stride].partition_point(is_before);
            for load in (first..ends.len()).take_while(|&load| ends[load] - all.parts[load].length() < run.to)
            {
                let (whole, shift) = (all.parts[load], all.parts[load].to - ends[load]);
                let part = Span { from: whole.from.max(run.from + shift), to: whole.to.min(run.to + shift) };
                if part.to > part.from {
                    self.pieces.push(all.pieces[load]);
                    self.prices.push(all.prices[load] * (part.length() / whole.length()));
                    self.parts.push(part);
                }
            }
        }
    }
}

pub(super) struct Appraiser<'a> {
    scope: &'a Scope<'a>,
    tolls: &'a [f64],
    precision: f64,
    /// Those that the site at hand sees.
    loads: Loads,
    /// With sight: all loads, and where each ends on the axis.
    all: Loads,
    ends: Vec<f64>,
    /// For each ring, the least cost and toll of a disc that ends in it, without what its site adds. There is a
    /// list for each mast, and a last one for all together.
    cheapest: Vec<Vec<f64>>,
    /// For each ring, no disc that ends in it has a lower reduced cost.
    floors: [f64; 256],
    /// The site's loads, in runs, each with what turns a piece into its place among the touches.
    near: Vec<(Range<usize>, usize)>,
    sweep: Sweep,
    /// The price of all that the lines need.
    pub total: f64,
    pub work: usize,
}

impl<'a> Appraiser<'a> {
    /// A reduced cost will be found to within `precision`.
    pub fn new(scope: &'a Scope<'a>, cells: &[Cell], tolls: &'a [f64], precision: f64) -> Self {
        let (problem, mut loads, mut ends, mut total) = (scope.problem, Loads::default(), Vec::new(), 0.0);
        for cell in cells.iter().filter(|cell| cell.price > 0.0) {
            let density = cell.price / cell.span.length();
            for (piece, part) in problem.lines.pieces(cell.span) {
                loads.pieces.push(piece as u32);
                loads.prices.push(density * part.length());
                loads.parts.push(part);
                total += cell.need * density * part.length();
                ends.extend(problem.sight().map(|_| problem.lines.start_of(piece) + part.to));
            }
        }
        let kinds = problem.kinds.len();
        let masts = problem.sight().and(problem.kinds.iter().map(|kind| kind.mast + 1).max()).unwrap_or(0);
        let mut cheapest = vec![Vec::new(); masts + 1];
        for kind in (0..kinds).filter(|&kind| scope.limits[kind].max > 0.0) {
            let Some(tariff) = problem.tariff_within(kind as u32, 0.0, f64::INFINITY) else { continue };
            let rings = usize::from(problem.rings.at(tariff.limit())) + 1;
            for list in [problem.kinds[kind].mast, masts].into_iter().skip(usize::from(masts == 0)) {
                let list = &mut cheapest[list];
                list.resize(list.len().max(rings), f64::INFINITY);
                for (ring, least) in list.iter_mut().enumerate().take(rings) {
                    *least = least.min(tariff.cost(problem.rings.edge(ring)) + tolls[kind] + tolls[kinds]);
                }
            }
        }
        let work = 50 * cells.len() + 8 * loads.pieces.len() + 2 * kinds * problem.rings.count;
        let all = if problem.sight().is_some() { std::mem::take(&mut loads) } else { Loads::default() };
        Self {
            scope,
            tolls,
            precision,
            loads,
            all,
            ends,
            cheapest,
            floors: [0.0; 256],
            near: Vec::new(),
            sweep: Sweep::default(),
            total,
            work,
        }
    }

    /// Looks for a disc whose reduced cost is below `to_beat`.
    pub fn best(&mut self, slot: &Slot, to_beat: f64) -> Best {
        let problem = self.scope.problem;
        let touches = problem.touches(slot.site);
        let Some(sight) = problem.sight() else { return self.best_on_mast(slot, None, &touches, to_beat) };
        let (masts, mut best) = (
            sight.outlooks[slot.site as usize].by_mast.len().max(1),
            Best { floor: f64::INFINITY, reduced_cost: to_beat, disc: None },
        );
        for mast in 0..masts {
            let seen = sight.seen(slot.site as usize, mast);
            self.loads.take_seen(&self.all, &self.ends, seen);
            self.work += 25 * seen.spans().count() + 5 * self.loads.pieces.len();
            let own = self.best_on_mast(slot, (masts > 1).then_some(mast), &touches, best.reduced_cost);
            best = Best { floor: best.floor.min(own.floor), ..if own.disc.is_some() { own } else { best } };
        }
        best
    }

    /// Among the kinds with this mast, or else all.
    fn best_on_mast(&mut self, slot: &Slot, mast: Option<usize>, touches: &[Touch], to_beat: f64) -> Best {
        let problem = self.scope.problem;
        let floor = self.find_floors(slot, mast, touches);
        if floor >= to_beat && problem.tuning.rings {
            return Best { floor, reduced_cost: to_beat, disc: None };
        }
        self.sweep.offers.clear();
        let has_mast =
            |&(kind, ..): &(u32, _, f64)| mast.is_none_or(|mast| problem.kinds[kind as usize].mast == mast);
        self.sweep.offers.extend(self.scope.offers(slot).filter(has_mast).map(|(kind, tariff, top)| {
            let toll = self.scope.limits_on(&slot.limits, kind).map(|limit| self.tolls[limit]).sum();
            Offer { kind, tariff, toll, top }
        }));
        // A first look in the most likely rings is short, and mostly enough.
        let likely = floor + LIKELY * (problem.usual_cost() - floor.min(0.0));
        let first =
            (likely < to_beat && problem.tuning.rings).then(|| self.best_in_rings(slot, touches, likely));
        first.filter(|best| best.disc.is_some()).unwrap_or_else(|| self.best_in_rings(slot, touches, to_beat))
    }

    /// Counts each piece as held from its first ring on. Returns the lowest floor.
    fn find_floors(&mut self, slot: &Slot, mast: Option<usize>, touches: &[Touch]) -> f64 {
        let (problem, Loads { pieces, prices, .. }) = (self.scope.problem, &self.loads);
        self.floors[..problem.rings.count].fill(0.0);
        self.near.clear();
        let mut place = 0_usize;
        for range in problem.view(slot.site).piece_ranges() {
            let start = pieces.partition_point(|&piece| (piece as usize) < range.start);
            let own = start..start + pieces[start..].partition_point(|&piece| (piece as usize) < range.end);
            let shift = place.wrapping_sub(range.start);
            for (&piece, price) in pieces[own.clone()].iter().zip(&prices[own.clone()]) {
                self.floors[usize::from(touches[(piece as usize).wrapping_add(shift)][0])] += price;
            }
            self.work += 80 + 2 * own.len();
            self.near.push((own, shift));
            place += range.len();
        }
        let rebates: f64 = slot.limits.iter().map(|&limit| self.tolls[limit as usize].min(0.0)).sum();
        let (mut balance, mut lowest) = (problem.spots[slot.site as usize].cost + rebates, f64::INFINITY);
        let cheapest = &self.cheapest[mast.unwrap_or(self.cheapest.len() - 1)];
        self.floors[cheapest.len()..problem.rings.count].fill(f64::INFINITY);
        for (floor, cheapest) in self.floors.iter_mut().zip(cheapest) {
            balance -= *floor;
            *floor = cheapest + balance;
            lowest = if *floor < lowest { *floor } else { lowest };
        }
        self.work += 100 + 2 * cheapest.len();
        lowest
    }

    /// Sweeps the rings whose floors are below `to_beat`. What lies between those is held all at once.
    fn best_in_rings(&mut self, slot: &Slot, touches: &[Touch], to_beat: f64) -> Best {
        let (problem, rings) = (self.scope.problem, self.scope.problem.rings);
        let top = self.sweep.offers.iter().map(|offer| offer.top).fold(slot.low, f64::max);
        let allowed = usize::from(rings.at(slot.low))..=usize::from(rings.at(top));
        let (mut next_open, mut open) = ([u16::MAX; 256], u16::MAX);
        for ring in (0..=*allowed.end()).rev() {
            open = if (self.floors[ring] < to_beat || !problem.tuning.rings) && allowed.contains(&ring) {
                ring as u16
            } else {
                open
            };
            next_open[ring] = open;
        }
        let (view, mut lumps) = (problem.view(slot.site), [0.0; 256]);
        let (mut known, mut ends) = (usize::MAX - 1, [0.0; 2]);
        for (own, shift) in &self.near {
            self.work += 2 * own.len();
            for load in own.clone() {
                let piece = self.loads.pieces[load] as usize;
                let [first, last] = touches[piece.wrapping_add(*shift)];
                let open = next_open[usize::from(first)];
                if open > u16::from(last) {
                    lumps
                        .get_mut(usize::from(open))
                        .into_iter()
                        .for_each(|lump| *lump += self.loads.prices[load]);
                    continue;
                }
                if piece != known {
                    let start = if piece == known + 1 { ends[1] } else { view.squared_to(piece) };
                    (known, ends) = (piece, [start, view.squared_to(piece + 1)]);
                }
                let part = self.loads.parts[load];
                self.sweep.add(
                    view.sightline(piece, ends[0], ends[1]),
                    part,
                    self.loads.prices[load] / part.length(),
                    top,
                );
            }
        }
        for (ring, &lump) in lumps[..rings.count].iter().enumerate().filter(|&(_, &lump)| lump > 0.0) {
            self.sweep.add_lump(rings.edge(ring), lump);
        }
        self.work += 500 + (70 + 3 * self.sweep.offers.len()) * self.sweep.arm_count();
        self.sweep.best(slot.low, top, to_beat, self.precision)
    }
}
