//! One cell of a table.

use std::borrow::Cow;

use super::numbers::{Decimal, NumberReader};

#[derive(Clone, Copy, Debug)]
pub(super) enum Cell<'a> {
    Text(&'a str),
    Number(f64),
}

impl<'a> Cell<'a> {
    #[inline]
    pub fn text(self) -> Cow<'a, str> {
        match self {
            Self::Text(text) => trim(text).into(),
            Self::Number(number) => number.to_string().into(),
        }
    }
}

pub(super) const EMPTY: Cell = Cell::Text("");

/// Also drops the invisible characters that pasting from the web leaves behind.
#[inline]
pub(super) fn trim(text: &str) -> &str {
    let is_plain = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    if is_plain(text.as_bytes().first()) && is_plain(text.as_bytes().last()) {
        return text;
    }
    text.trim_matches(|character: char| {
        character.is_whitespace()
            || matches!(character, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}' | '\u{1a}' | '\0')
    })
}

/// Whether it is empty, or holds what a program or a person writes for no value.
pub(super) fn is_missing(cell: Cell) -> bool {
    const MARKS: [&str; 12] =
        ["", "na", "n/a", "#n/a", "nan", "null", "<null>", "none", "\\n", "-", "?", "unknown"];
    matches!(cell, Cell::Text(text) if MARKS.iter().any(|mark| trim(text).eq_ignore_ascii_case(mark)))
}

/// With either decimal mark.
pub(super) fn is_number(text: &str) -> bool {
    let reads = |decimal| NumberReader::new(Some(decimal), None).read(trim(text)).is_ok();
    !trim(text).is_empty() && (reads(Decimal::Point) || reads(Decimal::Comma))
}

/// A spreadsheet's row of totals would otherwise pass for one more sensor.
#[inline]
pub(super) fn summary_label(cell: Cell<'_>) -> Option<&str> {
    let labels = [
        "total",
        "totals",
        "subtotal",
        "grand total",
        "sum",
        "average",
        "summe",
        "gesamt",
        "totale",
        "totaal",
        "somme",
    ];
    let Cell::Text(text) = cell else { return None };
    if !text.trim_start().starts_with(char::is_alphabetic) {
        return None;
    }
    Some(trim(text))
        .filter(|text| labels.iter().any(|label| text.trim_end_matches(':').eq_ignore_ascii_case(label)))
}
