//! Small ground instances with random masks of sight and random shares, and their optimum by enumeration.
//!
//! The lines are cut into at most 64 pieces, so that what a sensor covers is a set of bits. Counting the pieces that
//! a disc touches is too kind, and counting those that it holds whole is too strict.

use std::sync::Arc;

use fastrand::Rng;

use super::{Bracket, random_ground};
use crate::ground::geometry::{Span, spans};
use crate::ground::{Goal, Optics, Outlook, Parts, Sight};
use crate::{Ground, Sensor};

const MOST_SITES: usize = 4;
const STEPS: usize = 12;
const PIECES: f64 = 30.0;
/// Into how many parts each piece is cut to measure a plan.
const FINE: usize = 64;

pub fn random_masked_ground(seed: u64) -> Ground {
    let (mut parts, rng) = (random_ground(seed).parts().clone(), &mut Rng::with_seed(!seed));
    parts.sites.truncate(MOST_SITES);
    parts.goal = match rng.u8(..8) {
        0 => Goal::ALL,
        1 | 2 => Goal::Reachable,
        3 | 4 => Goal::Share([0.25, 0.5, 0.75][rng.usize(..3)]),
        _ => Goal::Share(0.2 + 0.8 * rng.f64()),
    };
    if parts.goal == Goal::ALL || rng.u8(..4) > 0 {
        parts.optics = Some(Optics::default());
        (0..parts.stock.len())
            .for_each(|row| parts.stock.set_height(row, f64::from(rng.u8(1..4))).expect("a height"));
        parts.sight = Some(Arc::new(random_sight(&parts, rng)));
    }
    parts.try_into().expect("the instance is valid")
}

fn random_sight(parts: &Parts, rng: &mut Rng) -> Sight {
    let lines = parts.cut_lines().expect("short lines");
    let (steps, masts) = (STEPS / lines.spans.len(), parts.masts().len());
    let ends = |span: &Span| {
        let span = *span;
        (0..=steps).map(move |step| span.from + span.length() * step as f64 / steps as f64)
    };
    let (cuts, hidden): (Vec<f64>, _) = (lines.spans.iter().flat_map(ends).collect(), 0.1 + 0.4 * rng.f64());
    let outlook = |site: &crate::Site| {
        let lists = if site.installed_diameter.is_some() || rng.u8(..5) == 0 { 1 } else { masts };
        let lowest: Vec<usize> =
            (1..cuts.len()).map(|_| if rng.f64() < hidden { rng.usize(1..=lists) } else { 0 }).collect();
        let runs = |mast: usize| {
            let seen: Vec<u32> =
                (0..lowest.len() as u32).filter(|&step| lowest[step as usize] <= mast).collect();
            seen.chunk_by(|a, b| a + 1 == *b).map(|run| [run[0], run[run.len() - 1] + 1]).collect()
        };
        Outlook { elevation: 0.0, by_mast: (0..lists).map(runs).collect() }
    };
    Sight { outlooks: parts.sites.iter().map(outlook).collect(), cuts }
}

struct Piece {
    span: Span,
    /// For each site, the least radius in metres that touches it, and the least that holds it.
    radii: Vec<[f64; 2]>,
}

/// A sensor on a site: its row, its radius in metres, its cost, and the pieces that it covers.
#[derive(Clone, Copy)]
struct Offer {
    site: usize,
    row: usize,
    radius: f64,
    cost: f64,
    pieces: u64,
}

pub struct MaskedOracle<'a> {
    ground: &'a Ground,
    coarse: Vec<Piece>,
    fine: Vec<Piece>,
}

const KIND: usize = 0;
const STRICT: usize = 1;

