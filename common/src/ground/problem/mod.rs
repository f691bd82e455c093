//! What a searcher needs to know of a ground instance.

mod allowance;
mod demand;
mod layout;
pub(super) mod rings;
pub(super) mod sets;
mod stepped;
mod target;
pub(super) mod tariff;
mod tuning;
mod weights;

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::OnceLock;

use rstar::RTree;
use rstar::primitives::GeomWithData;

pub(super) use self::allowance::{Allowance, Tangent};
pub(super) use self::demand::Demand;
pub use self::layout::{Cause, Sensor, Stretch};
use self::rings::Rings;
pub use self::stepped::{Choice, Stepped};
use self::tariff::{GRACE, Tariff};
pub use self::tuning::Tuning;
pub(super) use self::weights::Weights;
use crate::ground::geometry::{Beads, Lines, Point, Span, View, spans};
use crate::ground::instance::spacing::typical_diameter;
use crate::ground::tree::Plain;
use crate::ground::{Ground, Site};
use crate::limits::MAX_PAIRS;
use crate::stock::CostUnit;
use crate::{Disc, Error};

/// Distances are right to a centimetre, so a smaller gap would prove nothing more.
pub const SMALLEST_GAP: f64 = 1e-6;
/// The pairs of this many sites tell at once whether there are too many in all.
const SAMPLED_SITES: usize = 256;
/// The radius of a bead as a share of the usual reach, unless that makes more than so many for each piece of line.
const BEAD: f64 = 0.008;
const BEADS_PER_PIECE: f64 = 3.0;
const CROWDED_BEAD: usize = 16;
const FINENESS: u32 = 5;

/// Equal rows of the stock, with their counts added.
#[derive(Debug)]
pub(in crate::ground) struct Kind {
    pub disc: Disc,
    /// Counted from 0.
    pub rows: Vec<usize>,
    /// The rank of its height among those in stock.
    pub mast: usize,
}

/// A site as the search sees it.
#[derive(Debug)]
pub(in crate::ground) struct Spot {
    pub point: Point,
    pub cost: f64,
    pub max_diameter: f64,
    /// Whether every cover has a sensor here, and the only kind that it may be.
    pub is_required: bool,
    pub only: Option<u32>,
    /// Empty if no new sensor can be of use here.
    near: Vec<Range<u32>>,
}

/// Sites are numbered as in the instance, the given ones first, and kinds in the order of their first rows.
#[derive(Debug)]
pub struct Problem {
    pub ground: Ground,
    pub gap: f64,
    pub tuning: Tuning,
    pub(in crate::ground) lines: Lines,
    pub(in crate::ground) kinds: Vec<Kind>,
    pub(in crate::ground) spots: Vec<Spot>,
    /// The sites that can take a new sensor and may reach a line with it.
    pub(in crate::ground) open_sites: RTree<GeomWithData<[f64; 3], u32>>,
    /// The lines without their repeats.
    counted: Vec<Span>,
    pub(in crate::ground) weights: Weights,
    pub(in crate::ground) whole_worth: f64,
    /// What the installed sensors leave.
    bare: Demand,
    /// That, without what a cover leaves out in any case.
    pub(in crate::ground) target: Demand,
    pub(in crate::ground) allowance: Allowance,
    unreachable: OnceLock<Vec<Span>>,
    reachable_worth: OnceLock<f64>,
    /// The sites that must get a sensor, those that name its kind first.
    pub(in crate::ground) required: Vec<u32>,
    pub(in crate::ground) longest_reach: f64,
    /// The reach of a usual sensor, and what a metre of line costs with it. They only set scales.
    pub(in crate::ground) usual_reach: f64,
    pub(in crate::ground) usual_price: f64,
    beads: OnceLock<(Beads, Rings)>,
    pub(in crate::ground) cost_unit: CostUnit,

    pub(in crate::ground) plain: Plain,
}

