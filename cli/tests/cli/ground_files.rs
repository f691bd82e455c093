//! The flags, files and messages of `plan`, on 11.13 km of the equator.

use std::fs::read_to_string;

use serde_json::json;

use crate::support::{Finished, Folder, number, repository, run};

struct Equator {
    folder: Folder,
    stock: String,
    route: String,
}

impl Equator {
    fn new() -> Self {
        let folder = Folder::new();
        let stock = folder.write("stock.csv", "name,f,b,max_diameter,count\nmast,100,1,6,4\n");
        let route =
            folder.write("line.geojson", r#"{"type": "LineString", "coordinates": [[30, 0], [30.1, 0]]}"#);
        Self { folder, stock, route }
    }

    fn plan(&self, flags: &[&str]) -> Finished {
        run(&[&["plan", &self.stock, "--route", &self.route], flags].concat())
    }

    fn verify(&self, plan: &str, flags: &[&str]) -> Finished {
        run(&[&["verify", &self.stock, &self.folder.write("claim", plan), "--route", &self.route], flags]
            .concat())
    }

    fn area(&self, west: f64, east: f64) -> String {
        let ring = json!([[west, -1], [east, -1], [east, 1], [west, 1], [west, -1]]);
        self.folder.write("area.geojson", json!({"type": "Polygon", "coordinates": [ring]}).to_string())
    }
}

const SITES: &str = "Name;Lat;Lon;Site cost (€);max_diameter;installed_diameter\n\
    west;0;30,025;;;6\ndear;0;30,075;500;;\nlow;0;30,0751;;3;\nTotal;0,001;30,075;7;;\n";

#[test]
fn sites_have_costs_limits_and_installed_sensors() {
    let equator = Equator::new();
    let sites = equator.folder.write("sites.csv", SITES);
    let result = equator.plan(&["--sites", &sites, "--json"]).json(0);
    let (disc, diameter) = (&result["discs"][0], 2.0 * 2.782_987_3_f64.hypot(0.110_574_3));
    assert!(
        (number(disc, "diameter") - diameter).abs() < 1e-5
            && (number(disc, "cost") - 107.0 - diameter * diameter).abs() < 1e-3
    );
    assert_eq!(
        (&disc["site"], &disc["site_name"], &result["sites"]),
        (&json!(4), &json!("Total"), &json!(4))
    );
    let covers = number(&result["installed"][0], "covers");
    let alone = number(&result["installed"][0], "covers_alone");
    assert!((covers - 5.782_996).abs() < 1e-5 && (alone - 5.565_975).abs() < 1e-5, "{result}");
    assert_eq!(
        result["installed"],
        json!([{
            "site": 1, "name": "west", "diameter": 6.0, "latitude": 0.0, "longitude": 30.025,
            "height": null, "ground_elevation": null, "covers": covers, "range": 3.0, "covers_alone": alone,
        }])
    );
    assert_eq!(
        result["summary"],
        json!([{"row": 1, "name": "mast", "used": 1, "in_stock": 4, "cost": disc["cost"]}])
    );
    assert!(equator.plan(&["--sites", &sites]).text(0).contains("optimal (gap "));
}

#[test]
fn points_and_several_files_of_sites_count_on() {
    let equator = Equator::new();
    let point = json!({"type": "Feature", "properties": {"site_cost": 3, "NAME": "hill", "latitude": 9}, "geometry": {"type": "Point", "coordinates": [30.075, 0]}});
    let [table, map] = [("a.csv", "latitude,longitude\n0,30.025".into()), ("b.geojson", point.to_string())]
        .map(|(name, text): (_, String)| equator.folder.write(name, text));
    let result = equator.plan(&["--sites", &table, "--sites", &map, "--json"]).json(0);
    assert_eq!((&result["discs"][1]["site"], &result["discs"][1]["site_name"]), (&json!(2), &json!("hill")));
    assert!((number(&result, "cost") - 203.0 - 2.0 * 5.565_974_5_f64.powi(2)).abs() < 1e-3);
}

#[test]
fn a_margin_and_a_forbidden_area_cost_more_and_verify_knows_both() {
    let equator = Equator::new();
    let (plain, area) = (equator.plan(&["--json"]), equator.area(30.02, 30.03));
    for flags in [["--margin", "0.3"], ["--forbid", &area]] {
        let stricter = equator.plan(&[&flags[..], &["--json"]].concat());
        assert!(number(&stricter.json(0), "lower_bound") > number(&plain.json(0), "cost"));
        equator.verify(stricter.text(0), &flags).text(0);
        equator.verify(plain.text(0), &flags).text(1);
    }
}

#[test]
fn infeasible_names_its_cause_and_the_map_shows_it() {
    let equator = Equator::new();
    let ([map, svg, csv], area) =
        (["p.geojson", "p.svg", "p.csv"].map(|name| equator.folder.path(name)), equator.area(30.05, 31.0));
    for mode in ["--threads", "--workers"] {
        let finished = equator.plan(&[
            "--spacing",
            "1",
            "--forbid",
            &area,
            "--json",
            "-o",
            &map,
            "-o",
            &csv,
            "--plot",
            &svg,
            mode,
            "1",
        ]);
        finished.assert_fails(4, &["no site can reach 3.132 km", "no CSV"]);
        assert!(
            finished.json(4)["cost"].is_null()
                && (number(&finished.json(4)["uncovered"][0], "length") - 3.131_94).abs() < 1e-4
        );
        assert!([&map, &svg].iter().all(|file| read_to_string(file).unwrap().contains("\"uncovered\"")));
        let finished = equator.plan(&["--margin", "1.7", "--json", mode, "1"]);
        finished.assert_fails(4, &["stock is too small"]);
        assert_eq!(finished.json(4)["uncovered"], json!([]));
    }
}

#[test]
fn a_limit_before_any_cover_exits_3_with_a_null_cost() {
    let result = Equator::new().plan(&["--time-limit", "0", "--json"]).json(3);
    assert_eq!(
        (&result["status"], &result["cost"], &result["gap"]),
        (&json!("time_limit"), &json!(null), &json!(null))
    );
}

#[test]
fn verify_names_each_hole_and_each_misplaced_sensor() {
    let equator = Equator::new();
    let typed = "name,diameter,latitude,longitude\nmast,5.5,0,30.025\nmast,5.565975,0,30.075\n";
    let verdict = equator.verify(typed, &["--json"]).json(1);
    let holes = verdict["holes"].as_array().unwrap();
    assert!(holes.len() == 2 && (number(&holes[0], "length") - 0.032_977).abs() < 1e-6, "{verdict}");
    assert!(verdict["faults"][0].as_str().unwrap().contains("hole of 32.98 m from longitude 30, latitude 0"));
    // Each of two discs may fall short by a centimetre.
    equator.verify(&typed.replace("5.5,", "5.565956,"), &[]).text(0);
    equator.verify(&typed.replace("5.5,", "5.565952,"), &[]).text(1);

    let sites = equator.folder.write("sites.csv", SITES);
    equator.verify("row,diameter,site\n1,6,2\n", &["--sites", &sites]).text(0);
    for (line, fault) in [
        ("1,2,1,,", "already has a sensor"),
        ("1,2,2,,", "same site as disc 1"),
        ("1,4,3,,", "above the max_diameter 3 of site 3"),
        ("1,2,9,,", "no site 9"),
        ("1,2,west,,", "site 1 already has a sensor"),
        ("1,2,nowhere,,", "no site \"nowhere\""),
        ("1,2,,0,30.05", "none of the sites"),
        ("1,2,4,0,30.05", "m from site 4"),
    ] {
        let finished = equator.verify(
            &format!("row,diameter,site,latitude,longitude\n1,6,2,,\n{line}\n"),
            &["--sites", &sites],
        );
        assert!(finished.text(1).contains(fault), "{finished:?}");
    }
}

#[test]
fn bad_input_exits_2_with_the_file_the_place_and_the_cause() {
    let equator = Equator::new();
    let features = |geometry: &str| {
        format!(
            r#"{{"type": "FeatureCollection", "features": [{{"type": "Feature", "geometry": null}}, {{"type": "Feature", "properties": {{"site_cost": "dear"}}, "geometry": {geometry}}}]}}"#
        )
    };
    for (flag, text, words) in [
        ("--sites", "latitude,longitude\n0,30\n95,30\n".into(), &["row 2", "latitude", "degrees"][..]),
        ("--sites", "latitude,longitude,site_cost\n0,30,-1\n".into(), &["row 1", "site_cost", "negative"]),
        ("--sites", "latitude,longitude,cost\n0,30,5\n".into(), &["looks like site_cost"]),
        ("--sites", "latitude,longitude\n30.02,0\n30.07,0\n".into(), &["far from the lines", "swapped"]),
        ("--sites", "latitude,longitude\n0,-30.02\n".into(), &["wrong sign"]),
        (
            "--sites",
            features(r#"{"type": "Point", "coordinates": [30, 0]}"#),
            &["feature 2", "site_cost", "not a number"],
        ),
        (
            "--route",
            features(r#"{"type": "LineString", "coordinates": [[500000, 0], [1, 1]]}"#),
            &["feature 2", "WGS 84"],
        ),
        (
            "--forbid",
            features(r#"{"type": "Polygon", "coordinates": [[[0, 0], [1, 1]]]}"#),
            &["feature 2", "three corners"],
        ),
        ("--forbid", read_to_string(&equator.route).unwrap(), &["no Polygon"]),
    ] {
        equator
            .plan(&[flag, &equator.folder.write("faulty", text)])
            .assert_fails(2, &[&["faulty"], words].concat());
    }
    let in_metres = equator.folder.write("old.csv", "latitude,longitude,installed_diameter\n0,30,6000\n");
    equator.plan(&["--sites", &in_metres]).assert_fails(0, &["6000 km", "another unit"]);
    equator.plan(&["--spacing", "0.000001"]).assert_fails(2, &["sites", "limit", "spacing"]);
    equator.plan(&["--offset", "1e9"]).assert_fails(2, &["limit", "offset"]);
    equator.plan(&["--unit", "m"]).assert_fails(2, &["stock.csv", "--unit km"]);
    equator.plan(&["--output", &equator.route]).assert_fails(2, &["input"]);
    let metres = equator.folder.write("metres.csv", "f,b,min_diameter,max_diameter\n9,1e-6,1000,6000\n");
    run(&["plan", &metres, "--route", &equator.route]).assert_fails(2, &["metres.csv", "--unit m"]);
}

#[test]
fn solve_points_to_plan_only_where_that_helps() {
    let equator = Equator::new();
    assert_eq!(run(&["solve", &equator.stock, "--route", &equator.route]).stderr, "");
    run(&["solve", &equator.stock, "--route", &repository("examples/prut.geojson")])
        .assert_fails(4, &["`linecover plan`"]);
    run(&["solve", &equator.stock, "--route", &repository("examples/creeks.geojson")])
        .assert_fails(2, &["`linecover plan`"]);
}
