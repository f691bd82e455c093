//! Terrain files, of which only the part round the lines is read.
//!
//! The files are found (`listing`) and their headers read (`kinds`). Those near the lines (`survey`, `need`) are
//! grouped by their lattice (`mosaic`) and decoded (`sheet`). Then voids are filled (`voids`) and edges joined (`seams`).

mod affine;
mod doubts;
mod error;
mod header;
mod kinds;
mod listing;
mod mosaic;
mod need;
mod seams;
mod sheet;
mod srtm;
mod store;
mod survey;
mod tally;
mod voids;

use std::path::Path;

pub use error::{Fault, TerrainError};
use linecover_common::{Position, Terrain};
pub(crate) use listing::{is_sidecar, is_terrain};
pub use srtm::srtm_tile;

use self::sheet::Sheet;
use self::survey::Survey;
use crate::map::Source;

const FOOT: f64 = 0.3048;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeightUnit {
    Metres,
    Feet,
}

impl HeightUnit {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Metres => "m",
            Self::Feet => "ft",
        }
    }

    fn metres(self) -> f64 {
        match self {
            Self::Metres => 1.0,
            Self::Feet => FOOT,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct TerrainOptions {
    /// For files that declare none.
    pub unit: Option<HeightUnit>,
    /// In metres: the ground in large voids, and beyond the files.
    pub void_height: Option<f64>,
    /// For files that name none: an EPSG code or WKT.
    pub crs: Option<String>,
}

/// What the plan needs ground for. Lengths are in metres.
#[derive(Clone, Copy, Debug)]
pub struct Extent<'a> {
    pub lines: &'a [Vec<Position>],
    /// The given ones, in the order of their rows.
    pub sites: &'a [Position],
    /// The longest radius of a disc.
    pub reach: f64,
    /// How far beside the lines sites may be generated.
    pub offset: f64,
}

#[derive(Clone, Copy)]
struct Stop<'a>(&'a (dyn Fn() -> bool + Sync));

impl Stop<'_> {
    fn check(self) -> Result<(), Fault> {
        if self.0() { Err(Fault::Stopped) } else { Ok(()) }
    }
}

/// The ground, and notes on it. Each source comes with its name for messages, and the first with a value counts.
pub fn read_terrain(
    sources: &[(&Path, Source)],
    options: &TerrainOptions,
    extent: &Extent,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> Result<(Terrain, Vec<String>), TerrainError> {
    let (stop, mut notes) = (Stop(must_stop), Vec::new());
    let all = crate::text::joined(sources.iter().map(|(name, _)| listing::name_of(name)), 3);
    let of_all = |fault: Fault| fault.of(&all);
    let survey = Survey::new(extent, stop).map_err(of_all)?;
    let rasters = listing::rasters(sources, &srtm::wanted_tiles(&survey), stop, &mut notes)?;
    let systems = mosaic::systems(rasters, options, &survey, stop, &mut notes)?;
    mosaic::check_holds(&systems, &survey, stop).map_err(of_all)?;

    let mut sheets =
        Sheet::plan(mosaic::lattices(&systems).map_err(of_all)?, options, stop).map_err(of_all)?;
    for sheet in &mut sheets {
        sheet.read_needed(stop)?;
        sheet.describe(&mut notes)?;
    }
    notes.extend(voids::fill_small(&mut sheets, stop)?);
    let terrain = seams::join(sheets, options.void_height, stop, &mut notes).map_err(of_all)?;
    survey.check_ground(&terrain, stop).map_err(of_all)?;
    Ok((terrain, notes))
}
