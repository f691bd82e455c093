//! What a file is most likely for, when its user has not said.

use std::path::Path;

use crate::claim::Claim;
use crate::limits::MAX_FILE_BYTES;
use crate::map::{self, LayerContents, Source};
use crate::raster;
use crate::read::{Outline, ReadOptions, Subject, parse_stock, read_bytes};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Table(Subject),
    Lines,
    Points,
    Polygons,
    Terrain,
    /// One that linecover wrote.
    Plan,
    /// It is read with another file of its name, as the .dbf of a Shapefile is.
    Sidecar,
}

/// `None` if nothing in it is known.
pub fn purpose_of(path: &Path) -> Option<Purpose> {
    if map::is_sidecar(path) || raster::is_sidecar(path) {
        return Some(Purpose::Sidecar);
    }
    if raster::is_terrain(path) {
        return Some(Purpose::Terrain);
    }
    if Claim::read(path).is_ok_and(|claim| claim.unit.is_some() && !claim.discs.is_empty()) {
        return Some(Purpose::Plan);
    }
    let layers = map::contents(Source::Path(path)).unwrap_or_default();
    let has = |count: fn(&LayerContents) -> usize, purpose| {
        layers.iter().any(|layer| count(layer) > 0).then_some(purpose)
    };
    has(|layer| layer.lines, Purpose::Lines)
        .or(has(|layer| layer.polygons, Purpose::Polygons))
        .or(has(|layer| layer.points, Purpose::Points))
        .or_else(|| subject_of(&read_bytes(path, MAX_FILE_BYTES).ok()?).map(Purpose::Table))
}

fn subject_of(bytes: &[u8]) -> Option<Subject> {
    let options = ReadOptions::default();
    if crate::read::parse_site_table(bytes, &options).is_ok() {
        return Some(Subject::Sites);
    }
    if parse_stock(bytes, &options).is_ok() {
        return Some(Subject::Stock);
    }
    let known =
        |subject| Some((Outline::of(bytes, subject, &options, &|_, _| false)?.known_columns(), subject));
    let (count, subject) =
        [Subject::Sites, Subject::Stock].into_iter().filter_map(known).max_by_key(|&(count, _)| count)?;
    (count > 0).then_some(subject)
}
