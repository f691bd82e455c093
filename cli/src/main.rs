//! The `linecover` command.

use std::process::ExitCode;

#[cfg(not(windows))]
use linecover_cli::main as run;
#[cfg(windows)]
use linecover_cli::windows::main as run;

fn main() -> ExitCode {
    run(std::env::args_os().skip(1).collect()).into()
}
