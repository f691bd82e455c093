//! `verify`: checks a plan, draws it, writes it with fresh costs, or compares two.

mod comparison;
mod files;
mod ground;
mod segment;
mod verdict;

use std::path::{Path, PathBuf};

use linecover_formats::claim::Claim;

use self::files::Files;
use crate::failure::Failure;
use crate::host::Host;
use crate::options::{GroundOptions, InputOptions, read_plan};
use crate::report::Report;

const EXAMPLES: &str = "\
A ground plan needs the --route, --sites, --forbid, --installed and --terrain that it was made with, and any --crs,
--layer and --where. It states the rest, but a CSV only in part. With --terrain, a plan made without says how much it really
sees. For a segment without --length or --route, the length is that of FILE, else the one the plan states, else 1.
The exit code is 0 for a valid plan and 1 for an invalid one. With --output, stale costs do not count against it.

Examples:
  linecover verify radars.csv plan.json --route river.geojson --sites masts.csv
  linecover verify radars.csv plan.json --route river.geojson --terrain srtm/ --plot seen.html
  linecover verify new-prices.csv plan.xlsx --route river.geojson --output fresh.xlsx
  linecover verify radars.csv old.json new.json --route river.geojson
  linecover verify radars.csv plan.json --length 120";

/// Check the coverage, limits, stock and cost of any plan, or compare two
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    ground: GroundOptions,
    /// The plan, as .json, .csv, .xlsx, .geojson, .kml, .kmz or .gpkg
    solution: PathBuf,
    /// Check this plan too, and show what differs; --plot and --output are then of this one
    #[arg(requires = "route")]
    second: Option<PathBuf>,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    /// Write the plan with fresh costs to a .json, .csv, .xlsx, .geojson, .kml or .gpkg file; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Draw the plan with its faults, as a map (.html) or a picture (.svg); may be repeated
    #[arg(long, value_name = "FILE")]
    plot: Vec<PathBuf>,
}

impl Args {
    fn plans(&self) -> impl Iterator<Item = &Path> {
        [&self.solution].into_iter().chain(&self.second).map(PathBuf::as_path)
    }

    fn is_on_ground(&self, claim: &Claim) -> bool {
        let has_route = self.input.has_route();
        // A segment's plan that gives its positions is drawn with all that it reaches in a straight line.
        let is_drawn_on_ground = !self.plot.is_empty()
            && self.output.is_empty()
            && claim.discs.iter().all(|disc| disc.latitude.and(disc.longitude).is_some());
        self.ground.is_given()
            || self.input.route.route.len() > 1
            || (claim.is_on_ground() && (has_route || claim.model.is_some()))
            || (has_route && is_drawn_on_ground)
    }
}

pub fn run(args: &Args, host: &dyn Host) -> Result<Report, Failure> {
    if args.plans().chain([&*args.input.stock.file]).filter(|&path| path == Path::new("-")).count() > 1 {
        return Err(Failure::usage("only one of the files can be standard input"));
    }
    let claim = read_plan(&args.solution, host)?;
    if let Some(path) = &args.second {
        host.note_on(&args.solution, claim.notes.clone());
        let second = read_plan(path, host)?;
        host.note_on(path, second.notes.clone());
        return comparison::run(args, [(&args.solution, &claim), (path, &second)], host);
    }
    host.note_all(&claim.notes);
    let finding = if args.is_on_ground(&claim) {
        ground::require_inputs(args, &args.solution, &claim)?;
        let files = Files::check(args)?;
        ground::check(args, &claim, Some(&files), host)?.finding
    } else {
        segment::check(args, &claim, &Files::check(args)?, host)?
    };
    let outcome = Ok(u8::from(!finding.is_success()));
    Ok(Report { outcome, ..Report::of_document(finding.json(), finding.text(), args.json) })
}
