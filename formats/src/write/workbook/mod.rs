//! A plan as an Excel workbook: what to order, where each sensor goes, what is left out, and the result.

mod result;
pub(super) mod sheet;

use std::io::{self, Write};

use linecover_common::{Disc, Position, Stretch};
use rust_xlsxwriter::{Workbook, Worksheet, XlsxError};

use self::sheet::{Column, Entry, Look, table};
use super::Plan;
use super::ground::{GroundPlan, Installed, middle_of};
use super::overview::{ModelTotal, NewSensor, Overview};
use crate::text::UNLIMITED;

/// The sheets that `verify` reads.
pub(crate) const SENSORS_SHEET: &str = "Sensors";
const INSTALLED_SHEET: &str = "Installed";
pub(crate) const RESULT_SHEET: &str = "Result";

pub(super) fn write_workbook(out: &mut dyn Write, plan: Plan) -> io::Result<()> {
    out.write_all(&build(&Overview::of(plan)).map_err(io::Error::other)?)
}

fn build(plan: &Overview) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    workbook.push_worksheet(order(plan)?);
    workbook.push_worksheet(table(SENSORS_SHEET, sensor_columns(plan, plan.needs_account()))?);
    if !plan.installed.is_empty() {
        workbook.push_worksheet(installed(plan)?);
    }
    if let Some(plan) = plan.on_ground.filter(|plan| plan.leaves_out()) {
        workbook.push_worksheet(left_out(plan)?);
    }
    workbook.push_worksheet(result::sheet(plan)?);
    workbook.save_to_buffer()
}

fn with_unit(plan: &Overview, title: &str) -> String {
    plan.unit.map_or(title.into(), |unit| format!("{title} ({})", unit.symbol))
}

fn order(plan: &Overview) -> Result<Worksheet, XlsxError> {
    let models: Vec<&ModelTotal> = plan.models.iter().filter(|model| model.used > 0).collect();
    let pays_for_sites = models.iter().any(|model| model.site_cost > 0.0);
    let column = |title: &str, look, entry: fn(&ModelTotal) -> Entry| {
        Column::new(title, look, models.iter().map(|&model| entry(model)))
    };
    let columns = [
        Some(column("Model", Look::Text, |model| model.name.as_str().into())),
        Some(column("Quantity", Look::Count, |model| (model.used as f64).into()).summed()),
        plan.ground.map(|_| {
            column("In stock", Look::Count, |model| match model.in_stock {
                Some(Disc::UNLIMITED) => UNLIMITED.into(),
                count => count.map(|count| count as f64).into(),
            })
        }),
        Some(column(&with_unit(plan, "Smallest diameter"), Look::Length, |model| {
            model.diameters.map(|both| both[0]).into()
        })),
        Some(column(&with_unit(plan, "Largest diameter"), Look::Length, |model| {
            model.diameters.map(|both| both[1]).into()
        })),
        pays_for_sites.then(|| {
            column("Cost of sensors", Look::Money, |model| (model.cost - model.site_cost).into()).summed()
        }),
        pays_for_sites.then(|| column("Cost of sites", Look::Money, |model| model.site_cost.into()).summed()),
        Some(column("Cost", Look::Money, |model| model.cost.into()).summed()),
        Some(column("Stock row", Look::Plain, |model| (model.row as f64).into())),
    ];
    table("Order", columns.into_iter().flatten().collect())
}

