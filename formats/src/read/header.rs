//! Which column is which.

use linecover_common::Field;

use super::ReadError;
use crate::text::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    Name,
    Number(Field),
}

impl Column {
    pub fn name(self) -> &'static str {
        match self {
            Self::Name => "name",
            Self::Number(field) => field.name(),
        }
    }
}

/// Each column's spellings once normalised, the full one first.
const SPELLINGS: [(Column, &[&str]); 7] = [
    (Column::Name, &["name"]),
    (Column::Number(Field::FixedCost), &["fixedcost", "f"]),
    (Column::Number(Field::QuadraticCost), &["quadraticcost", "b"]),
    (Column::Number(Field::LinearCost), &["linearcost"]),
    (Column::Number(Field::MinDiameter), &["mindiameter", "minimumdiameter"]),
    (Column::Number(Field::MaxDiameter), &["maxdiameter", "maximumdiameter"]),
    (Column::Number(Field::Count), &["count"]),
];
const REQUIRED: [Field; 2] = [Field::FixedCost, Field::QuadraticCost];

#[derive(Debug, Default)]
pub(super) struct Header {
    /// The known columns and their positions.
    pub columns: Vec<(usize, Column)>,
    pub width: usize,
    pub ignored: Vec<String>,
    pub diameter_unit: Option<String>,
    pub warning: Option<String>,
}

impl Header {
    pub fn parse(titles: &[String], ignored_columns: &[String]) -> Result<Self, ReadError> {
        let mut header = Self { width: titles.len(), ..Self::default() };
        let left_out: Vec<String> = ignored_columns.iter().map(|title| letters_and_digits(title)).collect();
        for (position, title) in titles.iter().enumerate() {
            if title.trim().is_empty() || left_out.contains(&letters_and_digits(title)) {
                continue;
            }
            let Some(column) = recognise(title) else {
                header.ignored.push(title.trim().to_owned());
                continue;
            };
            if let Some(earlier) = header.position(column) {
                return Err(ReadError::DuplicateColumn {
                    column: column.name(),
                    first: titles[earlier].clone(),
                    second: title.clone(),
                });
            }
            header.columns.push((position, column));
        }
        for title in &header.ignored {
            if let Some((field, advice)) =
                near_miss(title).filter(|&(field, _)| header.position(Column::Number(field)).is_none())
            {
                return Err(ReadError::NearMiss { found: title.clone(), column: field.name(), advice });
            }
        }
        if let Some(field) =
            REQUIRED.into_iter().find(|&field| header.position(Column::Number(field)).is_none())
        {
            return Err(ReadError::MissingColumn { column: field.name(), found: listed(titles) });
        }
        let title_and_unit = |&field: &Field| {
            let title = &titles[header.position(Column::Number(field))?];
            Some((title, split_unit(title).1?))
        };
        let diameters: Vec<_> =
            [Field::MinDiameter, Field::MaxDiameter].iter().filter_map(title_and_unit).collect();
        let costs: Vec<_> = [Field::FixedCost, Field::LinearCost, Field::QuadraticCost]
            .iter()
            .filter_map(title_and_unit)
            .collect();
        // Only the money matters in "€ per km²".
        let money = |unit: &str| unit.split(['/', ' ']).next().unwrap_or_default().to_lowercase();
        if let [(min, min_unit), (max, max_unit)] = diameters[..]
            && !min_unit.eq_ignore_ascii_case(max_unit)
        {
            return Err(ReadError::MixedUnits(min.clone(), max.clone()));
        }
        if let Some(pair) = costs.windows(2).find(|pair| money(pair[0].1) != money(pair[1].1)) {
            let (first, second) = (quoted(pair[0].0), quoted(pair[1].0));
            header.warning =
                Some(format!("{first} and {second} seem to be in different units, and nothing is converted"));
        }
        header.diameter_unit = diameters.first().map(|(_, unit)| unit.to_lowercase());
        Ok(header)
    }

    pub fn position(&self, column: Column) -> Option<usize> {
        self.columns.iter().find(|&&(_, known)| known == column).map(|&(position, _)| position)
    }
}

