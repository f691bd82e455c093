//! The planning page of a coordinator.
//!
//! The browser sends an `Order`: files and flags. A child process (`task`) runs the same code on it as the command
//! would, so no upload can stall or crash the coordinator.

mod archive;
mod assets;
mod children;
mod example;
mod file_name;
mod order;
mod plans;
mod refusal;
mod routes;
mod shelf;
mod shell;
mod state;
pub mod task;
mod uploads;

use std::path::Path;
use std::sync::Arc;

use axum::Router;
use tokio::sync::Semaphore;

pub use self::children::Children;
use self::plans::Plans;
use self::shelf::Shelf;
use self::uploads::Uploads;

/// Further readings wait for their turn.
const MOST_READINGS: usize = 2;

pub struct Page {
    shelf: Shelf,
    uploads: Uploads,
    plans: Plans,
    children: Children,
    readings: Semaphore,
}

impl Page {
    /// Takes up the plans that an earlier run left unfinished. Call it inside a runtime.
    pub fn open(state_dir: Option<&Path>, children: Children) -> Arc<Self> {
        let shelf = Shelf::new(state_dir);
        let plans = Plans::load(&shelf);
        let readings = Semaphore::new(MOST_READINGS);
        let page = Arc::new(Self { shelf, uploads: Uploads::default(), plans, children, readings });
        page.resume_plans();
        page
    }

    pub fn routes(self: &Arc<Self>) -> Router {
        routes::api().with_state(self.clone()).merge(assets::routes())
    }

    /// Removes what is not meant to outlive this process.
    pub fn close(&self) {
        self.shelf.close();
    }
}
