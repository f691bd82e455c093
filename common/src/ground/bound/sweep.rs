//! The disc with the least reduced cost on one site, among all continuous diameters.
//!
//! As the reach grows, the disc takes in *arms*: parts of the lines that lead steadily away from the site. Between
//! two reaches at which an arm begins or ends, the earnings are concave and the cost is convex. So tangents find
//! the least reduced cost there, and prove it.

use crate::ground::geometry::{Sightline, Span};
use crate::ground::problem::tariff::Tariff;

/// Reaches this close are one.
const TIE: f64 = 1e-7;
const MOST_TANGENTS: usize = 60;
const MANY_ARMS: usize = 100;
const ARMS_PER_BIN: usize = 3;
const MOST_BINS: usize = 512;

#[derive(Clone, Copy)]
struct Arm {
    near: f64,
    far: f64,
    aside: f64,
    /// The metres from the foot of the sightline to where it begins.
    start: f64,
    length: f64,
    density: f64,
}

pub(super) struct Offer {
    pub kind: u32,
    pub tariff: Tariff,
    pub toll: f64,
    pub top: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Best {
    /// No disc has a lower reduced cost.
    pub floor: f64,
    pub reduced_cost: f64,
    /// Its kind and reach, unless it is the one that was known before.
    pub disc: Option<(u32, f64)>,
}

#[derive(Default)]
pub(super) struct Sweep {
    pub offers: Vec<Offer>,
    arms: Vec<Arm>,
    order: Vec<u64>,
    crossing: Vec<Arm>,
    /// The price of the arms that the disc holds whole.
    held: f64,
}

impl Best {
    #[inline]
    pub fn consider(&mut self, offer: &Offer, reach: f64, earnings: f64) {
        let reduced_cost = offer.tariff.cost(reach) + offer.toll - earnings;
        if reduced_cost < self.reduced_cost {
            (self.reduced_cost, self.disc) = (reduced_cost, Some((offer.kind, reach)));
        }
    }
}

impl Sweep {
    /// Adds the metres `from` to `to` of a piece, priced at `density` each, if they come within `top`.
    #[inline]
    pub fn add(&mut self, sightline: Sightline, Span { from, to }: Span, density: f64, top: f64) {
        let Sightline { foot, aside } = sightline;
        let mut add_arm = |start: f64, end: f64| {
            let near = (aside + start * start).max(0.0);
            if near <= top * top {
                let far = (aside + end * end).max(0.0).sqrt();
                self.arms.push(Arm { near: near.sqrt(), far, aside, start, length: end - start, density });
            }
        };
        if to > foot {
            add_arm((from - foot).max(0.0), to - foot);
        }
        if from < foot {
            add_arm((foot - to).max(0.0), foot - from);
        }
    }

    /// Adds a price that every disc of this reach or more earns.
    pub fn add_lump(&mut self, reach: f64, price: f64) {
        self.arms.push(Arm { near: reach, far: reach, aside: 0.0, start: 0.0, length: 1.0, density: price });
    }

    /// About the nanoseconds that [`Self::best`] will take.
    pub fn work(&self) -> usize {
        (40 + 3 * self.offers.len()) * self.arms.len().min(MANY_ARMS) + 30 * self.arms.len()
    }

    /// Sorts the arms into bins by their distance, and joins those that lie between the bins which may hold the best
    /// reach.
    fn narrow(&mut self, low: f64, top: f64, known: f64) {
        let real = self.arms.iter().filter(|arm| arm.far > arm.near);
        let (least, most) =
            real.fold((top, 0.0_f64), |(least, most), arm| (least.min(arm.near), most.max(arm.far)));
        let (count, range) = ((self.arms.len() / ARMS_PER_BIN).min(MOST_BINS), most.min(top) - least);
        if range <= 1e3 * TIE * count as f64 {
            return;
        }
        // The first bin begins at 0 and the last has no end.
        let (width, per_metre) = (range / count as f64, count as f64 / range);
        let bin = |reach: f64| (((reach - least) * per_metre + 1.0) as usize).min(count + 1);
        let edge = |bin: usize| if bin == 0 { 0.0 } else { least + width * (bin - 1) as f64 };
        let mut prices = vec![[0.0; 2]; count + 2];
        for arm in &self.arms {
            prices[bin(arm.near - TIE)][0] += arm.length * arm.density;
            prices[bin(arm.far + TIE)][1] += arm.length * arm.density;
        }
        let (mut touched, mut held, mut reached) = (0.0, 0.0, known);
        let mut floors = Vec::with_capacity(count + 2);
        for (index, [beginning, ending]) in prices.into_iter().enumerate() {
            let (from, is_allowed) = (edge(index).max(low), index > count || edge(index + 1) >= low);
            let offers = self.offers.iter().filter(|offer| is_allowed && from <= offer.top);
            let cost = offers.map(|offer| offer.tariff.cost(from) + offer.toll).fold(f64::INFINITY, f64::min);
            (reached, touched, held) = (reached.min(cost - held), touched + beginning, held + ending);
            floors.push(cost - touched);
        }
        let (mut next_open, mut lumps) = (vec![usize::MAX; count + 3], vec![0.0; count + 2]);
        for index in (0..count + 2).rev() {
            let is_open = floors[index] <= reached + 1e-9 * touched;
            next_open[index] = if is_open { index } else { next_open[index + 1] };
        }
        self.arms.retain(|arm| {
            let open = next_open[bin(arm.near - TIE)];
            let is_whole = open > bin(arm.far + TIE);
            lumps
                .get_mut(open)
                .filter(|_| is_whole)
                .into_iter()
                .for_each(|lump| *lump += arm.length * arm.density);
            !is_whole
        });
        for (index, lump) in lumps.into_iter().enumerate().filter(|&(_, lump)| lump > 0.0) {
            self.add_lump(edge(index), lump);
        }
    }

