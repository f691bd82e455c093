//! A result for people to read.

use std::io::{self, Write};

use linecover_common::Status;

use super::{Plan, Sensor, columns, ground};
use crate::text::{counted, percent, printable, rounded, shortened};

/// More copies of a row than this share a line.
const MOST_COPIES_LISTED: u64 = 50;

pub fn write_table(out: &mut dyn Write, plan: Plan) -> io::Result<()> {
    if let Some(plan) = plan.on_ground() {
        return ground::write_table(out, plan);
    }
    let (solution, unit) = (plan.solution, plan.unit_suffix());
    if solution.status == Status::Infeasible {
        return writeln!(out, "status       infeasible");
    }
    let [diameter, range, center] = ["diameter", "range", "center"]
        .map(|title| plan.route.map_or(title.into(), |route| format!("{title} ({})", route.unit.symbol)));
    let titles = ["row", "name", &diameter, &range, &center, "cost", "latitude", "longitude"];
    let mut rows =
        vec![titles[..if plan.route.is_some() { 8 } else { 6 }].iter().map(|&title| title.into()).collect()];
    for placement in &solution.placements {
        if placement.copies <= MOST_COPIES_LISTED {
            rows.extend((0..placement.copies).map(|copy| cells(plan.sensor(placement, copy))));
        } else {
            let between = vec![String::new(), format!("… {} more …", placement.copies - 2)];
            rows.extend([
                cells(plan.sensor(placement, 0)),
                between,
                cells(plan.sensor(placement, placement.copies - 1)),
            ]);
        }
    }
    writeln!(out, "{}", columns(&rows, &[1]))?;
    if let Some(job) = plan.job {
        writeln!(out, "job          {}", printable(job))?;
    }
    writeln!(out, "status       {}", solution.status.name())?;
    writeln!(out, "cost         {}", rounded(solution.cost, 10))?;
    let is_searched = solution.status != Status::Checked;
    if is_searched {
        writeln!(
            out,
            "lower bound  {} (gap {})",
            rounded(solution.lower_bound, 10),
            percent(solution.gap())
        )?;
    }
    writeln!(
        out,
        "length       {}{unit}, covered by {}",
        rounded(solution.length, 10),
        counted(plan.sensor_count(), "disc")
    )?;
    if !is_searched {
        return Ok(());
    }
    writeln!(out, "search       {} in {} s", counted(solution.nodes, "node"), rounded(solution.seconds, 3))
}

fn cells(sensor: Sensor) -> Vec<String> {
    let numbers =
        [sensor.diameter, sensor.range, sensor.center, sensor.cost].map(|number| rounded(number, 7));
    let degrees = sensor.latitude.into_iter().chain(sensor.longitude).map(|degrees| format!("{degrees:.6}"));
    [sensor.row.to_string(), shortened(sensor.name, 60)].into_iter().chain(numbers).chain(degrees).collect()
}
