mod cluster;
mod process;
mod proxy;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub use cluster::{Cluster, LongJob};
pub use process::{Finished, Running, linecover, run};
pub use proxy::Proxy;
use serde_json::Value;
use tempfile::TempDir;

/// Only there to end a test that hangs. No test measures speed.
pub const PATIENCE: Duration = Duration::from_secs(90);

pub fn repository(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path).to_string_lossy().into_owned()
}

#[track_caller]
pub fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(started.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub fn number(result: &Value, key: &str) -> f64 {
    result[key].as_f64().unwrap_or_else(|| panic!("no {key} in {result}"))
}

#[track_caller]
pub fn assert_optimal(result: &Value, optimum: f64) {
    assert_eq!(result["status"], "optimal", "{result}");
    assert!((number(result, "cost") / optimum - 1.0).abs() < 2e-9, "{result} is not {optimum}");
    assert!(
        number(result, "lower_bound") <= optimum * (1.0 + 1e-11) && number(result, "gap") <= 1e-9,
        "{result}"
    );
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        PathBuf::from(self.0.path()).join(name).to_string_lossy().into_owned()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }
}
