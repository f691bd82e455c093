//! The check of a plan on the ground.

use std::collections::HashSet;
use std::path::Path;

use linecover_common::ground::{Goal, Parts, PrioritySource, Problem};
use linecover_common::{Disc, Ground, Sensor, Solution};
use linecover_formats::claim::Claim;
use linecover_formats::text::{counted, rounded, share_in_percent};
use linecover_formats::unit::Unit;
use linecover_formats::write::Plan;
use linecover_verify::{Coverage, Hole, has_weights, installed_site, redundancy_in_words, verify_ground};
use serde_json::{Value, json};

use super::Args;
use super::files::Files;
use super::verdict::Finding;
use crate::failure::Failure;
use crate::host::Host;
use crate::options::{surveyed, with_advice};

pub struct Checked {
    pub ground: Ground,
    pub coverage: Coverage,
    pub finding: Finding,
}

pub fn require_inputs(args: &Args, path: &Path, claim: &Claim) -> Result<(), Failure> {
    if !args.input.has_route() {
        return Err(Failure::bad_file(path, "this is a ground plan; give the --route that it covers"));
    }
    if claim.has_terrain && !args.ground.terrain.has_terrain() {
        return Err(Failure::bad_file(path, "this plan was made over terrain; give the same --terrain"));
    }
    Ok(())
}

/// The first of two plans has no `files`.
pub fn check(args: &Args, claim: &Claim, files: Option<&Files>, host: &dyn Host) -> Result<Checked, Failure> {
    let stated = PrioritySource { weight: claim.weight.clone(), must_cover: claim.must_cover.clone() };
    let unit = claim.unit.as_deref().and_then(Unit::from_symbol);
    let (read, origins) = args.ground.read(&args.input.stock, &args.input.route, unit, &stated, host)?;
    let claim =
        &Claim { earlier_lines: origins.straight_lines, ..claim.clone() }.in_unit(Unit::of_metres(read.unit));
    let mut parts = Parts {
        margin: args.ground.margin.or(claim.margin).unwrap_or(0.0),
        spacing: args.ground.spacing.or(claim.spacing),
        offset: args.ground.offset.or(claim.offset),
        ..read
    };
    if files.is_none() {
        take_back_phase(&mut parts, claim);
    }
    args.ground.goal.apply(&mut parts, claim);
    args.ground.terrain.apply(&mut parts, &args.input.route, claim, host, &|| false)?;
    let lacks_installed = note_missing_inputs(&parts, claim, host);

    let files = files.filter(|files| files.are_asked_for());
    // Other sites than the plan's own only tell what could have been covered.
    let (wants_sites, spacing) = (parts.goal == Goal::Reachable || files.is_some(), parts.spacing);
    parts.generated = (!wants_sites).then(Vec::new);
    let with_sites = sited(parts, wants_sites && args.ground.spacing.is_none())?;
    let ground = match with_sites.spacing() == spacing {
        true => with_sites.clone(),
        false => Parts { spacing, ..with_sites.parts().clone() }.try_into().map_err(Failure::usage)?,
    };
    let (mut verdict, coverage) = verify_ground(&ground, claim).map_err(with_advice)?;
    // Written anew, it would lose them.
    verdict.holds &= !lacks_installed;
    verdict.only_costs_are_stale &= !lacks_installed;

    let mut is_written = false;
    if let Some(files) = files {
        let mut solution = measured(&with_sites, &coverage.sensors, host)?;
        files.draw(Plan::new(&solution), &verdict, host)?;
        // A listing states what it was checked against, so that it passes again.
        let as_checked =
            |drawn: Ground| Parts { goal: ground.parts().goal, spacing, ..drawn.parts().clone() }.try_into();
        solution.ground = solution.ground.take().map(as_checked).transpose().map_err(Failure::usage)?;
        is_written = files.list(Plan::new(&solution), &verdict, host)?;
    }
    let finding =
        Finding { verdict, cover: in_words(&ground, &coverage), keys: keys(&ground, &coverage), is_written };
    Ok(Checked { ground, coverage, finding })
}

/// The first of two plans may be the very one that is `--installed` for the second.
fn take_back_phase(parts: &mut Parts, claim: &Claim) {
    let sites: Option<Vec<usize>> = claim.discs.iter().map(|disc| installed_site(parts, disc)).collect();
    sites.into_iter().flatten().for_each(|site| parts.sites[site].installed_diameter = None);
}

