//! Where the sensors of a plan stand.

use std::collections::{HashMap, HashSet};

use linecover_common::Position;
use linecover_common::ground::Parts;
use linecover_formats::claim::Claim;
use linecover_formats::read::ClaimedDisc;
use linecover_formats::text::{as_text_cell, quoted};

use crate::ledger::POSITION_TOLERANCE_METRES;

/// Where a sensor stands, and the given site there, counted from 0.
pub(crate) type Stand = (Position, Option<usize>);

/// For each sensor its stand, or why it has none.
pub(crate) fn find_stands(parts: &Parts, claim: &Claim) -> Vec<Result<Stand, String>> {
    let misfits = |stands: &[Result<Stand, String>]| stands.iter().filter(|stand| stand.is_err()).count();
    let stands = Finder::new(parts, |site| parts.site_row(site)).stands(claim);
    let is_placed = |disc: &ClaimedDisc| disc.latitude.and(disc.longitude).is_some();
    if misfits(&stands) == 0 || !claim.discs.iter().all(is_placed) {
        return stands;
    }
    // Earlier releases did not count the rows that they passed over. The positions tell which count is meant.
    let shifted = Finder::new(parts, |site| site + 1).stands(claim);
    if misfits(&shifted) < misfits(&stands) { shifted } else { stands }
}

pub fn stated_position(claimed: &ClaimedDisc) -> Option<Position> {
    Some(Position::new(claimed.longitude?, claimed.latitude?))
}

/// The given site on which a sensor is installed where the `claimed` one stands, counted from 0.
pub fn installed_site(parts: &Parts, claimed: &ClaimedDisc) -> Option<usize> {
    let position = stated_position(claimed)?;
    parts
        .sites
        .iter()
        .position(|site| site.installed_diameter.is_some() && is_same_place(site.position, position))
}

pub(crate) fn is_same_place(a: Position, b: Position) -> bool {
    (a.latitude - b.latitude).abs() < 1e-4 && a.towards(b).0 <= POSITION_TOLERANCE_METRES
}

struct Finder<'a> {
    parts: &'a Parts,
    /// A feature of several points gives several sites.
    sites_by_row: HashMap<i64, Vec<usize>>,
    used: HashSet<usize>,
}

impl<'a> Finder<'a> {
    fn new(parts: &'a Parts, row_of: impl Fn(usize) -> usize) -> Self {
        let mut sites_by_row: HashMap<i64, Vec<usize>> = HashMap::new();
        (0..parts.sites.len())
            .for_each(|site| sites_by_row.entry(row_of(site) as i64).or_default().push(site));
        Self { parts, sites_by_row, used: HashSet::new() }
    }

    fn stands(mut self, claim: &Claim) -> Vec<Result<Stand, String>> {
        claim.discs.iter().map(|disc| self.stand(disc).inspect(|stand| self.used.extend(stand.1))).collect()
    }

    fn stand(&self, claimed: &ClaimedDisc) -> Result<Stand, String> {
        let sites = &self.parts.sites;
        let stated = stated_position(claimed);
        if stated.is_some_and(|position| !position.is_valid()) {
            return Err("its latitude and longitude are not in degrees".into());
        }
        let on = |site: usize| (sites[site].position, Some(site));
        let candidates = self.candidates(claimed, stated.is_some())?;
        let Some(position) = stated else {
            return match candidates[..] {
                [] => Err("it has neither a site nor a latitude and longitude".into()),
                [site] => Ok(on(site)),
                _ => Err("its site has several points; give its latitude and longitude".into()),
            };
        };
        let metres = |site: usize| position.towards(sites[site].position).0;
        let is_there = |site: &usize| metres(*site) <= POSITION_TOLERANCE_METRES;
        match candidates.iter().copied().min_by(|&a, &b| metres(a).total_cmp(&metres(b))) {
            None => Ok(self.site_at(position).map_or((position, None), on)),
            Some(nearest) => {
                self.first_free(candidates.into_iter().filter(is_there)).map(on).ok_or_else(|| {
                    let row = claimed.site.unwrap_or(self.parts.site_row(nearest) as i64);
                    format!("its latitude and longitude are {:.0} m from site {row}", metres(nearest))
                })
            }
        }
    }

    /// The sites that a sensor gives by their row or their name. None leaves it to its position.
    fn candidates(&self, claimed: &ClaimedDisc, has_position: bool) -> Result<Vec<usize>, String> {
        // Where linecover chose the sites, the given ones only hold installed sensors.
        if self.parts.has_chosen_sites && has_position {
            return Ok(Vec::new());
        }
        let sites = &self.parts.sites;
        let name = claimed.site_name.as_deref().filter(|_| !sites.is_empty());
        let is_named = |site: &usize| {
            name.is_some_and(|name| sites[*site].name == name || as_text_cell(&sites[*site].name) == name)
        };
        let named = || (0..sites.len()).filter(is_named);
        let Some(row) = claimed.site else {
            let Some(name) = name else { return Ok(Vec::new()) };
            return match Vec::from_iter(named().take(2))[..] {
                [site] => Ok(vec![site]),
                _ if has_position => Ok(Vec::new()),
                [] => Err(format!("there is no site {}", quoted(name))),
                _ => Err(format!("several sites are called {}; give its row as site", quoted(name))),
            };
        };
        let in_row = self.sites_by_row.get(&row).cloned().unwrap_or_default();
        let last_row = sites.len().checked_sub(1).map_or(0, |last| self.parts.site_row(last));
        match name {
            // A spreadsheet may have rewritten a name, so only that of another site counts against it.
            Some(name) if !in_row.iter().any(is_named) && named().next().is_some() => {
                Err(format!("site {row} is not the site {}", quoted(name)))
            }
            _ if !in_row.is_empty() || (sites.is_empty() && has_position) => Ok(in_row),
            _ if (1..last_row as i64).contains(&row) => {
                Err(format!("there is no site {row}; that row was passed over"))
            }
            _ => Err(format!("there is no site {row}; --sites gives {last_row}")),
        }
    }

    /// The given site at a position. Beside generated sites, only an exact match counts.
    fn site_at(&self, position: Position) -> Option<usize> {
        let parts = self.parts;
        let is_there = |&site: &usize| {
            let own = parts.sites[site].position;
            match parts.spacing.or(parts.offset) {
                Some(_) => own.key() == position.key(),
                None => is_same_place(own, position),
            }
        };
        self.first_free((0..parts.sites.len()).filter(is_there))
    }

    /// Or else the first.
    fn first_free(&self, sites: impl Iterator<Item = usize>) -> Option<usize> {
        sites.min_by_key(|site| {
            self.used.contains(site) || self.parts.sites[*site].installed_diameter.is_some()
        })
    }
}
