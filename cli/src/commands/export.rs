use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueEnum;
use linecover_formats::write::{Destination, Formulation, Model};

use crate::failure::{Failure, Outcome};
use crate::options::{InputOptions, extension};

const EXAMPLES: &str = "\
Examples:
  linecover export radars.csv --length 120 --output model.lp
  linecover export radars.csv --length 120 --model perspective --output model.mps";

/// Write the instance as a model for another solver
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputOptions,
    /// The model file, ending in .lp or .mps
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// The formulation
    #[arg(long, default_value = "plain")]
    model: ModelName,
}

#[derive(Clone, Copy, ValueEnum)]
enum ModelName {
    /// A quadratic objective, and a binary for every copy
    Plain,
    /// A linear objective and a cone for every row, with a much stronger relaxation
    Perspective,
}

pub fn run(args: Args) -> Outcome {
    let write = match extension(&args.output).as_str() {
        "lp" => Model::write_lp,
        "mps" => Model::write_mps,
        _ => return Err(Failure::bad_file(&args.output, "the name of --output must end in .lp or .mps")),
    };
    let destination = Destination::check(&args.output, &args.input.paths()).map_err(Failure::usage)?;
    let formulation = match args.model {
        ModelName::Plain => Formulation::Plain,
        ModelName::Perspective => Formulation::Perspective,
    };
    let instance = args.input.load(None)?.instance;
    let model = Model::new(&instance, formulation).map_err(Failure::usage)?;
    destination.write(|out| write(&model, out)).map_err(Failure::runtime)?;
    Ok(ExitCode::SUCCESS)
}