    /// Uses up the arms. `known` is the reduced cost of some disc, and the result is right to `precision`.
    pub fn best(&mut self, low: f64, top: f64, known: f64, precision: f64) -> Best {
        for _ in 0..2 {
            if self.arms.len() > MANY_ARMS {
                self.narrow(low, top, known);
            }
        }
        let mut best = Best { floor: f64::INFINITY, reduced_cost: known, disc: None };
        // Distances are not negative, so their bits sort as they do. The last bits make room for the index.
        let mask = (self.arms.len() as u64).next_power_of_two() - 1;
        self.order.clear();
        self.order.extend(self.arms.iter().zip(0..).map(|(arm, index)| arm.near.to_bits() & !mask | index));
        self.order.sort_unstable();
        let begins = |key: u64| f64::from_bits(key & !mask);
        self.crossing.clear();
        self.held = 0.0;
        let (mut from, mut next, mut cheapest) = (0.0, 0, f64::NEG_INFINITY);
        loop {
            while let Some(&key) = self.order.get(next).filter(|&&key| begins(key) <= from + TIE) {
                match self.arms[(key & mask) as usize] {
                    arm if arm.far <= from + TIE => self.held += arm.length * arm.density,
                    arm => self.crossing.push(arm),
                }
                next += 1;
            }
            let coming = self.order.get(next).map_or(f64::INFINITY, |&key| begins(key));
            let change = self.crossing.iter().fold(coming, |first, arm| first.min(arm.far));
            let is_last = change == f64::INFINITY;
            let to = if from < low {
                change.min(low)
            } else if is_last {
                from
            } else {
                change.min(top)
            }
            .max(from);
            let at_end = self.earnings(to);
            if to >= low && cheapest - at_end.0 < best.reduced_cost {
                cheapest = self.examine(from.max(low), to, at_end, precision, &mut best);
            }
            if to >= top || (is_last && to >= low) {
                break;
            }
            let held = &mut self.held;
            self.crossing.retain(|arm| {
                let is_inside = arm.far <= to + TIE;
                *held += if is_inside { arm.length * arm.density } else { 0.0 };
                !is_inside
            });
            from = to;
        }
        self.arms.clear();
        Best { floor: best.floor.min(best.reduced_cost), ..best }
    }

    /// The price of what the disc holds, and how fast that grows with the reach.
    #[inline]
    fn earnings(&self, reach: f64) -> (f64, f64) {
        let (mut earnings, mut growth) = (self.held, 0.0);
        for arm in &self.crossing {
            let out = (reach * reach - arm.aside).max(1e-12).sqrt();
            earnings += arm.density * (out - arm.start).max(0.0).min(arm.length);
            growth += arm.density / out;
        }
        (earnings, growth * reach)
    }

    /// Looks at the reaches `from` to `to`. Returns the least cost and toll of any disc from there on.
    fn examine(&self, from: f64, to: f64, at_end: (f64, f64), precision: f64, best: &mut Best) -> f64 {
        let mut cheapest = f64::INFINITY;
        for offer in self.offers.iter().filter(|offer| from <= offer.top) {
            let (tariff, least_cost) = (&offer.tariff, offer.tariff.cost(from) + offer.toll);
            cheapest = cheapest.min(least_cost);
            if least_cost - at_end.0 >= best.reduced_cost {
                continue;
            }
            let earnings_at = |reach: f64| if reach == to { at_end } else { self.earnings(reach) };
            let end = to.min(offer.top);
            best.consider(offer, end, earnings_at(end).0);
            // Outside this range the cost is flat, and the longest reach is the best.
            let (start, end) = (from.max(tariff.least), end.min(tariff.most));
            if start > end {
                continue;
            }
            let (mut below, mut above, mut reach, mut floor) = (start, end, end, f64::NEG_INFINITY);
            for tangent in 0..MOST_TANGENTS {
                let (earnings, growth) = earnings_at(reach);
                best.consider(offer, reach, earnings);
                *(if tariff.marginal_cost(reach) > growth { &mut above } else { &mut below }) = reach;
                let tip = tariff.best_reach(growth, below, above);
                floor = floor.max(tariff.cost(tip) + offer.toll - earnings - growth * (tip - reach));
                if floor >= best.reduced_cost - precision {
                    break;
                }
                let is_inside = (tip - 0.5 * (below + above)).abs() < 0.49 * (above - below);
                // Tips alone can swing to and fro without closing in.
                reach =
                    if is_inside && (tangent < 2 || tangent % 2 == 1) { tip } else { 0.5 * (below + above) };
            }
            best.floor = best.floor.min(floor);
        }
        cheapest
    }
}
