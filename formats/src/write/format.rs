//! The choice of a writer by the name of a file.

use std::io::{self, Write};
use std::path::Path;

use super::geopackage::write_geopackage;
use super::html::write_html;
use super::kml::write_kml;
use super::workbook::write_workbook;
use super::{Plan, write_csv, write_geojson, write_json, write_svg};
use crate::limits::MAX_LISTED_SENSORS;

/// For the formats that are built whole before they are written, and are opened whole too.
const MOST_SENSORS_IN_MEMORY: u64 = 250_000;

/// A kind of file that a plan can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputFormat {
    Json,
    Csv,
    Xlsx,
    GeoJson,
    Kml,
    GeoPackage,
    Html,
    Svg,
}

/// Reads on from "the name".
#[derive(Debug, thiserror::Error)]
#[error("must end in {}", endings(.0))]
pub struct UnknownExtension(&'static [OutputFormat]);

impl OutputFormat {
    pub const ALL: &[Self] = &[
        Self::Json,
        Self::Csv,
        Self::Xlsx,
        Self::GeoJson,
        Self::Kml,
        Self::GeoPackage,
        Self::Html,
        Self::Svg,
    ];
    /// Those that list the sensors, for other programs to read.
    pub const LISTINGS: &[Self] = Self::ALL.split_at(6).0;
    /// Those for people to look at.
    pub const DRAWINGS: &[Self] = Self::ALL.split_at(Self::LISTINGS.len()).1;

    /// Those that list the points of a curve. It has the same drawings as a plan.
    pub const CURVE_LISTINGS: &[Self] = Self::ALL.split_at(3).0;

    /// By the extension, in any case.
    pub fn from_path(path: &Path) -> Result<Self, UnknownExtension> {
        Self::among(Self::ALL, path)
    }

    pub fn among(formats: &'static [Self], path: &Path) -> Result<Self, UnknownExtension> {
        let extension = path.extension().unwrap_or_default();
        let found = formats.iter().find(|format| extension.eq_ignore_ascii_case(format.extension()));
        found.copied().ok_or(UnknownExtension(formats))
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
            Self::GeoJson => "geojson",
            Self::Kml => "kml",
            Self::GeoPackage => "gpkg",
            Self::Html => "html",
            Self::Svg => "svg",
        }
    }

    /// As in "a plan in GeoJSON".
    pub fn name(self) -> &'static str {
        match self {
            Self::Json => "JSON",
            Self::Csv => "CSV",
            Self::Xlsx => "Excel",
            Self::GeoJson => "GeoJSON",
            Self::Kml => "KML",
            Self::GeoPackage => "GeoPackage",
            Self::Html => "HTML",
            Self::Svg => "SVG",
        }
    }

    /// Whether it is a map, which the cover of a bare length has no place on.
    pub fn needs_route(self) -> bool {
        matches!(self, Self::GeoJson | Self::Kml | Self::GeoPackage | Self::Html)
    }

    pub fn lacks_route(self, plan: Plan) -> bool {
        self.needs_route() && plan.route.is_none() && plan.solution.ground.is_none()
    }

    /// Whether there is anything to write. Without a cover, a map of the ground still shows why.
    pub fn has_content(self, plan: Plan) -> bool {
        plan.solution.cost.is_finite()
            || (plan.solution.ground.is_some() && !matches!(self, Self::Csv | Self::Xlsx))
    }

    fn most_sensors(self) -> u64 {
        match self {
            Self::Json | Self::Csv | Self::GeoJson | Self::Svg => MAX_LISTED_SENSORS,
            Self::Xlsx | Self::Kml | Self::GeoPackage | Self::Html => MOST_SENSORS_IN_MEMORY,
        }
    }

    /// Fails before it writes anything if the format needs a route that the plan lacks, or cannot hold the plan.
    pub fn write(self, out: &mut dyn Write, plan: Plan) -> io::Result<()> {
        let refuse = |reason: String| Err(io::Error::new(io::ErrorKind::InvalidInput, reason));
        let (name, count, most) = (self.name(), plan.sensor_count(), self.most_sensors());
        if self.lacks_route(plan) {
            return refuse(format!("{name} needs a route"));
        }
        if count > most {
            return refuse(format!("the plan has {count} sensors, and {name} takes at most {most}"));
        }
        match self {
            Self::Json => write_json(out, plan),
            Self::Csv => write_csv(out, plan),
            Self::Xlsx => write_workbook(out, plan),
            Self::GeoJson => write_geojson(out, plan),
            Self::Kml => write_kml(out, plan),
            Self::GeoPackage => write_geopackage(out, plan),
            Self::Html => write_html(out, plan),
            Self::Svg => write_svg(out, plan),
        }
    }
}

/// ".json, .csv or .geojson".
fn endings(formats: &[OutputFormat]) -> String {
    let mut endings: Vec<_> = formats.iter().map(|format| format!(".{}", format.extension())).collect();
    let last = endings.pop().unwrap_or_default();
    if endings.is_empty() { last } else { format!("{} or {last}", endings.join(", ")) }
}
