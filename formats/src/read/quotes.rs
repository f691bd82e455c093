//! Stray quotes in CSV. Two of them make one cell of all that lies between, and the file still parses.

use csv::{ReaderBuilder, StringRecord};

use super::cell::{Cell, is_number};
use super::header::Header;

/// The lines of `text`, counted from 0, that are rows of the table when each is read by itself.
pub(super) fn lines_like_rows(text: &str, delimiter: u8, header: &Header) -> Vec<usize> {
    let is_row = |line: &str| {
        [true, false].into_iter().any(|quoting| {
            let mut builder = ReaderBuilder::new();
            builder.delimiter(delimiter).has_headers(false).quoting(quoting).buffer_capacity(256);
            let record = builder.from_reader(line.as_bytes()).into_records().next().and_then(Result::ok);
            record.is_some_and(|record| header.fits(|at| Cell::Text(record.get(at).unwrap_or_default())))
        })
    };
    let lines = text.split("\r\n").flat_map(|part| part.split(['\r', '\n'])).enumerate();
    lines
        .filter(|(_, line)| line.contains(char::from(delimiter)) && is_row(line))
        .map(|(index, _)| index)
        .take(2)
        .collect()
}

/// Whether a cell of several lines holds numbers between delimiters, as a remark seldom does.
pub(super) fn may_hold_rows(record: &StringRecord, delimiter: u8) -> bool {
    record.iter().filter(|cell| cell.contains(['\r', '\n']) && cell.contains(char::from(delimiter))).any(
        |cell| {
            cell.split([char::from(delimiter), '\r', '\n']).filter(|piece| is_number(piece)).nth(1).is_some()
        },
    )
}

/// Whether the text of a record ends inside a quoted cell. A quote in the middle of a cell opens nothing.
pub(super) fn ends_in_quote(text: &str, delimiter: u8) -> bool {
    let (mut is_open, mut may_open) = (false, true);
    for byte in text.bytes() {
        if byte == b'"' && (is_open || may_open) {
            // A quote straight after the closing one is a doubled quote, and opens the cell again.
            (is_open, may_open) = (!is_open, true);
        } else {
            may_open = byte == delimiter || matches!(byte, b'\r' | b'\n');
        }
    }
    is_open
}
