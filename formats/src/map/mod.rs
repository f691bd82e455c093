//! Map files: their lines, points and polygons, on WGS 84.
//!
//! A file is parsed into layers (`kinds`), the flags choose among their features (`choice`), and what is
//! chosen is converted from its coordinate system (`placing`, `crs`).

mod choice;
mod contents;
pub(crate) mod crs;
mod error;
mod filter;
mod fixes;
mod forbidden;
mod geodesics;
mod kinds;
mod layer;
mod lists;
mod numbering;
mod options;
mod outline;
mod placing;
mod priorities;
mod reader;
mod records;
mod report;
mod source;
mod zeros;

pub use contents::{LayerContents, contents};
pub use crs::CrsError;
pub use error::MapError;
pub(crate) use kinds::is_binary_map;
pub use options::MapOptions;
pub(crate) use outline::Holes;
pub use reader::MapReader;
pub(crate) use records::{Place, Record, records};
pub(crate) use source::is_sidecar;
pub use source::{Source, files_of};
