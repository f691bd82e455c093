use std::num::NonZeroUsize;

use linecover_common::search::default_threads;
use linecover_worker::Config;

use super::coordinator::{self, Ports};
use crate::console::Console;
use crate::failure::{Failure, Outcome};
use crate::machine::{block_on_all_cores, thread_limit};
use crate::options::values;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  linecover serve
  linecover serve --state-dir plans";

/// Plan in the browser: start a coordinator and a worker, and open their page
#[derive(clap::Args)]
#[group(skip)]
#[command(
    after_help = EXAMPLES,
    mut_arg("log_level", |flag| flag.default_value("warn")),
    mut_arg("http", |flag| flag.help("The address of the page [default: 127.0.0.1:7421, or any free port]")),
    mut_arg("state_dir", |flag| flag.help("Keep the plans in this folder, so that they are there after a restart")),
)]
pub struct Args {
    /// Only print the address of the page
    #[arg(long)]
    no_browser: bool,
    /// Search threads [default: the cores allowed]
    #[arg(long, value_name = "N", value_parser = values::thread_count)]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    coordinator: coordinator::Args,
}

pub fn run(args: Args) -> Outcome {
    args.coordinator.logs.run(|| block_on_all_cores(serve(&args)))
}

async fn serve(args: &Args) -> Result<(), Failure> {
    let service = args.coordinator.open(Ports::AnyFree).await?;
    let (address, side_door) = service.page_and_side_door().ok_or_else(|| {
        Failure::usage("serve is for the page; for --http off, use `linecover coordinator`")
    })?;
    let threads = thread_limit(args.threads, &Console::default()).unwrap_or_else(default_threads);
    let (name, memory_limit) = ("this computer".into(), service.memory_limit);
    let worker = Config { coordinator: side_door, name, threads, memory_limit, idle_exit: None };

    terminal::print_line(format_args!("linecover is at {address}"))?;
    terminal::tell("Keep this window open while you plan. To end linecover, press Ctrl-C here.");
    if !args.no_browser && open::that_detached(&address).is_err() {
        terminal::note("no browser could be started; open that address in one");
    }
    let shutdown = service.shutdown.clone();
    let working = async {
        let ended = linecover_worker::run(worker, shutdown.clone()).await;
        shutdown.cancel();
        ended.map_err(Failure::runtime)
    };
    let serving = async {
        let ended = service.serve().await;
        shutdown.cancel();
        ended
    };
    let (served, worked) = tokio::join!(serving, working);
    served.and(worked)
}
