//! A plan as KML 2.2: a folder for each layer, in the colours of the models.

use std::io::{self, Write};

use linecover_common::Position;
use linecover_common::ground::geometry::pieces_of_leg;
use serde_json::Value;

use super::Plan;
use super::colours::{COVERED, SKIPPED, UNREACHABLE, model_colour};
use super::layers::{Feature, FieldType, Layer, Shape, items, layers, position};
use super::overview::Overview;
use crate::text::{markup_text, printable, rounded, shortened};

/// Google Earth joins vertices by great circles, so a leg gets enough of them to stay this near its course.
const SAG_METRES: f64 = 0.005;
/// Over a longer one, a great circle and a geodesic may part by more.
const LONGEST_LEG_METRES: f64 = 5e3;
/// Google Earth does not draw a line with more than 65,536.
const MOST_VERTICES: usize = 65_000;

pub(super) fn write_kml(out: &mut dyn Write, plan: Plan) -> io::Result<()> {
    let plan = Overview::of(plan);
    let layers = layers(&plan);
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        out,
        r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Sensor plan</name><open>1</open>"#
    )?;
    for model in plan.models.iter().filter(|model| model.used > 0) {
        write_style(out, &format!("model-{}", model.row), &model_colour(model.row), 1.5)?;
    }
    write_style(out, "installed", "#aab4ba", 1.5)?;
    write_style(out, "route", "#ffffff", 2.5)?;
    write_style(out, "must-cover", "#1c2733", 4.0)?;
    write_style(out, "covered", COVERED, 5.0)?;
    write_style(out, "skipped", SKIPPED, 6.0)?;
    write_style(out, "unreachable", UNREACHABLE, 6.0)?;
    layers.iter().try_for_each(|layer| write_schema(out, layer))?;

    for mut layer in layers {
        writeln!(out, "<Folder><name>{}</name><description>{}</description>", layer.name, layer.description)?;
        while let Some(feature) = layer.features.next() {
            let style = match feature.properties["row"].as_u64() {
                _ if plan.has_sight() && layer.name.ends_with("coverage") => "covered".into(),
                Some(row) => format!("model-{row}"),
                None if layer.name == "priority" => {
                    if feature.properties["must_cover"] == 1 { "must-cover" } else { "route" }.into()
                }
                None if layer.name.starts_with("installed") => "installed".into(),
                None => feature.properties["cause"].as_str().unwrap_or(layer.name).into(),
            };
            let balloon = markup_text(&balloon(&layer, &feature, plan.unit.map_or("", |unit| unit.symbol)));
            write!(out, "<Placemark><name>{}</name><Snippet maxLines=\"0\"/>", label(&layer, &feature))?;
            write!(out, "<description>{balloon}</description><styleUrl>#{style}</styleUrl>")?;
            write_data(out, &layer, &feature)?;
            write_geometry(out, layer.shape, feature.parts())?;
            writeln!(out, "</Placemark>")?;
        }
        writeln!(out, "</Folder>")?;
    }
    writeln!(out, "</Document></kml>")
}

/// The balloon shows only our description. The usual one would take the fields for HTML.
fn write_style(out: &mut dyn Write, id: &str, colour: &str, width: f64) -> io::Result<()> {
    let bgr = [&colour[5..7], &colour[3..5], &colour[1..3]].concat();
    writeln!(
        out,
        "<Style id=\"{id}\"><IconStyle><scale>0.7</scale></IconStyle><LabelStyle><scale>0.7</scale></LabelStyle>\
         <LineStyle><color>ff{bgr}</color><width>{width}</width></LineStyle><PolyStyle><color>55{bgr}</color></PolyStyle>\
         <BalloonStyle><text>$[description]</text></BalloonStyle></Style>"
    )
}

/// GDAL would take a field called `name` for the placemark's own.
fn field_name(key: &str) -> &str {
    if key == "name" { "full_name" } else { key }
}

