//! The range of numbers that the search can work with.

// Within this range no product or quotient that the search forms can overflow.
pub(crate) const SMALLEST_VALUE: f64 = 1e-60;
pub(crate) const LARGEST_VALUE: f64 = 1e60;

/// Reduced costs are taken this much too low, relative to a disc's earnings. Rounding then never hides a disc
/// that pays for itself, which would be an error in the bound for every one of its copies.
pub(crate) const PRICING_MARGIN: f64 = 2e-15;

/// The search counts copies in `f64`, which is exact up to here.
pub(crate) const MAX_COUNT: u64 = 1_000_000_000_000_000;

/// Of the lines and the forbidden areas together.
pub(crate) const MAX_VERTICES: u64 = 5_000_000;
pub(crate) const MAX_SITES: u64 = 2_000_000;
/// Pricing the sites once takes time in proportion to the pieces of line that each can reach.
pub(crate) const MAX_PAIRS: u64 = 2_000_000_000;
/// Each further sensor on a point is one more list of spans in every step of the search.
pub const MAX_REDUNDANCY: u32 = 10;
/// In metres: enough for an aerostat or an aircraft.
pub const HIGHEST_MAST: f64 = 100_000.0;
pub(crate) const MAX_STEPS: u64 = 20_000_000;
/// One for each site and each step in its reach.
pub(crate) const MAX_RAYS: u64 = 5_000_000_000;
