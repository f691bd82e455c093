//! The commands, for the `linecover` program and for the Python package. This is no public API.

mod advice;
mod call;
mod client;
mod command;
mod commands;
mod console;
mod failure;
mod finished;
mod host;
mod interrupt;
mod local_cluster;
mod machine;
mod options;
mod page;
mod progress;
mod remarks;
mod report;
mod run;
mod terminal;
#[cfg(windows)]
pub mod windows;

pub use call::{answer, answer_at_once};
pub use command::main;
pub use failure::Failure;
pub use finished::{Finished, Packed, curve_text, save_curve};
pub use host::{Given, Host};
pub use machine::set_program;
pub use report::Answer;
