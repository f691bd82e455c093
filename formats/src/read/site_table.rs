//! A table of sites, in degrees or in the eastings and northings of a grid.

use linecover_common::Site;

use super::sites::GridSites;
use super::{Input, ReadError, ReadOptions, parse_rows};

/// `MapReader::place` brings either to WGS 84.
pub enum SiteTable {
    Degrees(Input<Vec<Site>>),
    Grid(Input<GridSites>),
}

impl SiteTable {
    /// Takes two readings of one table. The second counts only if the table has no latitude and longitude.
    pub fn either(
        degrees: Result<Input<Vec<Site>>, ReadError>,
        grid: impl FnOnce() -> Result<Input<GridSites>, ReadError>,
    ) -> Result<Self, ReadError> {
        match degrees {
            Err(first) if lacks_any(&first, ["latitude", "longitude"]) => match grid() {
                Err(second) if lacks_any(&second, ["easting", "northing"]) => Err(first),
                grid => grid.map(Self::Grid),
            },
            degrees => degrees.map(Self::Degrees),
        }
    }
}

fn lacks_any(error: &ReadError, columns: [&str; 2]) -> bool {
    error.has(&|fault| match fault {
        ReadError::MissingColumn { column, .. } | ReadError::NearMiss { column, .. } => {
            columns.contains(column)
        }
        _ => false,
    })
}

/// The encoding and the decimal mark in `options` are the stock's, so they only settle what the file leaves open.
pub(crate) fn parse_site_table(bytes: &[u8], options: &ReadOptions) -> Result<SiteTable, ReadError> {
    let encoding = options.encoding.clone().filter(|_| str::from_utf8(bytes).is_err());
    let own = ReadOptions {
        encoding,
        ignored_columns: options.ignored_columns.clone(),
        renamings: options.renamings.clone(),
        heights: options.heights,
        unit: options.unit,
        ..ReadOptions::default()
    };
    let read =
        |options: &ReadOptions| SiteTable::either(parse_rows(bytes, options), || parse_rows(bytes, options));
    match read(&own) {
        Err(refusal) if refusal.is_ambiguous() && options.decimal.is_some() => {
            read(&ReadOptions { decimal: options.decimal, ..own })
        }
        read => read,
    }
}
