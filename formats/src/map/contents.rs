//! The layers and properties of a map file, for a user to choose among.

use std::collections::BTreeMap;

use serde::Serialize;

use super::kinds::{self, Loaded};
use super::layer::{Intake, Interest, Kind, Layer, System};
use super::{MapError, Source};
use crate::read::text_of;

const MOST_KEYS: usize = 100;
const MOST_VALUES: usize = 200;
/// A longer text is a description, and nothing to choose by.
const LONGEST_VALUE: usize = 200;

#[derive(Debug, Serialize)]
pub struct LayerContents {
    pub name: String,
    pub lines: usize,
    pub points: usize,
    pub polygons: usize,
    /// Whether its coordinate system has to be given.
    pub lacks_system: bool,
    /// For each property its first values, and how many features have each.
    pub properties: BTreeMap<String, BTreeMap<String, usize>>,
}

pub fn contents(source: Source) -> Result<Vec<LayerContents>, MapError> {
    let layers =
        kinds::parse(&Loaded::new(source)?, &mut Intake::new(Vec::new(), Interest::Everything, None))?;
    Ok(layers
        .iter()
        .map(LayerContents::of)
        .filter(|layer| layer.lines + layer.points + layer.polygons > 0)
        .collect())
}

impl LayerContents {
    fn of(layer: &Layer) -> Self {
        let mut properties = BTreeMap::<String, BTreeMap<String, usize>>::new();
        for (key, value) in layer.features.iter().flat_map(|feature| &feature.properties) {
            let text = text_of(value);
            if text.is_empty()
                || text.len() > LONGEST_VALUE
                || (properties.len() == MOST_KEYS && !properties.contains_key(key))
            {
                continue;
            }
            let values = properties.entry(key.clone()).or_default();
            if values.len() < MOST_VALUES || values.contains_key(&*text) {
                *values.entry(text.into()).or_default() += 1;
            }
        }
        Self {
            name: layer.name.clone(),
            lines: layer.count(Kind::Line),
            points: layer.count(Kind::Point),
            polygons: layer.count(Kind::Polygon),
            lacks_system: matches!(layer.system, System::Missing(_) | System::Stated(Err(_))),
            properties,
        }
    }
}
