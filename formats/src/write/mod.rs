//! Plans, drawings and models.

mod atomic;
mod geojson;
mod json;
mod model;
mod plan;
mod spreadsheet;
mod stock;
mod svg;
mod table;

pub use atomic::{Destination, WriteError};
pub use geojson::write_geojson;
pub use json::write_json;
pub use model::{Formulation, Model, TooManyCopies};
pub use plan::{Plan, Sensor};
pub(crate) use spreadsheet::as_text_cell;
pub use spreadsheet::write_csv;
pub use stock::{write_stock_csv, write_stock_json};
pub use svg::write_svg;
pub use table::{columns, write_table};
