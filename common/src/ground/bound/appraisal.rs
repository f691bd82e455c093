//! Finds the best disc of one site at given prices: roughly by its rings, then exactly in those that may hold it.

use std::ops::Range;

use pulp::Arch;

use super::market::Market;
use super::sweep::{Best, Offer, Sweep};
use crate::ground::geometry::{Span, View};

use crate::ground::tree::scope::Slot;

/// The best disc is seldom further above the lowest floor than this share of its cost.
const LIKELY: f64 = 0.08;

pub(super) struct Appraiser<'a> {
    market: &'a Market<'a>,
    precision: f64,
    /// The loads that the site at hand may hold, and the ring of each.
    near: Vec<Range<usize>>,
    rings: Vec<u16>,
    /// For each ring: the price of those loads, and a reduced cost that no disc which ends there is below.
    prices: Vec<f64>,
    floors: Vec<f64>,
    is_swept: Vec<bool>,
    sweep: Sweep,
    arch: Arch,
    pub work: usize,
}

impl<'a> Appraiser<'a> {
    /// A reduced cost will be found to within `precision`.
    pub fn new(market: &'a Market<'a>, precision: f64) -> Self {
        let count = market.scope.problem.beads().1.edges.len();
        let (prices, floors, is_swept) = (vec![0.0; count], vec![0.0; count], vec![false; count]);
        Self {
            market,
            precision,
            near: Vec::new(),
            rings: Vec::new(),
            prices,
            floors,
            is_swept,
            sweep: Sweep::default(),
            arch: market.scope.problem.tuning.arch(),
            work: 0,
        }
    }

    /// Looks for a disc whose reduced cost is below `to_beat`. Unless `is_exact`, it goes by the rings alone, and all
    /// that it returns is a guess.
    pub fn best(&mut self, slot: &Slot, to_beat: f64, is_exact: bool) -> Best {
        let (market, problem) = (self.market, self.market.scope.problem);
        let (beads, site) = (&problem.beads().0, slot.site as usize);
        let Some(sight) = problem.sight() else {
            self.look_at(beads.of_chunks(problem.view(slot.site).near));
            return self.best_on_mast(slot, None, to_beat, is_exact);
        };
        let masts = sight.outlooks[site].by_mast.len().max(1);
        let mut best = Best { floor: f64::INFINITY, reduced_cost: to_beat, disc: None };
        for mast in (0..masts).filter(|&mast| masts == 1 || !market.cheapest[mast].is_empty()) {
            let runs = sight.seen(site, mast).cuts().iter();
            self.look_at(
                runs.map(|&[from, to]| beads.after_cut[from as usize]..beads.after_cut[to as usize]),
            );
            let own = self.best_on_mast(slot, (masts > 1).then_some(mast), best.reduced_cost, is_exact);
            best = Best { floor: best.floor.min(own.floor), ..if own.disc.is_some() { own } else { best } };
        }
        best
    }

    fn look_at(&mut self, beads: impl Iterator<Item = Range<u32>>) {
        self.near.clear();
        self.near.extend(beads.map(|beads| self.market.loads_of(beads)).filter(|loads| !loads.is_empty()));
    }

    /// Among the kinds with this mast, or else all.
    fn best_on_mast(&mut self, slot: &Slot, mast: Option<usize>, to_beat: f64, is_exact: bool) -> Best {
        let Market { scope, tolls, .. } = self.market;
        let (problem, floor) = (scope.problem, self.find_floors(slot, mast));
        if floor >= to_beat && problem.tuning.rings {
            return Best { floor, reduced_cost: to_beat, disc: None };
        }
        self.sweep.offers.clear();
        let has_mast =
            |&(kind, ..): &(u32, _, f64)| mast.is_none_or(|mast| problem.kinds[kind as usize].mast == mast);
        self.sweep.offers.extend(scope.offers(slot).filter(has_mast).map(|(kind, tariff, top)| {
            let toll = scope.limits_on(&slot.limits, kind).map(|limit| tolls[limit]).sum();
            Offer { kind, tariff, toll, top }
        }));
        if !is_exact {
            return self.guess(slot, to_beat);
        }
        // A first look in the most likely rings is short, and mostly enough.
        let likely = floor + LIKELY * (problem.usual_cost() - floor.min(0.0));
        let first = (likely < to_beat && problem.tuning.rings).then(|| self.best_in_rings(slot, likely));
        first.filter(|best| best.disc.is_some()).unwrap_or_else(|| self.best_in_rings(slot, to_beat))
    }

