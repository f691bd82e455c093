//! The optimum of a small ground instance with sight, a share and wishes, by enumeration.
//!
//! The lines are cut into at most 64 pieces, so that what a sensor covers is a set of bits. Counting the pieces that
//! a disc touches is too kind, and counting those that it holds whole is too strict.

use std::sync::Arc;

use super::Bracket;
use crate::ground::geometry::{Span, spans};
use crate::ground::{Goal, Sight};
use crate::{Ground, Required, Sensor};

const PIECES: f64 = 30.0;
/// Into how many parts each piece is cut to measure a plan.
const FINE: usize = 64;

struct Piece {
    span: Span,
    /// Its share of the weighted length.
    share: f64,
    must_cover: bool,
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

/// The pieces that at least one, two and three sensors hold.
type Held = [u64; 3];

fn with([once, twice, thrice]: Held, pieces: u64) -> Held {
    [once | pieces, twice | once & pieces, thrice | twice & pieces]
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
        edges.extend(lines.given.iter().map(|line| line.span.to));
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
        let priority = |span: Span| {
            let line =
                lines.given.iter().position(|line| (line.span.from..line.span.to).contains(&span.middle()));
            parts.priority(line.expect("a line"))
        };
        let whole: f64 = coarse.iter().map(|&span| span.length() * priority(span).weight).sum();
        let piece_with = |span: Span, radii| Piece {
            span,
            radii,
            share: span.length() * priority(span).weight / whole,
            must_cover: priority(span).must_cover,
        };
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
            piece_with(span, radii.collect())
        };
        let fine: Vec<Piece> = coarse.iter().flat_map(|&span| split(span, FINE)).map(piece).collect();
        let joined = |(span, parts_of): (Span, &[Piece])| {
            let join = |site: usize| {
                parts_of
                    .iter()
                    .map(|part| part.radii[site])
                    .fold([f64::MAX, 0.0], |a, b| [a[0].min(b[0]), b[1].max(a[1])])
            };
            piece_with(span, (0..parts.sites.len()).map(join).collect())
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
        let is_free = own.installed_diameter.is_none() && !own.is_excluded && !self.ground.is_forbidden(site);
        let is_allowed = move |row: usize| !matches!(&own.required, Some(Required::Model(name)) if *name != parts.stock.name(row));
        let range = |disc: crate::Disc| {
            [disc.min_diameter.max(2.0 * parts.margin), disc.max_diameter.min(own.max_diameter).min(1e3)]
                .map(|diameter| 0.5 * diameter * parts.unit)
        };
        parts
            .stock
            .discs()
            .map(range)
            .enumerate()
            .filter(move |&(row, range)| is_free && is_allowed(row) && range[0] <= range[1])
    }

    /// The length and the share that these cover, as the fine pieces count them, and whether all is among it that must be.
    fn measure(&self, offers: &[Offer], side: usize) -> (f64, f64, bool) {
        let (all, parts) = ([offers, &self.installed(side)].concat(), self.ground.parts());
        let (mut metres, mut share, mut has_musts) = (0.0, 0.0, true);
        for piece in &self.fine {
            let sites = all
                .iter()
                .filter(|offer| self.covers(piece, side, offer))
                .fold(0_u32, |sites, offer| sites | 1 << offer.site);
            if sites.count_ones() >= parts.redundancy {
                (metres, share) = (metres + piece.span.length(), share + piece.share);
            } else {
                has_musts &= !piece.must_cover;
            }
        }
        (metres / parts.unit, share, has_musts)
    }

    fn offers_of(&self, sensors: &[Sensor]) -> Vec<Offer> {
        let metres = |sensor: &Sensor| 0.5 * sensor.diameter * self.ground.parts().unit;
        sensors
            .iter()
            .map(|sensor| {
                self.offer(sensor.site.expect("a given site") - 1, sensor.row - 1, metres(sensor), STRICT)
            })
            .collect()
    }

    /// The least and the most that these sensors cover, in the unit of the diameters.
    pub fn covered(&self, sensors: &[Sensor]) -> [f64; 2] {
        [STRICT, KIND].map(|side| self.measure(&self.offers_of(sensors), side).0)
    }

    pub fn covered_share(&self, sensors: &[Sensor]) -> [f64; 2] {
        [STRICT, KIND].map(|side| self.measure(&self.offers_of(sensors), side).1)
    }

    /// The least and the most that one of them alone covers.
    pub fn covered_alone(&self, sensors: &[Sensor], index: usize) -> [f64; 2] {
        let all = [self.offers_of(sensors), self.installed(KIND)].concat();
        [STRICT, KIND].map(|side| {
            let is_alone = |piece: &&Piece| {
                (0..all.len()).all(|other| {
                    if other == index {
                        self.covers(piece, side, &all[other])
                    } else {
                        !self.covers(piece, 1 - side, &all[other])
                    }
                })
            };
            self.fine.iter().filter(is_alone).map(|piece| piece.span.length()).sum::<f64>()
                / self.ground.parts().unit
        })
    }

