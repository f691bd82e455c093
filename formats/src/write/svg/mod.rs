//! A drawing of the plan with its discs to scale.

mod labels;
mod map;
mod strips;

use std::io::{self, Write};

use super::{Plan, Sensor};
use crate::text::{counted, rounded, shortened};

const WIDTH: f64 = 1000.0;
const MARGIN: f64 = 30.0;
const TITLE_HEIGHT: f64 = 64.0;
/// Beyond this a drawing would be neither legible nor small, so it shows the first ones and says so.
const MOST_DISCS: usize = 1000;
const LEGEND_COLUMNS: usize = 3;
const LEGEND_LINE: f64 = 19.0;
/// Okabe and Ito's palette, which readers with colour blindness can tell apart.
const COLOURS: [&str; 7] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a6f00"];

#[derive(Clone, Copy, Debug)]
struct Circle {
    x: f64,
    y: f64,
    radius: f64,
}

/// Where a layout put things, in pixels.
struct Scene {
    /// One for each sensor drawn, in order.
    circles: Vec<Circle>,
    /// The line to cover and its scale, as SVG.
    backdrop: String,
    bottom: f64,
}

pub fn write_svg(out: &mut dyn Write, plan: Plan) -> io::Result<()> {
    let sensors: Vec<Sensor> = plan.sensors().take(MOST_DISCS).collect();
    let scene = match plan.route {
        Some(route) => map::lay_out(route, &sensors),
        None => strips::lay_out(plan.solution.length, &sensors),
    };
    // Copies of a row are neighbours, and share a colour and a line of the legend.
    let groups: Vec<&[Sensor]> = sensors.chunk_by(|a, b| a.row == b.row).collect();
    let legend_rows = groups.len().div_ceil(LEGEND_COLUMNS);
    let height = (scene.bottom + 20.0 + legend_rows as f64 * LEGEND_LINE + MARGIN / 2.0).ceil();
    writeln!(
        out,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="12" fill="#1c2733">"##
    )?;
    writeln!(out, r##"<rect width="100%" height="100%" fill="#fff"/>"##)?;
    write_heading(out, plan, sensors.len())?;

    let colours = groups
        .iter()
        .zip(COLOURS.iter().cycle())
        .flat_map(|(group, colour)| group.iter().map(move |_| colour));
    for ((sensor, Circle { x, y, radius }), colour) in sensors.iter().zip(&scene.circles).zip(colours) {
        let tip = format!(
            "{}: diameter {}, centre {}",
            escaped(sensor.name, 200),
            rounded(sensor.diameter, 5),
            rounded(sensor.center, 5)
        );
        writeln!(
            out,
            r#"<circle cx="{x:.3}" cy="{y:.3}" r="{radius:.3}" fill="{colour}" fill-opacity="0.22" stroke="{colour}"><title>{tip}</title></circle>"#
        )?;
    }
    out.write_all(scene.backdrop.as_bytes())?;
    labels::write(out, &sensors, &scene)?;

    let mut first = 1;
    for (index, (group, colour)) in groups.iter().zip(COLOURS.iter().cycle()).enumerate() {
        let x =
            MARGIN + (index / legend_rows) as f64 * ((WIDTH - 2.0 * MARGIN) / LEGEND_COLUMNS as f64).floor();
        let y = scene.bottom + 26.0 + (index % legend_rows) as f64 * LEGEND_LINE;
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
    writeln!(out, r#"<text x="{MARGIN}" y="30" font-size="18" font-weight="bold">{title}</text>"#)?;
    writeln!(
        out,
        r##"<text x="{MARGIN}" y="50" fill="#566">cost {cost} · lower bound {bound} · {}{partial}</text>"##,
        solution.status.name()
    )
}

fn escaped(name: &str, most: usize) -> String {
    shortened(name, most)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
