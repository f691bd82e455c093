//! Reads tables, a stock of discs or a list of sites, from the files that people have.

mod angles;
mod answers;
mod cell;
mod charset;
mod columns;
mod decode;
mod delimited;
mod error;
mod faults;
mod formulas;
mod header;
mod heights;
mod input;
mod json;
mod lengths;
mod lenient;
mod numbers;
mod options;
mod outline;
mod partial;
mod plan;
mod points;
mod price_list;
mod quotes;
mod rdr;
mod reading;
mod renaming;
mod rows;
mod schema;
mod site_table;
mod site_titles;
mod sites;
mod stock;
mod text_table;
mod titles;
mod values;
mod vendor;
mod workbook;

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub(crate) use answers::yes_or_no;
pub(crate) use charset::Charset;
pub use columns::{Cells, Columns, Entry};
pub use decode::decode;
pub(crate) use decode::guess_encoding;
pub use error::{CellFault, Place, ReadError};
pub use input::Input;
pub(crate) use lenient::strict_json;
use linecover_common::{Site, Stock};
pub use numbers::Decimal;
pub(crate) use numbers::lone_number;
pub use options::{Format, ReadOptions};
pub use outline::Outline;
pub(crate) use partial::{is_true, refuse_partial};
pub(crate) use plan::number_if_any;
pub(crate) use plan::read_plan_csv;
pub use plan::{ClaimedDisc, ListedDiscs};
pub(crate) use points::{Properties, sites_from_points, text_of};
pub use renaming::{NotARenaming, Renaming, Subject};
pub use site_table::SiteTable;
pub(crate) use site_table::parse_site_table;
pub use sites::GridSites;
pub(crate) use text_table::TextTable;
pub(crate) use titles::letters_and_digits;
pub(crate) use workbook::check_unpacked_size;

use crate::limits::MAX_FILE_BYTES;

/// Reads a file, or standard input for `-`.
pub fn read_stock(path: &Path, options: &ReadOptions) -> Result<Input<Stock>, ReadError> {
    let bytes = read_bytes(path, MAX_FILE_BYTES)?;
    // Only these names are believed. What is called .csv or .xlsx is often the other.
    let named = match path.extension().map(OsStr::to_ascii_lowercase).as_deref().and_then(OsStr::to_str) {
        Some("rdr" | "lat") => Some(Format::Rdr),
        Some("json") => Some(Format::Json),
        _ => None,
    };
    parse_stock(&bytes, &ReadOptions { format: options.format.or(named), ..options.clone() })
}

pub fn parse_stock(bytes: &[u8], options: &ReadOptions) -> Result<Input<Stock>, ReadError> {
    if options.format.map_or(bytes.starts_with(b"PK\x03\x04"), |format| format == Format::Xlsx) {
        let mut input = workbook::read(bytes, options)?;
        input
            .notes
            .extend(options.encoding.as_ref().map(|_| "--encoding has no effect on a workbook".into()));
        return Ok(input);
    }
    let (text, note) = decode(bytes, options.encoding.as_deref())?;
    let format = options.format.unwrap_or_else(|| detect_text_format(&text));
    let mut input = match format {
        Format::Json => json::read(&text, options),
        Format::Rdr => rdr::read(&text),
        _ => delimited::read(&text, options),
    }?;
    input.notes.extend(note);
    input.notes.extend(
        options.sheet.as_ref().map(|_| "--sheet has no effect, since the stock is not a workbook".into()),
    );
    if format == Format::Rdr && options.decimal.is_some() {
        input.notes.push("--decimal has no effect on an RDR file".into());
    }
    Ok(input)
}

/// A table of sites by latitude and longitude, in any format that a stock can have but RDR.
pub fn parse_sites(bytes: &[u8], options: &ReadOptions) -> Result<Input<Vec<Site>>, ReadError> {
    parse_rows(bytes, options)
}

fn parse_rows<R: schema::Rows>(bytes: &[u8], options: &ReadOptions) -> Result<Input<R>, ReadError> {
    if bytes.starts_with(b"PK\x03\x04") {
        return workbook::read(bytes, options);
    }
    let (text, note) = decode(bytes, options.encoding.as_deref())?;
    let mut input = match detect_text_format(&text) {
        Format::Json => json::read(&strict_json(&text).0, options),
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
