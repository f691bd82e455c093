//! The map of a ground plan.

use std::io::{self, Write};

use linecover_common::{Position, Status};

use super::canvas::{self, Circle, LEGEND_COLUMNS, Scene, Symbol, WIDTH, escaped};
use super::map::{Disc, Map};
use super::{cover, labels, priorities};
use crate::text::{bound_in_percent, counted, percent, rounded, share_in_percent, stock_count};
use crate::write::colours::model_colour;
use crate::write::ground::GroundPlan;
use crate::write::{stated_gap, stated_lower_bound};

/// Up to this many sensors are numbered, as in the table.
const MOST_LABELLED: usize = 40;
const MOST_SITES_SHOWN: usize = 20_000;
const FORBIDDEN: &str = r##"fill="url(#hatch)" stroke="#b99" stroke-width="0.8" fill-rule="evenodd""##;
const INSTALLED: &str = r##"fill="#788" fill-opacity="0.15" stroke="#566" stroke-dasharray="4 3""##;
/// Over terrain a disc is not filled, since it covers only what it sees.
const RANGE: &str = r#"fill="none" stroke-dasharray="2 4""#;

pub(super) fn write(
    out: &mut dyn Write,
    plan: GroundPlan,
    verdict: &str,
    remarks: &[String],
) -> io::Result<()> {
    let parts = plan.ground.parts();
    let disc = |longitude, latitude, diameter: f64| {
        (Position::new(longitude, latitude), 0.5 * diameter * parts.unit)
    };
    let new: Vec<Disc> = plan.sensors().map(|new| disc(new.longitude, new.latitude, new.diameter)).collect();
    let old: Vec<Disc> =
        plan.installed().map(|old| disc(old.longitude, old.latitude, old.diameter)).collect();
    let map = Map::around(&parts.lines, &[&new[..], &old].concat(), plan.unit());
    let legend = legend(plan);
    let legend_rows = legend.len().div_ceil(LEGEND_COLUMNS);

    canvas::open(out, canvas::height(legend_rows, map.bottom), remarks)?;
    write_heading(out, plan, verdict)?;
    cover::write_relief(out, plan, &map)?;
    write_forbidden_areas(out, plan, &map)?;
    priorities::write_weights(out, plan, &map)?;
    let installed_style = if plan.has_sight() { &format!(r##"{RANGE} stroke="#566""##) } else { INSTALLED };
    for (installed, Circle { x, y, radius }) in plan.installed().zip(old.iter().map(|&disc| map.circle(disc)))
    {
        let tip = format!(
            "installed at {}: {}",
            escaped(&installed.name, 200),
            lengths(plan, installed.diameter, None, installed.covers_alone)
        );
        writeln!(
            out,
            r#"<circle class="installed" cx="{x:.2}" cy="{y:.2}" r="{radius:.2}" {installed_style}><title>{tip}</title></circle>"#
        )?;
        writeln!(out, r##"<path d="M{:.1} {:.1}h6v6h-6z" fill="#566"/>"##, x - 3.0, y - 3.0)?;
    }
    let circles: Vec<Circle> = new.iter().map(|&disc| map.circle(disc)).collect();
    for (sensor, Circle { x, y, radius }) in plan.sensors().zip(&circles) {
        let (colour, outline) = (model_colour(sensor.row), (0.15 * radius).clamp(0.2, 1.0));
        let site = sensor.site_name.map_or(String::new(), |name| format!(", site {}", escaped(&name, 200)));
        let covers = sensor.covers.filter(|_| plan.needs_account());
        let tip = format!(
            "{}: {}{site}",
            escaped(sensor.name, 200),
            lengths(plan, sensor.diameter, covers, sensor.covers_alone)
        );
        let fill =
            if plan.has_sight() { RANGE.into() } else { format!(r#"fill="{colour}" fill-opacity="0.25""#) };
        writeln!(
            out,
            r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius:.2}" {fill} stroke="{colour}" stroke-width="{outline:.1}"><title>{tip}</title></circle>"#
        )?;
    }
    priorities::write_must_cover(out, plan, &map)?;
    write_lines(out, plan, &map)?;
    cover::write_stretches(out, plan, &map)?;
    let scene = Scene { circles, backdrop: map.scale_bar(), bottom: map.bottom };
    out.write_all(scene.backdrop.as_bytes())?;
    if new.len() <= MOST_LABELLED {
        // Over terrain names would hide the stretches, and the colour tells the model.
        for (sensor, Circle { x, y, .. }) in plan.sensors().zip(&scene.circles).filter(|_| plan.has_sight()) {
            writeln!(
                out,
                r##"<path d="M{x:.1} {y:.1}h0" stroke="{}" stroke-width="12" stroke-linecap="round"/>"##,
                model_colour(sensor.row)
            )?;
        }
        labels::write(
            out,
            plan.sensors().map(|sensor| if plan.has_sight() { "" } else { sensor.name }),
            &scene,
        )?;
    } else {
        for (sensor, Circle { x, y, radius }) in plan.sensors().zip(&scene.circles) {
            let (size, colour) = ((0.3 * radius).clamp(0.6, 5.0), model_colour(sensor.row));
            writeln!(
                out,
                r#"<path d="M{x:.1} {y:.1}h0" stroke="{colour}" stroke-width="{size:.1}" stroke-linecap="round"/>"#
            )?;
        }
    }
    priorities::write_marked_sites(out, plan, &map)?;
    canvas::write_legend(out, &legend, map.bottom)?;
    writeln!(out, "</svg>")
}

fn legend(plan: GroundPlan) -> Vec<(Symbol, String)> {
    let models = plan.summary().into_iter().filter(|model| model.used > 0).map(|model| {
        let (name, in_stock) = (escaped(&model.name, 28), stock_count(model.in_stock));
        let text = format!("{name} · {} of {in_stock} · {}", model.used, rounded(model.cost, 4));
        (format!(r#"fill="{}""#, model_colour(model.row)), text)
    });
    let installed = plan.installed().count();
    let others = [
        (installed > 0).then(|| (INSTALLED.into(), format!("installed · {installed}"))),
        (!plan.ground.parts().forbidden.is_empty()).then(|| (FORBIDDEN.into(), "forbidden area".into())),
    ];
    let boxes = models.chain(others.into_iter().flatten()).chain(cover::legend(plan));
    boxes.map(|(style, text)| (Symbol::Box(style), text)).chain(priorities::legend(plan)).collect()
}

/// For the tip of a sensor.
fn lengths(plan: GroundPlan, diameter: f64, covers: Option<f64>, alone: Option<f64>) -> String {
    let all = [
        ("diameter", Some(diameter), 5),
        ("range", Some(0.5 * diameter), 5),
        ("covers", covers, 4),
        ("alone", alone, 4),
    ];
    let stated = all
        .into_iter()
        .filter_map(|(title, length, digits)| Some(format!("{title} {}", plan.with_unit(length?, digits))));
    Vec::from_iter(stated).join(", ")
}

fn write_heading(out: &mut dyn Write, plan: GroundPlan, verdict: &str) -> io::Result<()> {
    let (solution, length) = (plan.solution, plan.with_unit(plan.solution.length, 5));
    let sensors = counted(solution.sensors.len() as u64, "new sensor");
    let share = share_in_percent(solution.covered_share());
    let title = if !plan.has_cover() {
        format!("{length} of line, with no cover")
    } else if !plan.leaves_out() {
        format!("{length} of line, covered by {sensors}")
    } else if plan.is_weighted() {
        format!(
            "{length} of line, {} covered by {sensors}: {share} by weight",
            plan.with_unit(solution.covered, 4)
        )
    } else {
        format!("{length} of line, {share} covered by {sensors}")
    };
    let gap = stated_gap(solution);
    let figures = [
        plan.has_cover().then(|| format!("cost {}", rounded(solution.cost, 7))),
        plan.budget_text().map(|budget| format!("budget {budget}")),
        gap.and(stated_lower_bound(solution)).map(|bound| format!("lower bound {}", rounded(bound, 7))),
        plan.upper_bound().map(|bound| format!("upper bound {}", bound_in_percent(bound))),
        Some(gap.map_or(verdict.into(), |gap| format!("{verdict} (gap {})", percent(gap)))),
        (plan.redundancy() > 1).then(|| format!("redundancy {}", plan.redundancy())),
        (solution.status != Status::Checked).then(|| counted(plan.ground.site_count() as u64, "site")),
    ];
    canvas::write_titles(out, &title, &Vec::from_iter(figures.into_iter().flatten()).join(" · "))
}

/// An area may be far larger than the lines, so it is cut off at the edge of the map.
fn write_forbidden_areas(out: &mut dyn Write, plan: GroundPlan, map: &Map) -> io::Result<()> {
    let areas = &plan.ground.parts().forbidden;
    if areas.is_empty() {
        return Ok(());
    }
    let (top, height) = (map.top - 10.0, map.bottom - map.top - 10.0);
    writeln!(
        out,
        r##"<defs><pattern id="hatch" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><path d="M0 0h5v5H0z" fill="#fbf1f0"/><path d="M1 0v5" stroke="#d9aaa5" stroke-width="1.2"/></pattern>
<clipPath id="map"><rect y="{top:.1}" width="{WIDTH}" height="{height:.1}"/></clipPath></defs>
<g class="forbidden" clip-path="url(#map)" {FORBIDDEN}>"##
    )?;
    for area in areas {
        writeln!(
            out,
            r#"<path d="{}"/>"#,
            area.flat_rings().map(|ring| map.path(&ring) + "z").collect::<String>()
        )?;
    }
    writeln!(out, "</g>")
}

fn write_lines(out: &mut dyn Write, plan: GroundPlan, map: &Map) -> io::Result<()> {
    let (parts, solution) = (plan.ground.parts(), plan.solution);
    let mut draw = |class: &str, colour: &str, width: f64, data: String| match data.is_empty() {
        true => Ok(()),
        false => writeln!(
            out,
            r#"<path class="{class}" d="{data}" fill="none" stroke="{colour}" stroke-width="{width:.1}" stroke-linejoin="round" stroke-linecap="round"/>"#
        ),
    };
    let width = (12.0 / (solution.sensors.len() as f64).sqrt()).clamp(0.3, 1.6);
    draw("lines", "#1c2733", width, parts.lines.iter().map(|line| map.path(line)).collect())?;
    // Without a cover, the sites show why.
    if !solution.cost.is_finite() && plan.ground.site_count() <= MOST_SITES_SHOWN {
        let given = parts
            .sites
            .iter()
            .enumerate()
            .filter(|&(index, site)| plan.ground.is_free(index) || site.installed_diameter.is_some());
        let positions = given.map(|(_, site)| site.position).chain(parts.generated().iter().copied());
        let dots = positions.map(|position| map.circle((position, 0.0))).filter(|dot| map.shows(dot));
        draw("sites", "#0072b2", 3.5, dots.map(|Circle { x, y, .. }| format!("M{x:.1} {y:.1}h0")).collect())?;
    }
    Ok(())
}
