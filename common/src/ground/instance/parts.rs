//! All that defines a ground instance.

use std::sync::Arc;

use super::{Goal, Priority, PrioritySource, Required, Site};
use crate::ground::geometry::{Area, Lines, Position};
use crate::ground::{Optics, Sight};
use crate::limits::{HIGHEST_MAST, LARGEST_VALUE, MAX_REDUNDANCY, MAX_SITES, MAX_VERTICES};
use crate::{Error, Stock, Terrain};

/// No distance on earth is longer.
const HALF_WAY_ROUND: f64 = 20_004e3;

/// Lengths are in the unit of the diameters.
#[derive(Clone, Debug, PartialEq)]
pub struct Parts {
    pub stock: Stock,
    pub lines: Vec<Vec<Position>>,
    pub sites: Vec<Site>,
    pub forbidden: Vec<Area>,
    /// The metres in one unit.
    pub unit: f64,
    pub margin: f64,
    pub spacing: Option<f64>,
    pub offset: Option<f64>,
    /// The sites that `spacing` and `offset` gave. Once they are there, they are never made again.
    pub generated: Option<Vec<Position>>,
    /// Whether the user gave neither sites nor a spacing, so that a finer one may be taken.
    pub has_chosen_sites: bool,
    pub goal: Goal,
    /// Those of the lines. It may end early, and the rest are usual.
    pub priorities: Vec<Priority>,
    pub priority_source: PrioritySource,
    /// A point is covered once this many sensors hold it.
    pub redundancy: u32,
    /// With these, a sensor covers only what it sees.
    pub optics: Option<Optics>,
    /// It stays in the process that read it.
    pub terrain: Option<Terrain>,
    /// A search needs it, if there are optics. A result does without.
    pub sight: Option<Arc<Sight>>,
}

impl Parts {
    pub fn new(stock: Stock) -> Self {
        let (lines, sites, forbidden) = Default::default();
        Self {
            stock,
            lines,
            sites,
            forbidden,
            unit: 1000.0,
            margin: 0.0,
            spacing: None,
            offset: None,
            generated: None,
            has_chosen_sites: false,
            goal: Goal::ALL,
            priorities: Vec::new(),
            priority_source: PrioritySource::default(),
            redundancy: 1,
            optics: None,
            terrain: None,
            sight: None,
        }
    }

    pub fn generated(&self) -> &[Position] {
        self.generated.as_deref().unwrap_or_default()
    }

    /// The number by which users know a given site, which is counted from 0.
    pub fn site_row(&self, site: usize) -> usize {
        self.sites.get(site).and_then(|site| site.row).unwrap_or(site + 1)
    }

    /// That of a line, which is counted from 0.
    pub fn priority(&self, line: usize) -> Priority {
        self.priorities.get(line).copied().unwrap_or(Priority::USUAL)
    }

    pub fn has_priorities(&self) -> bool {
        self.priorities.iter().any(|&priority| priority != Priority::USUAL)
    }

