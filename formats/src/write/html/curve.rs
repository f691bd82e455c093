//! The page of a curve: the ground once, and a plan for each point.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::data::{self, GroundData};
use super::probes::Allowance;
use super::shared_lines::SharedLines;
use super::{Page, write_page};
use crate::write::overview::Overview;
use crate::write::{Curve, Plan, write_curve_table};

/// The JSON of the `ground` and the `points`.
pub fn write_map_curve(out: &mut dyn Write, curve: Curve) -> io::Result<()> {
    out.write_all(map_data(curve)?.as_bytes())
}

fn map_data(curve: Curve) -> io::Result<String> {
    let ground =
        GroundData::of(&Overview::of(Plan { tiles: curve.tiles, ..Plan::new(curve.first()?.solution) }));
    let shared = SharedLines::new(&ground.lines);
    let point = |(plan, figures)| {
        let mut plan = data::plan(&Overview::of(plan), Allowance::SPARING);
        shared.shorten(&mut plan);
        plan["figures"] = json!(figures);
        plan
    };
    let points: Value = curve.plans().zip(curve.figures()).map(point).collect();
    Ok(format!(r#"{{"ground":{},"points":{points}}}"#, serde_json::to_string(&ground)?))
}

pub(in crate::write) fn write_curve_html(out: &mut dyn Write, curve: Curve) -> io::Result<()> {
    let mut fallback = b"Open this file in a web browser to see the chart and the map.\n\n".to_vec();
    write_curve_table(&mut fallback, curve)?;
    let page = Page {
        title: "Cost against cover",
        script: include_str!("page/curve.js"),
        style: include_str!("page/curve.css"),
        data: map_data(curve)?,
        fallback: String::from_utf8_lossy(&fallback).into(),
        tiles: curve.tiles,
    };
    write_page(out, page)
}
