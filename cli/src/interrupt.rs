//! Ctrl-C, SIGTERM and a closed terminal as a request to wind down.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use tokio_util::sync::CancellationToken;

use crate::failure::Failure;
use crate::host::Host;
#[cfg(windows)]
use crate::windows::console_events::listen;

const POLL_INTERVAL: Duration = Duration::from_millis(20);

static HUNG_UP: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Whether the terminal has been closed.
pub fn has_hung_up() -> bool {
    HUNG_UP.load(Ordering::Relaxed)
}

/// Once it is dropped, Ctrl-C and SIGTERM end the process again, so that endless output can be stopped.
pub struct Interrupt {
    requested: Arc<AtomicBool>,
    released: Arc<AtomicBool>,
}

impl Interrupt {
    pub fn of(host: &dyn Host) -> Result<Self, Failure> {
        host.stop_flag()
            .map_or_else(Self::catch, |requested| Ok(Self { requested, released: Arc::default() }))
    }

    pub fn catch() -> Result<Self, Failure> {
        let interrupt = Self { requested: Arc::default(), released: Arc::default() };
        listen(&interrupt.requested, &interrupt.released, &HUNG_UP)
            .map_err(|cause| Failure::runtime(format_args!("cannot catch signals: {cause}")))?;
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

#[cfg(unix)]
fn listen(
    requested: &Arc<AtomicBool>,
    released: &Arc<AtomicBool>,
    hung_up: &Arc<AtomicBool>,
) -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXCPU};
    use signal_hook::flag;
    for signal in [SIGINT, SIGTERM] {
        flag::register_conditional_default(signal, released.clone())?;
        flag::register(signal, requested.clone())?;
    }
    // These come more than once, and the second must not end the process while it writes its files.
    flag::register(SIGXCPU, requested.clone())?;
    if !ignores_hang_up() {
        for flag in [hung_up, requested] {
            flag::register(SIGHUP, flag.clone())?;
        }
    }
    Ok(())
}

/// As under `nohup`. Where the system does not tell, the sign is that no output goes to a terminal.
#[cfg(unix)]
fn ignores_hang_up() -> bool {
    use std::io::{IsTerminal, stderr, stdout};
    match crate::machine::own_status("SigIgn").and_then(|mask| u128::from_str_radix(&mask, 16).ok()) {
        Some(ignored) => ignored & (1 << (signal_hook::consts::SIGHUP - 1)) != 0,
        None => !stdout().is_terminal() && !stderr().is_terminal(),
    }
}
