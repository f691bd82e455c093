//! Points, lines and areas on the WGS 84 ellipsoid. Lengths are in metres.

mod area;
mod beads;
mod chain;
mod earth;
mod lines;
mod profile;
mod repeats;
pub mod spans;
mod view;

pub use area::Area;
pub use beads::{Bead, Beads};
pub(super) use earth::arc_bounds;
pub use earth::{Point, Position, pieces_of_leg};
pub use lines::{Lines, MAX_PIECES};
pub(crate) use profile::Profile;
pub use spans::Span;
pub use view::{Sightline, View};
