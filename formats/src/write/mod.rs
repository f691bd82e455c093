//! Plans, drawings and models.

mod atomic;
mod cells;
mod colours;
mod curve;
mod database;
mod document;
mod format;
mod geojson;
mod geopackage;
mod ground;
mod html;
mod json;
mod kml;
mod layers;
mod model;
mod overview;
mod plan;
mod platform;
mod proof;
mod relief;
mod shapes;
mod spreadsheet;
mod stock;
mod svg;
mod table;
mod workbook;

pub use atomic::{Destination, WriteError};
pub use cells::columns;
pub use curve::{Curve, write_curve_table};
pub use format::{OutputFormat, UnknownExtension};
pub use geojson::write_geojson;
pub use ground::{SteppedModel, why_infeasible};
pub use html::{
    MAP_SCRIPT, MAP_STYLE, TileServer, TileServerError, write_map_curve, write_map_ground, write_map_plan,
};
pub use json::write_json;
pub use model::{Formulation, Model, TooManyCopies};
pub use plan::{Plan, Sensor};
pub use proof::{stated_gap, stated_lower_bound};
pub use spreadsheet::write_csv;
pub use stock::{write_stock_csv, write_stock_json};
pub use svg::write_svg;
pub use table::write_table;
pub(crate) use workbook::{RESULT_SHEET, SENSORS_SHEET};
