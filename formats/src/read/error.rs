use std::fmt;

use linecover_common::DiscError;
use linecover_common::HIGHEST_MAST;

use crate::limits::{MAX_NAME_BYTES, MAX_ROWS};
use crate::text::{listed, quoted};

/// A data row, counted from 1, and the line of the file or sheet that it stands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub row: usize,
    pub line: Option<usize>,
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "row {}", self.row)?;
        self.line.map_or(Ok(()), |line| write!(formatter, " (line {line})"))
    }
}

impl Place {
    /// The line that a fault or a note speaks of.
    pub fn line_in(message: &str) -> Option<usize> {
        message.split_once(" (line ")?.1.split_once(')')?.0.parse().ok()
    }
}

#[derive(Debug, thiserror::Error)]
pub enum CellFault {
    #[error("the cell is empty, and this column is required")]
    Empty,
    #[error("{} is not a number", quoted(.0))]
    NotANumber(String),
    #[error("{} is not a finite number", quoted(.0))]
    NotFinite(String),
    #[error("{} is not a finite number; leave the cell empty for no limit", quoted(.0))]
    InfiniteLimit(String),
    #[error("{} is a formula that was never computed, and has no saved value; open the file in a spreadsheet, recalculate everything and save it", quoted(.0))]
    Formula(String),
    #[error("{} is neither yes nor no; if the column means something else, leave it out with --ignore-column excluded", quoted(.0))]
    NotYesOrNo(String),
    #[error("{0} is not a whole number of copies")]
    NotWhole(f64),
    #[error(
        "{} is ambiguous: its mark may be a decimal mark or a thousands separator; \
         say which with --decimal point or --decimal comma",
        quoted(.0)
    )]
    Ambiguous(String),
    #[error("{} is not a number with a decimal {decimal}, which the rest of the file uses", quoted(text))]
    OtherDecimal { text: String, decimal: &'static str },
    #[error("this cost is in {here}, but an earlier one is in {before}")]
    MixedCurrencies { here: String, before: String },
    #[error("the name is longer than the limit of {MAX_NAME_BYTES} bytes")]
    LongName,
    #[error(
        "{0} is not in degrees; give latitude (-90 to 90) and longitude on WGS 84, and check that they are not swapped"
    )]
    NotDegrees(f64),
    #[error("{} is not a number of degrees, nor degrees, minutes and seconds such as 48°08'13\"N", quoted(.0))]
    NotAnAngle(String),
    #[error("{} names a hemisphere of the other column; are latitude and longitude swapped?", quoted(.0))]
    OtherAxis(String),
    #[error("{0:?} is negative or too large")]
    NotAnAmount(f64),
    #[error("{0:?} is not a height above the ground, which is from 0 to {HIGHEST_MAST} m")]
    NotAHeight(f64),
    #[error(transparent)]
    Disc(#[from] DiscError),
}

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("cannot read it: {0}")]
    Io(#[from] std::io::Error),
    #[error("{what} is larger than the limit of {} MiB", limit >> 20)]
    TooLarge { what: &'static str, limit: u64 },
    #[error("there are more rows than the limit of {MAX_ROWS}")]
    TooManyRows,
    #[error("the column {} has {}, but {} has {other_rows}", quoted(title), crate::text::counted(*rows as u64, "row"), quoted(other))]
    UnevenColumns { title: String, rows: usize, other: String, other_rows: usize },
    #[error("the file is empty: it has no header and no rows")]
    Empty,
    #[error("there are no rows of {0}s")]
    NoRows(&'static str),
    #[error("no row has a position")]
    NoPositions,
    #[error("no row has a range")]
    NoRanges,
    #[error("this is {0}; save it as CSV or .xlsx")]
    Unsupported(&'static str),
    #[error("unknown encoding {}; try utf-8, utf-16le or windows-1252", quoted(.0))]
    UnknownEncoding(String),
    #[error("the text is not valid {0}; name its encoding with --encoding")]
    Undecodable(String),
    #[error("the header is missing the column {column}; it has {found}")]
    MissingColumn { column: &'static str, found: String },
    #[error(
        "the header has no price: it is missing a column such as \"Unit price\" or fixed_cost; it has {0}"
    )]
    NoPrice(String),
    #[error(
        "the header has no range, and no cost that grows with it: it is missing a column such as \"Range (km)\", max_diameter or quadratic_cost; it has {0}"
    )]
    NoRange(String),
    #[error("the column {} seems to be for all the copies of a row; give the price of one sensor, as \"Unit price\"", quoted(.0))]
    OnlyTotal(String),
    #[error(
        "the columns {} could each be the {what}; keep one, and leave out the rest, as with --ignore-column {}",
        listed(titles),
        quoted(&titles[0])
    )]
    Rivals { what: &'static str, titles: Vec<String> },
    #[error("the columns {} and {} both mean {column}; remove one", quoted(first), quoted(second))]
    DuplicateColumn { column: &'static str, first: String, second: String },
    #[error(
        "the column {} is not known, but looks like {column}; {advice}, or leave it out with --ignore-column {}",
        quoted(found),
        quoted(found)
    )]
    NearMiss { found: String, column: &'static str, advice: &'static str },
    #[error("the columns {} and {} are in different units; give both in the unit of the length", quoted(.0), quoted(.1))]
    MixedUnits(String, String),
    #[error(
        "the column {} must hold heights above the ground, in m or ft; convert it, or leave it out with --ignore-column {}",
        quoted(.0),
        quoted(.0)
    )]
    HeightUnit(String),
    #[error("{place}, column {column}: {fault}")]
    Cell { place: Place, column: &'static str, fault: CellFault },
    #[error("{place}, column {}: {fault}", quoted(title))]
    TitledCell { place: Place, title: String, fault: CellFault },
    #[error("{}", all_of(faults, *more))]
    Several { faults: Vec<ReadError>, more: usize },
    #[error(
        "{place} has {cells} cells, but the header has {columns} columns; put a number or name that holds the delimiter in quotes"
    )]
    ExtraCells { place: Place, cells: usize, columns: usize },
    #[error("{0}: a quote is opened and never closed")]
    OpenQuote(Place),
    #[error(
        "{place}: a quote, such as a ditto or inch mark, runs on and swallows line {line}, which looks like a row of its own; remove it, or write it as \"\"\"\""
    )]
    SwallowedRow { place: Place, line: usize },
    #[error("cell {address}, in {cause}")]
    Address { address: String, cause: Box<ReadError> },
    #[error(
        "a stretch of it is nothing but zero bytes, as after a download or a save that broke off; get the file again"
    )]
    Zeroed,
    #[error("it says that it is incomplete ({0}); download all of it, in pages or smaller areas if need be")]
    CutShort(String),
    #[error("the column {} is not understood in a plan; give each copy in use a line of its own", quoted(.0))]
    CountInPlan(String),
    #[error("cannot read the text as CSV: {0}")]
    Csv(#[from] csv::Error),
    #[error("cannot read the JSON: {0}")]
    Json(#[from] serde_json::Error),
    #[error("{place}: {cause}")]
    JsonRow { place: Place, cause: Box<ReadError> },
    #[error("feature {feature}: {cause}")]
    Feature { feature: usize, cause: Box<ReadError> },
    #[error("feature {feature}, property {column}: {fault}")]
    Property { feature: usize, column: &'static str, fault: CellFault },
    #[error("cannot read the workbook: {0}")]
    Workbook(String),
    #[error("there is no sheet {}; the workbook has {found}", quoted(wanted))]
    NoSuchSheet { wanted: String, found: String },
    #[error("an RDR file starts with the number of discs, not {}", quoted(.0))]
    RdrCount(String),
    #[error("an RDR file of {discs} discs needs {} numbers after the first, but this has {found}", 2 * discs)]
    RdrLength { discs: usize, found: usize },
}

fn all_of(faults: &[ReadError], more: usize) -> String {
    let lines = faults.iter().map(ReadError::to_string).chain((more > 0).then(|| format!("and {more} more")));
    format!("{} faults:\n  {}", faults.len() + more, Vec::from_iter(lines).join("\n  "))
}

impl ReadError {
    /// There is at least one fault, and `more` are not shown.
    pub(crate) fn of_all(faults: Vec<Self>, more: usize) -> Self {
        match <[Self; 1]>::try_from(faults) {
            Ok([only]) => only,
            Err(faults) => Self::Several { faults, more },
        }
    }

    /// Whether any of its faults is such a one, wherever it is.
    pub(crate) fn has(&self, is_such: &dyn Fn(&Self) -> bool) -> bool {
        match self {
            Self::Several { faults, .. } => faults.iter().any(|fault| fault.has(is_such)),
            Self::JsonRow { cause, .. } | Self::Address { cause, .. } => cause.has(is_such),
            _ => is_such(self),
        }
    }

    pub(super) fn is_ambiguous(&self) -> bool {
        self.has(&|error| match error {
            Self::Cell { fault, .. } | Self::TitledCell { fault, .. } | Self::Property { fault, .. } => {
                matches!(fault, CellFault::Ambiguous(_))
            }
            _ => false,
        })
    }
}
