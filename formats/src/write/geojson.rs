//! A plan on a map: the route, each sensor, and the circle it covers.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::Plan;
use crate::route::{Point, Route};

const CIRCLE_CORNERS: u32 = 72;

pub fn write_geojson(out: &mut dyn Write, plan: Plan, route: &Route) -> io::Result<()> {
    let solution = plan.solution;
    let line = unwrapped(route.points().iter().copied(), route.points()[0].longitude);
    let summary = json!({"kind": "route", "length": solution.length, "unit": route.unit.symbol, "status": solution.status.name(), "cost": solution.cost});
    write!(
        out,
        "{{\"type\":\"FeatureCollection\",\"features\":[\n{}",
        feature("LineString", json!(line), summary)
    )?;
    // Circles first, so that a map draws the sensors on top of them.
    for kind in ["coverage", "sensor"] {
        for sensor in plan.sensors() {
            let centre = route.point_at(sensor.center);
            let mut properties = json!(sensor);
            properties["kind"] = json!(kind);
            let feature = match kind {
                "sensor" => feature("Point", json!([centre.longitude, centre.latitude]), properties),
                _ => feature(
                    "Polygon",
                    json!([ring(centre, 0.5 * sensor.diameter * route.unit.metres)]),
                    properties,
                ),
            };
            write!(out, ",\n{feature}")?;
        }
    }
    writeln!(out, "\n]}}")
}

fn feature(shape: &str, coordinates: Value, properties: Value) -> Value {
    json!({"type": "Feature", "geometry": {"type": shape, "coordinates": coordinates}, "properties": properties})
}

/// Counter-clockwise and closed, as RFC 7946 asks.
fn ring(centre: Point, radius_metres: f64) -> Vec<[f64; 2]> {
    let azimuths = (0..=CIRCLE_CORNERS)
        .map(|corner| -360.0 * f64::from(corner % CIRCLE_CORNERS) / f64::from(CIRCLE_CORNERS));
    unwrapped(azimuths.map(|azimuth| centre.moved(radius_metres, azimuth)), centre.longitude)
}

/// Longitudes run on past the antimeridian, or a map would draw the shape around the world.
fn unwrapped(points: impl Iterator<Item = Point>, mut previous: f64) -> Vec<[f64; 2]> {
    let position = |point: Point| {
        previous = point.longitude + 360.0 * ((previous - point.longitude) / 360.0).round();
        [previous, point.latitude]
    };
    points.map(position).collect()
}
