//! The cells of a sheet, as a spreadsheet shows them.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::Cursor;

use calamine::{DataRef, Dimensions, Xlsx};

use crate::read::ReadError;
use crate::read::cell::{Cell, EMPTY, trim};
use crate::read::formulas::Calculation;

/// Excel's own limits.
pub(super) const MOST_ROWS: usize = 1 << 20;
const MOST_COLUMNS: u32 = 16_384;

pub(super) type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) enum Value<'a> {
    Text(Cow<'a, str>),
    Number(f64),
}

/// Only the cells that hold something: one stray cell far away must not cost a whole grid.
pub(super) struct Filled<'a> {
    pub row: u32,
    pub column: u32,
    pub value: Value<'a>,
    /// Why the value of a formula may be out of date.
    pub doubt: Option<&'static str>,
}

pub(super) fn unreadable(error: impl std::fmt::Display) -> ReadError {
    ReadError::Workbook(error.to_string())
}

pub(super) fn filled_cells<'a>(
    workbook: &'a mut Book<'_>,
    sheet: &str,
    most_rows: usize,
    calculation: Calculation,
) -> Result<Vec<Filled<'a>>, ReadError> {
    let mut reader = match workbook.worksheet_cells_reader(sheet) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(Vec::new()),
        reader => reader.map_err(unreadable)?,
    };
    let (mut cells, mut rows) = (Vec::<Filled>::new(), 0);
    while let Some(cell) = reader.next_cell_with_formula().map_err(unreadable)? {
        let (row, column) = cell.pos;
        let is_zero = match &cell.value {
            DataRef::Float(number) => *number == 0.0,
            DataRef::Int(number) => *number == 0,
            DataRef::String(text) => text == "0",
            _ => false,
        };
        // Programs that write workbooks often leave formulas uncomputed, which must not pass for 0 or no value.
        let is_placeholder = cell.value == DataRef::Empty
            || (calculation == Calculation::Requested
                && (is_zero || cell.value == DataRef::String(String::new())));
        let value = match &cell.value {
            _ if is_placeholder && let Some(formula) = &cell.formula => {
                Value::Text(format!("={formula}").into())
            }
            DataRef::Empty => continue,
            DataRef::Float(number) => Value::Number(*number),
            DataRef::Int(number) => Value::Number(*number as f64),
            DataRef::SharedString(text) => Value::Text(Cow::Borrowed(text)),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                Value::Text(text.clone().into())
            }
            DataRef::Bool(truth) => Value::Text(truth.to_string().into()),
            DataRef::Error(error) => Value::Text(error.to_string().into()),
            // A number that Excel took for a date must not be read as its serial number.
            DataRef::DateTime(date) => {
                let (year, month, day, ..) = date.to_ymd_hms_milli();
                Value::Text(format!("{year}-{month:02}-{day:02}").into())
            }
        };
        if column >= MOST_COLUMNS || matches!(&value, Value::Text(text) if trim(text).is_empty()) {
            continue;
        }
        rows += usize::from(cells.last().is_none_or(|last| last.row != row));
        if rows > most_rows {
            break;
        }
        let doubt = cell
            .formula
            .as_ref()
            .filter(|_| !is_placeholder)
            .and_then(|formula| calculation.doubt(formula, is_zero));
        cells.push(Filled { row, column, value, doubt });
    }
    Ok(cells)
}

pub(super) fn rows<'a, 'b>(cells: &'a [Filled<'b>]) -> impl Iterator<Item = &'a [Filled<'b>]> + Clone {
    cells.chunk_by(|a, b| a.row == b.row)
}

pub(super) fn cell<'a>(row: impl IntoIterator<Item = &'a Filled<'a>>, position: usize) -> Cell<'a> {
    row.into_iter().find(|filled| filled.column as usize == position).map_or(EMPTY, |filled| {
        match &filled.value {
            Value::Text(text) => Cell::Text(text),
            Value::Number(number) => Cell::Number(*number),
        }
    })
}

pub(super) fn titles(row: &[Filled]) -> Vec<String> {
    let mut titles =
        vec![String::new(); row.iter().map(|filled| filled.column as usize + 1).max().unwrap_or(0)];
    for filled in row {
        titles[filled.column as usize] = match &filled.value {
            Value::Text(text) => trim(text).chars().take(256).collect(),
            Value::Number(number) => number.to_string(),
        };
    }
    titles
}

/// A cell that is merged downwards holds its value in the first row, and shows it in all of them.
pub(super) struct Merges<'a> {
    last_rows: HashMap<(u32, u32), u32>,
    spanning: Vec<(&'a Filled<'a>, u32)>,
}

impl<'a> Merges<'a> {
    pub fn new(merged: &[Dimensions]) -> Self {
        Self {
            last_rows: merged.iter().map(|region| (region.start, region.end.0)).collect(),
            spanning: Vec::new(),
        }
    }

    /// The cells of the next row, by their positions.
    pub fn shown_in(&mut self, row: &'a [Filled<'a>]) -> impl Fn(usize) -> Cell<'a> {
        let Self { last_rows, spanning } = self;
        spanning.retain(|&(_, last_row)| row[0].row <= last_row);
        spanning.extend(
            row.iter().filter_map(|filled| Some((filled, *last_rows.get(&(filled.row, filled.column))?))),
        );
        move |position| cell(row.iter().chain(spanning.iter().map(|&(filled, _)| filled)), position)
    }
}
