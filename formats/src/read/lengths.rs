//! The units of a table's diameters and ranges, and the way from them to the unit of the plan.

use linecover_common::Field;

use super::numbers::NumberReader;
use super::schema::Column;
use super::titles::{split_unit, words_of};
use super::{CellFault, ReadError};
use crate::text::{quoted, rounded};
use crate::unit::Unit;

const YARD: Unit = Unit { symbol: "yd", metres: 0.9144 };
const NAMES: [(Unit, &[&str]); 6] = [
    (Unit::ALL[0], &["km", "kms", "kilometre", "kilometres", "kilometer", "kilometers"]),
    (Unit::ALL[1], &["m", "metre", "metres", "meter", "meters"]),
    // Before miles, since "nautical miles" has both words.
    (Unit::ALL[3], &["nmi", "nm", "nautical"]),
    (Unit::ALL[2], &["mi", "mile", "miles"]),
    (Unit::ALL[4], &["ft", "foot", "feet"]),
    (YARD, &["yd", "yds", "yard", "yards"]),
];
const DIAMETERS: [Column; 3] =
    [Column::Number(Field::MaxDiameter), Column::Number(Field::MinDiameter), Column::InstalledDiameter];

pub(super) fn unit_named(word: &str) -> Option<Unit> {
    NAMES.iter().find(|(_, names)| names.contains(&word)).map(|&(unit, _)| unit)
}

/// The first unit of length that a title or a cell names.
pub(super) fn unit_in(text: &str) -> Option<Unit> {
    words_of(text).iter().find_map(|word| unit_named(word))
}

/// The length in "€ per km" or "$/m²".
pub(super) fn unit_per(title: &str) -> Option<Unit> {
    let words = words_of(&title.replace('/', " per "));
    let unit = |word: &str| unit_named(word.trim_end_matches(['²', '2']));
    words.iter().skip_while(|word| *word != "per").find_map(|word| unit(word))
}

/// The number and the unit of a cell such as "5 km" or "up to 3NM".
pub(super) fn split_cell(text: &str) -> Option<(&str, Unit)> {
    let (digits, name) = text.split_at(text.rfind(|last: char| last.is_ascii_digit())? + 1);
    let is_unit = |word: &String| unit_named(word).is_some();
    let unit = unit_in(name).filter(|_| words_of(name).iter().all(is_unit) && !name.contains('²'))?;
    Some((["up to", "Up to"].iter().fold(digits, |rest, words| rest.trim_start_matches(words)).trim(), unit))
}

/// How the numbers of one column become those of a model or a site.
#[derive(Clone, Copy, Debug)]
struct Scale {
    column: Column,
    is_range: bool,
    /// `None` if they stay as they are.
    from: Option<Unit>,
}

#[derive(Debug, Default)]
pub(super) struct Lengths {
    scales: Vec<Scale>,
    /// That of the plan, or else the one that the titles state.
    unit: Option<Unit>,
    /// The unit that the titles give the diameters.
    pub stated: Option<Unit>,
    /// What was converted, for the note on the columns.
    pub phrases: Vec<String>,
    pub warning: Option<String>,
}

