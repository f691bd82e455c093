//! Positions, and the distances between them.

use std::sync::LazyLock;

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};

const SEMI_MAJOR_AXIS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
const ECCENTRICITY_SQUARED: f64 = FLATTENING * (2.0 - FLATTENING);
const SECOND_ECCENTRICITY_SQUARED: f64 = ECCENTRICITY_SQUARED / (1.0 - ECCENTRICITY_SQUARED);
/// Up to here a corrected chord is the geodesic to a quarter of a millimetre, at a hundredth of the work.
pub(super) const LONGEST_CHORD: f64 = 300e3;

static EARTH: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);

/// A place on WGS 84, in degrees.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Position {
    pub longitude: f64,
    pub latitude: f64,
}

impl Position {
    /// Longitude first, as in GeoJSON.
    pub const fn new(longitude: f64, latitude: f64) -> Self {
        Self { longitude, latitude }
    }

    /// Some tools count longitude on past 180 to cross the antimeridian.
    #[doc(hidden)]
    pub fn is_valid(self) -> bool {
        self.longitude.abs() <= 360.0 && self.latitude.abs() <= 90.0
    }

    /// The metres to `other`, and the azimuth in degrees at which the way there starts.
    #[doc(hidden)]
    pub fn towards(self, other: Self) -> (f64, f64) {
        let (metres, azimuth, _, _): (f64, f64, f64, f64) =
            EARTH.inverse(self.latitude, self.longitude, other.latitude, other.longitude);
        (metres, azimuth)
    }

    #[doc(hidden)]
    pub fn moved(self, metres: f64, azimuth: f64) -> Self {
        let (latitude, longitude) = EARTH.direct(self.latitude, self.longitude, azimuth, metres);
        Self { longitude, latitude }
    }

    /// The degrees of longitude to `other`, the short way round.
    #[doc(hidden)]
    pub fn degrees_east_to(self, other: Self) -> f64 {
        wrapped(other.longitude - self.longitude)
    }

    /// The position a `share` of the way along the leg to `other`, which is straight in longitude and latitude.
    #[doc(hidden)]
    pub fn between(self, other: Self, share: f64) -> Self {
        let longitude = wrapped(self.longitude + share * self.degrees_east_to(other));
        Self {
            longitude,
            latitude: (self.latitude + share * (other.latitude - self.latitude)).clamp(-90.0, 90.0),
        }
    }

    /// Equal for positions that agree to seven decimals, about a centimetre, and for longitudes 180 and -180.
    #[doc(hidden)]
    pub fn key(self) -> (i64, i64) {
        (
            ((self.longitude * 1e7).round() as i64).rem_euclid(3_600_000_000),
            (self.latitude * 1e7).round() as i64,
        )
    }
}

impl std::fmt::Display for Position {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let [longitude, latitude] =
            [self.longitude, self.latitude].map(|degrees| (degrees * 1e7).round() / 1e7);
        write!(formatter, "longitude {longitude}, latitude {latitude}")
    }
}

fn wrapped(degrees: f64) -> f64 {
    if degrees.abs() <= 180.0 { degrees } else { degrees - 360.0 * (degrees / 360.0).round() }
}

/// Into how many equal pieces a leg must be cut, for each to be at most `longest` metres long and to stay within
/// `sag` metres of the geodesic between its ends.
pub fn pieces_of_leg(from: Position, to: Position, longest: f64, sag: f64) -> u64 {
    let radius = 1.004 * SEMI_MAJOR_AXIS;
    let (east, north) =
        (from.degrees_east_to(to).to_radians().abs(), (to.latitude - from.latitude).to_radians());
    let [first, second] = [from, to].map(|end| end.latitude.abs().to_radians());
    let sine = first.max(second).sin();
    let cosine = if from.latitude * to.latitude <= 0.0 { 1.0 } else { first.min(second).cos() };
    // How fast the leg turns away from a geodesic, at most, when it is run through in unit time.
    let swerve = radius * sine * east * (2.0 * north).hypot(cosine * east);
    let length = radius * north.hypot(cosine * east);
    (swerve / (8.0 * sag)).sqrt().max(length / longest).ceil().max(1.0) as u64
}

/// The shortest and the longest that a geodesic over this chord can be: arcs of the flattest and the roundest
/// circle that the earth has.
#[inline]
pub(in crate::ground) fn arc_bounds(chord: f64) -> (f64, f64) {
    let [flat, round] = [6_399_600.0_f64, 6_335_400.0].map(|radius| (chord / radius).powi(2));
    (chord * (1.0 + flat / 24.0), chord * (1.0 + round / 24.0 + round * round / 32.0))
}

/// A position, with what makes distances from it quick.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// From the centre of the earth.
    pub xyz: [f64; 3],
    /// The square of the curvature from east to west.
    bend: f64,
    pub position: Position,
}

impl From<Position> for Point {
    fn from(position: Position) -> Self {
        let (sine, cosine) = position.latitude.to_radians().sin_cos();
        let (y, x) = position.longitude.to_radians().sin_cos();
        let radius = SEMI_MAJOR_AXIS / (1.0 - ECCENTRICITY_SQUARED * sine * sine).sqrt();
        let xyz = [radius * cosine * x, radius * cosine * y, radius * (1.0 - ECCENTRICITY_SQUARED) * sine];
        Self { xyz, bend: radius.powi(-2), position }
    }
}

impl Point {
    /// Through the earth, and so never more than the distance.
    #[inline]
    pub fn chord_squared(&self, xyz: &[f64; 3]) -> f64 {
        let [x, y, z] = [0, 1, 2].map(|axis| self.xyz[axis] - xyz[axis]);
        x * x + y * y + z * z
    }

    #[inline]
    pub fn distance_squared(&self, other: &Self) -> f64 {
        let chord = self.chord_squared(&other.xyz);
        if chord > LONGEST_CHORD * LONGEST_CHORD {
            return self.position.towards(other.position).0.powi(2);
        }
        // Euler's formula gives the curvature in the chord's direction, and the arc over the chord follows.
        let rise = SECOND_ECCENTRICITY_SQUARED * (self.xyz[2] - other.xyz[2]).powi(2);
        let stretched = if chord < 1e10 { chord + 2.0 * rise } else { (chord + rise).powi(2) / chord };
        let angle = 0.5 * (self.bend + other.bend) * stretched;
        chord * (1.0 + angle * (1.0 / 12.0 + angle * (1.0 / 90.0)))
    }

    #[inline]
    pub fn distance(&self, other: &Self) -> f64 {
        self.distance_squared(other).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quick_distances_are_geodesic_everywhere() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut worst = 0.0_f64;
        for _ in 0..50_000 {
            let from = Position::new(360.0 * rng.f64() - 180.0, 180.0 * rng.f64() - 90.0);
            let metres = 1.2 * LONGEST_CHORD * rng.f64();
            let to = from.moved(metres, 360.0 * rng.f64());
            let far = Position::new(360.0 * rng.f64(), 180.0 * rng.f64() - 90.0);
            let (least, most) = arc_bounds(Point::from(from).chord_squared(&Point::from(far).xyz).sqrt());
            assert!((least..=most).contains(&from.towards(far).0));
            worst = worst.max((Point::from(from).distance(&to.into()) - metres).abs());
        }
        assert!(worst < 2.5e-4, "{worst}");
    }
}
