//! A route seen from above, north up, in an azimuthal equidistant projection about its middle.

use super::{Circle, MARGIN, Scene, TITLE_HEIGHT, WIDTH};
use crate::route::{Point, Route};
use crate::text::rounded;
use crate::write::Sensor;

const LEAST_HEIGHT: f64 = 560.0;
/// A crowded map may grow by this much for each disc, and keeps a border for the labels.
const HEIGHT_PER_DISC: f64 = 12.0;
const MOST_HEIGHT: f64 = 3000.0;

pub(super) fn lay_out(route: &Route, sensors: &[Sensor]) -> Scene {
    let middle = route.point_at(0.5 * route.length());
    let project = |point: Point, radius: f64| {
        let (metres, azimuth) = middle.towards(point);
        let (distance, (east, north)) = (metres / route.unit.metres, azimuth.to_radians().sin_cos());
        Circle { x: distance * east, y: -distance * north, radius }
    };
    let line: Vec<Circle> = route.points().iter().map(|&point| project(point, 0.0)).collect();
    let discs: Vec<Circle> =
        sensors.iter().map(|sensor| project(route.point_at(sensor.center), 0.5 * sensor.diameter)).collect();
    let extent = |of: fn(&Circle) -> f64| {
        let spans =
            line.iter().chain(&discs).map(|circle| (of(circle) - circle.radius, of(circle) + circle.radius));
        spans
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), (from, to)| (low.min(from), high.max(to)))
    };
    let ((west, east), (north, south)) = (extent(|circle| circle.x), extent(|circle| circle.y));

    let border = (sensors.len() as f64 / 2.0).min(100.0);
    let most_height = (HEIGHT_PER_DISC * sensors.len() as f64).clamp(LEAST_HEIGHT, MOST_HEIGHT);
    let scale = ((WIDTH - 2.0 * MARGIN - border) / (east - west)).min(most_height / (south - north));
    let (left, top) = (0.5 * (WIDTH - (east - west) * scale), TITLE_HEIGHT + 10.0 + border);
    let place = |circle: &Circle| Circle {
        x: left + (circle.x - west) * scale,
        y: top + (circle.y - north) * scale,
        radius: circle.radius * scale,
    };

    let mut corners: Vec<String> =
        line.iter().map(place).map(|corner| format!("{:.1},{:.1}", corner.x, corner.y)).collect();
    corners.dedup();
    let bottom = top + (south - north) * scale + border + 30.0;
    let bar = round_length(160.0 / scale);
    let backdrop = format!(
        r##"<polyline points="{}" fill="none" stroke="#1c2733" stroke-width="2" stroke-linejoin="round"/>
<path d="M{MARGIN} {:.1}v5h{:.1}v-5" fill="none" stroke="#566"/>
<text x="{:.1}" y="{:.1}" fill="#566" font-size="11">{} {} · north is up</text>
"##,
        corners.join(" "),
        bottom - 10.0,
        bar * scale,
        MARGIN + bar * scale + 8.0,
        bottom - 4.0,
        rounded(bar, 2),
        route.unit.symbol,
    );
    Scene { circles: discs.iter().map(place).collect(), backdrop, bottom }
}

/// The largest of 1, 2 and 5 times a power of ten that is at most `most`.
fn round_length(most: f64) -> f64 {
    let power = 10_f64.powf(most.log10().floor());
    power * [5.0, 2.0].into_iter().find(|factor| factor * power <= most).unwrap_or(1.0)
}
