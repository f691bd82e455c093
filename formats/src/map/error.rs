use super::crs::CrsError;
use crate::read::ReadError;
use crate::text::quoted;

const FORMATS: &str = "GeoJSON, KML, KMZ, GPX, a Shapefile or a GeoPackage";

#[derive(Debug, thiserror::Error)]
pub enum MapError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Crs(#[from] CrsError),
    #[error("the file is empty")]
    Empty,
    #[error(
        "this is not GeoJSON, KML, KMZ, GPX, a Shapefile or a GeoPackage, nor a table with a column of WKT"
    )]
    NotAMap,
    #[error("this is {0}; export it as {FORMATS}")]
    OtherFormat(&'static str),
    #[error("this is not GeoJSON: {0}")]
    NotGeoJson(String),
    #[error("cannot read the {format}: {cause}")]
    Damaged { format: &'static str, cause: String },
    #[error("the archive holds no map; it has {0}, and a map is {FORMATS}")]
    NoMapInArchive(String),
    #[error("this is a part of a Shapefile, and the .shp file is not beside it")]
    NoShp,
    #[error("it has more {what} than the limit of {limit}")]
    TooMany { what: &'static str, limit: usize },
    #[error("there is no {wanted} in it, and {need}{}", remarks.iter().map(|remark| format!("; {remark}")).collect::<String>())]
    NoShape { wanted: &'static str, need: &'static str, remarks: Vec<String> },
    #[error(
        "it has several layers of {shape}s: {found}; choose with --layer NAME, which may be repeated, or take all with --layer '*'"
    )]
    SeveralLayers { shape: &'static str, found: String },
    #[error(
        "--layer {} picks nothing: no file has such a layer with the shapes that it is given for; the layers are {found}",
        quoted(wanted)
    )]
    NoSuchLayer { wanted: String, found: String },
    #[error("--where {} picks nothing: no feature that it is for has that property; {found}", quoted(wanted))]
    NoSuchKey { wanted: String, found: String },
    #[error(
        "no {shape} matches {wanted}; {found}; a condition for other files starts with route:, sites: or forbid:"
    )]
    NoMatch { shape: &'static str, wanted: String, found: String },
    #[error("--where takes KEY=VALUE, as in waterway=river, not {}", quoted(.0))]
    NotACondition(String),
    #[error("--must-cover takes KEY=VALUE or KEY, as in class=urban, not {}", quoted(.0))]
    NotAMark(String),
    #[error("--must-cover {} marks no line; {found}", quoted(wanted))]
    NothingMarked { wanted: String, found: String },
    #[error("--weight {}: no line has a value for that property; {found}", quoted(key))]
    NoWeights { key: String, found: String },
    #[error("the weight {} in {} {cause}", quoted(text), quoted(key))]
    Weight { key: String, text: String, cause: &'static str },
    #[error("--crs is given twice for the same files; say which is for which, as in --crs sites:EPSG:27700")]
    TwoSystems,
    #[error("--crs: {0}")]
    GivenCrs(CrsError),
    #[error(
        "{0}; name the system with --crs, as in --crs EPSG:25832, or --crs EPSG:4326 for longitude and latitude on WGS 84"
    )]
    NoCrs(&'static str),
    #[error(
        "its coordinates look like degrees, but --crs names {system}; give it a system of its own, as in --crs {role}:EPSG:4326"
    )]
    LooksLikeDegrees { system: String, role: &'static str },
    #[error(
        "the position {0} is not a longitude and latitude in degrees; export the file in WGS 84 (EPSG:4326), longitude first, or if it names no system, give one with --crs"
    )]
    NotDegrees(String),
    #[error("a ring of a polygon has fewer than three corners")]
    ShortRing,
    #[error("{place}: {cause}")]
    Within { place: String, cause: Box<MapError> },
}

impl MapError {
    pub(super) fn damaged(format: &'static str, cause: impl ToString) -> Self {
        Self::Damaged { format, cause: crate::text::shortened(&cause.to_string(), 200) }
    }

    pub(super) fn within(self, place: String) -> Self {
        Self::Within { place, cause: Box::new(self) }
    }

    pub(super) fn in_feature(self, number: usize) -> Self {
        self.within(format!("feature {number}"))
    }

    pub(super) fn in_layer(self, name: &str) -> Self {
        if name.is_empty() { self } else { self.within(format!("layer {}", quoted(name))) }
    }
}
