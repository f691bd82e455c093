//! Groups of flags that several commands share.

mod cluster;
mod input;
mod logging;
mod output;
pub mod values;

pub use cluster::{AccessOptions, ClientOptions, TOKEN_VARIABLE, TokenOptions, identity};
pub use input::{InputOptions, Loaded, RouteOptions};
pub use logging::LogOptions;
pub use output::{OutputOptions, extension};
