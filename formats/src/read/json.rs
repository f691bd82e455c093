//! JSON: a list of discs, or an object with `discs` and perhaps `length`.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::cell::Cell;
use super::header::Header;
use super::numbers::{Decimal, NumberReader};
use super::partial::refuse_partial;
use super::rows::Builder;
use super::schema::Rows;
use super::titles::{letters_and_digits, listed};
use super::{Input, ReadError, ReadOptions};
use crate::limits::MAX_ROWS;

const MOST_KEYS: usize = 16_384;
/// The first of these keys that an object has holds its rows.
const LISTS: [&str; 7] = ["discs", "models", "sensors", "products", "items", "prices", "pricelist"];

pub(super) fn read<R: Rows>(text: &str, options: &ReadOptions) -> Result<Input<R>, ReadError> {
    if text.trim().is_empty() {
        return Err(ReadError::Empty);
    }
    let mut document = serde_json::Deserializer::from_str(text);
    let (discs, length, unused) = if text.trim_start().starts_with('[') {
        (document.deserialize_seq(Elements)?, None, Vec::new())
    } else {
        read_envelope(document.deserialize_map(Members)?)?
    };
    document.end()?;
    let mut builder = Builder::new(NumberReader::new(options.decimal.or(Some(Decimal::Point)), None));
    let (mut header, mut header_keys) = (Header::default(), None);
    for disc in discs.ok_or(ReadError::TooManyRows)? {
        let place = builder.next_place(None);
        let in_row = |cause: ReadError| ReadError::JsonRow { place, cause: Box::new(cause) };
        let (keys, values) = match disc.deserialize_map(Members) {
            Ok(object) => object,
            Err(error) => return Err(builder.faults.ending_in(in_row(error.into()))),
        };
        if header_keys.as_ref() != Some(&keys) {
            header = match Header::parse(&R::SCHEMA, &keys, options) {
                Ok(header) => header,
                Err(fault) => return Err(builder.faults.ending_in(in_row(fault))),
            };
            builder.note_header(&mut header);
            builder.faults.locate(|fault, _| in_row(fault));
            header_keys = Some(keys);
        }
        let texts: Vec<Cow<str>> = values.into_iter().map(text_of).collect();
        builder.push(&header, |position| Cell::Text(&texts[position]), || None)?;
        builder.faults.locate(|fault, _| fault);
    }
    let mut input = builder.finish(length)?;
    if !unused.is_empty() {
        input.notes.push(format!("these keys are not used: {}", listed(&unused)));
    }
    Ok(input)
}

type Object<'a> = (Vec<String>, Vec<&'a RawValue>);
/// `None` for a list beyond the limit.
type List<'a> = Option<Vec<&'a RawValue>>;

fn read_envelope((keys, values): Object) -> Result<(List, Option<f64>, Vec<String>), ReadError> {
    let complain = |message: String| ReadError::Json(de::Error::custom(message));
    let (mut discs, mut length, mut unused) = (None, None, Vec::new());
    let mut remarks = serde_json::Map::new();
    let is_list = |wanted: &str, (key, value): (&String, &&RawValue)| {
        letters_and_digits(key) == wanted && value.get().starts_with('[')
    };
    let list =
        LISTS.iter().find_map(|wanted| keys.iter().zip(&values).position(|member| is_list(wanted, member)));
    for (at, (key, value)) in keys.iter().zip(values).enumerate() {
        match if Some(at) == list { "discs".into() } else { key.trim().to_lowercase() }.as_str() {
            "discs" if discs.is_none() => discs = Some(value.deserialize_seq(Elements)?),
            "length" if value.get() == "null" => {}
            "length" if length.is_none() => {
                length =
                    Some(text_of(value).parse().map_err(|_| complain("\"length\" is not a number".into()))?);
            }
            "discs" | "length" => return Err(complain(format!("the key \"{key}\" stands twice"))),
            other if strsim::osa_distance(other, "length") <= 1 => {
                return Err(complain(format!(
                    "the key {} looks like \"length\"; rename it",
                    crate::text::quoted(key)
                )));
            }
            _ => {
                unused.push(key.clone());
                remarks.insert(key.clone(), serde_json::from_str(value.get()).unwrap_or_default());
            }
        }
    }
    let discs = discs
        .ok_or_else(|| complain(format!("the key \"discs\" is missing; the object has {}", listed(&keys))))?;
    refuse_partial(&remarks.into(), discs.as_ref().map_or(usize::MAX, Vec::len))?;
    Ok((discs, length, unused))
}

/// Strings lose their quotes and null is empty. Anything else is its own text.
fn text_of(value: &RawValue) -> Cow<'_, str> {
    match value.get() {
        "null" => Cow::Borrowed(""),
        raw if raw.starts_with('"') => serde_json::from_str(raw).map_or(Cow::Borrowed(raw), Cow::Owned),
        raw => Cow::Borrowed(raw),
    }
}

/// Keeps repeated keys, which a map would silently drop.
struct Members;

impl<'a> Visitor<'a> for Members {
    type Value = Object<'a>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Object<'a>, A::Error> {
        let (mut keys, mut values) = Object::default();
        while let Some((key, value)) = map.next_entry()? {
            if keys.len() == MOST_KEYS {
                return Err(de::Error::custom(format_args!("an object has more than {MOST_KEYS} keys")));
            }
            keys.push(key);
            values.push(value);
        }
        Ok((keys, values))
    }
}

struct Elements;

impl<'a> Visitor<'a> for Elements {
    type Value = List<'a>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a list of discs")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut sequence: A) -> Result<List<'a>, A::Error> {
        let mut elements = Some(Vec::new());
        while let Some(element) = sequence.next_element()? {
            elements.take_if(|elements| elements.len() == MAX_ROWS);
            if let Some(elements) = &mut elements {
                elements.push(element);
            }
        }
        Ok(elements)
    }
}
