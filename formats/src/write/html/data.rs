//! What the script of the map reads. Long lists have arrays in place of objects, to keep the file small.

use std::borrow::Cow;

use linecover_common::{Disc, Position, Sensor, Status};
use serde::Serialize;
use serde_json::{Value, json};

use super::probes::{Allowance, probes};
use super::relief::Relief;
use crate::text::{UNLIMITED, abridged, printable, rounded};
use crate::write::colours::model_colour;
use crate::write::ground::{GroundPlan, middle_of};
use crate::write::overview::Overview;
use crate::write::{TileServer, stated_gap, stated_lower_bound, why_infeasible};

/// More would only make the file too large to send.
const MOST_GENERATED_SITES: usize = 250_000;

const MOST_REMARKS: usize = 50;

/// Longitude, latitude, row, name, cost, largest diameter, and its place among the `STANDINGS` of `page/shapes.js`.
type SiteData<'a> = (f64, f64, usize, Cow<'a, str>, f64, f64, u8);

#[derive(Default, Serialize)]
pub(super) struct GroundData<'a> {
    length: f64,
    unit: &'static str,
    unit_metres: f64,
    pub lines: Vec<Vec<i64>>,
    /// The weight of each line and whether it must be covered, unless all are usual.
    priorities: Vec<(f64, u8)>,
    is_weighted: bool,
    redundancy: u32,
    budget: Value,
    site_count: Option<usize>,
    sites: Vec<SiteData<'a>>,
    generated: Vec<i64>,
    forbidden: Vec<Vec<Vec<i64>>>,
    installed: Vec<Value>,
    margin: f64,
    /// How it was worked out, over terrain.
    sight: Option<Value>,
    relief: Option<Relief>,
    notes: Vec<String>,
    tiles: Option<&'a TileServer>,
}

impl<'a> GroundData<'a> {
    pub fn of(plan: &Overview<'a>) -> Self {
        let installed = plan.installed.iter().map(|old| {
            json!({"name": printable(&old.name), "diameter": old.diameter, "longitude": old.longitude, "latitude": old.latitude})
        });
        let mut data = Self {
            length: plan.solution.length,
            unit: plan.unit.map_or("", |unit| unit.symbol),
            unit_metres: plan.unit.map_or(1.0, |unit| unit.metres),
            lines: plan.lines.iter().map(|line| line_steps(line)).collect(),
            installed: installed.collect(),
            tiles: plan.tiles,
            ..Self::default()
        };
        let Some(on_ground @ GroundPlan { ground, .. }) = plan.on_ground else { return data };
        let priorities = on_ground.lines_by_priority().map(|(_, own)| (own.weight, own.must_cover.into()));
        (data.priorities, data.is_weighted) = (priorities.collect(), on_ground.is_weighted());
        (data.redundancy, data.budget) = (on_ground.redundancy(), on_ground.budget_value());
        let terms = on_ground.cover_terms();
        data.notes.extend(
            terms.map(|(title, words)| format!("{}{} {words}.", title[..1].to_uppercase(), &title[1..])),
        );
        let parts = ground.parts();
        (data.site_count, data.margin) = (Some(ground.site_count()), parts.margin);
        if let Some(optics) = &parts.optics {
            let is_flat = parts.terrain.as_ref().map(|terrain| terrain.grids().is_empty());
            data.sight = Some(json!({
                "target_height": optics.target_height, "refraction": optics.refraction,
                "step": optics.step.map(|step| step * parts.unit), "is_flat": is_flat,
            }));
            data.relief = parts.terrain.as_ref().and_then(|terrain| Relief::of(plan, terrain));
            data.notes.push(format!(
                "Sensors must see a target {} m above the ground.",
                rounded(optics.target_height, 4)
            ));
            if parts.terrain.is_none() {
                data.notes.push("There is no relief and no profile here, since only the command that read the terrain has it.".into());
            }
        }
        for (index, site) in
            parts.sites.iter().enumerate().filter(|(_, site)| site.installed_diameter.is_none())
        {
            let name = if site.name.is_empty() {
                parts.site_row(index).to_string().into()
            } else {
                printable(&site.name)
            };
            let Position { longitude, latitude } = site.position;
            let standing = match site.requirement() {
                Some(_) => 3,
                None if site.is_excluded => 2,
                None => ground.is_forbidden(index).into(),
            };
            data.sites.push((
                longitude,
                latitude,
                parts.site_row(index),
                name,
                site.cost,
                site.max_diameter,
                standing,
            ));
        }
        match parts.generated() {
            few if few.len() <= MOST_GENERATED_SITES => data.generated = steps(few.iter().copied()),
            many => data.notes.push(format!("The {} generated sites are too many to show.", many.len())),
        }
        if parts.margin > 0.0 {
            data.notes.push(format!(
                "The discs must reach {} {} beyond every point of the lines.",
                parts.margin, data.unit
            ));
        }
        let rings = parts.forbidden.iter().map(|area| area.flat_rings().map(steps).collect::<Vec<_>>());
        data.forbidden = rings.filter(|rings| !rings.is_empty()).collect();
        data
    }
}

