use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::ValueEnum;
use linecover_common::ground::{Optics, Parts, TerrainSource};
use linecover_common::{Error, Ground, Position, Settings, Terrain, survey};
use linecover_formats::claim::Claim;
use linecover_formats::raster::{self, Extent, HeightUnit, TerrainError, read_terrain, srtm_tile};

use super::{RouteOptions, values};
use crate::failure::Failure;
use crate::host::Host;

const FLAT: &str = "flat";

#[derive(clap::Args)]
#[command(next_help_heading = "Terrain")]
pub struct TerrainOptions {
    /// Sensors cover only what they see over this ground: a GeoTIFF, .hgt or ASCII grid, a zip or a folder of tiles,
    /// or `flat` for a smooth earth. It may be repeated, and the first with a value counts
    #[arg(long, value_name = "PATH", requires = "route")]
    terrain: Vec<PathBuf>,
    /// The unit of the terrain's heights, where its files do not say [default: m]
    #[arg(long, value_name = "UNIT", requires = "terrain")]
    terrain_unit: Option<UnitName>,
    /// The height of the terrain's large voids, such as 0 for the sea
    #[arg(long, value_name = "METRES", requires = "terrain", value_parser = values::elevation, allow_hyphen_values = true)]
    void_height: Option<f64>,
    /// The eye above the ground, where neither the model nor the site has a height [default: 10]
    #[arg(long, value_name = "METRES", requires = "terrain", value_parser = values::not_negative, allow_hyphen_values = true)]
    height: Option<f64>,
    /// What must be seen, above the ground on the lines [default: 2]
    #[arg(long, value_name = "METRES", requires = "terrain", value_parser = values::not_negative, allow_hyphen_values = true)]
    target_height: Option<f64>,
    /// How far rays bend with the earth: 0.25 for radio, 0.13 for light [default: 0.25]
    #[arg(long, value_name = "K", requires = "terrain", value_parser = values::refraction, allow_hyphen_values = true)]
    refraction: Option<f64>,
    /// Test sight in steps of at most D along the lines [default: the shorter side of a cell]
    #[arg(long, value_name = "D", requires = "terrain", value_parser = values::positive, allow_hyphen_values = true)]
    sight_step: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum UnitName {
    M,
    Ft,
}

impl TerrainOptions {
    pub fn has_terrain(&self) -> bool {
        !self.terrain.is_empty()
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.terrain.iter().map(PathBuf::as_path).filter(|&path| path != Path::new(FLAT))
    }

    /// Gives the parts their terrain. What no flag says is taken from an `earlier` plan. If it
    /// `must_stop`, they are left with optics but no terrain.
    pub fn apply(
        &self,
        parts: &mut Parts,
        routes: &RouteOptions,
        earlier: &Claim,
        host: &dyn Host,
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> Result<(), Failure> {
        if !self.has_terrain() {
            routes.terrain_crs().inspect(|_| host.note("--crs terrain: has no effect without --terrain"));
            return Ok(());
        }
        let is_own = |row: usize| parts.stock.height(row).is_some();
        if self.height.is_some()
            && (0..parts.stock.len()).all(is_own)
            && parts.sites.iter().all(|site| site.installed_diameter.is_none())
        {
            host.note("--height has no effect, since every model has a height of its own");
        }
        let claimed_feet =
            earlier.terrain_unit.as_deref().filter(|&symbol| symbol == "ft").map(|_| UnitName::Ft);
        let (unit, usual) = (self.terrain_unit.or(claimed_feet), Optics::default());
        let void_height = self.void_height.or(earlier.void_height);
        parts.optics = Some(Optics {
            height: self.height.or(earlier.height).unwrap_or(usual.height),
            target_height: self.target_height.or(earlier.target_height).unwrap_or(usual.target_height),
            refraction: self.refraction.or(earlier.refraction).unwrap_or(usual.refraction),
            step: self.sight_step.or(earlier.sight_step),
            source: TerrainSource {
                names: self.terrain.iter().map(|path| path.display().to_string()).collect(),
                is_in_feet: unit == Some(UnitName::Ft),
                void_height,
            },
        });
        let sources: Vec<_> = self.paths().map(|path| (path, host.source(path))).collect();
        if sources.is_empty() {
            parts.terrain = Some(Terrain::flat());
            return Ok(());
        }
        if sources.len() < self.terrain.len() {
            return Err(Failure::usage(
                "--terrain flat stands alone; for the sea beside other terrain, give --void-height 0",
            ));
        }
        let options = raster::TerrainOptions {
            unit: unit.map(|unit| if unit == UnitName::Ft { HeightUnit::Feet } else { HeightUnit::Metres }),
            void_height,
            crs: routes.terrain_crs().map(String::from),
        };
        let standing =
            earlier.discs.iter().filter_map(|disc| Some(Position::new(disc.longitude?, disc.latitude?)));
        let sites: Vec<Position> =
            parts.sites.iter().map(|site| site.position).chain(standing.filter(|at| at.is_valid())).collect();
        let installed = parts.sites.iter().filter_map(|site| Some(parts.reach_of(site.installed_diameter?)));
        let extent = Extent {
            lines: &parts.lines,
            sites: &sites,
            reach: installed.fold(parts.longest_reach(), f64::max).max(0.0),
            offset: parts.offset.unwrap_or(0.0) * parts.unit,
        };
        match read_terrain(&sources, &options, &extent, must_stop) {
            Ok((terrain, notes)) => {
                host.note_all(&notes);
                parts.terrain = Some(terrain);
            }
            Err(TerrainError::Stopped) => {}
            Err(cause) => return Err(Failure::usage(cause)),
        }
        Ok(())
    }
}

/// Works out what the sites see, for a command that has no limits.
pub fn surveyed(ground: &Ground, host: &dyn Host) -> Result<Ground, Failure> {
    let flag = host.stop_flag().unwrap_or_default();
    let surveyed =
        survey(ground, &Settings::default(), Instant::now(), &flag, &|progress| host.show(progress));
    surveyed.map_err(with_advice)?.map_err(|_| Failure::runtime("interrupted"))
}

/// Like [`Failure::usage`], and says what to do about missing ground.
pub fn with_advice(cause: Error) -> Failure {
    match cause {
        Error::MissingGround(position) => Failure::usage(format_args!(
            "{cause}; add terrain that has it (the SRTM tile is {}), or if it is the sea or a lake, give its --void-height",
            srtm_tile(position)
        )),
        _ => Failure::usage(cause),
    }
}
