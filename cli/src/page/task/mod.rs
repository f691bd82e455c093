//! The child process that reads or plans for the page. It runs in the folder of the inputs, so that every message
//! names a file just as its user does.

mod findings;
mod planning;
mod reading;
mod reporter;
mod roles;

use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::order::{INPUTS, Order};
use crate::failure::{Failure, Outcome, SUCCESS};
use crate::machine::give_way;

#[derive(clap::Args)]
pub struct Args {
    task: Task,
    folder: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Task {
    Read,
    Plan,
}

pub fn run(args: Args) -> Outcome {
    give_way();
    let stop = listen_to_parent().map_err(Failure::runtime)?;
    let folder = std::path::absolute(&args.folder).map_err(Failure::runtime)?;
    let order = Order::read(&folder).map_err(Failure::runtime)?;
    std::env::set_current_dir(folder.join(INPUTS)).map_err(Failure::runtime)?;
    match args.task {
        Task::Read => crate::terminal::print_line(reading::read(order)),
        Task::Plan => planning::plan(&order, folder, stop),
    }?;
    Ok(SUCCESS)
}

/// A byte asks to stop. At the end of the input the parent is gone, and any job is left for it to take up again.
fn listen_to_parent() -> io::Result<Arc<AtomicBool>> {
    let stop = Arc::<AtomicBool>::default();
    let flag = stop.clone();
    std::thread::Builder::new().spawn(move || {
        while io::stdin().read_exact(&mut [0]).is_ok() {
            flag.store(true, Ordering::Relaxed);
        }
        std::process::exit(1)
    })?;
    Ok(stop)
}

/// A library may have put the whole path into a message.
fn without_paths(message: &str) -> String {
    let inputs = std::env::current_dir().unwrap_or_default();
    let folders =
        inputs.ancestors().take(2).map(|folder| format!("{}{}", folder.display(), std::path::MAIN_SEPARATOR));
    folders.fold(message.into(), |message, folder| message.replace(&folder, ""))
}
