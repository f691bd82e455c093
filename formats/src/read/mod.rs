//! Reads a stock of discs from the files that people have.

mod decode;
mod delimited;
mod error;
mod header;
mod json;
mod numbers;
mod plan;
mod rdr;
mod rows;
mod workbook;

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub use decode::decode;
pub use error::{CellFault, Place, ReadError};
use linecover_common::Stock;
pub use numbers::Decimal;
pub(crate) use plan::read_plan_csv;

use crate::limits::MAX_FILE_BYTES;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Text with any of the usual delimiters.
    Csv,
    Xlsx,
    Json,
    Rdr,
}

/// Answers to what a file leaves open. By default everything is detected.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub format: Option<Format>,
    pub encoding: Option<String>,
    pub decimal: Option<Decimal>,
    pub sheet: Option<String>,
    pub ignored_columns: Vec<String>,
}

#[derive(Debug)]
pub struct Input {
    pub stock: Stock,
    /// The length, if the file carries one.
    pub length: Option<f64>,
    /// The unit in the header of a diameter column, as in "max_diameter (km)".
    pub diameter_unit: Option<String>,
    /// What was assumed or left out, for the user to see.
    pub notes: Vec<String>,
}

/// Reads a file, or standard input for `-`.
pub fn read_stock(path: &Path, options: &ReadOptions) -> Result<Input, ReadError> {
    let bytes = read_bytes(path, MAX_FILE_BYTES)?;
    // Only these names are believed. What is called .csv or .xlsx is often the other.
    let named = match path.extension().map(OsStr::to_ascii_lowercase).as_deref().and_then(OsStr::to_str) {
        Some("rdr" | "lat") => Some(Format::Rdr),
        Some("json") => Some(Format::Json),
        _ => None,
    };
    parse_stock(&bytes, &ReadOptions { format: options.format.or(named), ..options.clone() })
}

pub fn parse_stock(bytes: &[u8], options: &ReadOptions) -> Result<Input, ReadError> {
    if options.format.map_or(bytes.starts_with(b"PK\x03\x04"), |format| format == Format::Xlsx) {
        return workbook::read(bytes, options);
    }
    let (text, note) = decode(bytes, options.encoding.as_deref())?;
    let mut input = match options.format.unwrap_or_else(|| detect_text_format(&text)) {
        Format::Json => json::read(&text, options),
        Format::Rdr => rdr::read(&text),
        _ => delimited::read(&text, options),
    }?;
    input.notes.extend(note);
    Ok(input)
}

fn detect_text_format(text: &str) -> Format {
    let text = text.trim_start();
    let opens_array =
        text.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '[', ']']));
    if text.starts_with('{') || opens_array {
        Format::Json
    } else if rdr::looks_like(text) {
        Format::Rdr
    } else {
        Format::Csv
    }
}

/// The whole of a file, or of standard input for `-`, unless it is longer than `limit`.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, ReadError> {
    let too_large = ReadError::TooLarge { what: "the file", limit };
    let mut bytes = Vec::new();
    if path == Path::new("-") {
        io::stdin().lock().take(limit + 1).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        if size > limit {
            return Err(too_large);
        }
        bytes.reserve_exact(size as usize + 1);
        file.take(limit + 1).read_to_end(&mut bytes)?;
    }
    if bytes.len() as u64 > limit { Err(too_large) } else { Ok(bytes) }
}
