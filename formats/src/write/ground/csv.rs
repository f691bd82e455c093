//! A ground plan as CSV. A column keeps its place, so new ones go to the end.

use std::io::{self, Write};

use super::account::CAUSES;
use super::listing::{GroundPlan, ListedSensor};
use crate::text::{UNLIMITED, as_text_cell, exact};
use crate::write::cells::csv_writer;

pub fn write_csv(out: &mut dyn Write, plan: GroundPlan) -> io::Result<()> {
    let sensors: Vec<ListedSensor> = plan.sensors().collect();
    let (totals, terms) = (totals(plan), terms(plan));
    let names =
        sensors.iter().flat_map(|sensor| [sensor.name, sensor.site_name.as_deref().unwrap_or_default()]);
    let mut writer = csv_writer(out, names.chain(terms.iter().map(|(_, text)| text.as_str())))?;
    let first_seen = if plan.has_sight() {
        0
    } else if plan.needs_account() {
        2
    } else {
        3
    };
    writer.write_record(
        ["row", "name", "diameter", "cost", "latitude", "longitude", "site", "site_name"]
            .iter()
            .chain(&["height", "ground_elevation", "covers"][first_seen..])
            .chain(totals.iter().map(|(title, _)| title))
            .chain(&["range", "covers_alone"])
            .chain(terms.iter().map(|(title, _)| title)),
    )?;
    let cell = |number: Option<f64>| number.map(exact).unwrap_or_default();
    for sensor in &sensors {
        let site = [sensor.site.map(|row| row.to_string()), sensor.site_name.as_deref().map(as_text_cell)];
        writer.write_record(
            [sensor.row.to_string(), as_text_cell(sensor.name)]
                .into_iter()
                .chain([sensor.diameter, sensor.cost, sensor.latitude, sensor.longitude].map(exact))
                .chain(site.map(Option::unwrap_or_default))
                .chain(
                    [sensor.height, sensor.ground_elevation, sensor.covers]
                        .into_iter()
                        .skip(first_seen)
                        .map(cell),
                )
                .chain(totals.iter().map(|&(_, total)| exact(total)))
                .chain([exact(sensor.range), cell(sensor.covers_alone)])
                .chain(terms.iter().map(|(_, text)| text.clone())),
        )?;
    }
    writer.flush()
}

/// These and the terms are of the whole plan, and are repeated, since every line is a sensor.
fn totals(plan: GroundPlan) -> Vec<(&'static str, f64)> {
    let left_out = CAUSES.map(|cause| (cause.name(), plan.left_out(cause)));
    let all = [("covered_share", plan.solution.covered_share())].into_iter().chain(left_out);
    all.filter(|_| plan.needs_account()).collect()
}

/// Only those that were asked for.
fn terms(plan: GroundPlan) -> Vec<(&'static str, String)> {
    let terms = [
        (
            "budget",
            plan.budget().map(|budget| if budget.is_finite() { exact(budget) } else { UNLIMITED.into() }),
        ),
        ("upper_bound", plan.upper_bound().map(exact)),
        ("redundancy", (plan.redundancy() > 1).then(|| plan.redundancy().to_string())),
        ("weight", plan.ground.parts().priority_source.weight.as_deref().map(as_text_cell)),
        ("covered", plan.is_weighted().then(|| exact(plan.solution.covered))),
        ("must_cover", plan.must_cover_text().as_deref().map(as_text_cell)),
    ];
    terms.into_iter().filter_map(|(title, text)| Some((title, text?))).collect()
}
