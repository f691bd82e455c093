//! A ground plan, in each format.

mod account;
mod csv;
mod geojson;
mod infeasible;
mod json;
mod listing;
mod shortage;
mod stepped;
mod terms;
mod text;

pub(super) use account::{CAUSES, middle_of};
pub(super) use csv::write_csv;
pub(super) use geojson::write_geojson;
pub use infeasible::why_infeasible;
pub(super) use json::{Document, Heading, write_json};
pub(super) use listing::{GroundPlan, Installed};
pub use stepped::SteppedModel;
pub(super) use text::write_table;
