use std::path::{Path, PathBuf};
use std::process::ExitCode;

use linecover_formats::text::{counted, rounded};
use linecover_formats::verify::{Claim, Verdict, verify};
use serde_json::json;

use crate::failure::{Failure, Outcome};
use crate::options::{InputOptions, Loaded};
use crate::terminal;

const MOST_FAULTS_SHOWN: usize = 50;
const EXAMPLES: &str = "\
Without --length or --route, the length is that of FILE, else the one the plan states, else 1.
The exit code is 0 for a valid plan and 1 for an invalid one.

Example:
  linecover verify radars.csv plan.json --length 120";

/// Check the coverage, limits, stock and cost of any plan
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputOptions,
    /// The plan, as .json, .csv or .geojson
    solution: PathBuf,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Outcome {
    if args.solution == Path::new("-") && args.input.file == args.solution {
        return Err(Failure::usage("only one of the two files can be standard input"));
    }
    let claim = Claim::read(&args.solution).map_err(|cause| Failure::bad_file(&args.solution, cause))?;
    claim.notes.iter().for_each(|note| terminal::note(note));
    let Loaded { instance, route } = args.input.load(claim.length)?;
    let Verdict { faults, cost } = verify(&instance, &claim, route.as_ref());
    let (discs, length) = (claim.discs.len() as u64, instance.length());
    terminal::print(|out| {
        if args.json {
            writeln!(
                out,
                "{}",
                json!({"valid": faults.is_empty(), "cost": cost, "length": length, "discs": discs, "faults": faults})
            )
        } else if faults.is_empty() {
            writeln!(
                out,
                "valid: the length {} is covered by {} at a cost of {}",
                rounded(length, 10),
                counted(discs, "disc"),
                rounded(cost, 10)
            )
        } else {
            writeln!(out, "invalid: {}", counted(faults.len() as u64, "fault"))?;
            faults.iter().take(MOST_FAULTS_SHOWN).try_for_each(|fault| writeln!(out, "  {fault}"))
        }
    })?;
    Ok(if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
