use super::{Decimal, Renaming};
use crate::unit::Unit;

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
    pub renamings: Vec<Renaming>,
    /// Whether to read the column `height`, which only terrain makes matter.
    pub heights: bool,
    /// That of the route, to which diameters in another unit are converted.
    pub unit: Option<Unit>,
}
