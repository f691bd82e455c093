//! One branch-and-bound search for threads, local processes and clusters alike.
//!
//! [`prepare`] turns an instance into a [`Problem`] and a [`Frontier`] that holds its root. A driver takes
//! subproblems from the frontier, lets a [`Searcher`] dive below them, and merges the [`Findings`] back.

mod arrange;
mod catalogue;
mod coverage;
mod findings;
mod frontier;
mod grid;
pub mod messages;
mod pool;
mod prepare;
mod problem;
mod root_heuristic;
mod searcher;
mod subgradient;
mod subproblem;
mod threads;
mod tuning;
mod vector;

pub use catalogue::{Catalogue, Source};
pub use findings::Findings;
pub use frontier::{BatchSize, Frontier};
pub use pool::{Entry, Pool};
pub use prepare::{Prepared, prepare};
pub use problem::{Cover, Pick, Problem};
pub use searcher::{Pilot, Searcher};
pub use subproblem::{CopyRange, CountLimit, Subproblem};
pub use threads::default_threads;
pub(crate) use threads::search_on_threads;
pub use tuning::{PairingUse, Tuning};
pub use vector::InstructionSet;

/// Data that no correct search produces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Malformed(pub &'static str);

/// A bound this close to a cost, relatively, is that cost. The bound allows for the cover tolerance, which
/// lowers it by about twice that tolerance.
pub const ROUNDING: f64 = 4e-12;