impl Problem {
    pub fn new(ground: Ground, gap: f64) -> Result<Self, Error> {
        let parts = ground.parts();
        if parts.optics.is_some() && parts.sight.is_none() {
            return Err(Error::Sight);
        }
        let (lines, longest_reach) = (parts.cut_lines()?, parts.longest_reach().max(0.0) + GRACE);
        let generated = parts.generated().iter().map(|&position| Site::new(position));
        let spot = |site: &Site| Spot {
            point: site.position.into(),
            cost: site.cost,
            max_diameter: site.max_diameter,
            is_required: site.requirement().is_some(),
            only: None,
            near: Vec::new(),
        };
        let mut spots: Vec<Spot> =
            parts.sites.iter().map(spot).chain(generated.map(|site| spot(&site))).collect();

        let usual_reach = 0.5 * parts.unit * typical_diameter(parts, ground.length());
        let mut required = Vec::new();
        for site in (0..parts.sites.len()).filter(|&site| spots[site].is_required) {
            required.push((site as u32, parts.required_row(site)?));
        }
        required.sort_by_key(|(_, row)| row.is_none());
        let kinds = merge_equal_rows(&ground, &required.iter().filter_map(|&(_, row)| row).collect());
        for &(site, row) in &required {
            // A model that is out of stock is of no kind.
            let kind =
                |row| kinds.iter().position(|kind| kind.rows[0] == row).map_or(u32::MAX, |kind| kind as u32);
            spots[site as usize].only = row.map(kind);
        }
        let counted = ground.counted(&lines);
        let discs: Vec<Disc> = kinds.iter().map(|kind| kind.disc).collect();
        let mut problem = Self {
            cost_unit: CostUnit::of(&discs, parts.sites.iter().map(|site| site.cost)),
            kinds,
            ground: ground.clone(),
            gap,
            tuning: Tuning::default(),
            weights: Weights::new(parts, &lines, &counted),
            whole_worth: spans::length(&counted),
            counted,
            lines,
            spots,
            open_sites: RTree::new(),
            bare: Demand::new(Vec::new(), 1),
            target: Demand::new(Vec::new(), 1),
            allowance: Allowance::default(),
            required: required.into_iter().map(|(site, _)| site).collect(),
            reachable_worth: OnceLock::new(),
            unreachable: OnceLock::new(),
            longest_reach,
            usual_reach,
            usual_price: 1.0,
            beads: OnceLock::new(),

            plain: Plain::default(),
        };
        problem.find_near_lines()?;
        problem.aim();
        problem.usual_price = problem.cheapest_price().filter(|price| price.is_normal()).unwrap_or(1.0);
        Ok(problem)
    }

    fn find_near_lines(&mut self) -> Result<(), Error> {
        let sees = |site: usize| self.sight().is_none_or(|sight| !sight.outlooks[site].by_mast.is_empty());
        let near =
            |site: usize| match self.limit(site as u32).filter(|_| self.ground.is_free(site) && sees(site)) {
                Some(reach) => self.lines.chunks_near(&self.spots[site].point, reach),
                None => Vec::new(),
            };
        let stride = self.spots.len().div_ceil(SAMPLED_SITES).max(1);
        let pairs = |site: usize| {
            let view = View { lines: &self.lines, site: &self.spots[site].point, near: &near(site) };
            view.piece_ranges().map(|pieces| pieces.len() as u64).sum::<u64>()
        };
        let count = stride as u64 * (0..self.spots.len()).step_by(stride).map(pairs).sum::<u64>();
        if count > MAX_PAIRS {
            let advice = "give fewer sites or a larger spacing, and a max_diameter for every model";
            return Err(Error::TooMany {
                what: "pairs of a site and a piece of line in its reach",
                count,
                limit: MAX_PAIRS,
                advice,
            });
        }
        let all: Vec<_> = (0..self.spots.len()).map(near).collect();

        self.spots.iter_mut().zip(all).for_each(|(spot, near)| spot.near = near);
        let open =
            self.usable_sites().map(|site| GeomWithData::new(self.spots[site as usize].point.xyz, site));
        self.open_sites = RTree::bulk_load(open.collect());
        Ok(())
    }

    fn cheapest_price(&self) -> Option<f64> {
        let sites = self.usable_sites().step_by(self.spots.len().div_ceil(16).max(1));
        let prices = sites.filter_map(|site| {
            let price = |(_, tariff): (u32, Tariff)| {
                let reach = self.usual_reach.min(tariff.most);
                tariff.cost(reach) / (2.0 * reach)
            };
            self.tariffs(site).map(price).filter(|&price| price > 0.0).reduce(f64::min)
        });
        prices.reduce(f64::min)
    }

