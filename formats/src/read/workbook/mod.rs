//! Excel workbooks.

mod cells;

use std::io::{self, Cursor, Read};

use calamine::{Dimensions, Reader, SheetVisible, Xlsx};
use zip::ZipArchive;

use self::cells::{Book, Filled, MOST_ROWS, Merges, Value, cell, filled_cells, rows, titles, unreadable};
use super::cell::{Cell, trim};
use super::formulas::{Calculation, address};
use super::header::{HEADER_SEARCH_ROWS, Header, PRICE_LIST, rank};
use super::numbers::{Decimal, NumberReader};
use super::outline::{self, Wanted};
use super::rows::Builder;
use super::schema::{Rows, Schema};
use super::titles::listed;
use super::values::decimal_of;
use super::{Input, Outline, ReadError, ReadOptions};
use crate::limits::MAX_UNPACKED_WORKBOOK_BYTES;
use crate::text::quoted;

fn open(bytes: &[u8]) -> Result<(Book<'_>, Calculation), ReadError> {
    check_unpacked_size(bytes)?;
    Ok((Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?, Calculation::of(bytes)))
}

/// The likeness of the best header, and the sheets that have such a one.
fn best_sheets(
    schema: &Schema,
    workbook: &mut Book<'_>,
    calculation: Calculation,
    options: &ReadOptions,
) -> Result<(usize, Vec<String>), ReadError> {
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
    let mut names: Vec<String> = sheets.into_iter().map(|sheet| sheet.name).collect();
    if let Some(wanted) = &options.sheet {
        let found = listed(&names);
        names.retain(|name| name.to_lowercase() == wanted.to_lowercase());
        if names.is_empty() {
            return Err(ReadError::NoSuchSheet { wanted: wanted.clone(), found });
        }
    }
    let mut scores = Vec::new();
    for name in &names {
        let start = filled_cells(workbook, name, HEADER_SEARCH_ROWS, calculation)?;
        scores.push(find_header(schema, &start, options).map(|(score, _)| score));
    }
    let best = scores.iter().max().copied().flatten().ok_or(ReadError::Empty)?;
    Ok((
        best,
        names
            .into_iter()
            .zip(scores)
            .filter(|&(_, score)| score == Some(best))
            .map(|(name, _)| name)
            .collect(),
    ))
}

pub(super) fn read<R: Rows>(bytes: &[u8], options: &ReadOptions) -> Result<Input<R>, ReadError> {
    let (mut workbook, calculation) = open(bytes)?;
    let (best, candidates) = best_sheets(&R::SCHEMA, &mut workbook, calculation, options)?;
    let merged = workbook.merge_cells_by_sheet_name(&candidates[0]).map_err(unreadable)?;
    let cells = filled_cells(&mut workbook, &candidates[0], usize::MAX, calculation)?;
    let mut input = read_sheet(&cells, &merged, options)?;
    if best >= PRICE_LIST && candidates.len() > 1 {
        let (read, others) = (quoted(&candidates[0]), listed(&candidates[1..]));
        input.notes.push(format!(
            "read the sheet {read}; {others} also holds {}s, and --sheet chooses",
            R::SCHEMA.noun
        ));
    }
    Ok(input)
}

pub(super) fn outline(
    schema: &Schema,
    bytes: &[u8],
    options: &ReadOptions,
    wanted: Wanted,
) -> Result<Outline, ReadError> {
    let (mut workbook, calculation) = open(bytes)?;
    let sheet = best_sheets(schema, &mut workbook, calculation, options)?.1.remove(0);
    let mut outline =
        Outline { sheets: workbook.sheet_names(), sheet: Some(sheet.clone()), ..Outline::default() };
    let merged = workbook.merge_cells_by_sheet_name(&sheet).map_err(unreadable)?;
    let cells = filled_cells(&mut workbook, &sheet, usize::MAX, calculation)?;
    let mut body = rows(&cells).skip(find_header(schema, &cells, options).ok_or(ReadError::Empty)?.1);
    outline.titles = titles(body.next().unwrap_or_default());
    let header = Header::find(schema, &outline.titles, options).0;
    let has_fractions = || {
        body.clone().flatten().any(|own| matches!(own.value, Value::Number(number) if number.fract() != 0.0))
    };
    outline.decimal =
        decimal_in(body.clone(), &header, options).or_else(|| has_fractions().then_some(Decimal::Point));
    // Like a workbook, a tab says nothing of the decimal mark.
    let (delimiter, mark) = match outline.decimal {
        Some(Decimal::Point) => (',', "."),
        Some(Decimal::Comma) => (';', ","),
        None => ('\t', "."),
    };
    outline.delimiter = Some(delimiter);
    let written = |cell: Cell| match cell {
        Cell::Number(number) => number.to_string().replace('.', mark),
        text => text.text().into(),
    };
    let (mut merges, width) = (Merges::new(&merged), outline.titles.len().min(outline::MOST_COLUMNS));
    for row in body {
        let shown = merges.shown_in(row);
        outline.push(row[0].row as usize + 1, wanted, || (0..width).map(|at| written(shown(at))).collect());
    }
    Ok(outline)
}

