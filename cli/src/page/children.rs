//! Starts the processes that read and plan for the page.

use std::io;
use std::path::Path;
use std::process::Stdio;

use linecover_formats::write::TileServer;
use linecover_proto::transport::Token;
use tokio::process::{Child, Command};
use tokio_util::sync::CancellationToken;

use crate::machine::own_child;
use crate::options::{COORDINATOR_VARIABLE, TOKEN_VARIABLE};

pub struct Children {
    /// Where they reach the coordinator, and with what token.
    pub address: String,
    pub token: Token,
    pub tiles: Option<TileServer>,
    /// Ends the jobs that were submitted under a name.
    pub cancel_jobs: Box<dyn Fn(&str) + Send + Sync>,
    /// That of the coordinator.
    pub shutdown: CancellationToken,
}

impl Children {
    /// The child ends when it is dropped, or when its input closes.
    pub(super) fn spawn(&self, task: &str, folder: &Path) -> io::Result<Child> {
        let mut command = Command::from(own_child()?);
        // It changes to the folder only once it runs: an interpreter would look there for its modules.
        command.args(["page-task", task, "--"]).arg(folder);
        command.env(COORDINATOR_VARIABLE, &self.address).env(TOKEN_VARIABLE, self.token.reveal());
        if let Some(tiles) = &self.tiles {
            command
                .env("LINECOVER_TILES", tiles.template())
                .envs(tiles.credit().map(|credit| ("LINECOVER_TILES_CREDIT", credit)));
        }
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).kill_on_drop(true).spawn()
    }
}

/// What to tell of a child that ended without an answer.
pub(super) const DEATH: &str =
    "linecover broke off, most likely for lack of memory; try a smaller part of the maps or the terrain";
