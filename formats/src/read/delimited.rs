//! CSV, TSV and their kin.

use csv::{Reader, ReaderBuilder, StringRecord};

use super::cell::{Cell, trim};
use super::header::{CERTAIN, HEADER_SEARCH_ROWS, Header, rank};
use super::numbers::{Decimal, NumberReader};
use super::outline::Wanted;
use super::quotes::{ends_in_quote, lines_like_rows, may_hold_rows};
use super::rows::Builder;
use super::schema::{Rows, Schema};
use super::values::decimal_of;
use super::{Input, Outline, Place, ReadError, ReadOptions};
use crate::limits::MAX_LINE_BYTES;

pub(super) const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];

struct Table {
    delimiter: u8,
    titles: Vec<String>,
    /// The offset of the first byte after the header.
    body: usize,
}

pub(super) fn read<R: Rows>(text: &str, options: &ReadOptions) -> Result<Input<R>, ReadError> {
    if text
        .as_bytes()
        .chunks_exact(MAX_LINE_BYTES)
        .any(|chunk| !chunk.iter().any(|byte| matches!(byte, b'\n' | b'\r')))
    {
        return Err(ReadError::TooLarge { what: "a line", limit: MAX_LINE_BYTES as u64 });
    }
    let Table { delimiter, titles, body: start } =
        find_table(&R::SCHEMA, text, options).ok_or(ReadError::Empty)?;
    let mut header = Header::parse(&R::SCHEMA, &titles, options)?;
    let body = &text[start..];
    let has_quotes = body.contains('"');
    let decimal = options.decimal.or_else(|| find_decimal(body, delimiter, has_quotes, &header));
    let mut builder = Builder::<R>::new(NumberReader::new(decimal, Some(delimiter)));
    builder.note_header(&mut header);
    if let Some(index) = lines_like_rows(&text[..start], delimiter, &header).first() {
        builder.note_row_above_header(index + 1);
    }

    let (mut reader, mut record) = (reader(body, delimiter), StringRecord::new());
    let (mut noted_short_row, mut noted_hash) = (false, false);
    while reader.read_record(&mut record)? {
        let span = record.position().map_or(0, |position| position.byte() as usize)
            ..reader.position().byte() as usize;
        let line = || Some(line_at(text, start + span.start));
        // A stray quote swallows the rows after it, which must not pass for a long name.
        if has_quotes && (span.end == body.len() || record.as_slice().contains(['\n', '\r'])) {
            let written = body[span.clone()].trim_start_matches(['\r', '\n']);
            if ends_in_quote(written, delimiter) {
                let place = builder.next_place(line());
                return Err(builder.faults.ending_in(ReadError::OpenQuote(place)));
            }
            if may_hold_rows(&record, delimiter) {
                let place = builder.next_place(None);
                if let [_, swallowed] = lines_like_rows(written, delimiter, &header)[..] {
                    let first = line_at(text, start + span.start);
                    return Err(builder.faults.ending_in(ReadError::SwallowedRow {
                        place: Place { line: Some(first), ..place },
                        line: first + swallowed,
                    }));
                }
                builder.note(|| format!("{} has a quoted cell of several lines with numbers in it; if they are rows, remove the stray quote", Place { line: line(), ..place }));
            }
        }
        if is_blank_or_comment(&record) {
            builder.skip_empty_rows(usize::from(record.len() > 1 && !record.as_slice().starts_with('#')));
            continue;
        }
        if delimiter == b'\t' && builder.rows().count() == 0 && is_rdb_formats(&record) {
            continue;
        }
        if record.len() > header.width && record.iter().skip(header.width).any(|cell| !trim(cell).is_empty())
        {
            builder.refuse_row(|row| ReadError::ExtraCells {
                place: Place { row, line: line() },
                cells: record.len(),
                columns: header.width,
            });
            continue;
        }
        if record.len() < header.width
            && !is_remark(&record, &header)
            && !std::mem::replace(&mut noted_short_row, true)
        {
            let place = builder.next_place(line());
            builder.note(|| {
                format!(
                    "{place} has fewer cells than the header; here and below, missing cells count as empty"
                )
            });
        }
        if record.as_slice().starts_with('#') && !std::mem::replace(&mut noted_hash, true) {
            let place = builder.next_place(line());
            builder.note(|| format!("{place} starts with # but holds numbers; here and below, such rows are {}s, not comments", R::SCHEMA.noun));
        }
        builder.push(&header, |position| cell(&record, position), line)?;
    }
    builder.finish(None)
}

