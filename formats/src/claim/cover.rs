//! What a plan says about its goal, and about terrain.

use linecover_common::MAX_REDUNDANCY;
use serde::de::{Deserialize, Deserializer, Error};
use serde_json::Value;

/// The share of the length that a plan was asked to cover.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ClaimedCover {
    Share(f64),
    /// All that any site can.
    Reachable,
}

impl<'a> Deserialize<'a> for ClaimedCover {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::String(text) if text.trim().eq_ignore_ascii_case("reachable") => Ok(Self::Reachable),
            value => {
                share_of(&value).filter(|share| (0.0..=1.0).contains(share)).map(Self::Share).ok_or_else(
                    || D::Error::custom("\"cover\" is neither a share from 0 to 1 nor \"reachable\""),
                )
            }
        }
    }
}

/// A column that may also hold "reachable" is one of text.
pub(super) fn share_of(value: &Value) -> Option<f64> {
    let Some(text) = value.as_str().map(str::trim) else { return value.as_f64() };
    let (digits, whole) = text.strip_suffix('%').map_or((text, 1.0), |digits| (digits, 100.0));
    digits.trim().parse().ok().map(|number: f64| number / whole)
}

/// "unlimited" is infinite.
pub(super) fn budget<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Option<f64>, D::Error> {
    match Value::deserialize(deserializer)? {
        Value::Null => Ok(None),
        Value::String(text) if text.trim().eq_ignore_ascii_case("unlimited") => Ok(Some(f64::INFINITY)),
        value => (value.as_f64().filter(|&budget| budget >= 0.0).map(Some))
            .ok_or_else(|| D::Error::custom("\"budget\" is neither a cost of 0 or more nor \"unlimited\"")),
    }
}

pub(super) fn redundancy<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Option<u32>, D::Error> {
    let value = Value::deserialize(deserializer)?;
    match value.as_f64() {
        _ if value.is_null() => Ok(None),
        Some(times) if (1..=MAX_REDUNDANCY).any(|whole| f64::from(whole) == times) => Ok(Some(times as u32)),
        _ => {
            Err(D::Error::custom(format!("\"redundancy\" is not a whole number from 1 to {MAX_REDUNDANCY}")))
        }
    }
}

pub(super) fn name_if_any<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Option<String>, D::Error> {
    let value = Value::deserialize(deserializer)?;
    Ok(value.as_str().filter(|name| !name.trim().is_empty()).map(String::from))
}

/// A format without lists joins them by "; ", and a conversion into such a format writes them as JSON.
pub(super) fn conditions<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    Ok(match Value::deserialize(deserializer)? {
        Value::Array(items) => items.iter().filter_map(Value::as_str).map(String::from).collect(),
        Value::String(text) => serde_json::from_str(&text).unwrap_or_else(|_| {
            text.split("; ").filter(|part| !part.trim().is_empty()).map(String::from).collect()
        }),
        _ => Vec::new(),
    })
}

/// Whether it is a name, or a list of some.
pub(super) fn names_terrain(value: &Value) -> bool {
    match value {
        Value::Array(names) => !names.is_empty(),
        Value::String(names) => !["", "[]"].contains(&names.trim()),
        other => other.is_number(),
    }
}

pub(super) fn has_terrain<'a, D: Deserializer<'a>>(deserializer: D) -> Result<bool, D::Error> {
    Value::deserialize(deserializer).map(|value| names_terrain(&value))
}