fn write_schema(out: &mut dyn Write, layer: &Layer) -> io::Result<()> {
    write!(out, r#"<Schema name="{0}" id="{0}-fields">"#, layer.name)?;
    for &(key, field_type) in &layer.fields {
        let field_type = match field_type {
            FieldType::Integer => "int",
            FieldType::Real => "double",
            FieldType::Text => "string",
        };
        write!(out, r#"<SimpleField type="{field_type}" name="{}"/>"#, field_name(key))?;
    }
    writeln!(out, "</Schema>")
}

/// Viewers differ in whether they take a label for HTML, so it has no angle brackets that could make a tag.
fn label(layer: &Layer, Feature { properties, .. }: &Feature) -> String {
    let name =
        shortened(properties["name"].as_str().or(properties["cause"].as_str()).unwrap_or(layer.name), 80)
            .replace('<', "‹")
            .replace('>', "›");
    markup_text(&properties["number"].as_u64().map_or(name.clone(), |number| format!("{number} · {name}")))
}

fn stated<'a>(layer: &'a Layer, feature: &'a Feature) -> impl Iterator<Item = (&'static str, &'a Value)> {
    layer.fields.iter().map(|&(key, _)| (key, &feature.properties[key])).filter(|(_, value)| !value.is_null())
}

/// HTML, in which Google Earth also replaces entities such as `$[name]`.
fn balloon(layer: &Layer, feature: &Feature, unit: &str) -> String {
    let line = |(key, value): (&str, &Value)| {
        let text = match (key, value.as_f64()) {
            ("latitude" | "longitude", Some(degrees)) => format!("{degrees:.6}"),
            (
                "diameter" | "center" | "length" | "spacing" | "offset" | "margin" | "covers" | "covered"
                | "sight_step" | "range" | "covers_alone",
                Some(length),
            ) => {
                format!("{} {unit}", rounded(length, 6))
            }
            ("height" | "ground_elevation" | "target_height" | "void_height", Some(metres)) => {
                format!("{} m", rounded(metres, 5))
            }
            ("cover" | "covered_share" | "reachable_share", Some(share)) => {
                let is_weighted = feature.properties["weight"].is_string();
                crate::text::share_in_percent(share) + if is_weighted { " by weight" } else { "" }
            }
            ("upper_bound", Some(share)) => crate::text::bound_in_percent(share),
            ("must_cover", Some(flag)) => if flag > 0.0 { "yes" } else { "no" }.into(),
            ("gap", Some(share)) => crate::text::percent(share),
            (_, Some(number)) => rounded(number, 8),
            _ => markup_text(&printable(value.as_str().unwrap_or_default())).replace('$', "&#36;"),
        };
        format!("<b>{}</b> {text}<br>", key.replace('_', " "))
    };
    stated(layer, feature).map(line).collect()
}

fn write_data(out: &mut dyn Write, layer: &Layer, feature: &Feature) -> io::Result<()> {
    write!(out, r##"<ExtendedData><SchemaData schemaUrl="#{}-fields">"##, layer.name)?;
    for (key, value) in stated(layer, feature) {
        let text = value.as_str().map_or_else(|| value.to_string(), |text| markup_text(&printable(text)));
        write!(out, r#"<SimpleData name="{}">{text}</SimpleData>"#, field_name(key))?;
    }
    write!(out, "</SchemaData></ExtendedData>")
}

fn write_geometry(out: &mut dyn Write, shape: Shape, parts: &[Value]) -> io::Result<()> {
    match shape {
        Shape::Point => write_parts(out, parts, |out, point| {
            write!(out, "<Point><coordinates>{},{}</coordinates></Point>", point[0], point[1])
        }),
        Shape::Lines => {
            let lines: Vec<Vec<Position>> = parts.iter().map(|line| followed(line, SAG_METRES)).collect();
            write_parts(out, &Vec::from_iter(lines.iter().flat_map(|line| pieces(line))), |out, piece| {
                write!(out, "<LineString><tessellate>1</tessellate>")?;
                write_coordinates(out, piece)?;
                write!(out, "</LineString>")
            })
        }
        Shape::Polygons => write_parts(out, parts, |out, rings| {
            write!(out, "<Polygon><tessellate>1</tessellate>")?;
            for (index, ring) in items(rings).iter().enumerate() {
                let side = if index == 0 { "outer" } else { "inner" };
                write!(out, "<{side}BoundaryIs><LinearRing>")?;
                write_coordinates(out, &followed(ring, sag_of_ring(ring)))?;
                write!(out, "</LinearRing></{side}BoundaryIs>")?;
            }
            write!(out, "</Polygon>")
        }),
    }
}

fn write_parts<Part>(
    out: &mut dyn Write,
    parts: &[Part],
    write: impl Fn(&mut dyn Write, &Part) -> io::Result<()>,
) -> io::Result<()> {
    let [open, close] = if parts.len() == 1 { [""; 2] } else { ["<MultiGeometry>", "</MultiGeometry>"] };
    write!(out, "{open}")?;
    parts.iter().try_for_each(|part| write(out, part))?;
    write!(out, "{close}")
}

/// Each begins at the last vertex of the one before.
fn pieces(line: &[Position]) -> impl Iterator<Item = &[Position]> {
    let starts = (0..line.len().saturating_sub(1)).step_by(MOST_VERTICES - 1);
    starts.map(|start| &line[start..line.len().min(start + MOST_VERTICES)])
}

/// Less than an outline keeps clear of its disc.
fn sag_of_ring(ring: &Value) -> f64 {
    let latitudes = || items(ring).iter().map(|corner| position(corner).latitude);
    let degrees = latitudes().fold(-90.0, f64::max) - latitudes().fold(90.0, f64::min);
    (5.0 * degrees).max(SAG_METRES)
}

fn followed(line: &Value, sag: f64) -> Vec<Position> {
    let rest = items(line).windows(2).flat_map(|leg| {
        let (from, to) = (position(&leg[0]), position(&leg[1]));
        let count = pieces_of_leg(from, to, LONGEST_LEG_METRES * (sag / SAG_METRES).sqrt(), sag);
        (1..count).map(move |step| from.between(to, step as f64 / count as f64)).chain([to])
    });
    items(line).first().map(position).into_iter().chain(rest).collect()
}

/// To a tenth of a millimetre.
fn write_coordinates(out: &mut dyn Write, positions: &[Position]) -> io::Result<()> {
    let mut separator = "<coordinates>";
    for Position { longitude, latitude } in positions {
        let [longitude, latitude] = [longitude, latitude].map(|degrees| (degrees * 1e9).round() / 1e9);
        write!(out, "{}{longitude},{latitude}", std::mem::replace(&mut separator, " "))?;
    }
    write!(out, "</coordinates>")
}
