//! The route and the sensors among the features of a map.

use std::path::Path;

use linecover_common::Position;
use serde_json::Value;

use super::ClaimError;
use super::features::Feature;
use crate::map::{MapError, Place, Record, records};

/// A point that was only saved again is within this many metres of where it was.
const ROUNDING: f64 = 0.02;
/// One that went through another system is within the first, or within the second if another program shifted its datum.
const CONVERSION: f64 = 0.1;
const DATUM_SHIFT: f64 = 5.0;
/// Exports often keep only this many decimals of a degree.
const DECIMALS: [i32; 2] = [5, 6];

/// By the layers `route`, `sensor` and `installed`, or by the property `kind`.
pub(super) fn features(bytes: &[u8], path: Option<&Path>) -> Result<Vec<Feature>, ClaimError> {
    let records = records(bytes, path).map_err(|cause| match cause {
        MapError::Within { cause, .. } if matches!(*cause, MapError::NoCrs(_)) => ClaimError::NoSystem,
        cause => cause.into(),
    })?;
    let has_sensors = records.iter().any(|record| kind_of(record) == "sensor");
    let (mut features, mut is_any_converted) = (Vec::new(), false);
    for record in records {
        let kind = if !has_sensors && is_like_sensor(&record) { "sensor" } else { kind_of(&record) };
        let (kind, point) = match (kind, record.place) {
            (kind @ ("sensor" | "installed"), Place::Point { position, is_converted }) => {
                is_any_converted |= is_converted;
                (if kind == "sensor" { "sensor" } else { "installed" }, Some(position))
            }
            ("sensor", Place::Spread) => return Err(ClaimError::BadPoint),
            ("sensor", Place::Nowhere) => ("sensor", None),
            ("installed", _) => ("installed", None),
            ("route", _) => ("route", None),
            _ => continue,
        };
        let mut properties = record.properties;
        // In KML, `name` is the label of the placemark.
        if let Some(name) = properties.remove("full_name") {
            properties.insert("name".into(), name);
        } else if record.is_placemark && properties.contains_key("row") {
            properties.remove("name");
        }
        features.push(Feature::new(kind, properties, point));
    }
    keep_stated_positions(&mut features, is_any_converted);
    Ok(features)
}

fn kind_of(record: &Record) -> &str {
    record.properties.get("kind").and_then(Value::as_str).unwrap_or(&record.layer)
}

/// The layer of sensors may have been exported by itself, under any name.
fn is_like_sensor(record: &Record) -> bool {
    matches!(record.place, Place::Point { .. })
        && record.properties.get("kind").is_none_or(Value::is_null)
        && record.properties.contains_key("row")
        && ["diameter", "range"].iter().any(|key| record.properties.contains_key(*key))
}

/// A plan has no slack, so a point that an export has moved by a centimetre would open a hole.
fn keep_stated_positions(features: &mut [Feature], is_converted: bool) {
    let drift = |feature: &Feature| Some(stated(feature)?.towards(feature.point?).0);
    let mut drifts: Vec<f64> = features.iter().filter_map(drift).collect();
    drifts.sort_by(f64::total_cmp);
    // Another shift of the datum moves all points alike, and a hand only some.
    let usual =
        drifts.get(drifts.len().saturating_sub(1) / 2).copied().filter(|&metres| metres <= DATUM_SHIFT);
    let tolerance = if is_converted { CONVERSION + 2.0 * usual.unwrap_or(0.0) } else { ROUNDING };
    for feature in features {
        let Some((stated, point)) = stated(feature).zip(feature.point) else { continue };
        let is_rounded = |decimals: i32| {
            let (scale, pairs) = (
                10_f64.powi(decimals),
                [(stated.longitude, point.longitude), (stated.latitude, point.latitude)],
            );
            pairs.iter().all(|(stated, own)| ((stated * scale).round() / scale - own).abs() < 1e-11)
        };
        if stated.towards(point).0 <= tolerance || DECIMALS.into_iter().any(is_rounded) {
            feature.point = Some(stated);
        }
    }
}

fn stated(feature: &Feature) -> Option<Position> {
    let [longitude, latitude] = ["longitude", "latitude"].map(|key| feature.properties[key].as_f64());
    Some(Position::new(longitude?, latitude?)).filter(|position| position.is_valid())
}
