//! Lines and discs seen from above, in an azimuthal equidistant projection about their middle.

use std::fmt::Write;

use linecover_common::Position;
use linecover_common::ground::geometry::{Point, pieces_of_leg};

use super::canvas::{Circle, MARGIN, TITLE_HEIGHT, WIDTH};
use crate::text::rounded;
use crate::unit::Unit;

const LEAST_HEIGHT: f64 = 560.0;
/// A crowded map may grow by this much for each disc, and keeps a border for the labels.
const HEIGHT_PER_DISC: f64 = 12.0;
const MOST_HEIGHT: f64 = 1500.0;
const EARTH_RADIUS: f64 = 6_371e3;

/// A centre, and a radius in metres.
pub(super) type Disc = (Position, f64);

pub(super) struct Map {
    middle: Position,
    /// The pixel of the middle.
    origin: (f64, f64),
    /// Pixels for a metre.
    scale: f64,
    unit: Unit,
    /// Where the lines and discs begin and end, in pixels.
    pub top: f64,
    pub bottom: f64,
}

impl Map {
    pub fn around(lines: &[Vec<Position>], discs: &[Disc], unit: Unit) -> Self {
        let add = |sum: [f64; 3], &position: &Position| {
            let xyz = Point::from(position).xyz;
            [0, 1, 2].map(|axis| sum[axis] + xyz[axis])
        };
        let [x, y, z] = lines.iter().flatten().fold([0.0; 3], add);
        // The factor turns the direction from the earth's centre into a latitude.
        let middle = Position::new(y.atan2(x).to_degrees(), (1.006_739_5 * z).atan2(x.hypot(y)).to_degrees());
        // At a pixel for each kilometre, legs are followed closely enough to find their extent.
        let rough = Self { middle, origin: (0.0, 0.0), scale: 1e-3, unit, top: 0.0, bottom: 0.0 };
        let corners = lines.iter().flat_map(|line| rough.corners(line)).map(|position| (position, 0.0));
        let none = [f64::INFINITY, f64::NEG_INFINITY, f64::INFINITY, f64::NEG_INFINITY];
        let [west, east, north, south] =
            corners.chain(discs.iter().copied()).fold(none, |[west, east, north, south], disc| {
                let Circle { x, y, radius } = rough.circle(disc);
                let radius = radius.max(1e-3);
                [west.min(x - radius), east.max(x + radius), north.min(y - radius), south.max(y + radius)]
            });
        let border = (discs.len() as f64 / 2.0).min(30.0);
        let most_height = (HEIGHT_PER_DISC * discs.len() as f64).clamp(LEAST_HEIGHT, MOST_HEIGHT);
        let zoom = ((WIDTH - 2.0 * MARGIN - border) / (east - west)).min(most_height / (south - north));
        let (left, top) = (0.5 * (WIDTH - (east - west) * zoom), TITLE_HEIGHT + 10.0 + border);
        let bottom = top + (south - north) * zoom + border + 30.0;
        Self {
            origin: (left - west * zoom, top - north * zoom),
            scale: rough.scale * zoom,
            top,
            bottom,
            ..rough
        }
    }

    /// Far from the middle a disc is stretched sideways, and the circle takes that size.
    pub fn circle(&self, (centre, metres): Disc) -> Circle {
        let (distance, azimuth) = self.middle.towards(centre);
        let ((east, north), angle) =
            (azimuth.to_radians().sin_cos(), (distance / EARTH_RADIUS).clamp(1e-6, 2.5));
        Circle {
            x: self.origin.0 + self.scale * distance * east,
            y: self.origin.1 - self.scale * distance * north,
            radius: self.scale * metres * angle / angle.sin(),
        }
    }

    /// Whether a point is clear of the heading and the legend.
    pub fn shows(&self, point: &Circle) -> bool {
        (self.top..self.bottom - 20.0).contains(&point.y)
    }

    pub fn position_at(&self, x: f64, y: f64) -> Position {
        let (east, north) = (x - self.origin.0, self.origin.1 - y);
        self.middle.moved(east.hypot(north) / self.scale, east.atan2(north).to_degrees())
    }

    pub fn metres_a_pixel(&self) -> f64 {
        1.0 / self.scale
    }

    /// With enough more that the legs, which are straight in longitude and latitude, bend as they should.
    fn corners<'a>(&self, line: &'a [Position]) -> impl Iterator<Item = Position> + use<'a> {
        let sag = 0.1 / self.scale;
        let rest = line.windows(2).flat_map(move |leg| {
            let count = pieces_of_leg(leg[0], leg[1], 200e3, sag).min(1000);
            (1..=count).map(move |step| leg[0].between(leg[1], step as f64 / count as f64))
        });
        line.first().copied().into_iter().chain(rest)
    }

    /// The data of an SVG path. Even a line of no length shows, as a dot.
    pub fn path(&self, line: &[Position]) -> String {
        let (mut data, mut last, mut end) = (String::new(), (f64::INFINITY, 0.0), (0.0, 0.0));
        for Circle { x, y, .. } in self.corners(line).map(|position| self.circle((position, 0.0))) {
            end = (x, y);
            if (x - last.0).hypot(y - last.1) > 0.4 {
                let command = if data.is_empty() { 'M' } else { 'L' };
                write!(data, "{command}{x:.1} {y:.1}").ok();
                last = end;
            }
        }
        data + &format!("L{:.1} {:.1}", end.0, end.1)
    }

    pub fn scale_bar(&self) -> String {
        let pixels = self.scale * self.unit.metres;
        let bar = round_length(160.0 / pixels);
        format!(
            r##"<path d="M{MARGIN} {:.1}v5h{:.1}v-5" fill="none" stroke="#566"/>
<text x="{:.1}" y="{:.1}" fill="#566" font-size="11">{} {} · north is up</text>
"##,
            self.bottom - 10.0,
            bar * pixels,
            MARGIN + bar * pixels + 8.0,
            self.bottom - 4.0,
            rounded(bar, 2),
            self.unit.symbol,
        )
    }
}

/// The largest of 1, 2 and 5 times a power of ten that is at most `most`.
pub(super) fn round_length(most: f64) -> f64 {
    let power = 10_f64.powf(most.log10().floor());
    power * [5.0, 2.0].into_iter().find(|factor| factor * power <= most).unwrap_or(1.0)
}
