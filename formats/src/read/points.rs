//! Sites as the points of a map, with the columns of a table as their properties.

use std::borrow::Cow;

use linecover_common::{Field, Position, Site};
use serde_json::{Map, Value};

use super::cell::{Cell, EMPTY};
use super::header::Header;
use super::numbers::{Decimal, NumberReader, evidence};
use super::rows::Builder;
use super::schema::{Column, Rows};
use super::titles::{key_of, letters_and_digits};
use super::{Input, ReadError, ReadOptions, heights};

pub type Properties = Map<String, Value>;

/// Each point comes with the number of its feature. With a `delimiter` they are the rows of a text table.
pub fn sites_from_points(
    points: &[(usize, Position, &Properties)],
    delimiter: Option<u8>,
    options: &ReadOptions,
) -> Result<Input<Vec<Site>>, ReadError> {
    let schema = &<Vec<Site>>::SCHEMA;
    let is_number = |key: &str| {
        schema.recognise(key).is_some_and(Column::holds_numbers)
            || (options.heights && heights::rank(key).is_some())
    };
    let cells = points.iter().flat_map(|point| point.2).filter(|(key, _)| is_number(key));
    let shown = || cells.clone().find_map(|(_, value)| evidence(&text_of(value))).or(options.decimal);
    let decimal = if delimiter.is_some() { shown() } else { Some(Decimal::Point) };
    let mut builder = Builder::new(NumberReader::new(decimal, delimiter));
    let (mut header, mut header_titles) = (Header::default(), Vec::new());
    for &(feature, position, properties) in points {
        // The geometry says where it is, and maps often have a name in several spellings.
        let names = properties.iter().filter(|(key, _)| schema.recognise(key) == Some(Column::Name));
        let name = names
            .min_by_key(|(key, value)| (text_of(value).is_empty(), key_of(key) != "name"))
            .map(|(key, _)| key);
        let used: Vec<(&String, &Value)> = properties
            .iter()
            .filter(|(key, _)| match schema.recognise(key) {
                Some(Column::Latitude | Column::Longitude) => false,
                Some(Column::Name) => Some(*key) == name,
                _ => true,
            })
            .collect();
        let titles = || ["longitude", "latitude"].into_iter().chain(used.iter().map(|(key, _)| key.as_str()));
        let in_feature = |cause: ReadError| match cause {
            ReadError::Cell { column, fault, .. } => ReadError::Property { feature, column, fault },
            cause => ReadError::Feature { feature, cause: Box::new(cause) },
        };
        if !titles().eq(&header_titles) {
            header_titles = titles().map(String::from).collect();
            let whole_titles = with_installed_diameter(&header_titles, &options.ignored_columns);
            let titles = whole_titles.as_ref().unwrap_or(&header_titles);
            header = Header::parse(schema, titles, options).map_err(in_feature)?;
            header.warning = whole_titles
                .map(|_| "\"installed_\" was read as installed_diameter, cut short by a Shapefile".into());
            builder.note_header(&mut header);
        }
        let texts: Vec<Cow<str>> = used.iter().map(|(_, value)| text_of(value)).collect();
        let limit_at = header.position(Column::Number(Field::MaxDiameter));
        let cell = |at: usize| match at {
            0 => Cell::Number(position.longitude),
            1 => Cell::Number(position.latitude),
            // Programs, unlike people, say "no limit" with infinity, and "no value" with NaN.
            _ if Some(at) == limit_at && texts[at - 2].parse() == Ok(f64::INFINITY) => EMPTY,
            _ if texts[at - 2].eq_ignore_ascii_case("nan") && Some(at) != header.position(Column::Name) => {
                EMPTY
            }
            _ => Cell::Text(&texts[at - 2]),
        };
        builder.push(&header, cell, || None).map_err(in_feature)?;
        builder.faults.locate(|fault, _| in_feature(fault));
    }
    builder.finish(None)
}

/// A Shapefile cuts names to ten characters, and numbers those that are then alike, so that they cannot be told apart.
fn with_installed_diameter(titles: &[String], ignored: &[String]) -> Option<Vec<String>> {
    let is_rival = |title: &String| letters_and_digits(title).starts_with("installe");
    let mut rivals = titles.iter().enumerate().filter(|(_, title)| is_rival(title));
    let (at, _) = rivals.next().filter(|(_, title)| title.eq_ignore_ascii_case("installed_"))?;
    let is_left_out = ignored.iter().any(|title| letters_and_digits(title) == "installed");
    (rivals.next().is_none() && !is_left_out)
        .then(|| [&titles[..at], &["installed_diameter".into()], &titles[at + 1..]].concat())
}

pub fn text_of(value: &Value) -> Cow<'_, str> {
    match value {
        Value::Null => "".into(),
        Value::String(text) => text.into(),
        other => other.to_string().into(),
    }
}
