//! Finds the columns of a stock among a vendor's titles.

use linecover_common::Field;

use super::ReadError;
use super::header::Header;
use super::lengths::{unit_in, unit_named};
use super::schema::{Column, RENAME};
use super::titles::{listed, words_of};
use super::vendor::{Meaning, meaning};
use crate::text::quoted;

pub(super) const PRICE: Column = Column::Number(Field::FixedCost);
pub(super) const RANGE: Column = Column::Number(Field::MaxDiameter);
pub(super) const COUNT: Column = Column::Number(Field::Count);

/// As in "Price (k€)".
const SCALES: [&str; 10] =
    ["k", "keur", "kusd", "teur", "tsd", "000", "thousand", "thousands", "million", "millions"];

/// A position and its title.
type Titled<'a> = (usize, &'a String);

#[derive(Default)]
pub(super) struct Found {
    /// The columns that hold half of a diameter.
    pub ranges: Vec<Column>,
    /// Those that a fault speaks of already.
    pub faulty: Vec<Column>,
    pub faults: Vec<ReadError>,
}

/// Gives the columns that the header lacks to `unknown` titles, and takes those from the list.
pub(super) fn find_columns(header: &mut Header, unknown: &mut Vec<Titled>) -> Found {
    let meanings = Vec::from_iter(unknown.iter().filter_map(|&titled| Some((meaning(titled.1)?, titled))));
    let with = |wanted: Meaning| {
        Vec::from_iter(meanings.iter().filter(|(own, _)| *own == wanted).map(|&(_, titled)| titled))
    };
    let rank = |own: &Meaning| if let Meaning::Name { rank } = own { Some(*rank) } else { None };
    let name = meanings.iter().filter_map(|(own, _)| rank(own)).min().map(|rank| Meaning::Name { rank });
    let others = [
        Meaning::Price,
        Meaning::Total,
        Meaning::Rate(Field::LinearCost),
        Meaning::Rate(Field::QuadraticCost),
        Meaning::Range(Field::MaxDiameter),
        Meaning::Range(Field::MinDiameter),
        Meaning::Diameter(Field::MaxDiameter),
        Meaning::Diameter(Field::MinDiameter),
        Meaning::Count,
    ];
    let mut found = Found::default();
    for wanted in name.into_iter().chain(others) {
        let (column, rivals) = (wanted.column(), with(wanted));
        if rivals.is_empty() || header.position(column).is_some() || found.faulty.contains(&column) {
            continue;
        }
        match choose(wanted, &rivals) {
            Ok((position, title)) => {
                let totals = if wanted == Meaning::Price { with(Meaning::Total) } else { Vec::new() };
                let passed = rivals.iter().chain(&totals).filter(|rival| rival.0 != position);
                let passed = Vec::from_iter(passed.map(|rival| rival.1.clone()));
                let rather =
                    if passed.is_empty() { String::new() } else { format!(" (not {})", listed(&passed)) };
                let is_scaled =
                    wanted == Meaning::Price && words_of(title).iter().any(|word| SCALES.contains(&&**word));
                let scale =
                    if is_scaled { ", in whose thousands or millions any --budget must be too" } else { "" };
                header.phrases.push(format!("{}{rather} is {}{scale}", quoted(title), role(wanted)));
                header.columns.push((position, column));
                header.vendor_titles.push((column, title.clone()));
                found.ranges.extend(matches!(wanted, Meaning::Range(_)).then_some(column));
                unknown.retain(|other| other.0 != position);
            }
            Err(fault) => {
                found.faults.push(fault);
                found.faulty.push(column);
            }
        }
    }
    found
}

fn role(meaning: Meaning) -> &'static str {
    match meaning {
        Meaning::Name { .. } => "the name",
        Meaning::Range(Field::MinDiameter) => "half of min_diameter (and no blind zone)",
        Meaning::Range(_) => "half of max_diameter",
        Meaning::Diameter(field) => field.name(),
        Meaning::Count => "the count in stock",
        Meaning::Price | Meaning::Total | Meaning::Rate(_) => "the fixed cost",
    }
}

fn choose<'a>(wanted: Meaning, rivals: &[Titled<'a>]) -> Result<Titled<'a>, ReadError> {
    let mut rivals = rivals.to_vec();
    let what = match wanted {
        Meaning::Name { .. } => return Ok(rivals[0]),
        Meaning::Total => return Err(ReadError::OnlyTotal(rivals[0].1.clone())),
        Meaning::Rate(field) => {
            return Err(ReadError::NearMiss {
                found: rivals[0].1.clone(),
                column: field.name(),
                advice: RENAME,
            });
        }
        Meaning::Range(_) | Meaning::Diameter(_) => {
            let has_unit = |rival: &Titled| unit_in(rival.1).is_some();
            // Beside a range with a unit, a bare "Range" is a family of products.
            if rivals.iter().any(has_unit) {
                rivals.retain(|rival| words_of(rival.1) != ["range"]);
            }
            let subject = |rival: &Titled| {
                Vec::from_iter(words_of(rival.1).into_iter().filter(|word| unit_named(word).is_none()))
            };
            // One range may be given in several units.
            rivals.dedup_by(|next, first| {
                subject(next) == subject(first) && unit_in(next.1) != unit_in(first.1)
            });
            "range"
        }
        Meaning::Price => "price",
        Meaning::Count => "count",
    };
    match rivals[..] {
        [only] => Ok(only),
        _ => Err(ReadError::Rivals { what, titles: rivals.iter().map(|rival| rival.1.clone()).collect() }),
    }
}
