//! What is covered and what is left out, and the relief below it.

use std::io::{self, Write};

use linecover_common::Cause;

use super::canvas::WIDTH;
use super::map::Map;
use crate::write::colours::{COVERED, SKIPPED, UNREACHABLE};
use crate::write::ground::{CAUSES, GroundPlan};
use crate::write::relief::{Lighting, Patch};

fn colour_of(cause: Cause) -> &'static str {
    if cause == Cause::Skipped { SKIPPED } else { UNREACHABLE }
}

/// The style and the words of each entry.
pub(super) fn legend(plan: GroundPlan) -> Vec<(String, String)> {
    let (solution, mut entries) = (plan.solution, Vec::new());
    let fill = |colour: &str| format!(r#"fill="{colour}""#);
    if plan.has_sight() && solution.cost.is_finite() {
        entries.push((
            r##"fill="none" stroke="#566" stroke-dasharray="2 2""##.into(),
            "range, whatever is in the way".into(),
        ));
        entries.push((
            fill(COVERED),
            format!("covered · {} · in sight and in range", plan.with_unit(solution.covered, 4)),
        ));
    }
    for cause in
        CAUSES.into_iter().filter(|&cause| solution.uncovered.iter().any(|stretch| stretch.cause == cause))
    {
        let length = plan.with_unit(plan.left_out(cause), 4);
        entries
            .push((fill(colour_of(cause)), format!("{} · {length} · {}", cause.name(), plan.reason(cause))));
    }
    entries
}

pub(super) fn write_relief(out: &mut dyn Write, plan: GroundPlan, map: &Map) -> io::Result<()> {
    let Some(terrain) = plan.ground.parts().terrain.as_ref().filter(|terrain| terrain.cell().is_some())
    else {
        return Ok(());
    };
    let (top, height) = ((map.top - 10.0).floor(), (map.bottom - map.top - 10.0).floor());
    let patch = Patch::sample([WIDTH as usize, height as usize], map.metres_a_pixel(), |right, down| {
        terrain.elevation(map.position_at(right + 0.5, top + down + 0.5))
    });
    let Some(picture) = Lighting::of([&patch]).picture(&patch) else { return Ok(()) };
    writeln!(
        out,
        r#"<image class="relief" y="{top}" width="{WIDTH}" height="{height}" xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href="{picture}"/>"#
    )
}

pub(super) fn write_stretches(out: &mut dyn Write, plan: GroundPlan, map: &Map) -> io::Result<()> {
    let solution = plan.solution;
    // Round ends show the least stretch that stands in the way of a cover, but would make a plan look worse than it is.
    let ends = if solution.cost.is_finite() { "butt" } else { "round" };
    let mut draw = |class: &str, colour: &str, width: f64, data: String| match data.is_empty() {
        true => Ok(()),
        false => writeln!(
            out,
            r#"<path class="{class}" d="{data}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linejoin="round" stroke-linecap="{ends}"/>"#
        ),
    };
    let covered = solution.sensors.iter().chain(&solution.installed).flat_map(|sensor| &sensor.stretches);
    draw("covered", COVERED, 3.5, covered.map(|line| map.path(line)).collect())?;
    CAUSES.into_iter().try_for_each(|cause| {
        let stretches = solution.uncovered.iter().filter(|stretch| stretch.cause == cause);
        let class = if cause == Cause::Skipped { "skipped" } else { "uncovered" };
        draw(class, colour_of(cause), 5.0, stretches.map(|stretch| map.path(&stretch.line)).collect())
    })
}