    /// For each line its rank. Where lines overlap, the one that matters most counts, and of equals the first.
    pub(super) fn precedence(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.lines.len()).collect();
        order.sort_by(|&a, &b| {
            let [a, b] = [a, b].map(|line| self.priority(line));
            b.must_cover.cmp(&a.must_cover).then(b.weight.total_cmp(&a.weight))
        });
        let mut ranks = vec![0; order.len()];
        order.into_iter().enumerate().for_each(|(rank, line)| ranks[line] = rank);
        ranks
    }

    /// The row of the model that a given site requires, both counted from 0.
    pub fn required_row(&self, site: usize) -> Result<Option<usize>, Error> {
        let Some(Required::Model(name)) = self.sites[site].requirement() else { return Ok(None) };
        let named = |is_same: &dyn Fn(&str) -> bool| {
            Vec::from_iter((0..self.stock.len()).filter(|&row| is_same(self.stock.name(row).trim())).take(2))
        };
        let exact = named(&|own| own == name.trim());
        let alike = || named(&|own| own.to_lowercase() == name.trim().to_lowercase());
        match (if exact.is_empty() { alike() } else { exact })[..] {
            [row] => Ok(Some(row)),
            [] => Err(self.conflict(site, format!("it requires {name:?}, and no model has that name"))),
            _ => Err(self.conflict(site, format!("it requires {name:?}, and several models have that name"))),
        }
    }

    pub(super) fn conflict(&self, site: usize, cause: String) -> Error {
        Error::Required { row: self.site_row(site), cause }
    }

    /// The most metres from a site to a point that its sensor covers.
    pub fn longest_reach(&self) -> f64 {
        let in_stock = self.stock.discs().filter(|disc| disc.count > 0);
        self.reach_of(in_stock.map(|disc| disc.max_diameter).fold(0.0, f64::max))
    }

    /// Negative for a diameter that does not even span the margin.
    pub fn reach_of(&self, diameter: f64) -> f64 {
        ((0.5 * diameter - self.margin) * self.unit).min(HALF_WAY_ROUND)
    }

    pub fn cut_lines(&self) -> Result<Lines, Error> {
        let installed = self.sites.iter().filter_map(|site| site.installed_diameter);
        let reach = installed.map(|diameter| self.reach_of(diameter)).fold(self.longest_reach(), f64::max);
        Lines::new(&self.lines, reach.max(1.0)).map_err(|count| Error::TooMany {
            what: "short pieces of line",
            count,
            limit: crate::ground::geometry::MAX_PIECES,
            advice: "plan the lines in parts",
        })
    }

    /// The metres of the mast of a row, counted from 0. Without optics, all are alike.
    pub fn mast_of(&self, row: usize) -> f64 {
        self.optics.as_ref().map_or(0.0, |optics| self.stock.height(row).unwrap_or(optics.height))
    }

    /// The heights that the masts in stock have, in rising order.
    pub fn masts(&self) -> Vec<f64> {
        let in_stock = (0..self.stock.len()).filter(|&row| self.stock.disc(row).count > 0);
        let mut masts: Vec<f64> = in_stock.map(|row| self.mast_of(row)).collect();
        masts.sort_by(f64::total_cmp);
        masts.dedup();
        masts
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        if self.stock.is_empty() {
            return Err(Error::NoDiscs);
        }
        let is_size = |value: f64| value > 0.0 && value.is_finite();
        for (name, value, may_be_zero) in [
            ("unit", Some(self.unit), false),
            ("spacing", self.spacing, false),
            ("sight step", self.optics.as_ref().and_then(|optics| optics.step), false),
            ("margin", Some(self.margin), true),
            ("offset", self.offset, true),
        ] {
            if let Some(value) = value.filter(|&value| !(is_size(value) || may_be_zero && value == 0.0)) {
                return Err(Error::Distance { name, value });
            }
        }
        let (optics, share) = (
            self.optics.clone().unwrap_or_default(),
            if let Goal::Share(share) = self.goal { share } else { 1.0 },
        );
        for (name, value, allowed) in [
            ("share to cover", share, 0.0..=1.0),
            ("height", optics.height, 0.0..=HIGHEST_MAST),
            ("target height", optics.target_height, 0.0..=HIGHEST_MAST),
            ("refraction", optics.refraction, -1.0..=1.0),
            ("budget", self.goal.budget().unwrap_or(0.0), 0.0..=f64::INFINITY),
            ("redundancy", self.redundancy.into(), 1.0..=MAX_REDUNDANCY.into()),
        ] {
            if !allowed.contains(&value) {
                return Err(Error::Distance { name, value });
            }
        }
        let rings = || self.forbidden.iter().flat_map(Area::rings);
        let vertices = self.lines.iter().chain(rings()).map(Vec::len).sum::<usize>();
        for (what, count, limit, advice) in [
            ("vertices", vertices, MAX_VERTICES, "simplify the lines and areas"),
            ("sites", self.sites.len() + self.generated().len(), MAX_SITES, "give fewer"),
        ] {
            if count as u64 > limit {
                return Err(Error::TooMany { what, count: count as u64, limit, advice });
            }
        }
        if self.lines.is_empty() {
            return Err(Error::NoLines);
        }
        let is_bad =
            |shape: &[Position]| shape.is_empty() || !shape.iter().all(|position| position.is_valid());
        if let Some(index) = self.lines.iter().position(|line| is_bad(line)) {
            return Err(Error::Shape { what: "line", number: index + 1 });
        }
        if let Some(index) =
            self.forbidden.iter().position(|area| area.rings().iter().any(|ring| is_bad(ring)))
        {
            return Err(Error::Shape { what: "forbidden area", number: index + 1 });
        }
        if let Some(index) = self.generated().iter().position(|position| !position.is_valid()) {
            return Err(Error::Shape { what: "generated site", number: index + 1 });
        }
        let is_weight =
            |weight: f64| weight == 0.0 || (1.0 / LARGEST_VALUE..=LARGEST_VALUE).contains(&weight);
        if let Some(priority) = self.priorities.iter().find(|priority| !is_weight(priority.weight)) {
            return Err(Error::Distance { name: "weight of a line", value: priority.weight });
        }
        let fault = self.sites.iter().zip(1..).find_map(|(site, row)| Some((row, site.fault()?)));
        if let Some((row, (column, value))) = fault {
            return Err(Error::Site { row, column, value });
        }
        let mut required = (0..self.sites.len()).filter(|&site| self.sites[site].requirement().is_some());
        required.try_for_each(|site| self.validate_required(site))
    }

    fn validate_required(&self, index: usize) -> Result<(), Error> {
        let (site, model) = (&self.sites[index], self.required_row(index)?);
        let fits = |row: usize| {
            let disc = self.stock.disc(row);
            disc.min_diameter.max(2.0 * self.margin) <= disc.max_diameter.min(site.max_diameter)
                && disc.max_diameter.min(site.max_diameter) > 0.0
        };
        let cause = match model {
            _ if site.is_excluded => "it is both required and excluded".into(),
            Some(row) if !fits(row) => {
                format!("no diameter of {:?} fits its max_diameter and the margin", self.stock.name(row))
            }
            None if !(0..self.stock.len()).any(fits) => {
                "it is required, and no model fits its max_diameter and the margin".into()
            }
            _ => return Ok(()),
        };
        Err(self.conflict(index, cause))
    }
}
