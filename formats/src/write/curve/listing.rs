//! A curve as a table for people, as CSV and as JSON.

use std::io::{self, Write};

use linecover_common::Status;
use serde::Serialize;

use super::{Curve, Figures, REACHABLE};
use crate::text::{counted, exact, percent, rounded, share_in_percent};
use crate::write::Plan;
use crate::write::cells::columns;
use crate::write::document::{FORMAT_VERSION, write_document};
use crate::write::ground::Document;

pub fn write_curve_table(out: &mut dyn Write, curve: Curve) -> io::Result<()> {
    let (first, figures) = (curve.first()?, curve.figures());
    let length = format!("length ({})", first.unit().symbol);
    let titles = [
        "point",
        "asked",
        "covered",
        &length,
        "cost",
        "lower bound",
        "gap",
        "sensors",
        "each further 1%",
        "status",
    ];
    let line = |point: &Figures| {
        let stated = |text: Option<String>| text.unwrap_or_else(|| "-".into());
        let number = |number: Option<f64>, digits| stated(number.map(|number| rounded(number, digits)));
        vec![
            point.point.to_string(),
            point.cover.map_or(REACHABLE.into(), share_in_percent),
            stated(point.covered_share.map(share_in_percent)),
            number(point.covered, 5),
            number(point.cost, 7),
            number(point.lower_bound, 7),
            stated(point.gap.map(percent)),
            point.sensors.to_string(),
            number(point.cost_per_percent, 4),
            point.status.into(),
        ]
    };
    let rows: Vec<_> =
        [titles.map(String::from).to_vec()].into_iter().chain(figures.iter().map(line)).collect();
    writeln!(out, "{}", columns(&rows, &[titles.len() - 1]))?;
    let proved = curve.points.iter().filter(|point| point.status == Status::Optimal).count();
    writeln!(out, "points       {}, {proved} of them optimal", figures.len())?;
    writeln!(out, "length       {}", first.with_unit(first.solution.length, 7))?;
    first.cover_terms().try_for_each(|(title, words)| writeln!(out, "{title:<13}{words}"))?;
    writeln!(out, "sites        {}", first.ground.site_count())?;
    let nodes = curve.points.iter().map(|point| point.nodes).sum();
    writeln!(out, "search       {} in {} s", counted(nodes, "node"), rounded(curve.seconds, 3))
}

pub(super) fn write_csv(out: &mut dyn Write, curve: Curve) -> io::Result<()> {
    writeln!(out, "point,cover,covered_share,covered,cost,lower_bound,gap,sensors,cost_per_percent,status")?;
    curve.figures().into_iter().try_for_each(|figures| {
        let Figures {
            point,
            cover,
            covered_share,
            covered,
            cost,
            lower_bound,
            gap,
            sensors,
            cost_per_percent,
            status,
        } = figures;
        let cell = |number: Option<f64>| number.map(exact).unwrap_or_default();
        let numbers = [covered_share, covered, cost, lower_bound, gap].map(cell).join(",");
        let cover = cover.map_or(REACHABLE.into(), exact);
        writeln!(out, "{point},{cover},{numbers},{sensors},{},{status}", cell(cost_per_percent))
    })
}

#[derive(Serialize)]
struct CurveDocument<'a> {
    status: &'static str,
    length: f64,
    unit: &'static str,
    summary: Vec<Figures>,
    points: Vec<Document<'a>>,
    seconds: f64,
    format_version: u32,
}

pub(super) fn write_json(out: &mut dyn Write, curve: Curve) -> io::Result<()> {
    let first = curve.first()?;
    let document = CurveDocument {
        status: curve.status().name(),
        length: first.solution.length,
        unit: first.unit().symbol,
        summary: curve.figures(),
        points: curve.plans().filter_map(Plan::on_ground).map(Document::new).collect(),
        seconds: curve.seconds,
        format_version: FORMAT_VERSION,
    };
    write_document(out, &document)
}
