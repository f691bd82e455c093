//! What can be wrong with an instance or with the settings.

use crate::limits::{HIGHEST_MAST, LARGEST_VALUE, MAX_COUNT, SMALLEST_VALUE};

/// One of the numbers that describe a disc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field {
    FixedCost,
    QuadraticCost,
    LinearCost,
    MinDiameter,
    MaxDiameter,
    Count,
}

impl Field {
    /// The name of the column that holds this field.
    pub fn name(self) -> &'static str {
        match self {
            Self::FixedCost => "fixed_cost",
            Self::QuadraticCost => "quadratic_cost",
            Self::LinearCost => "linear_cost",
            Self::MinDiameter => "min_diameter",
            Self::MaxDiameter => "max_diameter",
            Self::Count => "count",
        }
    }
}

/// Why a disc is refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DiscError {
    #[error("{value} is not a finite number")]
    NotFinite { field: Field, value: f64 },
    #[error("{value} is negative")]
    Negative { field: Field, value: f64 },
    #[error("{value:e} is outside the supported range: 0, or {SMALLEST_VALUE:e} to {LARGEST_VALUE:e}")]
    OutOfRange { field: Field, value: f64 },
    #[error("{min} is above max_diameter {max}")]
    MinAboveMax { min: f64, max: f64 },
    #[error("the stock would exceed the limit of {MAX_COUNT} copies in all")]
    TooManyCopies,
}

impl DiscError {
    /// The field at fault.
    pub fn field(&self) -> Field {
        match *self {
            Self::NotFinite { field, .. } | Self::Negative { field, .. } | Self::OutOfRange { field, .. } => {
                field
            }
            Self::MinAboveMax { .. } => Field::MinDiameter,
            Self::TooManyCopies => Field::Count,
        }
    }
}

/// Why a problem cannot be posed. An infeasible stock is a [`Status`](crate::Status), not an error.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("row {row}, column {}: {cause}", cause.field().name())]
    Disc { row: usize, cause: DiscError },
    #[error("there are no rows of discs")]
    NoDiscs,
    #[error("the length must be a positive number from {SMALLEST_VALUE:e} to {LARGEST_VALUE:e}, not {0:?}")]
    Length(f64),
    #[error("the gap must be at least 0 and below 1, not {0:?}")]
    Gap(f64),
    #[error(
        "row {row}, column {}: the subgradient bound serves only the paper's model \
         (fixed_cost, quadratic_cost, count); use the default bound, coverage",
        field.name()
    )]
    OutsidePaperModel { row: usize, field: Field },
    #[error("the cost of the discs at diameter {0:?} is too large to compute, or not a number")]
    UndefinedCost(f64),
    #[error("there are no lines to cover")]
    NoLines,
    #[error("{what} {number} is empty, or has a position that is not a longitude and latitude in degrees")]
    Shape { what: &'static str, number: usize },
    #[error("site {row}, column {column}: {value} is out of range")]
    Site { row: usize, column: &'static str, value: f64 },
    #[error("site {row}: {cause}")]
    Required { row: usize, cause: String },
    #[error("every line has a weight of 0, so there is nothing to cover a share of")]
    NoWeight,
    #[error("the {name} cannot be {value:?}")]
    Distance { name: &'static str, value: f64 },
    #[error("terrain needs at least two full rows and columns of finite heights, and cells of some size")]
    Grid,
    #[error("the height of row {row} cannot be {metres:?}; it is in metres, from 0 to {HIGHEST_MAST}")]
    Height { row: usize, metres: f64 },
    #[error("the terrain has no height at {0}, where a site, a line or a ray between them is")]
    MissingGround(crate::Position),
    #[error("what the sites see is missing, or does not fit the sites and the stock")]
    Sight,
    #[error("there would be {count} {what}, above the limit of {limit}; {advice}")]
    TooMany { what: &'static str, count: u64, limit: u64, advice: &'static str },
}
