//! Cells that hold a word where a table is mostly numbers: yes, no, or unlimited.

use linecover_common::Disc;
use linecover_common::ground::Required;

use super::CellFault;
use super::cell::{Cell, is_missing, trim};
use super::numbers::NumberReader;

const YES: [&str; 14] =
    ["yes", "y", "true", "t", "x", "✓", "✔", "ja", "oui", "sí", "si", "wahr", "vrai", "☑"];
const NO: [&str; 9] = ["no", "n", "false", "f", "nein", "non", "falsch", "faux", "☐"];
const UNLIMITED: [&str; 7] = ["unlimited", "inf", "+inf", "infinity", "infinite", "∞", "no limit"];
const PIECES: [&str; 7] = ["pcs.", "pcs", "pc", "pieces", "units", "unit", "ea"];

/// An empty cell says no.
pub(crate) fn yes_or_no(text: &str) -> Option<bool> {
    let word = trim(text).to_lowercase();
    let number = word.replace(',', ".").parse::<f64>();
    if YES.contains(&&*word) || number == Ok(1.0) {
        Some(true)
    } else {
        (NO.contains(&&*word) || number == Ok(0.0) || is_missing(Cell::Text(text))).then_some(false)
    }
}

/// Anything but yes and no is the name of a model.
pub(super) fn requirement(text: &str) -> Option<Required> {
    match yes_or_no(text) {
        Some(is_required) => is_required.then_some(Required::AnyModel),
        None => Some(Required::Model(text.into())),
    }
}

/// A vendor may only say whether a model is in stock.
#[inline]
pub(super) fn count(text: &str, is_price_list: bool, numbers: &mut NumberReader) -> Result<f64, CellFault> {
    if text.ends_with(|last: char| last.is_ascii_digit()) {
        return numbers.read(text);
    }
    let word = text.to_lowercase();
    match &*word {
        word if UNLIMITED.contains(&word) => Ok(Disc::UNLIMITED as f64),
        "yes" | "true" | "in stock" | "available" if is_price_list => Ok(Disc::UNLIMITED as f64),
        "no" | "false" | "out of stock" | "sold out" | "unavailable" | "discontinued" if is_price_list => {
            Ok(0.0)
        }
        word => {
            let digits = PIECES.iter().find_map(|pieces| word.strip_suffix(pieces)).map(str::trim_end);
            let digits = digits.filter(|digits| digits.ends_with(|last: char| last.is_ascii_digit()));
            numbers.read(digits.unwrap_or(text))
        }
    }
}