    pub(in crate::ground) fn usable_sites(&self) -> impl Iterator<Item = u32> + '_ {
        (0..self.spots.len() as u32).filter(|&site| self.is_usable(site))
    }

    pub(in crate::ground) fn is_usable(&self, site: u32) -> bool {
        self.spots.get(site as usize).is_some_and(|spot| !spot.near.is_empty() || spot.is_required)
    }

    #[inline]
    pub(in crate::ground) fn view(&self, site: u32) -> View<'_> {
        let spot = &self.spots[site as usize];
        View { lines: &self.lines, site: &spot.point, near: &spot.near }
    }

    /// The metres between two sites, straight through the earth.
    pub(in crate::ground) fn chord(&self, from: u32, to: u32) -> f64 {
        self.spots[from as usize].point.chord_squared(&self.spots[to as usize].point.xyz).sqrt()
    }

    pub(in crate::ground) fn beads(&self) -> &(Beads, Rings) {
        self.beads.get_or_init(|| {
            let cuts = self.sight().map_or(&[][..], |sight| &sight.cuts);
            let most = (BEADS_PER_PIECE * self.lines.piece_count() as f64).clamp(1e3, 4e6);
            let radius = (BEAD * self.usual_reach).max(0.5 * spans::length(&self.lines.spans) / most);
            let (mut beads, mut fineness) = (Beads::new(&self.lines, radius, cuts), FINENESS);
            // The more pieces a bead holds, the more it saves to rule it out.
            if self.lines.piece_count() > CROWDED_BEAD * beads.all.len() {
                (beads, fineness) = (Beads::new(&self.lines, 0.3 * radius, cuts), FINENESS + 2);
            }
            let rings = Rings::new(self.usual_reach, self.longest_reach, beads.radius, fineness);
            (beads, rings)
        })
    }

    /// `None` if the site does not allow a diameter that this kind has and that spans the margin.
    #[inline]
    pub(in crate::ground) fn tariff(&self, site: u32, kind: u32) -> Option<Tariff> {
        let spot = &self.spots[site as usize];
        self.tariff_within(kind, spot.cost, spot.max_diameter)
            .filter(|_| spot.only.is_none_or(|only| only == kind))
    }

    #[inline]
    pub(in crate::ground) fn tariff_within(
        &self,
        kind: u32,
        site_cost: f64,
        max_diameter: f64,
    ) -> Option<Tariff> {
        let (parts, disc) = (self.ground.parts(), &self.kinds[kind as usize].disc);
        let (largest, rim, scale) =
            (disc.max_diameter.min(max_diameter), 2.0 * parts.margin, 2.0 / parts.unit);
        (largest >= disc.min_diameter.max(rim) && largest > 0.0).then(|| Tariff {
            base: site_cost + disc.cost(rim),
            slope: (disc.linear_cost + 2.0 * disc.quadratic_cost * rim) * scale,
            curve: disc.quadratic_cost * scale * scale,
            least: parts.reach_of(disc.min_diameter).max(0.0),
            most: parts.reach_of(largest),
        })
    }

    pub(in crate::ground) fn tariffs(&self, site: u32) -> impl Iterator<Item = (u32, Tariff)> + '_ {
        (0..self.kinds.len() as u32).filter_map(move |kind| Some((kind, self.tariff(site, kind)?)))
    }

    /// The furthest that any sensor covers from a site.
    pub(in crate::ground) fn limit(&self, site: u32) -> Option<f64> {
        self.tariffs(site).map(|(_, tariff)| tariff.limit()).reduce(f64::max)
    }

    /// In the unit of the stock.
    pub(in crate::ground) fn diameter(&self, site: u32, kind: u32, reach: f64) -> f64 {
        let (parts, disc) = (self.ground.parts(), &self.kinds[kind as usize].disc);
        let largest = disc.max_diameter.min(self.spots[site as usize].max_diameter);
        if reach <= parts.reach_of(disc.min_diameter) {
            return disc.min_diameter;
        }
        let diameter = 2.0 * (reach / parts.unit + parts.margin);
        if diameter >= largest * (1.0 - 1e-14) { largest } else { diameter.max(disc.min_diameter) }
    }

    pub(in crate::ground) fn usual_cost(&self) -> f64 {
        2.0 * self.usual_reach * self.usual_price
    }

    /// The copies of each kind.
    pub(in crate::ground) fn stock(&self) -> Vec<u64> {
        self.kinds.iter().map(|kind| kind.disc.count).collect()
    }
}

/// Rows that a site asks for by name stay `apart`.
fn merge_equal_rows(ground: &Ground, apart: &HashSet<usize>) -> Vec<Kind> {
    let (mut kinds, mut known, masts) = (Vec::<Kind>::new(), HashMap::new(), ground.parts().masts());
    for (row, disc) in ground.stock().discs().enumerate().filter(|(_, disc)| disc.count > 0) {
        let fields =
            [disc.fixed_cost, disc.linear_cost, disc.quadratic_cost, disc.min_diameter, disc.max_diameter];
        let mast = masts.partition_point(|&height| height < ground.parts().mast_of(row));
        let kind = *known.entry((fields.map(f64::to_bits), mast, apart.get(&row))).or_insert(kinds.len());
        if kind == kinds.len() {
            kinds.push(Kind { disc: disc.with_count(0), rows: Vec::new(), mast });
        }
        kinds[kind].disc.count += disc.count;
        kinds[kind].rows.push(row);
    }
    kinds
}
