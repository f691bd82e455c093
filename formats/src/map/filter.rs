//! A condition on the properties of a feature.

use std::borrow::Cow;

use super::{MapError, lists};
use crate::read::{Properties, text_of};

/// Where osmtogeojson and GDAL put the tags of OpenStreetMap that have no property of their own.
const TAGS: &str = "tags";
const OTHER_TAGS: &str = "other_tags";

pub(super) struct Filter {
    /// In lower case, as is the value.
    pub key: String,
    pub value: String,
}

fn plain(text: &str) -> String {
    text.trim().trim_matches(['"', '\'']).to_lowercase()
}

impl Filter {
    /// One that is only asked for the value.
    pub fn of_key(key: &str) -> Self {
        Self { key: plain(key), value: String::new() }
    }

    pub fn parse(text: &str) -> Result<Self, MapError> {
        text.split_once('=')
            .map(|(key, value)| Self { key: plain(key), value: plain(value) })
            .filter(|filter| !filter.key.is_empty() && !filter.key.ends_with(['!', '<', '>']))
            .ok_or_else(|| MapError::NotACondition(text.into()))
    }

    /// Whether the condition may have to look at a property.
    pub fn reads(&self, key: &str) -> bool {
        self.is_key(key) || [TAGS, OTHER_TAGS].contains(&key)
    }

    fn is_key(&self, key: &str) -> bool {
        key.chars().flat_map(char::to_lowercase).eq(self.key.chars())
    }

    pub fn value_in<'a>(&self, properties: &'a Properties) -> Option<Cow<'a, str>> {
        let find = |properties: &'a Properties| {
            let values = properties.iter().filter(|(key, _)| self.is_key(key));
            values.map(|(_, value)| text_of(value)).min_by_key(|text| text.is_empty())
        };
        let in_other_tags = || {
            let pairs = properties.get(OTHER_TAGS)?.as_str()?.strip_prefix('"')?.strip_suffix('"')?;
            let mut pairs = pairs.split("\",\"").filter_map(|pair| pair.split_once("\"=>\""));
            pairs.find(|(key, _)| self.is_key(key)).map(|(_, value)| value.replace("\\\"", "\"").into())
        };
        find(properties).or_else(|| find(properties.get(TAGS)?.as_object()?)).or_else(in_other_tags)
    }

    /// Case does not matter, nor does 3 differ from 3.0. An absent property is empty, and of a list any value will do.
    pub fn holds(&self, properties: &Properties) -> bool {
        // Identifiers can have more digits than a float holds, so numbers are compared as text.
        fn bare(text: &str) -> &str {
            let is_decimal = text.contains('.') && !text.contains('e') && text.parse::<f64>().is_ok();
            if is_decimal { text.trim_end_matches('0').trim_end_matches('.') } else { text }
        }
        let is_wanted = |text: &str| bare(&text.trim().to_lowercase()) == bare(&self.value);
        let text = self.value_in(properties).unwrap_or_default();
        is_wanted(&text) || lists::members(text.trim()).iter().any(|member| is_wanted(member))
    }
}