    /// Whether they keep to the sites and the stock, and may hold all that must be covered.
    pub fn allows(&self, sensors: &[Sensor]) -> bool {
        let (parts, offers) = (self.ground.parts(), self.offers_of(sensors));
        let is_in_stock = |offer: &Offer| {
            offers.iter().filter(|other| other.row == offer.row).count() as u64
                <= parts.stock.disc(offer.row).count
        };
        let is_right = |site: usize| match Vec::from_iter(offers.iter().filter(|offer| offer.site == site))[..]
        {
            [] => parts.sites[site].required.is_none(),
            [offer] => is_in_stock(offer) && self.ranges(site).any(|(row, _)| row == offer.row),
            _ => false,
        };
        (0..parts.sites.len()).all(is_right) && self.measure(&offers, KIND).2
    }

    /// The same length for every row at its largest on every site.
    pub fn reachable(&self) -> [f64; 2] {
        [STRICT, KIND].map(|side| self.measure(&self.largest(side), side).0)
    }

    fn largest(&self, side: usize) -> Vec<Offer> {
        let of_site =
            |site: usize| self.ranges(site).map(move |(row, range)| self.offer(site, row, range[1], side));
        (0..self.ground.parts().sites.len()).flat_map(of_site).collect()
    }

    /// For a share, or all that is reachable.
    pub fn bracket(&self) -> Bracket {
        self.bracket_of(match self.ground.parts().goal {
            Goal::Share(share) => [share; 2],
            _ => [STRICT, KIND].map(|side| self.measure(&self.largest(side), side).1),
        })
    }

    /// The low end is for the first share, and the high end for the second.
    pub fn bracket_of(&self, shares: [f64; 2]) -> Bracket {
        let (parts, metres) = (self.ground.parts(), self.ground.length() * self.ground.parts().unit);
        let [low, high] = [KIND, STRICT].map(|side| {
            let (share, mut best) = (shares[side] - [5e-3, 1e-6][side] / metres, (f64::INFINITY, Vec::new()));
            let offers: Vec<Vec<Offer>> =
                (0..parts.sites.len()).map(|site| self.offers(site, side)).collect();
            let standing = self.installed(side).iter().fold([0; 3], |held, offer| with(held, offer.pieces));
            self.enumerate(&offers, &mut Vec::new(), standing, share, &mut best);
            if side == STRICT && best.0.is_finite() { self.shrunk(&best.1, share) } else { best.0 }
        });
        Bracket { low, high }
    }

    /// Each radius at which a row covers one more piece, the cheapest first.
    fn offers(&self, site: usize, side: usize) -> Vec<Offer> {
        let mut offers = Vec::new();
        for (row, [least, most]) in self.ranges(site) {
            let radii =
                self.coarse.iter().map(|piece| piece.radii[site][side].clamp(least, most)).chain([least]);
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
        held: Held,
        wanted: f64,
        best: &mut (f64, Vec<Offer>),
    ) {
        let parts = self.ground.parts();
        let is_enough = |held: Held| {
            let (bits, mut share) = (held[parts.redundancy as usize - 1], 0.0);
            for (bit, piece) in self.coarse.iter().enumerate() {
                match bits >> bit & 1 {
                    1 => share += piece.share,
                    _ if piece.must_cover => return false,
                    _ => {}
                }
            }
            share >= wanted
        };
        let (paid, ahead) = (
            chosen.iter().map(|offer| offer.cost).sum::<f64>(),
            &parts.sites[parts.sites.len() - sites.len()..],
        );
        if is_enough(held) && ahead.iter().all(|site| site.required.is_none()) {
            return *best = (paid + 0.0, chosen.clone());
        }
        let is_affordable = |offer: &&Offer| paid + offer.cost < best.0;
        let of_site = |offers: &Vec<Offer>| {
            offers.iter().take_while(is_affordable).fold(0, |bits, offer| bits | offer.pieces)
        };
        let Some((offers, rest)) =
            sites.split_first().filter(|_| is_enough(sites.iter().map(of_site).fold(held, with)))
        else {
            return;
        };
        let is_required = ahead[0].required.is_some();
        if !is_required {
            self.enumerate(rest, chosen, held, wanted, best);
        }
        for offer in offers {
            let used = chosen.iter().filter(|other| other.row == offer.row).count() as u64;
            if paid + offer.cost < best.0
                && used < parts.stock.disc(offer.row).count
                && (is_required || offer.pieces & !held[parts.redundancy as usize - 1] != 0)
            {
                chosen.push(*offer);
                self.enumerate(rest, chosen, with(held, offer.pieces), wanted, best);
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
                let (_, share, has_musts) = self.measure(&offers, STRICT);
                *(if share >= wanted && has_musts { &mut high } else { &mut low }) = offers[index].radius;
            }
            offers[index] = self.offer(site, row, high, STRICT);
        }
        offers.iter().map(|offer| offer.cost).sum()
    }
}
