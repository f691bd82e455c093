//! A table that a program holds in memory, column by column.

use linecover_common::{Disc, Field, Stock};

use super::cell::{Cell, EMPTY, trim};
use super::header::Header;
use super::numbers::NumberReader;
use super::rows::Builder;
use super::schema::{Column, Rows};
use super::values::decimal_of;
use super::{Input, ReadError, ReadOptions, SiteTable};
use crate::limits::MAX_ROWS;

pub enum Entry {
    Number(f64),
    Text(String),
}

/// NaN is an empty cell.
pub enum Cells {
    /// The bytes of doubles, in whatever holds them already.
    Numbers(Box<dyn AsRef<[u8]> + Send + Sync>),
    Mixed(Vec<Entry>),
}

#[derive(Default)]
pub struct Columns {
    titles: Vec<String>,
    columns: Vec<Cells>,
}

impl Cells {
    fn view(&self) -> View<'_> {
        match self {
            Self::Numbers(bytes) => View::Numbers((**bytes).as_ref().as_chunks().0),
            Self::Mixed(entries) => View::Mixed(entries),
        }
    }
}

type Doubles<'a> = &'a [[u8; 8]];

#[derive(Clone, Copy)]
enum View<'a> {
    Numbers(Doubles<'a>),
    Mixed(&'a [Entry]),
}

impl<'a> View<'a> {
    fn len(self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Mixed(entries) => entries.len(),
        }
    }

    fn numbers(self) -> Option<Doubles<'a>> {
        if let Self::Numbers(numbers) = self { Some(numbers) } else { None }
    }

    #[inline]
    fn get(self, row: usize) -> Cell<'a> {
        let number = match self {
            Self::Numbers(numbers) => f64::from_ne_bytes(numbers[row]),
            Self::Mixed(entries) => match &entries[row] {
                Entry::Number(number) => *number,
                Entry::Text(text) => return Cell::Text(text),
            },
        };
        match number {
            _ if number.is_finite() => Cell::Number(number),
            f64::INFINITY => Cell::Text(INFINITE),
            f64::NEG_INFINITY => Cell::Text("-inf"),
            _ => EMPTY,
        }
    }
}

const INFINITE: &str = "inf";

impl Columns {
    pub fn add(&mut self, title: String, cells: Cells) -> Result<(), ReadError> {
        let rows = cells.view().len();
        if let Some(other_rows) = self.views().next().map(View::len).filter(|&first| first != rows) {
            let other = self.titles[0].clone();
            return Err(ReadError::UnevenColumns { title, rows, other, other_rows });
        }
        self.titles.push(title);
        self.columns.push(cells);
        Ok(())
    }

    fn views(&self) -> impl Iterator<Item = View<'_>> {
        self.columns.iter().map(Cells::view)
    }

    /// Without the empty rows at the end. Others are not skipped, so that rows keep their numbers.
    pub fn row_count(&self) -> usize {
        let is_empty = |cell| matches!(cell, Cell::Text(text) if trim(text).is_empty());
        let is_filled = |&row: &usize| !self.views().all(|cells| is_empty(cells.get(row)));
        (0..self.views().next().map_or(0, View::len)).rfind(is_filled).map_or(0, |last| last + 1)
    }

    pub fn stock(&self, options: &ReadOptions) -> Result<Input<Stock>, ReadError> {
        self.read(options, add_disc)
    }

    pub fn sites(&self, options: &ReadOptions) -> Result<SiteTable, ReadError> {
        SiteTable::either(self.read(options, |_, _, _| false), || self.read(options, |_, _, _| false))
    }

    pub fn to_csv(&self) -> Result<Vec<u8>, ReadError> {
        let mut csv = Vec::new();
        let mut writer = csv::Writer::from_writer(&mut csv);
        writer.write_record(&self.titles)?;
        for row in 0..self.row_count() {
            writer.write_record(self.views().map(|cells| match cells.get(row) {
                Cell::Text(text) => text.into(),
                Cell::Number(number) if number.fract() == 0.0 => number.to_string(),
                // The exponent leaves no doubt that the point is the decimal mark.
                Cell::Number(number) => format!("{number:e}"),
            }))?;
        }
        writer.flush()?;
        drop(writer);
        Ok(csv)
    }

    fn read<R: Rows>(
        &self,
        options: &ReadOptions,
        add_as_it_is: impl Fn(&mut R, &Arrays, usize) -> bool,
    ) -> Result<Input<R>, ReadError> {
        let rows = 0..self.row_count();
        if rows.is_empty() {
            return Err(ReadError::NoRows(R::SCHEMA.noun));
        }
        let mut header = Header::parse(&R::SCHEMA, &self.titles, options)?;
        let views = Vec::from_iter(self.views());
        let limit_at = header.position(Column::Number(Field::MaxDiameter));
        // Programs, unlike people, say "no limit" with infinity.
        let cell = |row, at: usize| match views[at].get(row) {
            Cell::Text(INFINITE) if Some(at) == limit_at => EMPTY,
            cell => cell,
        };
        let has_text = views.iter().any(|cells| cells.numbers().is_none());
        let shown =
            || rows.clone().take_while(|_| has_text).find_map(|row| decimal_of(&header, |at| cell(row, at)));
        let mut builder = Builder::new(NumberReader::new(options.decimal.or_else(shown), None));
        builder.note_header(&mut header);
        let has_more = [Column::Name, Column::Height].iter().any(|&column| header.position(column).is_some());
        let is_as_written = !header.is_price_list && header.lengths.changes_nothing();
        let is_plain = is_as_written && !has_text && !has_more && rows.end <= MAX_ROWS;
        let numbers = |field| views[header.position(Column::Number(field))?].numbers();
        let arrays = is_plain.then(|| FIELDS.map(numbers));
        for row in rows {
            if !arrays.as_ref().is_some_and(|arrays| add_as_it_is(builder.rows(), arrays, row)) {
                builder.push(&header, |at| cell(row, at), || None)?;
            }
        }
        builder.finish(None)
    }
}

const FIELDS: [Field; 6] = [
    Field::FixedCost,
    Field::QuadraticCost,
    Field::LinearCost,
    Field::MinDiameter,
    Field::MaxDiameter,
    Field::Count,
];

/// Those of `FIELDS` that a table has.
type Arrays<'a> = [Option<Doubles<'a>>; 6];

/// A short cut for a row that is a valid disc as it stands. Any other is left to the rules of a table.
#[inline]
fn add_disc(stock: &mut Stock, arrays: &Arrays, row: usize) -> bool {
    let [Some(fixed), Some(quadratic), linear, min, max, count] = *arrays else { return false };
    if row == 0 {
        stock.reserve(fixed.len().min(MAX_ROWS));
    }
    let value = |array: Doubles| f64::from_ne_bytes(array[row]);
    let mut disc = Disc::new(value(fixed), value(quadratic));
    disc.linear_cost = linear.map_or(disc.linear_cost, value);
    disc.min_diameter = min.map_or(disc.min_diameter, value);
    disc.max_diameter = max.map_or(disc.max_diameter, value);
    disc.count = count.map_or(disc.count, |count| value(count) as u64);
    count.is_none_or(|count| value(count) == disc.count as f64) && stock.push("", disc).is_ok()
}
