//! Real geography: any lines, sensors that reach in a straight line, and a finite set of sites.
//!
//! [`prepare`] turns a [`Ground`] into a [`Problem`] and a frontier that holds its root.

mod bound;
mod covers;
mod curve;
pub mod geometry;
mod instance;
mod problem;
mod sight;
mod tree;

pub use covers::{Cover, Pick};
pub use instance::{
    Goal, Ground, GroundBuilder, Limits, NEAR_ENOUGH, Parts, Priority, PrioritySource, Required, Site, Watch,
};
pub use problem::{Cause, Choice, Problem, SMALLEST_GAP, Sensor, Stepped, Stretch, Tuning};
pub use sight::{Optics, Outlook, Sight, TerrainSource};
pub use tree::{Decision, Prepared, Role, Start, Subproblem, Tally, prepare};
