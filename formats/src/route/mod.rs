//! A river or road on the WGS 84 ellipsoid, as the segment to cover.

mod chain;
mod geojson;

use std::path::Path;
use std::sync::LazyLock;

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};

use crate::limits::MAX_ROUTE_BYTES;
use crate::read::{ReadError, decode, read_bytes};

static EARTH: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub longitude: f64,
    pub latitude: f64,
}

impl Point {
    /// The metres to `other`, and the azimuth in degrees at which the way there starts.
    pub fn towards(self, other: Self) -> (f64, f64) {
        let (metres, azimuth, _, _): (f64, f64, f64, f64) =
            EARTH.inverse(self.latitude, self.longitude, other.latitude, other.longitude);
        (metres, azimuth)
    }

    pub fn moved(self, metres: f64, azimuth: f64) -> Self {
        let (latitude, longitude) = EARTH.direct(self.latitude, self.longitude, azimuth, metres);
        Self { longitude, latitude }
    }
}

impl std::fmt::Display for Point {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "longitude {}, latitude {}", self.longitude, self.latitude)
    }
}

/// The unit of the route's length, which must be that of the diameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    pub symbol: &'static str,
    pub metres: f64,
}

impl Unit {
    pub const ALL: [Self; 5] = [
        Self { symbol: "km", metres: 1000.0 },
        Self { symbol: "m", metres: 1.0 },
        Self { symbol: "mi", metres: 1609.344 },
        Self { symbol: "nmi", metres: 1852.0 },
        Self { symbol: "ft", metres: 0.3048 },
    ];

    pub fn from_symbol(symbol: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|unit| unit.symbol == symbol)
    }
}

#[derive(Debug, thiserror::Error)]
pub enum RouteError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("this is not GeoJSON: {0}")]
    NotGeoJson(String),
    #[error("there is no LineString in it, and a route must be one")]
    NoLine,
    #[error(
        "the position {0} is not a longitude and latitude in degrees; export the route in WGS 84 (EPSG:4326), longitude first"
    )]
    NotDegrees(String),
    #[error("its coordinates are in {0}; export the route in WGS 84 (EPSG:4326)")]
    OtherCrs(String),
    #[error(
        "the route branches at {0}; linecover covers one line, not a network, so solve each branch by itself"
    )]
    Branches(Point),
    #[error(
        "the lines do not join into one route: it breaks off at {0}; make their ends agree to seven decimals, or solve each line by itself"
    )]
    Disconnected(Point),
    #[error("the route has no length: it needs two different positions")]
    NoLength,
}

#[derive(Clone, Debug)]
pub struct Route {
    points: Vec<Point>,
    /// The metres from the start to each point.
    distances: Vec<f64>,
    pub unit: Unit,
}

impl Route {
    pub fn read(path: &Path, unit: Unit) -> Result<Self, RouteError> {
        Self::parse(&decode(&read_bytes(path, MAX_ROUTE_BYTES)?, None)?.0, unit)
    }

    pub fn parse(text: &str, unit: Unit) -> Result<Self, RouteError> {
        let points = chain::join(geojson::lines(text)?)?;
        let legs = points.windows(2).scan(0.0, |total, leg| {
            *total += leg[0].towards(leg[1]).0;
            Some(*total)
        });
        let route = Self { distances: [0.0].into_iter().chain(legs).collect(), points, unit };
        if route.length() > 0.0 { Ok(route) } else { Err(RouteError::NoLength) }
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The geodesic length, in the route's unit.
    pub fn length(&self) -> f64 {
        self.distances[self.distances.len() - 1] / self.unit.metres
    }

    /// The point at a distance along the route. A centre beyond the end moves to the end, and covers no less.
    pub fn point_at(&self, distance: f64) -> Point {
        let metres = distance.clamp(0.0, self.length()) * self.unit.metres;
        let leg =
            self.distances.partition_point(|&start| start <= metres).clamp(1, self.points.len() - 1) - 1;
        self.points[leg].moved(metres - self.distances[leg], self.points[leg].towards(self.points[leg + 1]).1)
    }
}
