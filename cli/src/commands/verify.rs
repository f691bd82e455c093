use std::collections::HashSet;
use std::path::{Path, PathBuf};

use linecover_common::ground::{Goal, Parts, Problem};
use linecover_common::{Ground, Sensor, Solution};
use linecover_formats::claim::Claim;
use linecover_formats::text::{counted, rounded, share_in_percent};
use linecover_formats::unit::Unit;
use linecover_formats::write::Plan;
use linecover_verify::{Coverage, Hole, Verdict, verify, verify_ground};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::host::{Given, Host};
use crate::options::{GroundOptions, InputOptions, Loaded, OutputOptions, surveyed, with_advice};
use crate::report::Report;

const MOST_FAULTS_SHOWN: usize = 50;
const EXAMPLES: &str = "\
A ground plan needs the --route, --sites, --forbid and --terrain that it was made with, and any --crs, --layer
and --where. Any plan but a CSV states the rest. With --terrain, a plan made without says how much it really sees.
For a segment without --length or --route, the length is that of FILE, else the one the plan states, else 1.
The exit code is 0 for a valid plan and 1 for an invalid one.

Examples:
  linecover verify radars.csv plan.json --route river.geojson --sites masts.csv
  linecover verify radars.csv plan.json --route river.geojson --terrain srtm/ --plot seen.html
  linecover verify radars.csv plan.json --length 120";

/// Check the coverage, limits, stock and cost of any plan
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    ground: GroundOptions,
    /// The plan, as .json, .csv, .xlsx, .geojson, .kml, .kmz or .gpkg
    solution: PathBuf,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    /// Draw what a ground plan covers, as a map (.html) or a picture (.svg); may be repeated
    #[arg(long, value_name = "FILE", requires = "route")]
    plot: Vec<PathBuf>,
}

pub fn run(args: &Args, host: &dyn Host) -> Result<Report, Failure> {
    if args.solution == Path::new("-") && args.input.stock.file == args.solution {
        return Err(Failure::usage("only one of the two files can be standard input"));
    }
    let claim = match host.given(&args.solution) {
        Some(Given::File(bytes)) => Claim::from_bytes(bytes),
        Some(Given::Table(table)) => {
            table.to_csv().map_err(Into::into).and_then(|csv| Claim::from_bytes(&csv))
        }
        None => Claim::read(&args.solution),
    };
    let claim = claim.map_err(|cause| Failure::bad_file(&args.solution, cause))?;
    host.note_all(&claim.notes);
    let is_on_ground = args.ground.is_given()
        || args.input.route.route.len() > 1
        || (claim.is_on_ground() && (args.input.has_route() || claim.model.is_some()));
    if args.plot.is_empty() && !is_on_ground {
        let Loaded { instance, route } = args.input.load(claim.length, host)?;
        let unit = route.as_ref().map_or_else(String::new, |route| format!(" {}", route.unit.symbol));
        let (length, verdict) = (instance.length(), verify(&instance, &claim, route.as_ref()));
        let what = format!("the length {}{unit}", rounded(length, 10));
        return Ok(report(args, &claim, verdict, &what, json!({"length": length})));
    }
    on_ground(args, &claim, host)
}

/// `what` is covered, if the plan is valid. `verdict` has the keys of its model.
fn report(
    args: &Args,
    claim: &Claim,
    Verdict { faults, cost }: Verdict,
    what: &str,
    mut verdict: Value,
) -> Report {
    let discs = claim.discs.len() as u64;
    (verdict["valid"], verdict["cost"]) = (json!(faults.is_empty()), json!(cost));
    (verdict["discs"], verdict["faults"]) = (json!(discs), json!(faults));
    if faults.is_empty() {
        let (discs, cost) = (counted(discs, "disc"), rounded(cost, 10));
        let text = format!("valid: {what} is covered by {discs} at a cost of {cost}\n");
        return Report::of_document(verdict, text, args.json);
    }
    let mut text = format!("invalid: {}\n", counted(faults.len() as u64, "fault"));
    text.extend(faults.iter().take(MOST_FAULTS_SHOWN).map(|fault| format!("  {fault}\n")));
    if let more @ 1.. = faults.len().saturating_sub(MOST_FAULTS_SHOWN) {
        text += &format!("  and {more} more, which --json lists\n");
    }
    Report { outcome: Ok(1), ..Report::of_document(verdict, text, args.json) }
}

