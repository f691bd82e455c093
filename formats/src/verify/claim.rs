//! A plan as a file states it: ours, another solver's, or one typed by hand.

use std::path::Path;

use serde::Deserialize;

use crate::limits::MAX_FILE_BYTES;
use crate::read::{ReadError, decode, read_bytes, read_plan_csv};

#[derive(Clone, Debug, Default, Deserialize)]
pub struct Claim {
    pub discs: Vec<ClaimedDisc>,
    pub cost: Option<f64>,
    pub lower_bound: Option<f64>,
    pub length: Option<f64>,
    /// What was assumed or left unchecked, for the user to see.
    #[serde(skip)]
    pub notes: Vec<String>,
}

/// A disc needs its diameter, and a row or a name. Whatever else it states is checked too.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct ClaimedDisc {
    pub row: Option<i64>,
    pub name: Option<String>,
    pub diameter: f64,
    #[serde(alias = "centre")]
    pub center: Option<f64>,
    pub cost: Option<f64>,
    pub latitude: Option<f64>,
    pub longitude: Option<f64>,
}

#[derive(Deserialize)]
struct Map {
    features: Vec<Feature>,
}

#[derive(Deserialize)]
struct Feature {
    properties: serde_json::Value,
}

#[derive(Deserialize)]
struct Kind {
    r#type: Option<String>,
}

impl Claim {
    pub fn read(path: &Path) -> Result<Self, ReadError> {
        Self::parse(&decode(&read_bytes(path, MAX_FILE_BYTES)?, None)?.0)
    }

    /// Takes the JSON, CSV or GeoJSON that `--output` writes.
    pub fn parse(text: &str) -> Result<Self, ReadError> {
        if text.trim().is_empty() {
            return Err(ReadError::Empty);
        }
        if !text.trim_start().starts_with(['{', '[']) {
            return read_plan_csv(text);
        }
        if serde_json::from_str::<Kind>(text)?.r#type.as_deref() != Some("FeatureCollection") {
            return Ok(serde_json::from_str(text)?);
        }
        let mut claim = Self::default();
        for Feature { properties } in serde_json::from_str::<Map>(text)?.features {
            match properties["kind"].as_str() {
                Some("route") => {
                    (claim.cost, claim.length) = (properties["cost"].as_f64(), properties["length"].as_f64())
                }
                Some("sensor") => claim.discs.push(serde_json::from_value(properties)?),
                _ => {}
            }
        }
        Ok(claim)
    }
}
