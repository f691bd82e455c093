//! The size of a usual sensor, and the spacing of sites that goes with a stock.
//!
//! A sensor that must stand on the nearest site, and not where it would like to, loses some of its worth. The
//! spacing keeps an estimate of that loss below a share of the cost.

use super::Parts;
use crate::Disc;

const SITES_PER_DIAMETER: f64 = 20.0;
/// Even a line that one sensor covers gets this many, and no line more than the other number.
const FEWEST_SITES: f64 = 20.0;
const MOST_SITES: f64 = 200_000.0;
/// With the default gap of 1%, this stays within 2%.
const LOSS: f64 = 0.0075;
/// The share of a spacing that a sensor loses if it can stretch, and if it cannot.
const SUPPLE: f64 = 0.1;
const STIFF: f64 = 0.5;
/// The thriftiest model is no guide if most of the money goes to one that is this many times larger or smaller.
const UNLIKE: f64 = 3.0;
/// The share of the length that the whole stock spans.
const HOPELESS: f64 = 0.25;
/// Over terrain a few metres can change the view, so there are as many sites as are quick to survey.
const SITES_OVER_TERRAIN: f64 = 4000.0;

/// Some sensors of one model, at one diameter.
#[derive(Clone, Copy)]
pub(super) struct Lot {
    pub disc: Disc,
    pub diameter: f64,
    pub count: f64,
}

impl Lot {
    pub fn cost(&self) -> f64 {
        self.count * self.disc.cost(self.diameter)
    }

    /// The per cent that it costs to grow by one per cent.
    pub fn elasticity(&self) -> f64 {
        let Disc { linear_cost, quadratic_cost, min_diameter, max_diameter, .. } = self.disc;
        let marginal = if min_diameter < max_diameter {
            linear_cost + 2.0 * quadratic_cost * self.diameter
        } else {
            0.0
        };
        if marginal > 0.0 { marginal * self.diameter / self.disc.cost(self.diameter) } else { 0.0 }
    }

    /// From 0 if it can stretch at about its mean price, to 1 if it neither can nor saves by shrinking.
    fn stiffness(&self) -> f64 {
        if self.diameter < 0.98 * self.disc.max_diameter { 0.0 } else { (1.0 - self.elasticity()).max(0.0) }
    }
}

/// What would cover a straight line of this length, the thriftiest models first.
fn likely_lots(parts: &Parts, length: f64) -> Vec<Lot> {
    let rim = 2.0 * parts.margin;
    let usable = parts.stock.discs().filter(|disc| disc.count > 0 && disc.max_diameter > rim);
    // Beyond the margin, so that it is all of use.
    let lot = |disc: Disc| {
        let diameter = disc.thriftiest_diameter(length + rim).max((2.0 * rim).min(disc.max_diameter));
        Lot { disc, diameter, count: disc.count as f64 }
    };
    let mut lots: Vec<Lot> = usable.map(lot).filter(|lot| lot.diameter > rim.max(0.0)).collect();
    let price = |lot: &Lot| lot.disc.cost(lot.diameter) / (lot.diameter - rim);
    lots.sort_by(|a, b| price(a).total_cmp(&price(b)));
    let mut left = f64::from(parts.redundancy) * length;
    lots.retain_mut(|lot| {
        lot.count = lot.count.min((left / (lot.diameter - rim)).max(0.0));
        left -= lot.count * (lot.diameter - rim);
        lot.count > 1e-9
    });
    lots
}

/// What a usual sensor of a plan spans beyond the margins. It is more if the stock is short of sensors.
pub(in crate::ground) fn typical_diameter(parts: &Parts, length: f64) -> f64 {
    let (stock, margin) = (&parts.stock, parts.margin);
    let usable = stock.discs().filter(|disc| disc.count > 0 && disc.max_diameter > 2.0 * margin);
    let (copies, largest) = usable.fold((0.0, 0.0_f64), |(copies, largest), disc| {
        (copies + disc.count as f64, largest.max(disc.max_diameter))
    });
    let lots = likely_lots(parts, length);
    let mut unspent = 0.5 * lots.iter().map(Lot::cost).sum::<f64>();
    let median = lots.iter().find(|lot| {
        unspent -= lot.cost();
        unspent < 0.0
    });
    let is_unlike = |lot: &&Lot| !(1.0 / UNLIKE..=UNLIKE).contains(&(lot.diameter / lots[0].diameter));
    let usual = median.filter(is_unlike).or(lots.first()).map_or(0.0, |lot| lot.diameter - 2.0 * margin);
    let diameter = usual.max((f64::from(parts.redundancy) * length / copies).min(largest - 2.0 * margin));
    if diameter > 0.0 { diameter.min(length) } else { length }
}

/// The largest of 1, 2 or 5 times a power of ten that is at most this.
pub(super) fn round_down(wanted: f64) -> f64 {
    let wanted = wanted * (1.0 + 1e-9);
    let exponent = wanted.log10().floor();
    let round = |digit: u8| format!("{digit}e{exponent}").parse().unwrap_or(wanted);
    [5, 2].into_iter().map(round).find(|&spacing| spacing <= wanted).unwrap_or(round(1))
}

/// A round spacing that gives a usual sensor a good choice of sites.
pub(in crate::ground) fn coarse_spacing(parts: &Parts, length: f64) -> f64 {
    let wanted = (typical_diameter(parts, length) / SITES_PER_DIAMETER).min(length / FEWEST_SITES);
    round_down(wanted.max(2.5 * length / MOST_SITES))
}

/// The spacing at which these sensors would lose no more than they may.
pub(super) fn spacing_for(lots: &[Lot], margin: f64) -> f64 {
    let (cost, count) =
        lots.iter().fold((0.0, 0.0), |(cost, count), lot| (cost + lot.cost(), count + lot.count));
    // A sensor that holds both ends of the lines has no neighbour to make up for its place.
    let loss =
        |lot: &Lot| (STIFF * lot.stiffness()).max(SUPPLE).max(lot.elasticity() / count.max(1.0).powi(2));
    let per_unit: f64 = lots
        .iter()
        .map(|lot| lot.cost() * loss(lot) / (lot.diameter - 2.0 * margin).max(f64::MIN_POSITIVE))
        .sum();
    if per_unit > 0.0 { LOSS * cost / per_unit } else { f64::INFINITY }
}

/// The least spacing that gives about this many sites, with those of the offset.
pub(super) fn spacing_of(sites: f64, parts: &Parts, length: f64) -> f64 {
    let (half, offset) = (0.5 * length / sites, parts.offset.unwrap_or(0.0));
    half + (half * half + 4.0 * half * offset).sqrt()
}

pub(super) fn default_spacing(parts: &Parts, length: f64) -> f64 {
    let coarse = coarse_spacing(parts, length);
    let wanted = match parts.optics.as_ref().and_then(|optics| optics.step) {
        Some(step) => step.max(2.0 * spacing_of(SITES_OVER_TERRAIN, parts, length)),
        None => {
            let lots = likely_lots(parts, length);
            // A stock that is far too small is found out soonest on few sites.
            let is_hopeless =
                lots.iter().map(|lot| lot.count * lot.diameter).sum::<f64>() < HOPELESS * length;
            let fine = if is_hopeless { coarse } else { spacing_for(&lots, parts.margin) };
            fine.max(2.5 * spacing_of(MOST_SITES / 2.0, parts, length))
        }
    };
    round_down(wanted.min(coarse))
}