/// As text, the first sheet with a sought cell among its first rows. None, if there is no such sheet.
pub(super) fn text_rows(
    bytes: &[u8],
    first_rows: usize,
    is_sought: impl Fn(&str) -> bool,
) -> Result<Vec<Vec<String>>, ReadError> {
    let (mut workbook, calculation) = open(bytes)?;
    let mut table: Vec<Vec<String>> = Vec::new();
    for name in workbook.sheet_names() {
        let top = filled_cells(&mut workbook, &name, first_rows, calculation)?;
        if !top.iter().any(|filled| matches!(&filled.value, Value::Text(text) if is_sought(trim(text)))) {
            continue;
        }
        for Filled { row, column, value, .. } in filled_cells(&mut workbook, &name, usize::MAX, calculation)?
        {
            let (row, column) = ((row as usize).min(MOST_ROWS), column as usize);
            table.resize(table.len().max(row + 1), Vec::new());
            let cells = &mut table[row];
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = match value {
                Value::Text(text) => trim(&text).into(),
                Value::Number(number) => number.to_string(),
            };
        }
        break;
    }
    Ok(table)
}

/// Unpacks into nothing first, because the sizes that an archive declares may be false.
pub(crate) fn check_unpacked_size(bytes: &[u8]) -> Result<(), ReadError> {
    let too_large =
        || ReadError::TooLarge { what: "the unpacked workbook", limit: MAX_UNPACKED_WORKBOOK_BYTES };
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    if archive.index_for_name("content.xml").is_some() {
        return Err(ReadError::Unsupported("an OpenDocument file"));
    }
    let mut left = MAX_UNPACKED_WORKBOOK_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        if part.size() > left {
            return Err(too_large());
        }
        let size = io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(unreadable)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

/// The likeness and the index of the first row that looks most like the header.
fn find_header(schema: &Schema, cells: &[Filled], options: &ReadOptions) -> Option<(usize, usize)> {
    let scored = rows(cells).take(HEADER_SEARCH_ROWS).map(|row| rank(schema, &titles(row), options)).zip(0..);
    scored.min_by_key(|&(rank, _)| std::cmp::Reverse(rank)).map(|((likeness, _), index)| (likeness, index))
}

fn decimal_in<'a>(
    mut body: impl Iterator<Item = &'a [Filled<'a>]>,
    header: &Header,
    options: &ReadOptions,
) -> Option<Decimal> {
    options.decimal.or_else(|| body.find_map(|row| decimal_of(header, |position| cell(row, position))))
}

fn read_sheet<R: Rows>(
    cells: &[Filled],
    merged: &[Dimensions],
    options: &ReadOptions,
) -> Result<Input<R>, ReadError> {
    let (_, header_index) = find_header(&R::SCHEMA, cells, options).ok_or(ReadError::Empty)?;
    let mut body = rows(cells).skip(header_index);
    let mut header = Header::parse(&R::SCHEMA, &titles(body.next().unwrap_or_default()), options)?;
    let decimal = decimal_in(body.clone(), &header, options);
    let mut builder = Builder::new(NumberReader::new(decimal, None));
    builder.note_header(&mut header);
    if let Some(row) = rows(cells).take(header_index).find(|&row| header.fits(|at| cell(row, at))) {
        builder.note_row_above_header(row[0].row as usize + 1);
    }
    let is_number = |filled: &&Filled| {
        header.columns.iter().any(|&(at, column)| at == filled.column as usize && column.holds_numbers())
    };
    let doubted = body
        .clone()
        .flatten()
        .filter(is_number)
        .find_map(|filled| Some((address(filled.row, filled.column), filled.doubt?)));
    if let Some((address, doubt)) = doubted {
        builder.note(|| format!("the saved value of the formula in cell {address} may be out of date, as may others: {doubt}; recalculate the workbook and save it"));
    }
    let mut merges = Merges::new(merged);
    let mut previous = rows(cells).nth(header_index).map_or(0, |row| row[0].row);
    for row in body {
        builder.skip_empty_rows(row[0].row.saturating_sub(previous).saturating_sub(1) as usize);
        previous = row[0].row;
        builder.push(&header, merges.shown_in(row), || Some(row[0].row as usize + 1))?;
        builder.faults.locate(|cause, position| match position {
            Some(at) => {
                ReadError::Address { address: address(row[0].row, at as u32), cause: Box::new(cause) }
            }
            None => cause,
        });
    }
    builder.finish(None)
}