pub(super) fn outline(schema: &Schema, text: &str, options: &ReadOptions, wanted: Wanted) -> Option<Outline> {
    let Table { delimiter, titles, body } = find_table(schema, text, options)?;
    let (header, cells) = (Header::find(schema, &titles, options).0, &text[body..]);
    let decimal = options.decimal.or_else(|| find_decimal(cells, delimiter, cells.contains('"'), &header));
    let mut outline = Outline { delimiter: Some(delimiter.into()), decimal, titles, ..Outline::default() };
    let (mut counted, mut line) = (0, 1);
    for record in reader(&text[body..], delimiter).into_records().map_while(Result::ok) {
        let rest = text[body + record.position()?.byte() as usize..].trim_start_matches(['\r', '\n']);
        let start = text.len() - rest.len();
        line += line_ends(&text[std::mem::replace(&mut counted, start)..start]);
        if !is_blank_or_comment(&record) {
            outline.push(line, wanted, || record.iter().map(|cell| trim(cell).into()).collect());
        }
    }
    Some(outline)
}

pub(super) fn reader(text: &str, delimiter: u8) -> Reader<&[u8]> {
    ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

#[inline]
fn cell(record: &StringRecord, position: usize) -> Cell<'_> {
    Cell::Text(record.get(position).unwrap_or_default())
}

#[inline]
fn is_blank_or_comment(record: &StringRecord) -> bool {
    let is_number = |cell: &str| trim(cell).contains(|character: char| character.is_ascii_digit());
    let is_comment = || record.as_slice().starts_with('#') && !record.iter().skip(1).any(is_number);
    record.iter().all(|cell| trim(cell).is_empty()) || is_comment()
}

/// A heading or a footnote in a price list, which has a note of its own.
fn is_remark(record: &StringRecord, header: &Header) -> bool {
    record.len() == 1 && header.needs_range()
}

/// The tables of the US Geological Survey have a row such as `5s 15s 16n` below their header.
fn is_rdb_formats(record: &StringRecord) -> bool {
    let is_format = |cell: &str| {
        cell.strip_suffix(['s', 'n', 'd', 'S', 'N', 'D']).is_some_and(|width| width.parse::<u16>().is_ok())
    };
    record.len() > 2 && record.iter().all(is_format)
}

/// The delimiter and row that look most like a header. Titles above it, and Excel's `sep=`, do not.
fn find_table(schema: &Schema, text: &str, options: &ReadOptions) -> Option<Table> {
    let start = &text[..text.floor_char_boundary(4 * MAX_LINE_BYTES)];
    let mut best: Option<((usize, usize), Table)> = None;
    for delimiter in DELIMITERS {
        let (mut reader, mut record, mut rows) = (reader(start, delimiter), StringRecord::new(), 0);
        while rows < HEADER_SEARCH_ROWS && reader.read_record(&mut record).unwrap_or(false) {
            if record.iter().all(|cell| trim(cell).is_empty()) {
                continue;
            }
            let titles: Vec<String> = record.iter().map(|title| trim(title).to_owned()).collect();
            let (likeness, words) = rank(schema, &titles, options);
            let score = (likeness, if rows == 0 && likeness > 0 { titles.len() } else { words });
            let table = Table { delimiter, titles, body: reader.position().byte() as usize };
            if score.0 == CERTAIN {
                return Some(table);
            }
            if best.as_ref().is_none_or(|(best_score, _)| score > *best_score) {
                best = Some((score, table));
            }
            rows += 1;
        }
    }
    best.map(|(_, table)| table)
}

/// The decimal mark of the first number that can be read only one way.
fn find_decimal(body: &str, delimiter: u8, has_quotes: bool, header: &Header) -> Option<Decimal> {
    if delimiter == b',' && !has_quotes {
        return Some(Decimal::Point);
    }
    if !body.contains('.') && !body.contains(',') {
        return None;
    }
    let (mut reader, mut record) = (reader(body, delimiter), StringRecord::new());
    while reader.read_record(&mut record).ok()? {
        if let Some(decimal) = decimal_of(header, |position| cell(&record, position)) {
            return Some(decimal);
        }
    }
    None
}

/// The line on which the record at `offset` starts, for any kind of line end.
fn line_at(text: &str, offset: usize) -> usize {
    1 + line_ends(&text[..text.len() - text[offset..].trim_start_matches(['\r', '\n']).len()])
}

fn line_ends(text: &str) -> usize {
    text.matches(['\r', '\n']).count() - text.matches("\r\n").count()
}
