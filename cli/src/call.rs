//! The commands as calls from another program.

use std::cell::RefCell;
use std::ffi::OsString;

use clap::{Args, FromArgMatches};

use crate::command::{Cli, Command};
use crate::commands::{curve, jobs, plan, solve, verify};
use crate::failure::Failure;
use crate::host::Host;
use crate::report::Answer;

pub fn answer(arguments: &[OsString], host: &dyn Host) -> Result<Answer, Failure> {
    let report = match Cli::read(arguments).map_err(without_usage)?.command {
        Command::Plan(args) => plan::run(&args, host),
        Command::Curve(args) => curve::run(&args, host),
        Command::Solve(args) => solve::run(&args, host),
        Command::Verify(args) => verify::run(&args, host),
        Command::Jobs(command) => jobs::run(command, host),
        _ => Err(Failure::usage("this command is only for a terminal")),
    };
    Ok(report?.answer(host))
}

/// Answers a small `solve` in less time than starting a thread takes. After `None`, ask [`answer`], which gives
/// any notes again.
pub fn answer_at_once(arguments: &[OsString], host: &dyn Host) -> Option<Answer> {
    thread_local!(static FLAGS: RefCell<SolveFlags> = RefCell::default());
    arguments.first().filter(|&command| command == "solve")?;
    FLAGS.with_borrow_mut(|flags| Some(solve::try_briefly(flags.parse(arguments)?, host)?.answer(host)))
}

/// Making a parser takes longer than a small search, and parsing about as long, so both are kept for the next call.
/// So are the variables that they saw, but those are all for clusters.
struct SolveFlags {
    parser: clap::Command,
    last: Option<(Vec<OsString>, solve::Args)>,
}

impl Default for SolveFlags {
    fn default() -> Self {
        Self { parser: solve::Args::augment_args(clap::Command::new("solve")), last: None }
    }
}

impl SolveFlags {
    fn parse(&mut self, arguments: &[OsString]) -> Option<&solve::Args> {
        if self.last.as_ref().is_none_or(|(words, _)| words != arguments) {
            let mut matches = self.parser.try_get_matches_from_mut(arguments).ok()?;
            self.last = Some((arguments.into(), solve::Args::from_arg_matches_mut(&mut matches).ok()?));
        }
        self.last.as_ref().map(|(_, args)| args)
    }
}

pub(crate) fn without_usage(error: clap::Error) -> Failure {
    let text = error.to_string();
    let cause = text.trim_start_matches("error: ").lines().take_while(|line| !line.is_empty());
    Failure::Usage(Vec::from_iter(cause.map(str::trim)).join(" "))
}
