//! Ctrl-C and SIGTERM as a request to wind down.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use tokio_util::sync::CancellationToken;

use crate::failure::Failure;

const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// Once it is dropped, the signals end the process again, so that endless output can be stopped.
pub struct Interrupt {
    requested: Arc<AtomicBool>,
    released: Arc<AtomicBool>,
}

impl Interrupt {
    pub fn catch() -> Result<Self, Failure> {
        let interrupt = Self { requested: Arc::default(), released: Arc::default() };
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_default(signal, interrupt.released.clone())
                .and_then(|_| flag::register(signal, interrupt.requested.clone()))
                .map_err(|cause| Failure::runtime(format_args!("cannot catch signals: {cause}")))?;
        }
        Ok(interrupt)
    }

    pub fn flag(&self) -> &AtomicBool {
        &self.requested
    }

    /// Call it inside a runtime.
    pub fn token(&self) -> CancellationToken {
        let (token, requested) = (CancellationToken::new(), self.requested.clone());
        let trigger = token.clone();
        tokio::spawn(async move {
            while !requested.load(Ordering::Relaxed) {
                tokio::time::sleep(POLL_INTERVAL).await;
            }
            trigger.cancel();
        });
        token
    }
}

impl Drop for Interrupt {
    fn drop(&mut self) {
        self.released.store(true, Ordering::Relaxed);
    }
}
