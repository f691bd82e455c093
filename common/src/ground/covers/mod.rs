//! Covers: checking them, rounding fractional ones, mending and trimming drafts, and improving the best.

mod combine;
mod complete;
mod cover;
mod draft;
mod fill;
mod gains;
mod repair;
pub(super) mod replan;
pub(super) mod rounding;
mod thrift;
mod waste;

pub(super) use complete::Supply;
pub use cover::{Cover, Pick};
pub(super) use draft::Draft;