/// Returns whether installed sensors are among them.
fn note_missing_inputs(parts: &Parts, claim: &Claim, host: &dyn Host) -> bool {
    if (parts.sites.is_empty() || parts.has_chosen_sites)
        && claim.discs.iter().any(|disc| disc.site.is_some())
    {
        host.note(
            "the plan names sites; without --sites their costs, limits and installed sensors do not count",
        );
    }
    let lacking = claim.installed.iter().filter(|disc| installed_site(parts, disc).is_none()).count();
    if lacking > 0 {
        let sensors = counted(lacking as u64, "installed sensor");
        host.note(&format!(
            "the plan counts on {sensors} that the inputs lack; give the --installed or --sites that it was made with" ));
    }
    lacking > 0
}

/// Beside given sites, a spacing that nobody asked for was only that of the offset, and put none on the lines.
fn sited(parts: Parts, may_be_unasked: bool) -> Result<Ground, Failure> {
    let unasked = (may_be_unasked && !parts.sites.is_empty() && !parts.has_chosen_sites)
        .then(|| Ground::try_from(Parts { spacing: None, ..parts.clone() }).ok());
    let unasked = unasked.flatten().filter(|ground| ground.spacing() == parts.spacing);
    unasked.map_or_else(|| parts.try_into(), Ok).map_err(Failure::usage)
}

fn in_words(ground: &Ground, &Coverage { share, covered, .. }: &Coverage) -> String {
    let (parts, length) = (ground.parts(), rounded(ground.length(), 10));
    let (unit, times) = (Unit::of_metres(parts.unit).symbol, redundancy_in_words(parts));
    if has_weights(parts) && covered < ground.length() {
        let (share, covered) = (share_in_percent(share), rounded(covered, 7));
        return format!("{share} of the weighted length ({covered} of {length} {unit}) is covered{times}");
    }
    let part = if share < 1.0 { share_in_percent(share) + " of " } else { String::new() };
    format!("{part}the length {length} {unit} is covered{times}")
}

fn keys(ground: &Ground, Coverage { holes, share, covered, .. }: &Coverage) -> Value {
    let hole = |&Hole { from, to, metres, .. }: &Hole| {
        let [start, end] = [from, to].map(|at| json!({"latitude": at.latitude, "longitude": at.longitude}));
        json!({"length": metres / ground.parts().unit, "from": start, "to": end})
    };
    let (length, holes) = (ground.length(), Value::from_iter(holes.iter().map(hole)));
    json!({"model": "ground", "length": length, "covered": covered, "covered_share": share, "holes": holes})
}

/// The plan as a result that can be drawn. This is no part of the check, and so may use the search's own sight.
fn measured(ground: &Ground, sensors: &[Sensor], host: &dyn Host) -> Result<Solution, Failure> {
    let (mut parts, mut sensors) = (Parts { goal: Goal::ALL, ..ground.parts().clone() }, sensors.to_vec());
    let mut generated = parts.generated().to_vec();
    let mut known: HashSet<_> = generated.iter().map(|at| at.key()).collect();
    for sensor in &mut sensors {
        // Sight is worked out only from free sites, and for the masts in stock.
        sensor.site = sensor.site.filter(|site| ground.is_free(site - 1));
        if sensor.site.is_none() && known.insert(sensor.position.key()) {
            generated.push(sensor.position);
        }
        sensor.diameter = sensor.diameter.max(0.0);
        if sensor.row == 0 || parts.stock.disc(sensor.row - 1).count == 0 {
            sensor.row = stand_in(&mut parts, sensor)?;
        }
    }
    let ground = Parts { generated: Some(generated), ..parts }.try_into().map_err(Failure::usage)?;
    Ok(Problem::new(surveyed(&ground, host)?, 0.0).map_err(Failure::usage)?.assess(&sensors))
}

/// Adds a model for a sensor that the stock lacks, and returns its row.
fn stand_in(parts: &mut Parts, sensor: &Sensor) -> Result<usize, Failure> {
    let (stock, name) = (&mut parts.stock, format!("{} (not in stock)", sensor.name));
    let height = sensor.row.checked_sub(1).and_then(|row| stock.height(row));
    let disc = Disc::new(1.0, 0.0).with_diameters(0.0, sensor.diameter.max(1.0 / parts.unit));
    stock.push(name.trim(), disc).map_err(Failure::usage)?;
    height.map_or(Ok(()), |metres| stock.set_height(stock.len() - 1, metres)).map_err(Failure::usage)?;
    Ok(stock.len())
}
