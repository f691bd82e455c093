//! Groups of flags that several commands share.

mod cluster;
mod input;
mod logging;
mod output;
pub mod values;

pub use cluster::{AccessOptions, ClientOptions, IdentityOptions, TOKEN_VARIABLE, TokenOptions};
pub use input::{InputOptions, Loaded, RouteOptions};
pub use logging::LogOptions;
pub use output::{OutputOptions, extension};
