//! A map to explore, in one file that needs nothing else. The status page shows the same map.

mod curve;
mod data;
mod probes;
mod relief;
mod shared_lines;
mod tiles;

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use ring::digest::{SHA256, digest};

pub(super) use self::curve::write_curve_html;
pub use self::curve::write_map_curve;
use self::probes::Allowance;
pub use self::tiles::{TileServer, TileServerError};
use super::overview::Overview;
use super::{Plan, stated_gap, stated_lower_bound};
use crate::text::{abridged, markup_text, percent, rounded, shortened};

/// One JavaScript module, which exports `PlanMap`, `CurveChart` and the ways to show a share. Its files share a scope, and each builds on those before it.
pub const MAP_SCRIPT: &str = concat!(
    include_str!("page/earth.js"),
    include_str!("page/shapes.js"),
    include_str!("page/view.js"),
    include_str!("page/paint.js"),
    include_str!("page/sight.js"),
    include_str!("page/priorities.js"),
    include_str!("page/relief.js"),
    include_str!("page/graticule.js"),
    include_str!("page/tiles.js"),
    include_str!("page/gestures.js"),
    include_str!("page/panel.js"),
    include_str!("page/profile.js"),
    include_str!("page/card.js"),
    include_str!("page/pick.js"),
    include_str!("page/stage.js"),
    include_str!("page/sheet.js"),
    include_str!("page/map.js"),
    include_str!("page/chart.js"),
);
pub const MAP_STYLE: &str =
    concat!(include_str!("page/map.css"), include_str!("page/chart.css"), include_str!("page/print.css"));

/// The JSON of what stays the same during a search: lines, sites and areas.
pub fn write_map_ground(out: &mut dyn Write, plan: Plan) -> io::Result<()> {
    Ok(serde_json::to_writer(out, &data::GroundData::of(&Overview::of(plan)))?)
}

/// The JSON of the rest: sensors, summary and figures.
pub fn write_map_plan(out: &mut dyn Write, plan: Plan) -> io::Result<()> {
    Ok(serde_json::to_writer(out, &data::plan(&Overview::of(plan), Allowance::FULL))?)
}

pub(super) fn write_html(out: &mut dyn Write, plan: Plan) -> io::Result<()> {
    let overview = Overview::of(plan);
    let ground = serde_json::to_string(&data::GroundData::of(&overview))?;
    let page = Page {
        title: "Sensor plan",
        script: include_str!("page/start.js"),
        style: "",
        data: format!(r#"{{"ground":{ground},"plan":{}}}"#, data::plan(&overview, Allowance::FULL)),
        fallback: fallback(&overview),
        tiles: plan.tiles,
    };
    write_page(out, page)
}

/// What a file adds to the map.
struct Page<'a> {
    title: &'static str,
    /// It starts the map from the `data`, which is JSON.
    script: &'static str,
    style: &'static str,
    data: String,
    fallback: String,
    tiles: Option<&'a TileServer>,
}

fn write_page(out: &mut dyn Write, page: Page) -> io::Result<()> {
    // A browser turns CR LF into LF before it checks a hash, and Git may have checked these out with CR LF.
    let [script, style] = [
        [MAP_SCRIPT, include_str!("page/file.js"), page.script],
        [MAP_STYLE, include_str!("page/file.css"), page.style],
    ]
    .map(|parts| parts.concat().replace('\r', ""));
    let [script_hash, style_hash] =
        [&script, &style].map(|text| BASE64_STANDARD.encode(digest(&SHA256, text.as_bytes())));
    // Without a "<", no name can end the element that holds it.
    let data = page.data.replace('<', "\\u003c");
    let (title, tile_sources, fallback) =
        (page.title, TileServer::sources(page.tiles), markup_text(&page.fallback));
    write!(
        out,
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-{script_hash}'; style-src 'sha256-{style_hash}'; img-src data: {tile_sources}; base-uri 'none'; form-action 'none'">
<meta http-equiv="x-dns-prefetch-control" content="off">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>{style}</style>
</head>
<body>
<main class="plan-map"><pre>{fallback}</pre></main>
<script type="application/json" id="data">{data}</script>
<script type="module">{script}</script>
</body>
</html>
"#
    )
}

/// What the preview of a mail program shows, since it runs no script.
fn fallback(plan: &Overview) -> String {
    let mut text = format!("Open this file in a web browser to see the map.\n\nstatus: {}\n", plan.verdict);
    text.extend(abridged(plan.remarks, 10).into_iter().map(|remark| remark + "\n"));
    let (solution, gap) = (plan.solution, stated_gap(plan.solution));
    let figures = [
        ("cost", solution.cost.is_finite().then(|| rounded(solution.cost, 7))),
        ("lower bound", gap.and(stated_lower_bound(solution)).map(|bound| rounded(bound, 7))),
        ("gap", gap.map(percent)),
    ];
    let figures = figures.into_iter().filter_map(|(title, figure)| Some((title, figure?)));
    let terms = plan.on_ground.iter().flat_map(|plan| plan.budget_terms().chain(plan.cover_terms()));
    text.extend(figures.chain(terms).map(|(title, words)| format!("{title}: {words}\n")));
    text.push('\n');
    text.extend(plan.on_ground.iter().flat_map(|plan| plan.account()).map(|line| line + "\n"));
    let in_use = plan.models.iter().filter(|model| model.used > 0);
    text.extend(in_use.map(|model| format!("{} × {}\n", model.used, shortened(&model.name, 60))));
    text
}
