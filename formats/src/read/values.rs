//! From the cells of a row to their values.

use linecover_common::{Disc, Field};

use super::cell::{Cell, is_missing, trim};
use super::header::Header;
use super::numbers::{Decimal, NumberReader, evidence};
use super::price_list::{COUNT, PRICE};
use super::reading::Reading;
use super::schema::Column;
use super::{CellFault, angles, answers, heights, lengths};

/// The decimal mark that a row shows, if it shows one.
pub(super) fn decimal_of<'a>(header: &Header, cell: impl Fn(usize) -> Cell<'a>) -> Option<Decimal> {
    header.columns.iter().find_map(|&(position, column)| match cell(position) {
        Cell::Text(text) if column.holds_numbers() => {
            let with_unit = column.is_diameter().then(|| lengths::split_cell(trim(text))).flatten();
            evidence(with_unit.map_or(trim(text), |(digits, _)| digits))
        }
        _ => None,
    })
}

/// Those of the cells that are not empty. Yes is 1, and no is 0.
#[inline]
pub(super) fn of_row<'a>(
    header: &Header,
    cell: impl Fn(usize) -> Cell<'a>,
    numbers: &mut NumberReader,
    reading: &mut Reading,
) -> impl Iterator<Item = (Column, Result<f64, CellFault>)> {
    let is_price_list = reading.is_price_list();
    let usual_count = is_price_list.then_some((COUNT, Ok(Disc::UNLIMITED as f64)));
    let values = header.columns.iter().filter_map(move |&(position, column)| {
        let value = match (column, cell(position)) {
            (Column::Name | Column::Required, _) => return None,
            (Column::Height, Cell::Number(value)) => heights::in_metres(value, header.height_unit),
            (Column::Excluded, cell) => {
                let text = cell.text();
                answers::yes_or_no(&text).map(f64::from).ok_or_else(|| CellFault::NotYesOrNo(text.into()))
            }
            (_, Cell::Number(value)) => Ok(header.lengths.convert(column, value)),
            (_, Cell::Text(text)) => match (column, trim(text)) {
                (_, "") if header.required.contains(&column) => Err(CellFault::Empty),
                (_, "") => return None,
                (Column::Latitude | Column::Longitude, text) => angles::read(text, column),
                (Column::Number(Field::MinDiameter) | Column::Height, text)
                    if is_price_list && is_missing(Cell::Text(text)) =>
                {
                    return None;
                }
                (Column::Height, text) => heights::read(text, header.height_unit, numbers),
                (COUNT, text) => answers::count(text, is_price_list, numbers),
                (PRICE, text) if is_price_list => numbers.read_price(text),
                (_, text) if column.is_diameter() => {
                    header.lengths.read(column, text, numbers, &mut reading.unit_of_cells)
                }
                (_, text) => numbers.read(text).map(|value| header.lengths.convert(column, value)),
            },
        };
        Some((column, value))
    });
    usual_count.into_iter().chain(values)
}
