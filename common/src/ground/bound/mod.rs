//! The bound: prices on the lines and tolls on the stock, and the fractional cover that goes with them.
//!
//! A *round* takes steps on the columns at hand, prices the sites for a true bound and for new columns, and cuts
//! the cells where the cover has holes.

mod appraisal;
mod budget;
mod ceiling;
mod market;
mod matrix;
mod pricing;
mod refine;
mod round;
mod shares;
mod state;
mod steps;
mod sweep;
mod tile;

pub(super) use round::STEPS;
pub(super) use state::Relaxation;
