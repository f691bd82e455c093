//! Ctrl-C, Ctrl-Break and a closed window, which reach every process of a console.

use std::os::windows::process::CommandExt;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{io, thread};

use tokio::runtime::Builder;
use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close, ctrl_shutdown};

/// The exit code of a process that does not catch Ctrl-C.
const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
const CREATE_NO_WINDOW: u32 = 0x0800_0000;

/// Every event sets `requested`, but a key ends the process once `released` is set. After its window is closed, a
/// process has about five seconds left.
pub fn listen(
    requested: &Arc<AtomicBool>,
    released: &Arc<AtomicBool>,
    hung_up: &Arc<AtomicBool>,
) -> io::Result<()> {
    let [requested, released, hung_up] = [requested, released, hung_up].map(Arc::clone);
    let runtime = Builder::new_current_thread().enable_io().build()?;
    let (mut c_key, mut break_key, mut close, mut shutdown) = {
        let _inside = runtime.enter();
        (ctrl_c()?, ctrl_break()?, ctrl_close()?, ctrl_shutdown()?)
    };
    let relay = async move {
        loop {
            let is_key = tokio::select! {
                _ = c_key.recv() => true,
                _ = break_key.recv() => true,
                _ = close.recv() => false,
                _ = shutdown.recv() => false,
            };
            if !is_key {
                hung_up.store(true, Ordering::Relaxed);
            } else if released.load(Ordering::Relaxed) {
                std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed());
            }
            requested.store(true, Ordering::Relaxed);
        }
    };
    thread::Builder::new().spawn(move || runtime.block_on(relay)).map(drop)
}

/// On a hidden console of its own, a child gets none of the events.
pub fn set_apart(command: &mut Command) {
    command.creation_flags(CREATE_NO_WINDOW);
}

/// A child that is set apart cannot write to our console.
pub fn pass_on_errors(command: &mut Command) -> io::Result<()> {
    let (mut errors, theirs) = io::pipe()?;
    command.stderr(theirs);
    thread::Builder::new().spawn(move || io::copy(&mut errors, &mut io::stderr())).map(drop)
}
