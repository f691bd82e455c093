//! The sensors of earlier plans, as sites on which they stand.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use linecover_common::{Position, Site};
use linecover_formats::claim::Claim;
use linecover_formats::read::ClaimedDisc;
use linecover_formats::text::{counted, exact, quoted};
use linecover_formats::unit::Unit;

use super::places::Places;
use crate::advice::{far_sites, huge_installed};
use crate::failure::Failure;
use crate::host::{Given, Host};

pub struct Installer<'a>(pub Places<'a>);

impl Installer<'_> {
    pub fn add_plan(&mut self, path: &Path, host: &dyn Host) -> Result<(), Failure> {
        let claim = read_plan(path, host)?.in_unit(Unit::of_metres(self.0.parts.unit));
        let sensors = self.sensors(&claim).map_err(|cause| Failure::bad_file(path, cause))?;
        let doubts = [far_sites(self.0.parts, &sensors), huge_installed(self.0.parts, &sensors)];
        let (all, mut filled) = (sensors.len() as u64, HashSet::new());
        let new = sensors.into_iter().map(|sensor| u64::from(self.install(sensor, &mut filled))).sum();
        let mut note = format!(
            "{} installed, covering for free and taking nothing from the stock's counts",
            counted(new, "sensor")
        );
        if new < all {
            note += &format!("; {} more stood there already", all - new);
        }
        let unit = Unit::of_metres(self.0.parts.unit).symbol;
        match claim.unit.as_deref() {
            None if all > 0 => {
                note += &format!("; it names no unit, so its diameters are taken to be in {unit}")
            }
            Some(own) if own != unit => {
                note += &format!("; its diameters are converted from {own} to {unit}")
            }
            _ => {}
        }
        host.note_on(path, [note].into_iter().chain(doubts.into_iter().flatten()));
        Ok(())
    }

    /// Each as a site of its own, those that the plan found standing first.
    fn sensors(&self, claim: &Claim) -> Result<Vec<Site>, String> {
        let metres = match claim.unit.as_deref() {
            Some(symbol) => {
                Unit::from_symbol(symbol).ok_or(format!("its unit {} is not known", quoted(symbol)))?.metres
            }
            None => self.0.parts.unit,
        };
        let stock = &self.0.parts.stock;
        let masts = (0..stock.len()).rev().filter_map(|row| Some((stock.name(row), stock.height(row)?)));
        let masts: HashMap<_, _> = masts.collect();
        let site = |disc: &ClaimedDisc, which: String| {
            let (Some(latitude), Some(longitude)) = (disc.latitude, disc.longitude) else {
                return Err(format!(
                    "{which} has no latitude and longitude; --installed takes a plan that was made with --route"
                ));
            };
            let name = disc.name.as_deref().unwrap_or_default();
            let mut site = Site::new(Position::new(longitude, latitude))
                .with_name(name)
                .with_installed_diameter(disc.diameter);
            site.height = disc.height;
            if let Some((column, value)) = site.fault() {
                return Err(format!(
                    "{which} cannot have the {} {}",
                    column.trim_start_matches("installed_"),
                    exact(value)
                ));
            }
            site.installed_diameter = Some(disc.diameter * (metres / self.0.parts.unit));
            // A tower on its site replaces the mast of its model.
            let tower = || self.0.near(site.position).find_map(|(index, _)| self.0.parts.sites[index].height);
            site.height = disc.height.or_else(tower).or(masts.get(name).copied());
            Ok(site)
        };
        let standing = claim
            .installed
            .iter()
            .zip(1..)
            .map(|(disc, number)| site(disc, format!("installed sensor {number}")));
        standing
            .chain(claim.discs.iter().zip(1..).map(|(disc, number)| site(disc, format!("sensor {number}"))))
            .collect()
    }

    /// Whether it did not stand there before. Two sensors of one plan take two sites, if a place has them.
    fn install(&mut self, sensor: Site, filled: &mut HashSet<usize>) -> bool {
        let misfit = |&(index, squared): &(usize, f64)| {
            let is_empty = self.0.parts.sites[index].installed_diameter.is_none();
            (filled.contains(&index), is_empty, squared.to_bits(), index)
        };
        let Some((index, _)) = self.0.near(sensor.position).min_by_key(misfit) else {
            return filled.insert(self.0.add(sensor));
        };
        filled.insert(index);
        let site = &mut self.0.parts.sites[index];
        let before = site.installed_diameter;
        if before < sensor.installed_diameter {
            site.installed_diameter = sensor.installed_diameter;
            site.height = sensor.height.or(site.height);
        }
        site.height = site.height.or(sensor.height);
        before.is_none()
    }
}

pub fn read_plan(path: &Path, host: &dyn Host) -> Result<Claim, Failure> {
    let claim = match host.given(path) {
        Some(Given::File(bytes)) => Claim::from_bytes(bytes),
        Some(Given::Table(table)) => {
            table.to_csv().map_err(Into::into).and_then(|csv| Claim::from_bytes(&csv))
        }
        None => Claim::read(path),
    };
    claim.map_err(|cause| Failure::bad_file(path, cause))
}
