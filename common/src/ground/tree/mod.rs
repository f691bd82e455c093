//! The search tree: its subproblems, what a node does with one, and the errands that go along.

mod branching;
mod effort;
mod errands;
mod model;
mod node;
mod plain;
mod prepare;
pub(super) mod scope;
pub(super) mod subproblem;

pub(super) use plain::Plain;
pub(super) use prepare::Until;
pub use prepare::{Prepared, prepare};
pub use subproblem::{Decision, Role, Start, Subproblem, Tally};
