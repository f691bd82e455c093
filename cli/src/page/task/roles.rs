//! Gives a role to each file that was dropped without one.

use std::path::Path;

use linecover_formats::purpose::{Purpose, purpose_of};
use linecover_formats::read::Subject;

use crate::page::order::{Order, Role};

/// As the page names the file of its own edits.
const SITE_EDITS: &str = "site-edits";

/// Polygons are outlines to cover only if nothing else is, and a new stock takes the place of the old one.
pub fn guess_roles(order: &mut Order) {
    let unknown = order.files.iter().enumerate().filter(|(_, file)| file.role.is_none());
    let mut guesses = Vec::from_iter(unknown.map(|(at, file)| (at, purpose_of(Path::new(&file.name)))));
    guesses.sort_by_key(|&(_, purpose)| match purpose {
        None | Some(Purpose::FaultyMap) => 2,
        Some(Purpose::Polygons | Purpose::FaultyTable(_)) => 1,
        _ => 0,
    });
    if guesses.iter().any(|&(_, purpose)| purpose == Some(Purpose::Table(Subject::Stock))) {
        order
            .files
            .iter_mut()
            .filter(|file| file.role == Some(Role::Stock))
            .for_each(|old| old.role = Some(Role::Unused));
    }
    for (at, purpose) in guesses {
        let lacks = |role| order.with_role(role).next().is_none();
        let name = order.files[at].name.to_lowercase();
        let is_sheet = [".csv", ".tsv", ".xlsx", ".xls", ".ods"].iter().any(|ending| name.ends_with(ending));
        order.files[at].role = Some(match purpose {
            Some(Purpose::Table(Subject::Sites))
                if name.starts_with(SITE_EDITS) && lacks(Role::SiteEdits) =>
            {
                Role::SiteEdits
            }
            Some(Purpose::Table(Subject::Stock) | Purpose::FaultyTable(Subject::Stock)) => {
                if lacks(Role::Stock) { Role::Stock } else { Role::Unused }
            }
            Some(Purpose::Table(Subject::Sites) | Purpose::FaultyTable(Subject::Sites) | Purpose::Points) => {
                Role::Sites
            }
            Some(Purpose::Polygons) if !lacks(Role::Route) => Role::Forbid,
            Some(Purpose::Lines | Purpose::Polygons) => Role::Route,
            Some(Purpose::Terrain) => Role::Terrain,
            Some(Purpose::Plan) => Role::Installed,
            Some(Purpose::Sidecar) => Role::Sidecar,
            // The reader then says what is wrong with it.
            None | Some(Purpose::FaultyMap) if is_sheet && lacks(Role::Stock) => Role::Stock,
            None | Some(Purpose::FaultyMap) if is_sheet => Role::Sites,
            Some(Purpose::FaultyMap) => Role::Route,
            None => Role::Unused,
        });
    }
}
