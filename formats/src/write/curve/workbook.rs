//! A curve as an Excel workbook: its points with a chart, the sensors of each, and what all share.

use std::io::{self, Write};

use rust_xlsxwriter::{
    Chart, ChartFormat, ChartLegendPosition, ChartLine, ChartLineDashType, ChartMarker, ChartMarkerType,
    ChartSolidFill, ChartType, Workbook, Worksheet, XlsxError,
};

use super::{Curve, Figures, REACHABLE};
use crate::write::colours::COVERED;
use crate::write::ground::GroundPlan;
use crate::write::overview::Overview;
use crate::write::workbook::sensor_columns;
use crate::write::workbook::sheet::{Column, Entry, Look, pairs, table};

const POINTS_SHEET: &str = "Points";
/// Where the chart finds its numbers, counted from 0.
const COVERED_SHARE: u16 = 2;
const COST: u16 = 4;
const LOWER_BOUND: u16 = 5;

pub(super) fn write(out: &mut dyn Write, curve: Curve) -> io::Result<()> {
    out.write_all(&build(curve, curve.first()?).map_err(io::Error::other)?)
}

fn build(curve: Curve, first: GroundPlan) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    workbook.push_worksheet(points(curve, first)?);
    workbook.push_worksheet(sensors(curve)?);
    workbook.push_worksheet(settings(curve, first)?);
    workbook.save_to_buffer()
}

fn points(curve: Curve, first: GroundPlan) -> Result<Worksheet, XlsxError> {
    let figures = curve.figures();
    let column = |title: &str, look, entry: &dyn Fn(&Figures) -> Entry| {
        Column::new(title, look, figures.iter().map(entry))
    };
    let columns = vec![
        column("Point", Look::Plain, &|point| (point.point as f64).into()),
        column("Share asked", Look::Share, &|point| point.cover.map_or(REACHABLE.into(), Entry::from)),
        column("Covered share", Look::Share, &|point| point.covered_share.into()),
        column(&format!("Covered ({})", first.unit().symbol), Look::Length, &|point| point.covered.into()),
        column("Cost", Look::Money, &|point| point.cost.into()),
        column("Lower bound", Look::Money, &|point| point.lower_bound.into()),
        column("Gap", Look::Share, &|point| point.gap.into()),
        column("Sensors", Look::Count, &|point| (point.sensors as f64).into()),
        column("Each further 1%", Look::Money, &|point| point.cost_per_percent.into()),
        column("Status", Look::Text, &|point| point.status.into()),
    ];
    let (mut sheet, last_row) = (table(POINTS_SHEET, columns)?, figures.len() as u32);
    sheet.insert_chart(last_row + 2, 0, &chart(last_row, first))?;
    Ok(sheet)
}

/// A bound for the share that was asked for holds for the larger one that is covered too.
fn chart(last_row: u32, first: GroundPlan) -> Chart {
    let cells = |column| (POINTS_SHEET, 1, column, last_row, column);
    let mut chart = Chart::new(ChartType::ScatterStraightWithMarkers);
    let mut dot = ChartFormat::new();
    dot.set_solid_fill(ChartSolidFill::new().set_color(COVERED)).set_no_border();
    chart
        .add_series()
        .set_name((POINTS_SHEET, 0, COST))
        .set_categories(cells(COVERED_SHARE))
        .set_values(cells(COST))
        .set_format(ChartLine::new().set_color(COVERED).set_width(2))
        .set_marker(ChartMarker::new().set_type(ChartMarkerType::Circle).set_size(6).set_format(&mut dot));
    chart
        .add_series()
        .set_name((POINTS_SHEET, 0, LOWER_BOUND))
        .set_categories(cells(COVERED_SHARE))
        .set_values(cells(LOWER_BOUND))
        .set_format(
            ChartLine::new().set_color("#66757f").set_width(1.25).set_dash_type(ChartLineDashType::Dash),
        )
        .set_marker(ChartMarker::new().set_none());
    chart.title().set_name("Cost against cover");
    chart
        .x_axis()
        .set_name(&format!("Share covered{}", first.by_weight()))
        .set_num_format("0%")
        .set_min(0)
        .set_max(1);
    chart.y_axis().set_name("Cost").set_num_format("General").set_min(0);
    chart.legend().set_position(ChartLegendPosition::Bottom);
    chart.set_width(820).set_height(440);
    chart
}

fn sensors(curve: Curve) -> Result<Worksheet, XlsxError> {
    let numbers = curve
        .points
        .iter()
        .zip(1..)
        .flat_map(|(point, number)| point.sensors.iter().map(move |_| f64::from(number).into()));
    let mut all: Vec<Column> = Vec::new();
    for plan in curve.plans() {
        // A full cover has no account of its own, but needs the columns of the others.
        let columns = sensor_columns(&Overview::of(plan), true);
        if all.is_empty() {
            all = columns;
        } else {
            all.iter_mut().zip(columns).for_each(|(column, more)| column.append(more));
        }
    }
    all.insert(0, Column::new("Point", Look::Plain, numbers));
    table("Sensors by point", all)
}

fn settings(curve: Curve, first: GroundPlan) -> Result<Worksheet, XlsxError> {
    let (parts, unit) = (first.ground.parts(), first.unit().symbol);
    let lines = [
        ("Status", curve.status().name().into(), Look::Text, "Optimal if every point is"),
        ("Length", first.solution.length.into(), Look::Length, "Of all lines"),
        (
            "Reachable share",
            first.solution.reachable_share().into(),
            Look::Share,
            "What all sites together could cover",
        ),
        ("Sites", (first.ground.site_count() as f64).into(), Look::Count, "Where a sensor could stand"),
        (
            "Redundancy",
            f64::from(parts.redundancy).into(),
            Look::Count,
            "How many sensors must watch a covered point",
        ),
        (
            "Weight",
            parts.priority_source.weight.as_deref().into(),
            Look::Text,
            "Shares are of length times this property",
        ),
        (
            "Must cover",
            first.must_cover_text().as_deref().into(),
            Look::Text,
            "Lines that are covered at every point",
        ),
    ];
    pairs("Settings", &lines, unit)
}
