//! The list of commands.

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};

use crate::commands::{
    coordinator, curve, export, generate, identical, jobs, plan, salvage, serve, solve, verify, worker,
};
use crate::console::Console;
use crate::failure::{Outcome, SUCCESS};
use crate::report::Report;
use crate::{machine, page, terminal};

const EXAMPLES: &str = "\
Examples:
  linecover serve
  linecover plan radars.xlsx --route river.geojson --output plan.xlsx --plot plan.html
  linecover curve radars.xlsx --route river.geojson --plot curve.html
  linecover solve radars.csv --length 120
  linecover coordinator --state-dir state
  linecover worker --coordinator http://127.0.0.1:7420

Exit codes:
  0 optimal   1 failure at run time   2 bad flags or file   3 stopped early, with the best cover   4 infeasible";

/// Cover a line with sensors of variable range at least cost, and prove it.
#[derive(Parser)]
#[command(name = "linecover", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    Serve(serve::Args),
    Plan(Box<plan::Args>),
    Curve(Box<curve::Args>),
    Solve(Box<solve::Args>),
    Verify(verify::Args),
    Export(export::Args),
    Generate(generate::Args),
    Identical(identical::Args),
    Coordinator(coordinator::Args),
    Worker(worker::Args),
    Salvage(salvage::Args),
    #[command(hide = true)]
    PageTask(page::task::Args),
    #[command(flatten)]
    Jobs(jobs::Command),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(linecover completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

impl Cli {
    pub fn read(arguments: &[OsString]) -> Result<Self, clap::Error> {
        Self::try_parse_from([&"linecover".into()].into_iter().chain(arguments))
    }
}

/// Runs the command with the arguments that follow its name, and returns its exit code.
pub fn main(arguments: Vec<OsString>) -> u8 {
    machine::restart_with_few_arenas(&arguments);
    let console = Console::default();
    let print = |report: Report| report.print(&console);
    let outcome = match Cli::read(&arguments).unwrap_or_else(|error| error.exit()).command {
        Command::Plan(args) => plan::run(&args, &console).and_then(print),
        Command::Curve(args) => curve::run(&args, &console).and_then(print),
        Command::Solve(args) => solve::run(&args, &console).and_then(print),
        Command::Verify(args) => verify::run(&args, &console).and_then(print),
        Command::Jobs(command) => jobs::run(command, &console).and_then(print),
        Command::Export(args) => export::run(args, &console),
        Command::Generate(args) => generate::run(args),
        Command::Identical(args) => identical::run(args),
        Command::Coordinator(args) => coordinator::run(args),
        Command::Serve(args) => serve::run(args),
        Command::PageTask(args) => page::task::run(args),
        Command::Worker(args) => worker::run(args),
        Command::Salvage(args) => salvage::run(args),
        Command::Completions { shell } => print_completions(shell),
    };
    console.clear();
    outcome.unwrap_or_else(|failure| failure.report(terminal::tell_error))
}

fn print_completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "linecover", &mut script);
    terminal::print(|out| out.write_all(&script))?;
    Ok(SUCCESS)
}
