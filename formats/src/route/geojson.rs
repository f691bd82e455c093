//! Finds the lines in a GeoJSON document.

use serde_json::Value;

use super::{Point, RouteError};
use crate::text::{quoted, shortened};

pub(super) fn lines(text: &str) -> Result<Vec<Vec<Point>>, RouteError> {
    let document: Value =
        serde_json::from_str(text).map_err(|error| RouteError::NotGeoJson(error.to_string()))?;
    if let Some(name) = document["crs"]["properties"]["name"].as_str()
        && !["CRS84", "4326", "4258", "4269", "4979"].iter().any(|degrees| name.contains(degrees))
    {
        return Err(RouteError::OtherCrs(quoted(name)));
    }
    let mut lines = Vec::new();
    collect(&document, &mut lines)?;
    if lines.is_empty() { Err(RouteError::NoLine) } else { Ok(lines) }
}

/// Points and polygons beside the route, such as towns or an earlier plan, are passed over.
fn collect(object: &Value, lines: &mut Vec<Vec<Point>>) -> Result<(), RouteError> {
    let list = |key: &str| {
        object[key]
            .as_array()
            .ok_or_else(|| RouteError::NotGeoJson(format!("\"{key}\" is missing or not a list")))
    };
    match object["type"].as_str().ok_or_else(|| RouteError::NotGeoJson("an object has no \"type\"".into()))? {
        "FeatureCollection" => list("features")?.iter().try_for_each(|feature| collect(feature, lines))?,
        "GeometryCollection" => {
            list("geometries")?.iter().try_for_each(|geometry| collect(geometry, lines))?
        }
        "Feature" if !object["geometry"].is_null() => collect(&object["geometry"], lines)?,
        "LineString" => lines.push(line(&object["coordinates"])?),
        "MultiLineString" => {
            lines.extend(list("coordinates")?.iter().map(line).collect::<Result<Vec<_>, _>>()?)
        }
        _ => {}
    }
    Ok(())
}

fn line(coordinates: &Value) -> Result<Vec<Point>, RouteError> {
    let positions = coordinates
        .as_array()
        .ok_or_else(|| RouteError::NotGeoJson("a line has no list of coordinates".into()))?;
    let point = |position: &Value| match (position[0].as_f64(), position[1].as_f64()) {
        // Some tools count longitude on past 180 to cross the antimeridian.
        (Some(longitude), Some(latitude)) if longitude.abs() <= 360.0 && latitude.abs() <= 90.0 => {
            Ok(Point { longitude, latitude })
        }
        _ => Err(RouteError::NotDegrees(shortened(&position.to_string(), 60))),
    };
    let mut points = positions.iter().map(point).collect::<Result<Vec<_>, _>>()?;
    points.dedup();
    Ok(points)
}
