use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use linecover_common::Instance;
use linecover_formats::map::{MapOptions, MapReader};
use linecover_formats::route::Route;
use linecover_formats::text::exact;
use linecover_formats::unit::Unit;

use super::{StockOptions, values};
use crate::failure::Failure;
use crate::host::Host;

const FOR_TERRAIN: &str = "terrain:";

#[derive(clap::Args)]
pub struct InputOptions {
    /// The length to cover, in the unit of the diameters [default: the file's own, or 1]
    #[arg(long, value_parser = values::positive, allow_hyphen_values = true, conflicts_with = "route")]
    length: Option<f64>,
    #[command(flatten)]
    pub route: RouteOptions,
    #[command(flatten)]
    pub stock: StockOptions,
}

#[derive(clap::Args)]
pub struct RouteOptions {
    /// The river, border or pipeline, as GeoJSON, KML, KMZ, GPX, Shapefile or GeoPackage; for a ground plan it may be repeated
    #[arg(long, value_name = "FILE")]
    pub route: Vec<PathBuf>,
    /// The unit of the route and the diameters; a table that names another is converted [default: km]
    #[arg(long, value_parser = PossibleValuesParser::new(Unit::ALL.map(|unit| unit.symbol)).try_map(|symbol| Unit::from_symbol(&symbol).ok_or("no such unit")))]
    pub unit: Option<Unit>,
    /// The coordinate system of maps and site tables that name none, such as EPSG:25832; or terrain:CODE
    #[arg(long, value_name = "CODE", help_heading = "Maps")]
    crs: Vec<String>,
    /// The layer or KML folder to read where a file has several, or '*' for all; may be repeated
    #[arg(long, value_name = "NAME", help_heading = "Maps")]
    layer: Vec<String>,
    /// Read only the features with this property; may be repeated. Put route:, sites: or forbid: before
    /// the value of any of these three flags to say which files it is for
    #[arg(long = "where", value_name = "KEY=VALUE", help_heading = "Maps")]
    filters: Vec<String>,
}

pub struct Loaded {
    pub instance: Instance,
    pub route: Option<Route>,
}

impl RouteOptions {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.route.iter().map(PathBuf::as_path)
    }

    pub fn map_options(&self) -> MapOptions {
        let crs = self.crs.iter().filter(|text| !text.starts_with(FOR_TERRAIN)).cloned().collect();
        MapOptions { crs, layers: self.layer.clone(), filters: self.filters.clone() }
    }

    pub fn terrain_crs(&self) -> Option<&str> {
        self.crs.iter().rev().find_map(|text| text.strip_prefix(FOR_TERRAIN))
    }

    /// Whether any of these flags is.
    pub fn is_given(&self) -> bool {
        self.unit.is_some() || self.route.len() + self.crs.len() + self.layer.len() + self.filters.len() > 0
    }

    /// As one line, whose length is to be covered.
    pub fn load(&self, host: &dyn Host) -> Result<Option<Route>, Failure> {
        let options = self.map_options();
        let unused = MapReader::new(&options).and_then(MapReader::finish).map_err(Failure::usage)?;
        match &self.route[..] {
            [] if self.unit.is_some() => Err(Failure::usage("--unit needs --route")),
            [] => {
                host.note_all(&unused);
                Ok(None)
            }
            [path] => Route::read(host.source(path), &options, self.unit.unwrap_or(Unit::ALL[0]))
                .inspect(|route| host.note_on(path, route.notes.clone()))
                .map(Some)
                .map_err(|cause| Failure::bad_file(path, cause)),
            _ => Err(Failure::usage(
                "a length is measured on one --route; `linecover plan` covers several, with straight-line reach",
            )),
        }
    }
}

impl InputOptions {
    /// The files that this reads, which no output may replace.
    pub fn paths(&self) -> Vec<&Path> {
        [self.stock.file.as_path()].into_iter().chain(self.route.paths()).collect()
    }

    pub fn has_route(&self) -> bool {
        !self.route.route.is_empty()
    }

    /// `fallback_length`, or else 1, holds if neither the flags nor the file give a length.
    pub fn load(&self, fallback_length: Option<f64>, host: &dyn Host) -> Result<Loaded, Failure> {
        let route = self.route.load(host)?;
        let (stock, own_length) = self.stock.load(route.as_ref().map(|route| route.unit), host)?;
        let given_length = route.as_ref().map(Route::length).or(self.length);
        if let (Some(given), Some(own)) = (given_length, own_length)
            && given != own
        {
            host.note(&format!("the length is {}, in place of the file's own {}", exact(given), exact(own)));
        }
        let length = given_length.or(own_length).or(fallback_length);
        // The paper's model is meant for length 1. Discs with real sizes hardly ever are.
        if length.is_none() && stock.discs().any(|disc| disc.max_diameter.is_finite()) {
            host.note("the length is 1, as neither --length nor --route is given");
        }
        let instance = Instance::new(stock, length.unwrap_or(1.0)).map_err(Failure::usage)?;
        Ok(Loaded { instance, route })
    }
}
