use std::num::NonZeroUsize;

use linecover_common::ground::Goal;

use super::plan;
use crate::failure::Failure;
use crate::host::Host;
use crate::options::values;
use crate::report::Report;
use crate::run::{Effort, TIMES_ONE_PLAN};

const MOST_POINTS: u64 = 200;
const EXAMPLES: &str = "\
The files and their columns are those of `linecover plan`. Each point is a whole plan with its own bound.

Examples:
  linecover curve radars.csv --route river.geojson --plot curve.html --output curve.xlsx
  linecover curve radars.csv --route river.geojson --terrain srtm/ --offset 1 --points 10 --gap 0.01";

/// Show cost against cover: the cheapest plans for a row of shares
#[derive(clap::Args)]
#[group(skip)]
#[command(
    after_help = EXAMPLES,
    mut_arg("cover", |flag| flag.hide(true)),
    mut_arg("budget", |flag| flag.hide(true)),
    mut_arg("detach", |flag| flag.hide(true)),
    mut_arg("gap", |flag| flag.help("Prove every point to this gap [default: 0.01 as far as the time of a few plans allows]")),
    mut_arg("time_limit", |flag| flag.help("Stop after this time with the best plans; also 15m, 2h or none [default: 5m, and none with --coordinator]")),
    mut_arg("node_limit", |flag| flag.help("Stop the search of each point after this many nodes")),
    mut_arg("output", |flag| flag.help("Also write the curve to a .json, .csv or .xlsx file; may be repeated")),
    mut_arg("plot", |flag| flag.help("Draw the curve, with a slider and a map (.html) or as a chart (.svg); may be repeated")),
)]
pub struct Args {
    /// The number of shares, in even steps up to the most that can be covered
    #[arg(long, value_name = "N", default_value = "20", value_parser = points)]
    points: NonZeroUsize,
    #[command(flatten)]
    plan: plan::Args,
}

fn points(text: &str) -> Result<NonZeroUsize, String> {
    let count = values::whole(text).ok().filter(|&count| count <= MOST_POINTS);
    count
        .and_then(|count| NonZeroUsize::new(count as usize))
        .ok_or_else(|| format!("expected a whole number from 1 to {MOST_POINTS}"))
}

pub fn run(Args { points, plan: args }: &Args, host: &dyn Host) -> Result<Report, Failure> {
    if args.ground.goal.goal().is_some() {
        return Err(Failure::usage(
            "a curve runs over all shares and budgets; give --cover or --budget to `linecover plan`",
        ));
    }
    let (inputs, settings) = (args.inputs(), args.settings(TIMES_ONE_PLAN, host));
    let pending = args.run.begin_curve(&inputs, host)?;
    let ground = args.ground.load(
        &args.stock,
        &args.routes,
        Some(Goal::Budget(f64::INFINITY)),
        host,
        &pending.must_stop(&settings),
    )?;
    let effort = Effort {
        points: points.get(),
        proves_all: args.gap.is_some(),
        has_own_time_limit: args.time_limit.is_some(),
    };
    pending.curve(inputs[1], &ground, settings, effort)
}
