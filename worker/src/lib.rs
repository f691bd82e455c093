//! A worker: connects to a coordinator, pulls subproblems, searches and reports. This crate is internal.

mod crew;
mod session;
mod slice;

use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use linecover_proto::transport::{Failure, Remote, backoff};
use tokio_util::sync::CancellationToken;
use tracing::{info, warn};

pub struct Config {
    pub coordinator: Remote,
    pub name: String,
    pub threads: NonZeroUsize,
    /// Bytes that the tables of all threads may take.
    pub memory_limit: u64,
    /// Exit after this long without work, connected or not.
    pub idle_exit: Option<Duration>,
}

#[derive(Debug, thiserror::Error)]
pub enum WorkerError {
    #[error("cannot work for the coordinator at {coordinator}: {reason}")]
    Refused { coordinator: String, reason: String },
    #[error("cannot start a thread: {0}")]
    Threads(#[from] std::io::Error),
}

/// A session that lasted this long was a success, so the next try comes quickly.
const GOOD_SESSION: Duration = Duration::from_secs(2);

/// Works until `shutdown` is cancelled, the idle time runs out, or the coordinator refuses this worker.
pub async fn run(config: Config, shutdown: CancellationToken) -> Result<(), WorkerError> {
    let (shutdown, last_work) = (shutdown.child_token(), LastWork(Mutex::new(Instant::now())));
    let watch_idleness = async {
        while let Some(limit) = config.idle_exit {
            let Some(left) = limit.checked_sub(last_work.elapsed()) else {
                info!("idle for {limit:?}, exiting");
                shutdown.cancel();
                break;
            };
            tokio::time::sleep(left.min(Duration::from_secs(3600))).await;
        }
        std::future::pending().await
    };
    tokio::select! {
        ended = keep_connected(&config, &last_work, &shutdown) => ended,
        never = watch_idleness => never,
    }
}

async fn keep_connected(
    config: &Config,
    last_work: &LastWork,
    shutdown: &CancellationToken,
) -> Result<(), WorkerError> {
    let (mut pauses, mut last_complaint) = (backoff(), String::new());
    loop {
        let started = Instant::now();
        let Err(failure) = session::run(config, crew::Crew::start(config)?, last_work, shutdown).await else {
            return Ok(());
        };
        if started.elapsed() > GOOD_SESSION {
            (pauses, last_complaint) = (backoff(), String::new());
        }
        match config.coordinator.diagnose(failure).await {
            Failure::Refused { message, .. } => {
                return Err(WorkerError::Refused {
                    coordinator: config.coordinator.to_string(),
                    reason: message,
                });
            }
            Failure::Lost(cause) if cause == last_complaint => {}
            Failure::Lost(cause) => {
                warn!(coordinator = %config.coordinator, cause, "no connection, trying again");
                last_complaint = cause;
            }
        }
        if shutdown.run_until_cancelled(tokio::time::sleep(pauses.next().unwrap_or_default())).await.is_none()
        {
            return Ok(());
        }
    }
}

struct LastWork(Mutex<Instant>);

impl LastWork {
    fn touch(&self) {
        *crew::lock(&self.0) = Instant::now();
    }

    fn elapsed(&self) -> Duration {
        crew::lock(&self.0).elapsed()
    }
}
