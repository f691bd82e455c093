//! A plan as CSV.

use std::io::{self, Write};

use super::cells::csv_writer;
use super::{Plan, ground};
use crate::text::{as_text_cell, exact};

pub fn write_csv(out: &mut dyn Write, plan: Plan) -> io::Result<()> {
    if let Some(plan) = plan.on_ground() {
        return ground::write_csv(out, plan);
    }
    let mut writer =
        csv_writer(out, plan.solution.placements.iter().map(|placement| placement.name.as_str()))?;
    let titles = ["row", "name", "diameter", "center", "cost", "latitude", "longitude"];
    writer.write_record(titles[..if plan.route.is_some() { 7 } else { 5 }].iter().chain(&["range"]))?;
    for sensor in plan.sensors() {
        let numbers = [sensor.diameter, sensor.center, sensor.cost]
            .into_iter()
            .chain(sensor.latitude)
            .chain(sensor.longitude)
            .chain([sensor.range]);
        writer.write_record(
            [sensor.row.to_string(), as_text_cell(sensor.name)].into_iter().chain(numbers.map(exact)),
        )?;
    }
    writer.flush()
}
