//! Numbers as spreadsheets write them: decimal commas, thousands separators and currency signs.

use std::borrow::Cow;

use super::CellFault;
use crate::text::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Decimal {
    Point,
    Comma,
}

impl Decimal {
    fn name(self) -> &'static str {
        if self == Self::Point { "point" } else { "comma" }
    }

    fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }
}

/// The decimal mark that a cell can only have been written with.
pub(super) fn evidence(text: &str) -> Option<Decimal> {
    if !text.contains(['.', ',']) {
        return None;
    }
    let (digits, _) = strip_currency(text);
    match [Decimal::Point, Decimal::Comma].map(|decimal| parse_with(&digits, decimal).is_some()) {
        [true, false] => Some(Decimal::Point),
        [false, true] => Some(Decimal::Comma),
        _ => None,
    }
}

/// Reads the numbers of one file. A file has one decimal mark and one currency.
pub(super) struct NumberReader {
    /// As the user said, or as some cell shows.
    decimal: Option<Decimal>,
    /// Without either, what the delimiter suggests for "1.234" and for "1,234".
    presumed: [Option<Decimal>; 2],
    currency: Option<String>,
    pub note: Option<String>,
}

impl NumberReader {
    pub fn new(decimal: Option<Decimal>, delimiter: Option<u8>) -> Self {
        let presumed = match delimiter {
            Some(b',') => [Some(Decimal::Point); 2],
            Some(b';') => [None, Some(Decimal::Comma)],
            _ => [Some(Decimal::Point), None],
        };
        Self { decimal, presumed, currency: None, note: None }
    }

    /// `text` is trimmed and not empty.
    #[inline]
    pub fn read(&mut self, text: &str) -> Result<f64, CellFault> {
        let value = match text.parse::<f64>() {
            Ok(value) if self.decimal == Some(Decimal::Point) || !text.contains('.') => value,
            _ => self.read_formatted(text)?,
        };
        if value.is_finite() { Ok(value) } else { Err(CellFault::NotFinite(text.into())) }
    }

    /// No price has three decimals, so where nothing else tells, the mark in "12.500" parts thousands.
    pub fn read_price(&mut self, text: &str) -> Result<f64, CellFault> {
        // Whole prices are also written as "1.200,-".
        let text = [",-", ".-", ",–", ".–"].iter().fold(Cow::Borrowed(text), |text, dash| {
            if text.contains(dash) { text.replacen(dash, "", 1).into() } else { text }
        });
        let presumed = std::mem::replace(&mut self.presumed, [Some(Decimal::Comma), Some(Decimal::Point)]);
        let price = self.read(&text);
        self.presumed = presumed;
        let price = price?;
        let is_ambiguous = || strip_currency(&text).0.contains(['.', ',']) && evidence(&text).is_none();
        if self.note.is_none() && price < 1000.0 && is_ambiguous() {
            let other = self.decimal.unwrap_or(Decimal::Point).other();
            self.note = Some(doubt(&text, price, other));
        }
        Ok(price)
    }

    fn read_formatted(&mut self, text: &str) -> Result<f64, CellFault> {
        if text.starts_with('=') {
            return Err(CellFault::Formula(text.into()));
        }
        let (digits, currency) = strip_currency(text);
        let value = match self.decimal {
            Some(decimal) => {
                parse_with(&digits, decimal).ok_or_else(|| match parse_with(&digits, decimal.other()) {
                    Some(_) => CellFault::OtherDecimal { text: text.into(), decimal: decimal.name() },
                    None => CellFault::NotANumber(text.into()),
                })
            }
            None => self.read_without_evidence(text, &digits),
        }?;
        if let Some(here) = currency {
            let before = self.currency.get_or_insert_with(|| here.into());
            if before != here {
                return Err(CellFault::MixedCurrencies { here: here.into(), before: before.clone() });
            }
        }
        Ok(value)
    }

    fn read_without_evidence(&mut self, text: &str, digits: &str) -> Result<f64, CellFault> {
        match [Decimal::Point, Decimal::Comma].map(|decimal| parse_with(digits, decimal)) {
            [None, None] => Err(CellFault::NotANumber(text.into())),
            [Some(value), None] | [None, Some(value)] => Ok(value),
            [Some(point), Some(comma)] if point == comma => Ok(point),
            [Some(point), Some(comma)] => {
                let decimal = self.presumed[usize::from(digits.contains(','))]
                    .ok_or_else(|| CellFault::Ambiguous(text.into()))?;
                let value = if decimal == Decimal::Point { point } else { comma };
                self.note.get_or_insert_with(|| doubt(text, value, decimal.other()));
                self.decimal = Some(decimal);
                Ok(value)
            }
        }
    }
}

fn doubt(text: &str, value: f64, other: Decimal) -> String {
    format!("{} was read as {value}; if that is wrong, use --decimal {}", quoted(text), other.name())
}

/// A number that stands in no table, with either decimal mark.
pub(crate) fn lone_number(text: &str) -> Result<f64, CellFault> {
    NumberReader::new(None, None).read(text)
}

/// Each currency's signs, its usual one last. Longer signs come before those they contain.
const CURRENCIES: [&[&str]; 19] = [
    &["R$", "BRL"],
    &["C$", "CA$", "CAD"],
    &["A$", "AU$", "AUD"],
    &["US$", "USD", "$"],
    &["EUR", "€"],
    &["GBP", "£"],
    &["JPY", "CNY", "￥", "¥"],
    &["INR", "₹"],
    &["RUB", "₽"],
    &["KRW", "₩"],
    &["TRY", "₺"],
    &["ILS", "₪"],
    &["UAH", "₴"],
    &["Fr.", "CHF"],
    &["SEK", "NOK", "DKK", "kr.", "kr"],
    &["PLN", "zł"],
    &["CZK", "Kč"],
    &["HUF", "Ft"],
    &["RON", "lei"],
];

/// The sign and digits of a cell, and its currency. Accountants' brackets are a minus.
fn strip_currency(text: &str) -> (String, Option<&'static str>) {
    let text = text.trim_start_matches('\'');
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let (sign, text) =
        bracketed.or_else(|| text.strip_prefix(['-', '−'])).map_or(("", text), |rest| ("-", rest.trim()));
    let stripped = CURRENCIES.iter().find_map(|signs| {
        let rest =
            signs.iter().find_map(|sign| text.strip_prefix(sign).or_else(|| text.strip_suffix(sign)))?;
        Some((rest.trim(), signs.last().copied()))
    });
    let (digits, currency) = stripped.unwrap_or((text, None));
    (format!("{sign}{}", digits.replace('−', "-")), currency)
}

fn parse_with(text: &str, decimal: Decimal) -> Option<f64> {
    let (mark, other_mark) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
    let is_separator = |character: char| {
        character == other_mark || character.is_whitespace() || matches!(character, '\'' | '’')
    };
    let groups: Vec<&str> = whole.trim_start_matches(['+', '-']).split(is_separator).collect();
    if let [first, middle @ .., last] = &groups[..] {
        // Indian grouping has pairs in the middle: 12,34,567.
        let well_grouped = (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && [2, 3].iter().any(|&size| middle.iter().all(|group| group.len() == size))
            && last.len() == 3
            && groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()));
        if !well_grouped {
            return None;
        }
    }
    let point = if text.contains(mark) { "." } else { "" };
    format!("{}{point}{fraction}", whole.replace(is_separator, "")).parse().ok()
}