/// How much a row looks like the header. A title or a row of data scores nothing.
pub(super) fn likeness(titles: &[String]) -> usize {
    let score = |title: &String| match recognise(title) {
        Some(Column::Number(field)) if REQUIRED.contains(&field) => 4,
        Some(_) => 1,
        None => usize::from(titles.len() > 1 && near_miss(title).is_some()),
    };
    let has_all = REQUIRED
        .iter()
        .all(|&field| titles.iter().any(|title| recognise(title) == Some(Column::Number(field))));
    if has_all { CERTAIN } else { titles.iter().map(score).sum::<usize>().min(CERTAIN - 1) }
}

/// The likeness of a row that has every required column.
pub(super) const CERTAIN: usize = 1000;
/// The header is looked for among this many rows that are not empty.
pub(super) const HEADER_SEARCH_ROWS: usize = 100;

pub(super) fn listed(titles: &[String]) -> String {
    let shown: Vec<String> = titles.iter().take(12).map(|title| quoted(title)).collect();
    shown.join(", ") + if titles.len() > shown.len() { ", …" } else { "" }
}

fn recognise(title: &str) -> Option<Column> {
    let key = key_of(title);
    SPELLINGS.iter().find(|(_, spellings)| spellings.contains(&key.as_str())).map(|&(column, _)| column)
}

/// A title without its unit, case, spacing and punctuation.
pub(super) fn key_of(title: &str) -> String {
    letters_and_digits(split_unit(title).0)
}

/// "Fixed cost (EUR)" is the column "Fixed cost".
fn split_unit(title: &str) -> (&str, Option<&str>) {
    match title.split_once(['(', '[']) {
        Some((name, unit)) if !name.trim().is_empty() => {
            (name, Some(unit.trim_end_matches([')', ']']).trim()))
        }
        _ => (title, None),
    }
}

fn letters_and_digits(title: &str) -> String {
    title.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The column that an unknown title was probably meant to be, and how to mend it.
fn near_miss(title: &str) -> Option<(Field, &'static str)> {
    const RENAME: &str = "rename it";
    let key = key_of(title);
    if key.len() > 64 {
        return None;
    }
    let mentions = |words: &[&str]| words.iter().any(|word| key.contains(word));
    let limit =
        if mentions(&["min"]) && !mentions(&["nominal"]) { Field::MinDiameter } else { Field::MaxDiameter };
    let bounded = mentions(&["min", "max"]);
    if mentions(&["radius", "radii"]) || (bounded && mentions(&["range", "reach"])) {
        return Some((limit, "give diameters (twice the radius) under that name"));
    }
    if mentions(&["diam"])
        || [
            "min", "max", "minimum", "maximum", "minø", "maxø", "lo", "hi", "dmin", "dmax", "mindia",
            "maxdia", "minsize", "maxsize",
        ]
        .contains(&key.as_str())
    {
        return Some((if key == "lo" { Field::MinDiameter } else { limit }, RENAME));
    }
    if mentions(&["qty", "quantity"])
        || ["copies", "maxcount", "stockcount", "unitsinstock"].contains(&key.as_str())
    {
        return Some((Field::Count, RENAME));
    }
    let resembles = |full: &str| match full.strip_suffix("cost") {
        Some(kind) => {
            key == kind
                || key.starts_with(full)
                || key == format!("cost{kind}")
                || strsim::osa_distance(&key, full) <= 2
                || (key.starts_with(&kind[..3]) && key.ends_with("cost") && key.len() < full.len())
        }
        None if full == "count" => {
            strsim::osa_distance(&key, full) <= 1 && !["county", "mount", "court"].contains(&key.as_str())
        }
        None => strsim::osa_distance(&key, full) <= 2,
    };
    let candidates = SPELLINGS.iter().filter_map(|&(column, spellings)| match column {
        Column::Number(field) if resembles(spellings[0]) => {
            Some((strsim::osa_distance(&key, spellings[0]), field))
        }
        _ => None,
    });
    candidates.min_by_key(|&(distance, _)| distance).map(|(_, field)| (field, RENAME))
}
