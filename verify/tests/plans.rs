use std::io::{self, Write};

use linecover_common::{Disc, Instance, Settings, Solution, Stock, solve};
use linecover_formats::claim::Claim;
use linecover_formats::route::Route;
use linecover_formats::unit::Unit;
use linecover_formats::write::{
    Destination, Formulation, Model, Plan, write_csv, write_geojson, write_json, write_svg, write_table,
};
use linecover_verify::verify;

const NASTY_NAMES: [&str; 5] =
    ["=cmd|' /C calc'!A0", "<script>&\"]]>", "red\u{1b}[31m\u{9b}0m\u{202e}", "two\nEnd\r\nlines", "@x;=1+1"];

fn nasty(length: f64) -> (Instance, Solution) {
    let mut stock = Stock::new();
    NASTY_NAMES.iter().for_each(|name| {
        stock.push(name, Disc::new(1.0, 1.0).with_diameters(0.1 * length, 0.21 * length)).unwrap()
    });
    let instance = Instance::new(stock, length).unwrap();
    let solution = solve(&instance, &Settings::default()).unwrap();
    (instance, solution)
}

fn written(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn river() -> Route {
    Route::parse(
        r#"{"type": "LineString", "coordinates": [[179.5, 50], [-179.9, 50.3], [-179.6, 50]]}"#,
        Unit::ALL[0],
    )
    .unwrap()
}

#[test]
fn names_stay_text_everywhere() {
    let (instance, solution) = nasty(10.0);
    let (plan, model) = (Plan::new(&solution), Model::new(&instance, Formulation::Plain).unwrap());
    let [table, json, sheet, svg] =
        [write_table, write_json, write_csv, write_svg].map(|write| written(|out| write(out, plan)));
    let [lp, mps] = [Model::write_lp, Model::write_mps].map(|write| written(|out| write(&model, out)));
    for text in [&table, &json, &sheet, &svg, &lp, &mps] {
        assert!(!text.contains(['\u{1b}', '\u{9b}', '\u{202e}', '\r']), "{text}");
    }
    let parsed: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert!(NASTY_NAMES.iter().enumerate().all(|(index, name)| parsed["discs"][index]["name"] == *name));
    for record in csv::Reader::from_reader(sheet.as_bytes()).records() {
        assert!(!record.unwrap()[1].starts_with(['=', '@']));
    }
    let drawing = roxmltree::Document::parse(&svg).unwrap();
    assert!(drawing.descendants().all(|node| !node.has_tag_name("script")));
    assert!(drawing.descendants().any(|node| node.text().is_some_and(|text| text.contains(NASTY_NAMES[1]))));
    assert_eq!(lp.lines().filter(|line| line.starts_with("End")).count(), 1);
}

#[test]
fn the_drawing_is_to_scale() {
    let discs = (1..=200).map(|size| Disc::new(1.0, 1.0).with_diameters(f64::from(size), f64::from(size)));
    let solution = solve(&Instance::from_discs(discs, 20_100.0).unwrap(), &Settings::default()).unwrap();
    let svg = written(|out| write_svg(out, Plan::new(&solution)));
    let drawing = roxmltree::Document::parse(&svg).unwrap();
    let radii: Vec<f64> =
        drawing.descendants().filter_map(|node| node.attribute("r")?.parse().ok()).collect();
    assert_eq!(radii.len(), 200);
    assert!(
        radii
            .iter()
            .zip(1..)
            .all(|(radius, size)| (radius - radii[199] * f64::from(size) / 200.0).abs() < 0.01)
    );
}

#[test]
fn every_format_of_a_plan_verifies() {
    let route = river();
    let (instance, solution) = nasty(route.length());
    let plan = Plan { route: Some(&route), ..Plan::new(&solution) };
    for text in [
        written(|out| write_json(out, plan)),
        written(|out| write_csv(out, plan)),
        written(|out| write_geojson(out, plan)),
    ] {
        let verdict =
            verify(&instance, &Claim::parse(text.trim_start_matches('\u{feff}')).unwrap(), Some(&route));
        assert!(
            verdict.faults.is_empty() && (verdict.cost / solution.cost - 1.0).abs() < 1e-12,
            "{verdict:?}"
        );
    }
}

#[test]
fn the_circles_on_the_ground_cover_the_route() {
    let route = river();
    let (_, solution) = nasty(route.length());
    let plan = Plan { route: Some(&route), ..Plan::new(&solution) };
    for point in (0..=500).map(|step| route.point_at(route.length() * f64::from(step) / 500.0)) {
        assert!(
            plan.sensors().any(
                |sensor| route.point_at(sensor.center).towards(point).0 <= 500.0 * sensor.diameter + 1e-3
            )
        );
    }
    let map: serde_json::Value = serde_json::from_str(&written(|out| write_geojson(out, plan))).unwrap();
    let ring: Vec<[f64; 2]> =
        serde_json::from_value(map["features"][1]["geometry"]["coordinates"][0].clone()).unwrap();
    let twice_area: f64 = ring.windows(2).map(|edge| edge[0][0] * edge[1][1] - edge[1][0] * edge[0][1]).sum();
    assert!(
        ring.first() == ring.last() && 0.0 < twice_area && twice_area < 1.0,
        "closed, counter-clockwise and local"
    );
}

#[test]
fn verify_says_what_is_wrong() {
    let instance = Instance::from_discs(
        [Disc::new(1.0, 1.0).with_diameters(1.0, 3.0), Disc::new(2.0, 0.0).with_count(2)],
        4.0,
    )
    .unwrap();
    let faults = |plan: &str| verify(&instance, &Claim::parse(plan).unwrap(), None).faults.join("\n");
    assert_eq!(faults("name,diameter\n1,2\n2,2\n"), "");
    for (unreadable, cause) in
        [("row,diameter\n2,NaN\n", "not a finite"), ("row,diameter,count\n2,4,50\n", "a line of its own")]
    {
        assert!(Claim::parse(unreadable).unwrap_err().to_string().contains(cause));
    }
    for (plan, fault) in [
        ("row,diameter\n1,2\n2,1.999999\n", "does not cover"),
        ("row,diameter\n1,4\n", "above max_diameter"),
        ("row,diameter\n1,0.5\n2,4\n", "below min_diameter"),
        ("row,diameter\n1,2\n1,2\n", "used 2 times"),
        ("row,diameter\n3,4\n", "no row 3"),
        ("Row;Diameter (km);Centre\n2;4,5;50\n", "from 0 to 4"),
        ("row,diameter,center\n1,2,1\n2,2,1.5\n", "from 2.5 to 4"),
        ("row,diameter,cost\n2,4,1\n", "disc 1 is stale: the discs cost 2 in all, not 1"),
        ("row,diameter,cost\n2,3,1\n", "its cost is 2"),
        (r#"{"cost": 1.5, "discs": [{"row": 2, "diameter": 4}]}"#, "discs cost 2"),
        (r#"{"lower_bound": 3, "discs": [{"row": 2, "diameter": 4}]}"#, "lower bound"),
    ] {
        assert!(faults(plan).contains(fault), "{plan}: {}", faults(plan));
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_and_no_litter() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.json");
    std::fs::write(&path, "old").unwrap();
    let destination = Destination::check(&path, &[]).unwrap();
    assert!(
        destination
            .write(|out| out.write_all(&[0; 100_000]).and(Err(io::ErrorKind::StorageFull.into())))
            .is_err()
    );
    assert_eq!(
        (std::fs::read_to_string(&path).unwrap(), folder.path().read_dir().unwrap().count()),
        ("old".into(), 1)
    );
    destination.write(|out| out.write_all(b"new")).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "new");
    assert!(Destination::check(&path, &[&path]).unwrap_err().to_string().contains("input"));
}
