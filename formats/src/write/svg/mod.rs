//! A drawing of the plan with its discs to scale.

mod canvas;
mod cover;
mod curve;
mod ground;
mod labels;
mod map;
mod priorities;
mod strips;

use std::io::{self, Write};

use self::canvas::{Circle, LEGEND_COLUMNS, Scene, escaped};
pub(super) use self::curve::write_curve_svg;
use self::map::Map;
use super::colours::model_colour;
use super::{Plan, Sensor, stated_gap};
use crate::route::Route;
use crate::text::{counted, percent, rounded};

/// Beyond this a drawing would be neither legible nor small, so it shows the first ones and says so.
const MOST_DISCS: usize = 1000;
pub fn write_svg(out: &mut dyn Write, plan: Plan) -> io::Result<()> {
    if let Some(on_ground) = plan.on_ground() {
        return ground::write(out, on_ground, plan.verdict(), plan.remarks);
    }
    let sensors: Vec<Sensor> = plan.sensors().take(MOST_DISCS).collect();
    let scene = match plan.route {
        Some(route) => along_route(route, &sensors),
        None => strips::lay_out(plan.solution.length, &sensors),
    };
    // Copies of a row are neighbours, and share a colour and a line of the legend.
    let groups: Vec<&[Sensor]> = sensors.chunk_by(|a, b| a.row == b.row).collect();
    let legend_rows = groups.len().div_ceil(LEGEND_COLUMNS);
    canvas::open(out, canvas::height(legend_rows, scene.bottom), plan.remarks)?;
    write_heading(out, plan, sensors.len())?;

    let unit = plan.unit_suffix();
    for (sensor, Circle { x, y, radius }) in sensors.iter().zip(&scene.circles) {
        let colour = model_colour(sensor.row);
        let tip = format!(
            "{}: diameter {}{unit}, range {}{unit}, centre {}{unit}",
            escaped(sensor.name, 200),
            rounded(sensor.diameter, 5),
            rounded(sensor.range, 5),
            rounded(sensor.center, 5)
        );
        writeln!(
            out,
            r#"<circle cx="{x:.3}" cy="{y:.3}" r="{radius:.3}" fill="{colour}" fill-opacity="0.22" stroke="{colour}"><title>{tip}</title></circle>"#
        )?;
    }
    out.write_all(scene.backdrop.as_bytes())?;
    labels::write(out, sensors.iter().map(|sensor| sensor.name), &scene)?;

    let mut first = 1;
    for (index, group) in groups.iter().enumerate() {
        let colour = model_colour(group[0].row);
        let (x, y) = canvas::legend_place(index, legend_rows, scene.bottom);
        let numbers = if group.len() == 1 {
            first.to_string()
        } else {
            format!("{first}–{}", first + group.len() - 1)
        };
        let (name, diameter) =
            (escaped(group[0].name, 28), rounded(group[0].diameter, 4) + &plan.unit_suffix());
        writeln!(out, r#"<rect x="{x}" y="{:.1}" width="10" height="10" rx="2" fill="{colour}"/>"#, y - 9.0)?;
        writeln!(
            out,
            r#"<text x="{}" y="{y:.1}"><tspan font-weight="bold">{numbers}</tspan> {name} · Ø {diameter}</text>"#,
            x + 16.0
        )?;
        first += group.len();
    }
    writeln!(out, "</svg>")
}

fn along_route(route: &Route, sensors: &[Sensor]) -> Scene {
    let disc = |sensor: &Sensor| (route.point_at(sensor.center), 0.5 * sensor.diameter * route.unit.metres);
    let discs: Vec<_> = sensors.iter().map(disc).collect();
    let map = Map::around(&[route.points().to_vec()], &discs, route.unit);
    let backdrop = format!(
        "<path d=\"{}\" fill=\"none\" stroke=\"#1c2733\" stroke-width=\"2\" stroke-linejoin=\"round\"/>\n{}",
        map.path(route.points()),
        map.scale_bar()
    );
    Scene { circles: discs.into_iter().map(|disc| map.circle(disc)).collect(), backdrop, bottom: map.bottom }
}

fn write_heading(out: &mut dyn Write, plan: Plan, drawn: usize) -> io::Result<()> {
    let (solution, count) = (plan.solution, plan.sensor_count());
    let title = format!(
        "Length {}{}, covered by {}",
        rounded(solution.length, 6),
        plan.unit_suffix(),
        counted(count, "disc")
    );
    let partial =
        if (drawn as u64) < count { format!(" · the first {drawn} are drawn") } else { String::new() };
    let (cost, bound) = (rounded(solution.cost, 8), rounded(solution.lower_bound, 8));
    let verdict = plan.verdict();
    let proof = stated_gap(solution)
        .map_or(verdict.into(), |gap| format!("lower bound {bound} · {verdict} (gap {})", percent(gap)));
    canvas::write_titles(out, &title, &format!("cost {cost} · {proof}{partial}"))
}