pub(super) fn plan(plan: &Overview, allowance: Allowance) -> Value {
    let solution = plan.solution;
    let sight = |sensor: &Sensor| {
        let stretches: Vec<_> = sensor.stretches.iter().map(|line| line_steps(line)).collect();
        json!({"height": sensor.height, "elevation": sensor.ground_elevation, "covers": sensor.covers, "stretches": stretches})
    };
    let sights =
        |sensors: &[Sensor]| sensors.iter().filter(|_| plan.has_sight()).map(sight).collect::<Vec<_>>();
    let (mut seen, mut probes) =
        (sights(&solution.sensors).into_iter(), probes(solution, allowance).into_iter().flatten());
    let sensors = plan.sensors.iter().map(|sensor| {
        let (at, site) = (sensor.position.unwrap_or_default(), sensor.site_name.as_deref().map(printable));
        json!([
            at.longitude,
            at.latitude,
            sensor.row,
            sensor.diameter,
            sensor.cost,
            site,
            sensor.center,
            seen.next(),
            sensor.covers_alone
        ])
    });
    let models = plan.models.iter().map(|model| {
        let in_stock =
            if model.in_stock == Some(Disc::UNLIMITED) { json!(UNLIMITED) } else { json!(model.in_stock) };
        json!({
            "row": model.row, "name": printable(&model.name), "used": model.used, "in_stock": in_stock,
            "cost": model.cost, "colour": model_colour(model.row),
        })
    });
    let uncovered = solution.uncovered.iter().map(|stretch| {
        let (line, middle) = (&stretch.line, middle_of(stretch));
        json!({
            "length": stretch.length, "longitude": middle.longitude, "latitude": middle.latitude,
            "cause": stretch.cause.name(), "line": line_steps(line), "probes": probes.next(),
        })
    });
    let infeasible = plan.ground.filter(|_| solution.status == Status::Infeasible);
    let cause = infeasible.and_then(|ground| why_infeasible(solution, ground).into_iter().next());
    json!({
        "status": plan.verdict,
        "remarks": abridged(plan.remarks, MOST_REMARKS),
        "cost": solution.cost,
        "lower_bound": stated_lower_bound(solution),
        "upper_bound": plan.on_ground.and_then(GroundPlan::upper_bound),
        "gap": stated_gap(solution),
        "cover": plan.on_ground.and_then(GroundPlan::share_asked),
        "covered": solution.covered,
        "covered_share": solution.covered_share(),
        "installed": sights(&solution.installed),
        "installed_alone": Value::from_iter(solution.installed.iter().map(|old| old.covers_alone)),
        "cause": cause.as_deref().map(|cause| cause.trim_start_matches("infeasible: ")),
        "sensors": Value::from_iter(sensors),
        "models": Value::from_iter(models),
        "uncovered": Value::from_iter(uncovered),
    })
}

/// With longitudes that run on past the antimeridian, since a leg takes the short way round.
fn line_steps(line: &[Position]) -> Vec<i64> {
    steps(line.iter().scan(Position::default(), |last, &next| {
        *last = Position::new(last.longitude + last.degrees_east_to(next), next.latitude);
        Some(*last)
    }))
}

/// East and north from each position to the next, in millionths of a degree.
fn steps(positions: impl IntoIterator<Item = Position>) -> Vec<i64> {
    let mut last = [0; 2];
    let step = |Position { longitude, latitude }| {
        let next = [longitude, latitude].map(|degrees| (degrees * 1e6).round() as i64);
        let [east, north] = std::mem::replace(&mut last, next);
        [next[0] - east, next[1] - north]
    };
    positions.into_iter().flat_map(step).collect()
}
