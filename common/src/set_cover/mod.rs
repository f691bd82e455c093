//! The plain set cover: choose columns at least cost so that every row is held, and no kind is used more often than
//! it is in stock. It knows nothing of geometry, but is quickest where columns hold long runs of rows.

mod frontier;
mod matrix;
mod order;
mod prices;
mod programme;
mod reduce;
mod table;
#[cfg(test)]
mod tests;
mod weighting;

pub(crate) use matrix::{Column, Matrix};
pub(crate) use programme::Programme;
pub(crate) use weighting::LocalSearch;
