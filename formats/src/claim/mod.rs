//! A plan as a file states it: ours, another solver's, or one typed by hand.

mod cover;
mod error;
mod features;
mod layers;
mod sensors;
mod workbook;

use std::path::Path;

use linecover_common::Position;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

pub use self::cover::ClaimedCover;
pub use self::error::ClaimError;
use self::features::Feature;
use crate::limits::MAX_FILE_BYTES;
use crate::map::is_binary_map;
use crate::read::{
    ClaimedDisc, ListedDiscs, ReadError, decode, number_if_any, read_bytes, read_plan_csv, strict_json,
};
use crate::unit::Unit;

#[derive(Clone, Debug, Default, Deserialize)]
pub struct Claim {
    pub discs: Vec<ClaimedDisc>,
    /// Sensors that stood before the plan was made. The `name` of each is that of its site.
    #[serde(default, deserialize_with = "sensors::installed")]
    pub installed: Vec<ClaimedDisc>,
    pub cost: Option<f64>,
    pub lower_bound: Option<f64>,
    pub length: Option<f64>,
    pub model: Option<String>,
    /// What a ground plan was made with.
    pub unit: Option<String>,
    pub margin: Option<f64>,
    pub spacing: Option<f64>,
    pub offset: Option<f64>,
    pub cover: Option<ClaimedCover>,
    pub covered_share: Option<f64>,
    /// It may be infinite.
    #[serde(default, deserialize_with = "cover::budget")]
    pub budget: Option<f64>,
    /// On the share that the budget can cover.
    #[serde(default, deserialize_with = "number_if_any")]
    pub upper_bound: Option<f64>,
    #[serde(default, deserialize_with = "cover::redundancy")]
    pub redundancy: Option<u32>,
    /// The property of the lines that gives their weights.
    #[serde(default, deserialize_with = "cover::name_if_any")]
    pub weight: Option<String>,
    /// Conditions on the properties of the lines.
    #[serde(default, deserialize_with = "cover::conditions")]
    pub must_cover: Vec<String>,
    /// Whether it was made over terrain, with the settings that follow.
    #[serde(default, rename = "terrain", deserialize_with = "cover::has_terrain")]
    pub has_terrain: bool,
    pub terrain_unit: Option<String>,
    pub height: Option<f64>,
    pub target_height: Option<f64>,
    pub refraction: Option<f64>,
    pub sight_step: Option<f64>,
    pub void_height: Option<f64>,
    /// Other readings of the lines, on which an earlier release may have generated its sites.
    #[serde(skip)]
    pub earlier_lines: Vec<Vec<Position>>,
    /// The unit that a table gives its diameters. Unlike `unit`, it says nothing of the stock.
    #[serde(skip)]
    pub unit_in_title: Option<Unit>,
    /// What was assumed or left unchecked, for the user to see.
    #[serde(skip)]
    pub notes: Vec<String>,
}

#[derive(Deserialize)]
struct Kind {
    r#type: Option<String>,
    discs: Option<IgnoredAny>,
    points: Option<IgnoredAny>,
}

impl Claim {
    /// A plan that does not name its model is on the ground if it gives positions and no centres.
    pub fn is_on_ground(&self) -> bool {
        let is_placed = |disc: &ClaimedDisc| {
            disc.center.is_none()
                && (disc.latitude.is_some() || disc.site.is_some() || disc.site_name.is_some())
        };
        self.model.as_ref().map_or_else(
            || !self.discs.is_empty() && self.discs.iter().all(is_placed),
            |model| model == "ground",
        )
    }

    /// With its diameters converted, if their title names another unit.
    #[must_use]
    pub fn in_unit(mut self, unit: Unit) -> Self {
        if let Some(own) = self.unit_in_title.take() {
            self.discs.iter_mut().for_each(|disc| disc.diameter *= own.metres / unit.metres);
            self.unit = Some(unit.symbol.into());
        }
        self
    }

    pub fn read(path: &Path) -> Result<Self, ClaimError> {
        Self::of_file(&read_bytes(path, MAX_FILE_BYTES)?, Some(path).filter(|path| path.is_file()))
    }

