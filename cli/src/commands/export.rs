use std::path::{Path, PathBuf};

use clap::ValueEnum;
use linecover_formats::text::exact;
use linecover_formats::write::{Destination, Formulation, Model, SteppedModel};

use crate::failure::{Failure, Outcome, SUCCESS};
use crate::host::Host;
use crate::options::{GroundOptions, InputOptions, extension, surveyed, values};

const EXAMPLES: &str = "\
Examples:
  linecover export radars.csv --length 120 --output model.lp
  linecover export radars.csv --length 120 --model perspective --output model.mps
  linecover export radars.csv --route river.geojson --sites masts.csv --step 0.25 --output ground.lp";

/// Write the instance as a model for another solver
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputOptions,
    /// The model file, ending in .lp or .mps
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// The formulation [default: plain, and ground with any flag of the ground]
    #[arg(long)]
    model: Option<ModelName>,
    #[command(flatten)]
    ground: GroundOptions,
    /// The step between diameters [default: chosen from the stock]
    #[arg(long, value_name = "D", requires = "route", value_parser = values::positive, help_heading = "Ground")]
    step: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum ModelName {
    /// A quadratic objective, and a binary for every copy; not for HiGHS
    Plain,
    /// A linear objective and a cone for every row, with a much stronger relaxation; not for HiGHS
    Perspective,
    /// The model of `plan`, linear, with diameters in steps; for any solver
    #[value(alias = "linear")]
    Ground,
}

pub fn run(args: Args, host: &dyn Host) -> Outcome {
    let is_lp = match extension(&args.output).as_str() {
        "lp" => true,
        "mps" => false,
        _ => return Err(Failure::bad_file(&args.output, "the name of --output must end in .lp or .mps")),
    };
    let inputs: Vec<&Path> = args.input.paths().into_iter().chain(args.ground.paths()).collect();
    let destination = Destination::check(&args.output, &inputs).map_err(Failure::usage)?;
    let is_on_ground = args.ground.is_given() || args.step.is_some() || args.input.route.route.len() > 1;
    let formulation = match (args.model, is_on_ground) {
        (Some(ModelName::Ground), _) | (None, true) => None,
        (Some(_), true) => return Err(Failure::usage("the flags of the ground need --model ground")),
        (Some(ModelName::Perspective), _) => Some(Formulation::Perspective),
        _ => Some(Formulation::Plain),
    };
    let written = if let Some(formulation) = formulation {
        let instance = args.input.load(None, host)?.instance;
        let instance = instance.with_useful_counts().map_err(Failure::usage)?;
        let model = Model::new(&instance, formulation).map_err(Failure::usage)?;
        if args.model.is_none() && args.input.has_route() {
            host.note(
                "this models the route's length, as `solve` does; --model ground is the model of `plan`",
            );
        }
        destination.write(|out| if is_lp { model.write_lp(out) } else { model.write_mps(out) })
    } else if args.input.has_route() {
        let ground = args.ground.load(&args.input.stock, &args.input.route, None, host, &|| false)?;
        let ground = surveyed(&ground, host)?;
        let model = SteppedModel::new(&ground, args.step).map_err(Failure::usage)?;
        host.note(&format!(
            "{} sites, with diameters in steps of {}",
            ground.site_count(),
            exact(model.step())
        ));
        destination.write(|out| if is_lp { model.write_lp(out) } else { model.write_mps(out) })
    } else {
        return Err(Failure::usage("--model ground needs --route"));
    };
    written.map(|()| SUCCESS).map_err(Failure::runtime)
}
