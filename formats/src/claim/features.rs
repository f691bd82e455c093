//! The route, a new sensor or an installed one of a plan, from any kind of file that has them.

use linecover_common::Position;
use serde_json::{Map, Value};

const TEXT_FIELDS: [&str; 9] =
    ["name", "site_name", "model", "unit", "status", "terrain", "terrain_unit", "weight", "must_cover"];

/// As in GeoJSON, with its layer as the property `kind`.
pub(super) struct Feature {
    pub properties: Value,
    pub point: Option<Position>,
}

impl Feature {
    /// Numbers may come as text, and the other way round.
    pub fn new(
        kind: &str,
        fields: impl IntoIterator<Item = (String, Value)>,
        point: Option<Position>,
    ) -> Self {
        let typed = |(key, value): (String, Value)| {
            let value = match (value, TEXT_FIELDS.contains(&key.as_str())) {
                (Value::String(text), _) if text.trim().is_empty() => Value::Null,
                (Value::Number(number), true) => number.to_string().trim_end_matches(".0").into(),
                (Value::String(text), false) => match text.trim().parse::<f64>() {
                    Ok(parsed) if parsed.is_finite() => number(parsed),
                    _ => text.into(),
                },
                (Value::Number(given), false) => given.as_f64().map_or(Value::Null, number),
                (value, _) => value,
            };
            (key, value)
        };
        let mut properties: Map<String, Value> = fields.into_iter().map(typed).collect();
        properties.insert("kind".into(), kind.into());
        Self { properties: properties.into(), point }
    }
}

/// A whole one can then be a row.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 1e15 { (value as i64).into() } else { value.into() }
}
