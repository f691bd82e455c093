//! Changes to the sites that leave their files, and the generated sites, as they are.

use std::path::Path;

use linecover_common::Site;
use linecover_formats::map::{MapOptions, MapReader};
use linecover_formats::read::ReadOptions;
use linecover_formats::text::counted;

use super::places::Places;
use crate::advice::{far_sites, unknown_models};
use crate::failure::Failure;
use crate::host::Host;

/// The flags that say how to read the other files do not hold for this one.
pub fn edit_sites(
    places: &mut Places,
    path: &Path,
    others: &ReadOptions,
    host: &dyn Host,
) -> Result<(), Failure> {
    let options = ReadOptions { heights: others.heights, unit: others.unit, ..ReadOptions::default() };
    let input = MapReader::new(&MapOptions::default()).and_then(|mut maps| match host.table(path) {
        Some(table) => maps.sites_of_columns(table, &options),
        None => maps.sites(host.source(path), &options),
    });
    let input = input.map_err(|cause| Failure::bad_file(path, cause))?;
    let (all, before) = (input.rows.len(), places.parts.sites.len());
    input.rows.into_iter().for_each(|edit| apply(places, edit));
    if let Some(cause) = unknown_models(places.parts, 0) {
        return Err(Failure::bad_file(path, cause));
    }
    let added = &places.parts.sites[before..];
    host.added(added);
    let summary =
        format!("{} changed, and {} added", counted((all - added.len()) as u64, "site"), added.len());
    host.note_on(path, input.notes.into_iter().chain([summary]).chain(far_sites(places.parts, added)));
    Ok(())
}

/// Of several sites in one place, all are excluded but only one is required: that of the same name, or the first.
fn apply(places: &mut Places, edit: Site) {
    let mut there = Vec::from_iter(places.near(edit.position).map(|(index, _)| index));
    there.sort_by_key(|&index| (places.parts.sites[index].name != edit.name, index));
    if there.is_empty() {
        places.add(edit);
        return;
    }
    let mut required = edit.required;
    for index in there {
        let site = &mut places.parts.sites[index];
        (site.required, site.is_excluded) = (required.take(), edit.is_excluded);
    }
}
