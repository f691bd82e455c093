use std::path::Path;
use std::time::Duration;

use linecover_common::Settings;
use linecover_common::ground::SMALLEST_GAP;
use linecover_formats::read::ReadOptions;
use linecover_formats::unit::Unit;

use crate::failure::Failure;
use crate::host::Host;
use crate::options::{GroundOptions, RouteOptions, StockOptions, values};
use crate::report::Report;
use crate::run::RunOptions;

const EXAMPLES: &str = "\
Columns of FILE, the stock:
  a vendor's Model, Price and Range (km); or fixed_cost, and if you like name, linear_cost, quadratic_cost,
  min_diameter, max_diameter, count and height.
  At diameter x a sensor costs fixed_cost + linear_cost x + quadratic_cost x^2.

Columns of --sites:
  latitude and longitude, or easting and northing with --crs, and if you like
  name, site_cost, max_diameter, installed_diameter, height, required and excluded.

Every distance D is in --unit, as the diameters are. Heights are in metres.

Examples:
  linecover plan radars.csv --route river.geojson --plot plan.html --output plan.xlsx
  linecover plan radars.xlsx --route river.geojson --sites masts.csv --forbid parks.geojson --output plan.gpkg
  linecover plan radars.csv --route osm.gpkg --layer lines --where waterway=river --sites masts.csv --crs EPSG:27700
  linecover plan radars.csv --route river.geojson --spacing 0.5 --offset 2 --margin 0.1 --gap 0.001
  linecover plan radars.csv --route river.geojson --terrain srtm/ --offset 1 --cover 95% --plot plan.html
  linecover plan prices.xlsx --route river.geojson --budget 400k --weight priority --must-cover type=bridge
  linecover plan radars.csv --route river.geojson --installed phase1.json --redundancy 2
  linecover plan cameras.csv --route creeks.geojson --coordinator http://head:7420 --detach";

/// Cover any lines from real sites, with straight-line reach and a proved gap
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("route", |route| route.required(true)))]
pub struct Args {
    #[command(flatten)]
    pub routes: RouteOptions,
    #[command(flatten)]
    pub stock: StockOptions,
    #[command(flatten)]
    pub ground: GroundOptions,

    /// Stop once (cost - lower bound) / cost is at most this, or with a budget the same of the share [default: 0.01]
    #[arg(long, value_parser = values::gap, allow_hyphen_values = true, help_heading = "Search")]
    pub(super) gap: Option<f64>,
    /// Stop after this time with the best cover; also 15m, 2h or none [default: 60, and none with --coordinator]
    #[arg(long, value_name = "SECONDS", value_parser = time_limit, allow_hyphen_values = true, help_heading = "Search")]
    pub(super) time_limit: Option<TimeLimit>,
    #[command(flatten)]
    pub(super) run: RunOptions,
}

#[derive(Clone, Copy)]
pub(super) struct TimeLimit(Option<Duration>);

fn time_limit(text: &str) -> Result<TimeLimit, String> {
    let limit = (!text.eq_ignore_ascii_case("none")).then(|| values::duration(text));
    limit.transpose().map(TimeLimit).map_err(|expected| expected + ", or none")
}

impl Args {
    pub fn read_options(&self) -> ReadOptions {
        self.ground.read_options(&self.stock, self.routes.unit.unwrap_or(Unit::ALL[0]))
    }

    /// The stock, then a route, then the rest.
    pub(super) fn inputs(&self) -> Vec<&Path> {
        [&*self.stock.file].into_iter().chain(self.routes.paths()).chain(self.ground.paths()).collect()
    }

    /// The default time limit is that of so many `plans`.
    pub(super) fn settings(&self, plans: u32, host: &dyn Host) -> Settings {
        let mut settings = Settings::for_plans();
        let default_limit =
            settings.time_limit.filter(|_| self.run.coordinator().is_none()).map(|limit| plans * limit);
        settings.time_limit = self.time_limit.map_or(default_limit, |limit| limit.0);
        settings.gap = self.gap.unwrap_or(settings.gap);
        if settings.gap < SMALLEST_GAP {
            host.note(&format!(
                "distances are right to 1 cm, so the gap is proved to {SMALLEST_GAP:e} and no further"
            ));
        }
        settings
    }
}

pub fn run(args: &Args, host: &dyn Host) -> Result<Report, Failure> {
    let inputs = args.inputs();
    let pending = args.run.begin(&inputs, true, host)?;
    let settings = args.settings(1, host);
    let ground = args.ground.load(&args.stock, &args.routes, None, host, &pending.must_stop(&settings))?;
    pending.plan(inputs[1], &ground, settings)
}
