//! From rows of cells to a stock, whatever file they came from.

use linecover_common::{Disc, Field, Stock};

use super::header::{Column, Header, listed};
use super::numbers::{Decimal, NumberReader, evidence};
use super::{CellFault, Input, Place, ReadError};
use crate::limits::{MAX_ALL_NAMES_BYTES, MAX_NAME_BYTES, MAX_ROWS};
use crate::text::quoted;

#[derive(Clone, Copy, Debug)]
pub(super) enum Cell<'a> {
    Text(&'a str),
    Number(f64),
}

pub(super) const EMPTY: Cell = Cell::Text("");

/// The decimal mark that a row shows, if it shows one.
pub(super) fn decimal_of<'a>(header: &Header, cell: impl Fn(usize) -> Cell<'a>) -> Option<Decimal> {
    header.columns.iter().find_map(|&(position, column)| match cell(position) {
        Cell::Text(text) if column != Column::Name => evidence(trim(text)),
        _ => None,
    })
}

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

const MOST_NOTES: usize = 10;

/// A spreadsheet's row of totals would otherwise pass for one more sensor.
#[inline]
fn summary_label(cell: Cell<'_>) -> Option<&str> {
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

pub(super) struct StockBuilder {
    stock: Stock,
    numbers: NumberReader,
    name_bytes: usize,
    ignored: Vec<String>,
    diameter_unit: Option<String>,
    notes: Vec<String>,
}

impl StockBuilder {
    pub fn new(numbers: NumberReader) -> Self {
        Self {
            stock: Stock::new(),
            numbers,
            name_bytes: 0,
            ignored: Vec::new(),
            diameter_unit: None,
            notes: Vec::new(),
        }
    }

    pub fn next_place(&self, line: Option<usize>) -> Place {
        Place { row: self.stock.len() + 1, line }
    }

    pub fn note_header(&mut self, header: &Header) {
        self.diameter_unit = self.diameter_unit.take().or_else(|| header.diameter_unit.clone());
        if let Some(warning) = header.warning.as_ref().filter(|warning| !self.notes.contains(warning)) {
            self.note(|| warning.clone());
        }
        for title in &header.ignored {
            if self.ignored.len() < 100 && !self.ignored.contains(title) {
                self.ignored.push(title.clone());
            }
        }
    }

    /// Adds a row that is not empty. `line` is only called to report on it.
    #[inline]
    pub fn push<'a>(
        &mut self,
        header: &Header,
        cell: impl Fn(usize) -> Cell<'a>,
        line: impl Fn() -> Option<usize>,
    ) -> Result<(), ReadError> {
        if self.stock.len() == MAX_ROWS {
            return Err(ReadError::TooManyRows);
        }
        let number_as_name;
        let name = match header.position(Column::Name).map_or(EMPTY, &cell) {
            Cell::Text(text) => trim(text),
            Cell::Number(number) => {
                number_as_name = number.to_string();
                &number_as_name
            }
        };
        if let Some(label) = [Cell::Text(name), cell(0)].into_iter().find_map(summary_label) {
            let row = self.next_place(None).row;
            self.note(|| {
                format!(
                    "the row {} after row {} was left out as a summary, not a sensor",
                    quoted(label),
                    row - 1
                )
            });
            return Ok(());
        }
        let disc = self.read_disc(header, &cell);
        self.name_bytes += name.len();
        if self.name_bytes > MAX_ALL_NAMES_BYTES {
            return Err(ReadError::TooLarge {
                what: "the text of all names",
                limit: MAX_ALL_NAMES_BYTES as u64,
            });
        }
        let pushed = disc.and_then(|disc| match name.len() {
            0..=MAX_NAME_BYTES => {
                self.stock.push(name, disc).map_err(|cause| (Column::Number(cause.field()), cause.into()))
            }
            _ => Err((Column::Name, CellFault::LongName)),
        });
        pushed.map_err(|(column, fault)| ReadError::Cell {
            place: self.next_place(line()),
            column: column.name(),
            fault,
        })
    }

    #[inline]
    fn read_disc<'a>(
        &mut self,
        header: &Header,
        cell: impl Fn(usize) -> Cell<'a>,
    ) -> Result<Disc, (Column, CellFault)> {
        let mut disc = Disc::new(0.0, 0.0);
        for &(position, column) in &header.columns {
            let Column::Number(field) = column else { continue };
            let value = match cell(position) {
                Cell::Number(value) => Ok(value),
                Cell::Text(text) => match trim(text) {
                    "" if matches!(field, Field::FixedCost | Field::QuadraticCost) => Err(CellFault::Empty),
                    "" => continue,
                    text => self.numbers.read(text),
                },
            };
            set_field(&mut disc, field, value).map_err(|fault| (column, fault))?;
        }
        Ok(disc)
    }

    /// Notes something about the file. A thousand rows with the same fault must not bury the result.
    pub fn note(&mut self, text: impl FnOnce() -> String) {
        if self.notes.len() < MOST_NOTES {
            self.notes.push(text());
        }
    }

    /// A closing sum without a label can only be pointed out, since it might be a real disc.
    fn ends_with_its_own_sum(&self) -> bool {
        let (rows, last) = (self.stock.len(), self.stock.disc(self.stock.len() - 1));
        let is_sum = |field: fn(Disc) -> f64| {
            (self.stock.discs().take(rows - 1).map(field).sum::<f64>() - field(last)).abs()
                <= 1e-9 * field(last)
        };
        rows > 2 && is_sum(|disc| disc.fixed_cost) && is_sum(|disc| disc.quadratic_cost)
    }

    pub fn finish(mut self, length: Option<f64>) -> Result<Input, ReadError> {
        if self.stock.is_empty() {
            return Err(ReadError::NoRows);
        }
        if self.ends_with_its_own_sum() {
            self.notes.push(
                "the last row is the sum of the others but was taken as a disc; remove it if it holds totals"
                    .into(),
            );
        }
        if !self.ignored.is_empty() {
            self.notes.push(format!("these columns are not used: {}", listed(&self.ignored)));
        }
        self.notes.extend(self.numbers.note);
        Ok(Input { stock: self.stock, length, diameter_unit: self.diameter_unit, notes: self.notes })
    }
}

#[inline]
fn set_field(disc: &mut Disc, field: Field, value: Result<f64, CellFault>) -> Result<(), CellFault> {
    match (field, value) {
        (Field::MaxDiameter, Err(CellFault::NotFinite(text))) => return Err(CellFault::InfiniteLimit(text)),
        (Field::FixedCost, value) => disc.fixed_cost = value?,
        (Field::QuadraticCost, value) => disc.quadratic_cost = value?,
        (Field::LinearCost, value) => disc.linear_cost = value?,
        (Field::MinDiameter, value) => disc.min_diameter = value?,
        (Field::MaxDiameter, value) => disc.max_diameter = value?,
        (_, Ok(count)) if count < 0.0 => {
            return Err(linecover_common::DiscError::Negative { field, value: count }.into());
        }
        (_, Ok(count)) if count.fract() != 0.0 => return Err(CellFault::NotWhole(count)),
        (_, count) => disc.count = count? as u64,
    }
    Ok(())
}
