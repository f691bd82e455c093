//! A curve in each format.

use linecover_common::ground::Goal;
use linecover_common::{Disc, Ground, Position, Settings, Solution, Stock, plan};
use linecover_formats::claim::Claim;
use linecover_formats::write::{Curve, OutputFormat, write_curve_table};
use serde_json::{Value, json};

/// A sensor costs 100 and covers 4 km of a winding road of about 15, so the first two shares have the same plan.
fn points(vertices: u32) -> Vec<Solution> {
    let mut stock = Stock::new();
    stock.push("radar", Disc::new(100.0, 0.0).with_diameters(4.0, 4.0).with_count(Disc::UNLIMITED)).unwrap();
    let road = (0..=vertices).map(|at| f64::from(at) / f64::from(vertices));
    let road = road.map(|along| Position::new(10.0 + 0.2 * along, 48.0 + 0.001 * (20.0 * along).sin()));
    let ground = Ground::builder(stock).line(road).spacing(0.5).build().unwrap();
    let goals = [Goal::Share(0.1), Goal::Share(0.2), Goal::Share(0.5), Goal::Reachable];
    goals.map(|goal| plan(&ground.with_goal(goal), &Settings::for_plans()).unwrap()).into()
}

fn written(format: OutputFormat, points: &[Solution]) -> std::io::Result<String> {
    let (points, mut bytes) = (Vec::from_iter(points), Vec::new());
    format.write_curve(&mut bytes, Curve { points: &points, seconds: 1.0, tiles: None })?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

#[test]
fn the_json_has_whole_plans_and_what_each_further_per_cent_cost() {
    let points = points(40);
    let curve: Value = serde_json::from_str(&written(OutputFormat::Json, &points).unwrap()).unwrap();
    let column = |key: &str| Value::from_iter((0..4).map(|point| curve["summary"][point][key].clone()));
    assert_eq!(
        (column("cover"), column("sensors")),
        (json!([0.1, 0.2, 0.5, "reachable"]), json!([1, 1, 2, 4]))
    );
    let further = column("cost_per_percent");
    assert!(further[0].is_null() && further[1].as_f64().is_none_or(|cost| cost == 0.0));
    let gain = 100.0 * (1.0 - points[2].covered_share());
    assert!((further[3].as_f64().unwrap() * gain - 200.0).abs() < 1e-6);

    let third = Claim::from_bytes(curve["points"][2].to_string().as_bytes()).unwrap();
    assert_eq!((third.discs.len(), third.cost), (2, Some(200.0)));
    assert!(curve["points"][2]["summary"][0]["in_stock"].is_null());
}

#[test]
fn a_point_without_a_plan_has_no_figures_and_breaks_no_format() {
    let mut points = points(40);
    points[3] =
        Solution::not_begun(linecover_common::Status::TimeLimit, points[3].ground.as_ref().unwrap(), 1.0);
    assert!(written(OutputFormat::Csv, &points).unwrap().ends_with("\n4,reachable,,,,0,,0,,time_limit\n"));
    for &format in OutputFormat::CURVE_LISTINGS.iter().chain(OutputFormat::DRAWINGS) {
        assert!(written(format, &points[3..]).is_ok(), "{format:?}");
    }
    let picture = written(OutputFormat::Svg, &points).unwrap();
    assert!(picture.matches("<circle").count() == 3 && !picture.contains("NaN"));

    let mut table = Vec::new();
    write_curve_table(&mut table, Curve { points: &Vec::from_iter(&points), seconds: 1.0, tiles: None })
        .unwrap();
    assert!(String::from_utf8(table).unwrap().contains("4, 3 of them optimal"));
    assert_eq!(written(OutputFormat::Kml, &points).unwrap_err().to_string(), "KML cannot hold a curve");
    assert_eq!(written(OutputFormat::Html, &[]).unwrap_err().to_string(), "the curve has no points");
}

#[test]
fn the_page_holds_the_lines_once() {
    let points = points(5000);
    let [all, last] =
        [&points[..], &points[3..]].map(|points| written(OutputFormat::Html, points).unwrap().len());
    assert!(all - last < 5000, "{all} and {last}");
}