    /// Counts each load as held from its ring on. Returns the lowest floor.
    fn find_floors(&mut self, slot: &Slot, mast: Option<usize>) -> f64 {
        let Market { scope, tolls, loads, cheapest, .. } = self.market;
        let (spot, rings) = (&scope.problem.spots[slot.site as usize], &scope.problem.beads().1);
        self.rings.resize(self.near.iter().map(Range::len).sum(), 0);
        self.prices.fill(0.0);
        self.arch.dispatch(
            #[inline(always)]
            || {
                let ([east, north, up], mut ahead) = (spot.point.xyz, &mut self.rings[..]);
                for own in &self.near {
                    let (found, x, y, z);
                    ((found, ahead), [x, y, z]) = (
                        ahead.split_at_mut(own.len()),
                        [0, 1, 2].map(|axis| &loads.centres[axis][own.clone()]),
                    );
                    for (((ring, x), y), z) in found.iter_mut().zip(x).zip(y).zip(z) {
                        *ring = rings.of_bead(
                            (x - east) * (x - east) + (y - north) * (y - north) + (z - up) * (z - up),
                        );
                    }
                    // Neighbours are mostly in one ring, and so two halves in turn wait less for their sums.
                    let (prices, half) = (&loads.prices[own.clone()], own.len() / 2);
                    let pairs =
                        found.iter().zip(prices).zip(found[half..2 * half].iter().zip(&prices[half..]));
                    for ((&first, price), (&second, other_price)) in pairs {
                        self.prices[usize::from(first)] += price;
                        self.prices[usize::from(second)] += other_price;
                    }
                    if let (Some(&ring), Some(price)) = (found.get(2 * half), prices.last()) {
                        self.prices[usize::from(ring)] += price;
                    }
                }
            },
        );
        let rebates: f64 = slot.limits.iter().map(|&limit| tolls[limit as usize].min(0.0)).sum();
        let (mut balance, mut lowest) = (spot.cost + rebates, f64::INFINITY);
        let cheapest = &cheapest[mast.unwrap_or(cheapest.len() - 1)];
        self.floors[cheapest.len()..].fill(f64::INFINITY);
        for ((floor, price), cheapest) in self.floors.iter_mut().zip(&self.prices).zip(cheapest) {
            balance -= price;
            *floor = cheapest + balance;
            lowest = if *floor < lowest { *floor } else { lowest };
        }
        self.work += 100 + 2 * cheapest.len() + 25 * self.near.len() + 2 * self.rings.len();
        lowest
    }

    /// Takes each load to lie at its centre.
    fn guess(&mut self, slot: &Slot, to_beat: f64) -> Best {
        let (rings, mut best) = (
            &self.market.scope.problem.beads().1,
            Best { floor: to_beat, reduced_cost: to_beat, disc: None },
        );
        let (mut held, mut from) = (0.0, 0.0);
        for ((&to, &price), &floor) in rings.ends.iter().zip(&self.prices).zip(&self.floors) {
            if floor < best.reduced_cost && to >= slot.low {
                for offer in self.sweep.offers.iter().filter(|offer| offer.top > from) {
                    let reach = to.min(offer.top);
                    best.consider(
                        offer,
                        reach,
                        held + if reach < to { price * (reach - from) / (to - from) } else { price },
                    );
                }
                self.work += 5 * self.sweep.offers.len();
            }
            (held, from) = (held + price, to);
        }
        self.work += 100 + rings.ends.len();
        Best { floor: best.reduced_cost, ..best }
    }

    /// Sweeps the rings whose floors are below `to_beat`. What lies between those is held all at once.
    fn best_in_rings(&mut self, slot: &Slot, to_beat: f64) -> Best {
        let (market, problem) = (self.market, self.market.scope.problem);
        let (rings, view) = (&problem.beads().1, problem.view(slot.site));
        let top = self.sweep.offers.iter().map(|offer| offer.top).fold(slot.low, f64::max);
        let allowed = rings.of_reach(slot.low)..=rings.of_reach(top);
        let (is_swept, mut open, mut lump) = (&mut self.is_swept, None, 0.0);
        is_swept[*allowed.end()..].fill(false);
        for ring in (0..=*allowed.end()).rev() {
            if (self.floors[ring] < to_beat || !problem.tuning.rings)
                && allowed.contains(&ring)
                && let Some(further) = open.replace(ring).filter(|_| lump > 0.0)
            {
                self.sweep.add_lump(rings.edges[further], std::mem::take(&mut lump));
            }
            is_swept[ring] = open.is_some_and(|open| open <= usize::from(rings.last[ring]));
            lump += if is_swept[ring] || open.is_none() { 0.0 } else { self.prices[ring] };
        }
        if let Some(open) = open.filter(|_| lump > 0.0) {
            self.sweep.add_lump(rings.edges[open], lump);
        }
        let mut ahead = &self.rings[..];
        for own in &self.near {
            let (rings, mut first) = (&ahead[..own.len()], 0);
            while let Some(skipped) = rings[first..].iter().position(|&ring| is_swept[usize::from(ring)]) {
                first += skipped;
                let count = rings[first..].iter().take_while(|&&ring| is_swept[usize::from(ring)]).count();
                add_exactly(&mut self.sweep, market, view, own.start + first..own.start + first + count, top);
                first += count;
            }
            ahead = &ahead[own.len()..];
        }
        self.work += 500 + self.rings.len() + self.sweep.work();
        self.sweep.best(slot.low, top, to_beat, self.precision)
    }
}

/// Adds what has a price in some consecutive loads, piece by piece.
fn add_exactly(sweep: &mut Sweep, market: &Market, view: View, loads: Range<usize>, top: f64) {
    let ([first, cell], [last, _]) = (market.sources[loads.start], market.sources[loads.end - 1]);
    let beads = &market.scope.problem.beads().0.all;
    let (from, to) = (beads[first as usize].span.from, beads[last as usize].span.to);
    let (mut start, mut known, mut ends) = (beads[first as usize].piece as usize, usize::MAX - 1, [0.0; 2]);
    for &(cell, density) in market.priced[cell as usize..].iter().take_while(|(cell, _)| cell.from < to) {
        for (piece, part) in
            view.lines.pieces_from(start, Span { from: cell.from.max(from), to: cell.to.min(to) })
        {
            if piece != known {
                let near = if piece == known + 1 { ends[1] } else { view.squared_to(piece) };
                (known, ends) = (piece, [near, view.squared_to(piece + 1)]);
            }
            if part.to > part.from {
                sweep.add(view.sightline(piece, ends[0], ends[1]), part, density, top);
            }
            start = piece;
        }
    }
}