    /// Takes any format that `--output` writes, and tells them apart by their content.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, ClaimError> {
        Self::of_file(bytes, None)
    }

    fn of_file(bytes: &[u8], path: Option<&Path>) -> Result<Self, ClaimError> {
        if is_binary_map(bytes) {
            Self::of_layers(layers::features(bytes, path)?)
        } else if bytes.starts_with(b"PK\x03\x04") {
            Self::of_features(workbook::features(bytes)?)
        } else {
            Self::parse(&decode(bytes, None)?.0)
        }
    }

    /// Takes the JSON, CSV, GeoJSON or KML that `--output` writes.
    pub fn parse(text: &str) -> Result<Self, ClaimError> {
        if text.trim().is_empty() {
            return Err(ReadError::Empty.into());
        }
        if text.trim_start().starts_with('<') {
            return match text.contains("<kml") {
                true => Self::of_layers(layers::features(text.as_bytes(), None)?),
                false => Err(ClaimError::NotAPlan("a page or a drawing")),
            };
        }
        if !text.trim_start().starts_with(['{', '[']) {
            let ListedDiscs { discs, is_on_ground, notes, terms, unit } = read_plan_csv(text)?;
            let model = is_on_ground.then(|| "ground".into());
            let mut claim = Self { discs, notes, model, unit_in_title: unit, ..Self::default() };
            claim.take_terms(&terms.into())?;
            return claim.with_diameters();
        }
        let text = &*strict_json(text).0;
        let kind = serde_json::from_str::<Kind>(text)?;
        if kind.points.is_some() && kind.discs.is_none() {
            return Err(ClaimError::Curve);
        }
        if kind.r#type.as_deref() != Some("FeatureCollection") {
            return serde_json::from_str::<Self>(text)?.with_diameters();
        }
        Self::of_features(layers::features(text.as_bytes(), None)?)
    }

    fn take_terms(&mut self, terms: &Value) -> Result<(), ClaimError> {
        self.budget = cover::budget(&terms["budget"])?;
        self.redundancy = cover::redundancy(&terms["redundancy"])?;
        self.weight = cover::name_if_any(&terms["weight"])?;
        self.must_cover = cover::conditions(&terms["must_cover"])?;
        Ok(())
    }

    fn of_layers(features: Vec<Feature>) -> Result<Self, ClaimError> {
        if features.is_empty() {
            return Err(ClaimError::NotAPlan("a map without the layers \"sensor\" and \"route\""));
        }
        Self::of_features(features)
    }

    fn of_features(features: Vec<Feature>) -> Result<Self, ClaimError> {
        let mut claim = Self::default();
        for Feature { properties, point } in features {
            match properties["kind"].as_str() {
                Some("route") => {
                    let text = |key: &str| properties[key].as_str().map(String::from);
                    (claim.model, claim.unit) = (text("model"), text("unit"));
                    [claim.cost, claim.length, claim.margin, claim.spacing, claim.offset] =
                        ["cost", "length", "margin", "spacing", "offset"].map(|key| properties[key].as_f64());
                    [
                        claim.height,
                        claim.target_height,
                        claim.refraction,
                        claim.sight_step,
                        claim.void_height,
                    ] = ["height", "target_height", "refraction", "sight_step", "void_height"]
                        .map(|key| properties[key].as_f64());
                    claim.cover = Option::deserialize(&properties["cover"])?;
                    claim.covered_share = cover::share_of(&properties["covered_share"]);
                    claim.take_terms(&properties)?;
                    claim.upper_bound = cover::share_of(&properties["upper_bound"]);
                    claim.has_terrain = cover::names_terrain(&properties["terrain"]);
                    claim.terrain_unit = text("terrain_unit");
                }
                Some("sensor") => {
                    let (disc, number) = (sensors::at(point, properties), claim.discs.len() + 1);
                    claim.discs.push(disc.map_err(|cause| ClaimError::Sensor { number, cause })?);
                }
                Some("installed") => claim.installed.push(sensors::installed_at(point, properties)),
                _ => {}
            }
        }
        claim.with_diameters()
    }
}
