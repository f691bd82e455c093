//! Groups of flags that several commands share.

mod cluster;
mod goal;
mod ground;
mod input;
mod installed;
mod logging;
mod output;
mod places;
mod site_edits;
mod stock;
mod terrain;
mod tiles;
pub mod values;

pub use cluster::{
    AccessOptions, COORDINATOR_VARIABLE, ClientOptions, DEFAULT_COORDINATOR, IdentityOptions, TOKEN_VARIABLE,
    TokenOptions,
};
pub use goal::GoalOptions;
pub use ground::GroundOptions;
pub use input::{InputOptions, Loaded, RouteOptions};
pub use installed::read_plan;
pub use logging::LogOptions;
pub use output::{Delivery, OutputOptions, extension};
pub use stock::StockOptions;
pub use terrain::{TerrainOptions, surveyed, with_advice};
pub use tiles::TileOptions;