impl Lengths {
    /// `ranges` hold half of a diameter. A title without a unit has that of the others.
    pub fn of_titles<'a>(
        title_of: impl Fn(Column) -> Option<&'a String>,
        ranges: &[Column],
        is_classic: bool,
        wanted: Option<Unit>,
    ) -> Result<Self, ReadError> {
        let titled = Vec::from_iter(DIAMETERS.iter().filter_map(|&column| Some((column, title_of(column)?))));
        let bracketed =
            Vec::from_iter(titled.iter().filter_map(|(_, title)| Some((*title, split_unit(title).1?))));
        let is_mixed = matches!(bracketed[..], [(_, one), (_, other)] if !one.eq_ignore_ascii_case(other));
        if is_mixed && ranges.is_empty() && bracketed.iter().any(|(title, _)| unit_in(title).is_none()) {
            return Err(ReadError::MixedUnits(bracketed[1].0.clone(), bracketed[0].0.clone()));
        }
        let stated = titled.iter().find_map(|(_, title)| unit_in(title));
        let mut lengths = Self { unit: wanted.or(stated), stated, ..Self::default() };
        // Earlier releases converted nothing, and refused only the symbols of `--unit` that were not the route's.
        let symbol = bracketed.first().and_then(|(_, text)| Unit::from_symbol(&text.to_lowercase()));
        if is_classic && !is_mixed && symbol.is_none_or(|unit| Some(unit) == lengths.unit) {
            let unheeded = stated.zip(wanted).zip(bracketed.first()).filter(|((own, used), _)| own != used);
            lengths.warning = unheeded.map(|((own, used), (title, _))| {
                let advice = match own {
                    YARD => "give it in ft or m".into(),
                    _ => format!("write its unit as ({})", own.symbol),
                };
                format!(
                    "{} is not converted, and counts as {}; to have it converted, {advice}",
                    quoted(title),
                    used.symbol
                )
            });
            return Ok(lengths);
        }
        for (column, title) in titled {
            lengths.add(column, title, ranges.contains(&column), unit_in(title).or(stated));
        }
        for column in [Field::LinearCost, Field::QuadraticCost].map(Column::Number) {
            if let Some(title) = title_of(column) {
                lengths.add(column, title, false, unit_per(title).or(stated));
            }
        }
        Ok(lengths)
    }

    fn add(&mut self, column: Column, title: &str, is_range: bool, own: Option<Unit>) {
        let conversion = own.zip(self.unit).filter(|(from, to)| from != to);
        self.phrases.extend(conversion.map(|(from, to)| {
            let per = match column {
                Column::Number(Field::LinearCost | Field::QuadraticCost) => "a cost for diameters in ",
                _ => "",
            };
            format!("{} is converted from {per}{} to {}", quoted(title), from.symbol, to.symbol)
        }));
        if is_range || conversion.is_some() {
            self.scales.push(Scale { column, is_range, from: conversion.map(|(from, _)| from) });
        }
    }

    pub fn changes_nothing(&self) -> bool {
        self.scales.is_empty()
    }

    pub fn is_range(&self, column: Column) -> bool {
        self.scales.iter().any(|scale| scale.column == column && scale.is_range)
    }

    #[inline]
    pub fn convert(&self, column: Column, value: f64) -> f64 {
        match self.scales.iter().find(|scale| scale.column == column) {
            Some(scale) => scale.apply(value, self.unit),
            None => value,
        }
    }

    /// A diameter or a range. Where neither the plan nor a title has a unit, that of the `first_cell` with one holds.
    #[inline]
    pub fn read(
        &self,
        column: Column,
        text: &str,
        numbers: &mut NumberReader,
        first_cell: &mut Option<Unit>,
    ) -> Result<f64, CellFault> {
        let has_words = !text.ends_with(|last: char| last.is_ascii_digit());
        let Some((digits, own)) = has_words.then(|| split_cell(text)).flatten() else {
            return numbers.read(text).map(|value| self.convert(column, value));
        };
        let value = numbers.read(digits).map_err(|fault| match fault {
            CellFault::NotANumber(_) => CellFault::NotANumber(text.into()),
            fault => fault,
        })?;
        let unit = self.unit.unwrap_or(*first_cell.get_or_insert(own));
        Ok(Scale { column, is_range: self.is_range(column), from: Some(own) }.apply(value, Some(unit)))
    }
}

impl Scale {
    fn apply(self, value: f64, to: Option<Unit>) -> f64 {
        // It is refused, and should be shown as it was written.
        if value < 0.0 {
            return value;
        }
        let value = if self.is_range { 2.0 * value } else { value };
        let Some((from, to)) = self.from.zip(to).filter(|(from, to)| from != to) else { return value };
        let power = match self.column {
            Column::Number(Field::LinearCost) => -1,
            Column::Number(Field::QuadraticCost) => -2,
            _ => 1,
        };
        // 1.1 km are 1100 m, and not 1100.0000000000002.
        let converted = value * (from.metres / to.metres).powi(power);
        rounded(converted, 15).parse().unwrap_or(converted)
    }
}
