//! The example that one click loads.

use std::sync::Arc;

use serde_json::{Value, json};

use super::Page;
use super::refusal::Refusal;

const FILES: [(&str, &[u8]); 4] = [
    ("ridges-prices.xlsx", include_bytes!("../../../examples/ridges-prices.xlsx")),
    ("ridges-stream.kmz", include_bytes!("../../../examples/ridges-stream.kmz")),
    ("ridges-sites.csv", include_bytes!("../../../examples/ridges-sites.csv")),
    ("ridges.tif", include_bytes!("../../../examples/ridges.tif")),
];
/// It leaves room to try more and less.
const PER_CENT: &str = "90";

/// The files become uploads like any others.
pub async fn load(page: &Arc<Page>) -> Result<Value, Refusal> {
    let mut files = Vec::new();
    for (name, bytes) in FILES {
        files.push(json!({"name": name, "upload": page.take_upload(bytes.into()).await?}));
    }
    Ok(json!({"files": files, "share": PER_CENT}))
}
