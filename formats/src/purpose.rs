//! What a file is most likely for, when its user has not said.

use std::path::Path;

use crate::claim::Claim;
use crate::limits::MAX_FILE_BYTES;
use crate::map::{self, LayerContents, MapError, Source};
use crate::raster;
use crate::read::{Outline, ReadOptions, Subject, parse_stock, read_bytes};

/// Reading a file as all that it may be takes time, so a larger one is not tried as a plan.
const LARGEST_PLAN: u64 = 32 << 20;
/// A text table is judged by this much.
const SAMPLE_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Table(Subject),
    /// It cannot be read as it is, but some of its titles are known.
    FaultyTable(Subject),
    Lines,
    Points,
    Polygons,
    /// It is damaged, has no shapes, or is of a format that is not read.
    FaultyMap,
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
    let is_small = path.metadata().is_ok_and(|facts| facts.len() <= LARGEST_PLAN);
    if is_small && Claim::read(path).is_ok_and(|claim| claim.unit.is_some() && !claim.discs.is_empty()) {
        return Some(Purpose::Plan);
    }
    let (layers, is_map) = match map::contents(Source::Path(path)) {
        Ok(layers) => (layers, true),
        Err(cause) => (Vec::new(), !matches!(cause, MapError::NotAMap | MapError::Empty | MapError::Read(_))),
    };
    let has = |count: fn(&LayerContents) -> usize, purpose| {
        layers.iter().any(|layer| count(layer) > 0).then_some(purpose)
    };
    has(|layer| layer.lines, Purpose::Lines)
        .or(has(|layer| layer.polygons, Purpose::Polygons))
        .or(has(|layer| layer.points, Purpose::Points))
        .or_else(|| of_table(&read_bytes(path, MAX_FILE_BYTES).ok()?))
        .or(is_map.then_some(Purpose::FaultyMap))
}

fn of_table(bytes: &[u8]) -> Option<Purpose> {
    // A workbook and JSON can be read only whole.
    let is_whole = matches!(bytes.trim_ascii_start(), [b'P', b'K', ..] | [b'[' | b'{', ..]);
    let is_sampled = bytes.len() > SAMPLE_BYTES && !is_whole;
    let line_end =
        is_sampled.then(|| bytes[..SAMPLE_BYTES].iter().rposition(|&byte| byte == b'\n')).flatten();
    let (bytes, options) = (&bytes[..line_end.unwrap_or(bytes.len())], ReadOptions::default());
    if parse_stock(bytes, &options).is_ok() {
        return Some(Purpose::Table(Subject::Stock));
    }
    if crate::read::parse_site_table(bytes, &options).is_ok() {
        return Some(Purpose::Table(Subject::Sites));
    }
    let known =
        |subject| Some((Outline::of(bytes, subject, &options, &|_, _| false)?.known_columns(), subject));
    let (count, subject) =
        [Subject::Sites, Subject::Stock].into_iter().filter_map(known).max_by_key(|&(count, _)| count)?;
    (count > 0).then_some(Purpose::FaultyTable(subject))
}
