//! What the program does differently on Windows.

pub(crate) mod console_events;
mod double_click;

use std::ffi::OsString;

/// Runs the program with the arguments that follow its name, and returns its exit code.
pub fn main(arguments: Vec<OsString>) -> u8 {
    // Unless it is asked, the classic console prints the log's colour codes as text.
    anstyle_query::windows::enable_ansi_colors();
    if double_click::started_by_explorer() { double_click::run(arguments) } else { crate::main(arguments) }
}