pub(super) fn sensor_columns(plan: &Overview, has_covers: bool) -> Vec<Column> {
    let has_sites = plan.ground.is_some_and(|ground| !ground.parts().sites.is_empty());
    let is_on_map = !plan.lines.is_empty();
    let column = |title: &str, look, entry: fn(&NewSensor) -> Entry| {
        Column::new(title, look, plan.sensors.iter().map(entry))
    };
    fn degrees(sensor: &NewSensor, axis: fn(Position) -> f64) -> Entry {
        sensor.position.map(axis).into()
    }
    let columns = [
        Some(Column::new(
            "Number",
            Look::Plain,
            (1..=plan.sensors.len()).map(|number| (number as f64).into()),
        )),
        Some(column("Model", Look::Text, |sensor| sensor.name.into())),
        Some(column(&with_unit(plan, "Diameter"), Look::Length, |sensor| sensor.diameter.into())),
        Some(column(&with_unit(plan, "Range"), Look::Length, |sensor| (0.5 * sensor.diameter).into())),
        plan.ground
            .is_none()
            .then(|| column(&with_unit(plan, "Center"), Look::Length, |sensor| sensor.center.into())),
        Some(column("Cost", Look::Money, |sensor| sensor.cost.into())),
        is_on_map.then(|| column("Latitude", Look::Degrees, |sensor| degrees(sensor, |at| at.latitude))),
        is_on_map.then(|| column("Longitude", Look::Degrees, |sensor| degrees(sensor, |at| at.longitude))),
        plan.has_sight().then(|| column("Height (m)", Look::Metres, |sensor| sensor.height.into())),
        plan.has_sight()
            .then(|| column("Ground elevation (m)", Look::Metres, |sensor| sensor.ground_elevation.into())),
        has_covers.then(|| column(&with_unit(plan, "Covers"), Look::Length, |sensor| sensor.covers.into())),
        plan.ground.map(|_| {
            column(&with_unit(plan, "Covers alone"), Look::Length, |sensor| sensor.covers_alone.into())
        }),
        has_sites.then(|| column("Site name", Look::Text, |sensor| sensor.site_name.as_deref().into())),
        has_sites.then(|| column("Site row", Look::Plain, |sensor| sensor.site.map(|row| row as f64).into())),
        Some(column("Stock row", Look::Plain, |sensor| (sensor.row as f64).into())),
    ];
    columns.into_iter().flatten().collect()
}

fn installed(plan: &Overview) -> Result<Worksheet, XlsxError> {
    let column = |title: &str, look, entry: fn(&Installed) -> Entry| {
        Column::new(title, look, plan.installed.iter().map(entry))
    };
    let columns = [
        Some(column("Name", Look::Text, |old| old.name.as_str().into())),
        Some(column(&with_unit(plan, "Diameter"), Look::Length, |old| old.diameter.into())),
        Some(column(&with_unit(plan, "Range"), Look::Length, |old| old.range.into())),
        Some(column("Latitude", Look::Degrees, |old| old.latitude.into())),
        Some(column("Longitude", Look::Degrees, |old| old.longitude.into())),
        plan.has_sight().then(|| column("Height (m)", Look::Metres, |old| old.height.into())),
        plan.has_sight()
            .then(|| column("Ground elevation (m)", Look::Metres, |old| old.ground_elevation.into())),
        Some(column(&with_unit(plan, "Covers"), Look::Length, |old| old.covers.into())),
        Some(column(&with_unit(plan, "Covers alone"), Look::Length, |old| old.covers_alone.into())),
        Some(column("Site row", Look::Plain, |old| (old.site as f64).into())),
    ];
    table(INSTALLED_SHEET, columns.into_iter().flatten().collect())
}

fn left_out(plan: GroundPlan) -> Result<Worksheet, XlsxError> {
    let stretches = &plan.solution.uncovered;
    let column = |title: &str, look, entry: &dyn Fn(&Stretch) -> Entry| {
        Column::new(title, look, stretches.iter().map(entry))
    };
    let mut columns = vec![
        Column::new("Number", Look::Plain, (1..=stretches.len()).map(|number| (number as f64).into())),
        column(&format!("Length ({})", plan.unit().symbol), Look::Length, &|stretch| stretch.length.into()),
        column("Cause", Look::Text, &|stretch| stretch.cause.name().into()),
        column("Meaning", Look::Text, &|stretch| plan.reason(stretch.cause).as_str().into()),
    ];
    let start: fn(&Stretch) -> Position = |stretch| stretch.line[0];
    for (title, place) in
        [("From", start), ("Via", middle_of), ("To", |stretch| stretch.line[stretch.line.len() - 1])]
    {
        columns.push(column(&format!("{title} latitude"), Look::Degrees, &|stretch| {
            place(stretch).latitude.into()
        }));
        columns.push(column(&format!("{title} longitude"), Look::Degrees, &|stretch| {
            place(stretch).longitude.into()
        }));
    }
    table("Left out", columns)
}
