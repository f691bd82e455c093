//! One branch-and-bound search for every model, on threads, local processes and clusters alike.
//!
//! A [`Frontier`] holds the best cover and the open subproblems. A driver takes subproblems from it, lets a
//! [`Diver`] search below them, and merges the [`Findings`] back. All that it knows of a problem is [`Model`].

mod contract;
mod dive;
mod findings;
mod frontier;
pub mod messages;
mod pool;
mod threads;

pub use contract::{Bounded, Context, Malformed, Model, Pilot, ROUNDING, cutoff};
pub use dive::{Diver, Driver};
pub use findings::{Costed, Findings};
pub use frontier::{BatchSize, Frontier};
pub use pool::{Entry, Pool};
pub(crate) use threads::search_on_threads;
pub use threads::{default_threads, reason_to_stop, spare_share};
