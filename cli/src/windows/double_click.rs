//! A start from Explorer, in a window that closes as soon as the program ends.

use std::ffi::OsString;
use std::io::{IsTerminal, stdin};
use std::time::Duration;
use std::{panic, thread};

use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

use crate::command::Cli;
use crate::failure::SUCCESS;
use crate::interrupt::has_hung_up;
use crate::terminal;

/// The exit code that Rust gives a panic.
const PANICKED: u8 = 101;
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Explorer also starts what is on the desktop, the taskbar and the Start menu.
pub fn started_by_explorer() -> bool {
    let parent_is_explorer = || {
        let mut system = System::new().ok()?;
        let mut look_up = |pid: Pid| {
            let bare = ProcessRefreshKind::nothing();
            system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, bare);
            system.process(pid).map(|process| (process.name().to_owned(), process.parent()))
        };
        let (_, parent) = look_up(sysinfo::get_current_pid().ok()?)?;
        let (name, _) = look_up(parent?)?;
        Some(name.eq_ignore_ascii_case("explorer.exe"))
    };
    stdin().is_terminal() && parent_is_explorer().unwrap_or(false)
}

/// A double-click gives no arguments, and opens the page. A shortcut or a dropped file gives some.
pub fn run(mut arguments: Vec<OsString>) -> u8 {
    if arguments.is_empty() {
        arguments.push("serve".into());
    }
    let code = match Cli::read(&arguments) {
        Ok(_) => panic::catch_unwind(|| crate::main(arguments)).unwrap_or(PANICKED),
        // The command itself would exit on the spot.
        Err(error) => {
            error.print().ok();
            error.exit_code() as u8
        }
    };
    if code != SUCCESS {
        keep_window_open();
    }
    code
}

fn keep_window_open() {
    terminal::tell("Press Enter to close this window.");
    let Ok(reader) = thread::Builder::new().spawn(|| stdin().read_line(&mut String::new())) else { return };
    while !reader.is_finished() && !has_hung_up() {
        thread::sleep(POLL_INTERVAL);
    }
}
