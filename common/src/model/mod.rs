//! Discs, the stock they form, and the segment to cover.

mod disc;
mod instance;
mod stock;

pub use disc::Disc;
pub use instance::Instance;
pub use stock::Stock;

/// A cover may fall short of the length by this share of it, so that 0.1, 0.2 and 0.7 cover 1.
pub const COVER_TOLERANCE: f64 = 1e-12;

// Within this range no product or quotient that the search forms can overflow.
pub(crate) const SMALLEST_VALUE: f64 = 1e-60;
pub(crate) const LARGEST_VALUE: f64 = 1e60;

/// Reduced costs are taken this much too low, relative to a disc's earnings. Rounding then never hides a disc
/// that pays for itself, which would be an error in the bound for every one of its copies.
pub(crate) const PRICING_MARGIN: f64 = 2e-15;

/// The search counts copies in `f64`, which is exact up to here.
pub(crate) const MAX_COUNT: u64 = 1_000_000_000_000_000;

/// The shortest total of diameters that counts as covering `length`.
pub(crate) fn required_reach(length: f64) -> f64 {
    length * (1.0 - COVER_TOLERANCE)
}