impl<'a> MaskedOracle<'a> {
    pub fn new(ground: &'a Ground) -> Self {
        let parts = ground.parts();
        let lines = parts.cut_lines().expect("short lines");
        let counted = ground.counted(&lines);
        let longest = spans::length(&counted) / PIECES;
        let mut edges: Vec<f64> = counted.iter().flat_map(|span| [span.from, span.to]).collect();
        edges.extend(parts.sight.iter().flat_map(|sight| &sight.cuts));
        edges.sort_by(f64::total_cmp);
        let split = |span: Span, count: usize| {
            let at = move |step: usize| span.from + span.length() * step as f64 / count as f64;
            (0..count).map(move |step| Span { from: at(step), to: at(step + 1) })
        };
        let between: Vec<Span> = edges.windows(2).map(|pair| Span { from: pair[0], to: pair[1] }).collect();
        let coarse: Vec<Span> = spans::common(&between, &counted)
            .filter(|span| span.length() > spans::SHORTEST)
            .flat_map(|span| split(span, (span.length() / longest).ceil() as usize))
            .collect();
        assert!(coarse.len() <= 64);
        let piece = |span: Span| {
            let corners = lines.trace(span);
            let radii = parts.sites.iter().map(|site| {
                let metres =
                    corners.iter().map(|&corner| site.position.towards(corner).0 + parts.margin * parts.unit);
                [
                    metres.clone().fold(f64::MAX, f64::min) - 0.5 * span.length() - 0.01,
                    metres.fold(0.0, f64::max) + 0.002,
                ]
            });
            Piece { span, radii: radii.collect() }
        };
        let fine: Vec<Piece> = coarse.iter().flat_map(|&span| split(span, FINE)).map(piece).collect();
        let joined = |(span, parts_of): (Span, &[Piece])| {
            let join = |site: usize| {
                parts_of
                    .iter()
                    .map(|part| part.radii[site])
                    .fold([f64::MAX, 0.0], |a, b| [a[0].min(b[0]), b[1].max(a[1])])
            };
            Piece { span, radii: (0..parts.sites.len()).map(join).collect() }
        };
        Self { ground, coarse: coarse.into_iter().zip(fine.chunks(FINE)).map(joined).collect(), fine }
    }

    fn covers(&self, piece: &Piece, side: usize, &Offer { site, row, radius, .. }: &Offer) -> bool {
        let parts = self.ground.parts();
        let sees = |sight: &Arc<Sight>| {
            let lists = &sight.outlooks[site].by_mast;
            let mast = parts.masts().iter().position(|&mast| mast == parts.mast_of(row)).unwrap_or(0);
            let holds = |run: &[u32; 2]| {
                (sight.cuts[run[0] as usize]..sight.cuts[run[1] as usize]).contains(&piece.span.middle())
            };
            lists[mast.min(lists.len() - 1)].iter().any(holds)
        };
        piece.radii[site][side] <= radius && parts.sight.as_ref().is_none_or(sees)
    }

    fn offer(&self, site: usize, row: usize, radius: f64, side: usize) -> Offer {
        let parts = self.ground.parts();
        let cost = parts.sites[site].cost + parts.stock.disc(row).cost(2.0 * radius / parts.unit);
        let offer = Offer { site, row, radius, cost, pieces: 0 };
        let bits = self
            .coarse
            .iter()
            .enumerate()
            .map(|(bit, piece)| u64::from(self.covers(piece, side, &offer)) << bit);
        Offer { pieces: bits.sum(), ..offer }
    }

    fn installed(&self, side: usize) -> Vec<Offer> {
        let parts = self.ground.parts();
        let each = parts.sites.iter().enumerate();
        each.filter_map(|(index, site)| {
            Some(self.offer(index, 0, 0.5 * site.installed_diameter? * parts.unit, side))
        })
        .collect()
    }

    /// The least and the largest radius of each row that fits a site.
    fn ranges(&self, site: usize) -> impl Iterator<Item = (usize, [f64; 2])> {
        let (parts, own) = (self.ground.parts(), &self.ground.parts().sites[site]);
        let is_free = own.installed_diameter.is_none() && !self.ground.is_forbidden(site);
        let range = |disc: crate::Disc| {
            [disc.min_diameter, disc.max_diameter.min(own.max_diameter).min(1e3)]
                .map(|diameter| 0.5 * diameter * parts.unit)
        };
        parts.stock.discs().map(range).enumerate().filter(move |(_, range)| is_free && range[0] <= range[1])
    }

    /// The metres that these cover, as the fine pieces count them.
    fn measure(&self, offers: &[Offer], side: usize) -> f64 {
        let all = [offers, &self.installed(side)].concat();
        let held = self.fine.iter().filter(|piece| all.iter().any(|offer| self.covers(piece, side, offer)));
        held.map(|piece| piece.span.length()).sum()
    }

    /// The least and the most that these sensors cover, in the unit of the diameters.
    pub fn covered(&self, sensors: &[Sensor]) -> [f64; 2] {
        let unit = self.ground.parts().unit;
        let offer = |sensor: &Sensor| {
            self.offer(
                sensor.site.expect("a given site") - 1,
                sensor.row - 1,
                0.5 * sensor.diameter * unit,
                STRICT,
            )
        };
        [STRICT, KIND].map(|side| self.measure(&Vec::from_iter(sensors.iter().map(offer)), side) / unit)
    }

