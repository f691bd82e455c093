//! Files in and out of the `linecover` command. This crate is internal and has no stable API.

pub mod claim;
pub mod limits;
pub mod map;
pub mod purpose;
pub mod raster;
pub mod read;
pub mod route;
pub mod text;
pub mod unit;
pub mod write;
