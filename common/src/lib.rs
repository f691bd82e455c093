//! Choose discs, and a diameter for each, so that laid in a row they cover a segment at least cost.
//!
//! ```
//! use linecover_common::{Disc, Instance, Settings, solve};
//! let discs = [Disc::new(1.0, 100.0), Disc::new(2.0, 101.0), Disc::new(60.0, 1.0)];
//! let instance = Instance::from_discs(discs, 1.0)?;
//! let solution = solve(&instance, &Settings::default())?;
//! assert_eq!(solution.placements.len(), 2);
//! # assert!((solution.cost - (3.0 + 10100.0 / 201.0)).abs() < 1e-12);
//! # Ok::<(), linecover_common::Error>(())
//! ```

mod error;
mod limits;
mod numeric;
mod plan;
mod set_cover;
mod settings;
mod solution;
mod solve;
mod status;
mod stock;
mod team;
mod unit;

// The hidden modules are shared by the crates of this workspace. They are not part of the stable API.
#[doc(hidden)]
pub mod any;
#[doc(hidden)]
pub mod ground;
#[doc(hidden)]
pub mod search;
#[doc(hidden)]
pub mod segment;
#[doc(hidden)]
pub mod terrain;
#[cfg(feature = "testing")]
#[doc(hidden)]
pub mod testing;

pub use error::{DiscError, Error, Field};
#[doc(inline)]
pub use ground::geometry::{Area, Position};
#[doc(inline)]
pub use ground::{Cause, Ground, GroundBuilder, Priority, Required, Sensor, Site, Stretch};
#[doc(hidden)]
pub use limits::{HIGHEST_MAST, MAX_REDUNDANCY};
#[doc(hidden)]
pub use plan::survey;
pub use plan::{plan, plan_with};
#[doc(inline)]
pub use segment::{COVER_TOLERANCE, IdenticalCover, Instance, solve_identical};
pub use settings::{Bound, Multipliers, Settings};
pub use solution::{Placement, Solution};
pub use solve::{solve, solve_with};
pub use status::{Progress, Status, WorkerShare};
pub use stock::{Disc, Stock};
#[doc(inline)]
pub use terrain::Terrain;