fn on_ground(args: &Args, claim: &Claim, host: &dyn Host) -> Result<Report, Failure> {
    if !args.input.has_route() {
        return Err(Failure::bad_file(
            &args.solution,
            "this is a ground plan; give the --route that it covers",
        ));
    }
    if claim.has_terrain && !args.ground.terrain.has_terrain() {
        return Err(Failure::bad_file(
            &args.solution,
            "this plan was made over terrain; give the same --terrain",
        ));
    }
    let inputs: Vec<&Path> =
        args.input.paths().into_iter().chain(args.ground.paths()).chain([&*args.solution]).collect();
    let drawings = OutputOptions::of_plots(&args.plot).check(&inputs, true)?;
    let (read, origins) = args.ground.read(
        &args.input.stock,
        &args.input.route,
        claim.unit.as_deref().and_then(Unit::from_symbol),
        &Default::default(),
        host,
    )?;
    let claim = &Claim { earlier_lines: origins.straight_lines, ..claim.clone() };
    let mut parts = Parts {
        margin: args.ground.margin.or(claim.margin).unwrap_or(0.0),
        spacing: args.ground.spacing.or(claim.spacing),
        offset: args.ground.offset.or(claim.offset),
        ..read
    };
    args.ground.goal.apply(&mut parts, claim);
    args.ground.terrain.apply(&mut parts, &args.input.route, claim, host, &|| false)?;
    // Other sites than the plan's own only tell what could have been covered.
    let wants_sites = parts.goal == Goal::Reachable || !args.plot.is_empty();
    let stated = parts.spacing;
    parts.generated = (!wants_sites).then(Vec::new);
    // Beside given sites, a spacing that nobody asked for was only that of the offset, and put none on the lines.
    let may_be_unasked = wants_sites && args.ground.spacing.is_none() && !parts.sites.is_empty();
    let unasked = may_be_unasked.then(|| Ground::try_from(Parts { spacing: None, ..parts.clone() }).ok());
    let unasked = unasked.flatten().filter(|ground| ground.spacing() == stated);
    let with_sites = unasked.map_or_else(|| parts.try_into(), Ok).map_err(Failure::usage)?;
    let ground = match with_sites.spacing() == stated {
        true => with_sites.clone(),
        false => {
            Parts { spacing: stated, ..with_sites.parts().clone() }.try_into().map_err(Failure::usage)?
        }
    };
    if ground.parts().sites.is_empty() && claim.discs.iter().any(|disc| disc.site.is_some()) {
        host.note(
            "the plan names sites; without --sites their costs, limits and installed sensors do not count",
        );
    }
    let (verdict, Coverage { holes, share, sensors }) = verify_ground(&ground, claim).map_err(with_advice)?;
    if !args.plot.is_empty() {
        drawings.save(Plan::new(&measured(&with_sites, &sensors, host)?), host)?;
    }
    let unit = Unit::of_metres(ground.parts().unit);
    let hole = |&Hole { from, to, metres, .. }: &Hole| {
        let [start, end] = [from, to].map(|at| json!({"latitude": at.latitude, "longitude": at.longitude}));
        json!({"length": metres / unit.metres, "from": start, "to": end})
    };
    let (length, holes) = (ground.length(), Value::from_iter(holes.iter().map(hole)));
    let part = if share < 1.0 { share_in_percent(share) + " of " } else { String::new() };
    let what = format!("{part}the length {} {}", rounded(length, 10), unit.symbol);
    let keys = json!({"model": "ground", "length": length, "covered": share * length, "covered_share": share, "holes": holes});
    Ok(report(args, claim, verdict, &what, keys))
}

/// The plan as a result that can be drawn. This is no part of the check, and so may use the search's own sight.
fn measured(ground: &Ground, sensors: &[Sensor], host: &dyn Host) -> Result<Solution, Failure> {
    let parts = ground.parts();
    let known: HashSet<_> = parts.generated().iter().map(|at| at.key()).collect();
    let own =
        sensors.iter().filter(|sensor| sensor.site.is_none() && !known.contains(&sensor.position.key()));
    let generated = parts.generated().iter().copied().chain(own.map(|sensor| sensor.position)).collect();
    let ground = Parts { generated: Some(generated), goal: Goal::ALL, ..parts.clone() }
        .try_into()
        .map_err(Failure::usage)?;
    Ok(Problem::new(surveyed(&ground, host)?, 0.0).map_err(Failure::usage)?.assess(sensors))
}