    /// The same for every row at its largest on every site.
    pub fn reachable(&self) -> [f64; 2] {
        [STRICT, KIND].map(|side| self.measure(&self.largest(side), side) / self.ground.parts().unit)
    }

    fn largest(&self, side: usize) -> Vec<Offer> {
        let of_site =
            |site: usize| self.ranges(site).map(move |(row, range)| self.offer(site, row, range[1], side));
        (0..self.ground.parts().sites.len()).flat_map(of_site).collect()
    }

    pub fn bracket(&self) -> Bracket {
        let (parts, [least, most]) = (self.ground.parts(), self.reachable());
        let wanted = match parts.goal {
            Goal::Share(share) => [share * self.ground.length(); 2],
            Goal::Reachable | Goal::Budget(_) => [least, most],
        };
        let [low, high] = [KIND, STRICT].map(|side| {
            let (metres, mut best) =
                (wanted[side] * parts.unit - [1e-3, 1e-6][side], (f64::INFINITY, Vec::new()));
            let offers: Vec<Vec<Offer>> =
                (0..parts.sites.len()).map(|site| self.offers(site, side)).collect();
            let standing = self.installed(side).iter().fold(0, |bits, offer| bits | offer.pieces);
            self.enumerate(&offers, &mut Vec::new(), standing, metres, &mut best);
            if side == STRICT && best.0.is_finite() { self.shrunk(&best.1, metres) } else { best.0 }
        });
        Bracket { low, high }
    }

    /// Each radius at which a row covers one more piece, the cheapest first.
    fn offers(&self, site: usize, side: usize) -> Vec<Offer> {
        let mut offers = Vec::new();
        for (row, [least, most]) in self.ranges(site) {
            let radii = self.coarse.iter().map(|piece| piece.radii[site][side].clamp(least, most));
            let mut own: Vec<Offer> = radii.map(|radius| self.offer(site, row, radius, side)).collect();
            own.sort_by(|a, b| a.radius.total_cmp(&b.radius));
            own.dedup_by_key(|offer| offer.pieces);
            offers.extend(own);
        }
        offers.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        offers
    }

    fn enumerate(
        &self,
        sites: &[Vec<Offer>],
        chosen: &mut Vec<Offer>,
        held: u64,
        wanted: f64,
        best: &mut (f64, Vec<Offer>),
    ) {
        let metres = |bits: u64| {
            self.coarse
                .iter()
                .enumerate()
                .filter(|(bit, _)| bits >> bit & 1 == 1)
                .map(|(_, piece)| piece.span.length())
                .sum::<f64>()
        };
        let paid: f64 = chosen.iter().map(|offer| offer.cost).sum();
        if metres(held) >= wanted {
            return *best = (paid + 0.0, chosen.clone());
        }
        let is_affordable = |offer: &&Offer| paid + offer.cost < best.0;
        let at_best = sites
            .iter()
            .flat_map(|offers| offers.iter().take_while(is_affordable))
            .fold(held, |bits, offer| bits | offer.pieces);
        let Some((offers, rest)) = sites.split_first().filter(|_| metres(at_best) >= wanted) else { return };
        self.enumerate(rest, chosen, held, wanted, best);
        for offer in offers {
            let used = chosen.iter().filter(|other| other.row == offer.row).count() as u64;
            if paid + offer.cost < best.0
                && used < self.ground.stock().disc(offer.row).count
                && offer.pieces & !held != 0
            {
                chosen.push(*offer);
                self.enumerate(rest, chosen, held | offer.pieces, wanted, best);
                chosen.pop();
            }
        }
    }

    /// The cost once each sensor in turn has given up what the fine pieces can spare.
    fn shrunk(&self, offers: &[Offer], wanted: f64) -> f64 {
        let mut offers = offers.to_vec();
        for index in 0..offers.len() {
            let Offer { site, row, radius: mut high, .. } = offers[index];
            let mut low = self.ranges(site).find(|range| range.0 == row).map_or(high, |range| range.1[0]);
            for _ in 0..12 {
                offers[index].radius = 0.5 * (low + high);
                *(if self.measure(&offers, STRICT) >= wanted { &mut high } else { &mut low }) =
                    offers[index].radius;
            }
            offers[index] = self.offer(site, row, high, STRICT);
        }
        offers.iter().map(|offer| offer.cost).sum()
    }
}
