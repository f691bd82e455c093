//! From rows of cells to a stock, whatever file they came from.

use linecover_common::{Disc, Field, Stock};

use super::header::{Column, Header, listed};
use super::numbers::{Decimal, NumberReader, evidence};
use super::{CellFault, Input, Place, ReadError};
use crate::limits::{MAX_ALL_NAMES_BYTES, MAX_NAME_BYTES, MAX_ROWS};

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

pub(super) struct StockBuilder {
    stock: Stock,
    numbers: NumberReader,
    name_bytes: usize,
    ignored: Vec<String>,
    notes: Vec<String>,
}

impl StockBuilder {
    pub fn new(numbers: NumberReader) -> Self {
        Self { stock: Stock::new(), numbers, name_bytes: 0, ignored: Vec::new(), notes: Vec::new() }
    }

    pub fn next_place(&self, line: Option<usize>) -> Place {
        Place { row: self.stock.len() + 1, line }
    }

    pub fn note_ignored(&mut self, header: &Header) {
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
        let disc = self.read_disc(header, &cell);
        if self.is_total(name, &disc) {
            self.notes.push(format!("{} is a row of totals and was left out", self.next_place(line())));
            return Ok(());
        }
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

    /// A spreadsheet's closing sum would otherwise pass for one more sensor.
    #[inline]
    fn is_total(&self, name: &str, disc: &Result<Disc, (Column, CellFault)>) -> bool {
        let labels = ["total", "totals", "sum", "grand total"];
        if name.is_empty()
            || !labels.iter().any(|label| name.trim_end_matches(':').eq_ignore_ascii_case(label))
            || self.notes.len() > 100
        {
            return false;
        }
        let sum: f64 = self.stock.discs().map(|disc| disc.fixed_cost).sum();
        match disc {
            Ok(disc) => self.stock.len() > 1 && (disc.fixed_cost - sum).abs() <= 1e-3 * sum,
            Err((_, fault)) => matches!(fault, CellFault::Empty),
        }
    }

    pub fn finish(mut self, length: Option<f64>) -> Result<Input, ReadError> {
        if self.stock.is_empty() {
            return Err(ReadError::NoRows);
        }
        if !self.ignored.is_empty() {
            self.notes.push(format!("these columns are not used: {}", listed(&self.ignored)));
        }
        self.notes.extend(self.numbers.note);
        Ok(Input { stock: self.stock, length, notes: self.notes })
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
