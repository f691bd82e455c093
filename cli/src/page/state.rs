//! How a plan stands. Its child process reports this, and the page polls it.

use std::path::Path;
use std::{fs, io};

use linecover_formats::write::Destination;
use serde::{Deserialize, Serialize};

use super::order::Kind;
use super::shell::CommandLine;

const STATE_FILE: &str = "state.json";
/// That of the folder of a plan.
pub const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct State {
    pub format_version: u32,
    pub id: String,
    pub name: String,
    pub kind: Kind,
    /// Unix time, in milliseconds.
    pub created: u64,
    pub command: CommandLine,
    pub phase: Phase,
    /// That of the result.
    pub status: Option<String>,
    pub seconds: f64,
    /// Those begun so far. A curve has about one for each point.
    pub searches: u32,
    /// The share of the sites whose sight is worked out.
    pub sight: Option<f64>,
    pub cost: Option<f64>,
    pub lower_bound: Option<f64>,
    pub covered_share: Option<f64>,
    pub upper_bound: Option<f64>,
    pub gap: Option<f64>,
    pub sensors: Option<usize>,
    pub notes: Vec<String>,
    /// Why there is no plan.
    pub causes: Vec<String>,
    /// The files with the data of the map.
    pub ground: Option<String>,
    pub map: Option<String>,
    pub downloads: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Phase {
    #[default]
    Reading,
    Sight,
    /// For a worker.
    Waiting,
    Searching,
    Writing,
    /// The result cannot be written.
    Blocked,
    Done,
    Failed,
}

impl State {
    pub fn has_ended(&self) -> bool {
        matches!(self.phase, Phase::Done | Phase::Failed)
    }

    pub fn fail(&mut self, cause: impl Into<String>) {
        self.phase = Phase::Failed;
        self.causes.push(cause.into());
    }

    pub fn read(folder: &Path) -> io::Result<Self> {
        Ok(serde_json::from_slice(&fs::read(folder.join(STATE_FILE))?)?)
    }

    pub fn write(&self, folder: &Path) -> io::Result<()> {
        let file = Destination::check(&folder.join(STATE_FILE), &[]).map_err(io::Error::other)?;
        file.write(|out| Ok(serde_json::to_writer(out, self)?)).map_err(io::Error::other)
    }
}
