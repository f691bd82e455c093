//! Building in phases, and sites that name a model, on 11.13 km of the equator.

use serde_json::{Value, json};

use crate::support::{Finished, Folder, number, run};

fn plan(folder: &Folder, flags: &[&str]) -> Finished {
    let stock = folder.write("stock.csv", "Model,Price,Range (km)\nWren,100,2\n");
    let route =
        folder.write("line.geojson", r#"{"type": "LineString", "coordinates": [[30, 0], [30.1, 0]]}"#);
    run(&[&["plan", &stock, "--route", &route, "--json"], flags].concat())
}

fn sensor(longitude: f64, diameter: f64) -> Value {
    json!({"name": "Old", "diameter": diameter, "latitude": 0, "longitude": longitude})
}

#[test]
fn each_phase_builds_on_the_file_of_the_one_before() {
    let folder = Folder::new();
    let first =
        folder.write("first.json", json!({"unit": "m", "discs": [sensor(30.02, 5000.0)]}).to_string());
    let second =
        ["json", "geojson", "xlsx", "kml", "gpkg"].map(|ending| folder.path(&format!("second.{ending}")));
    let outputs = second.iter().flat_map(|path| ["--output", path]);
    let result = plan(&folder, &Vec::from_iter(["--installed", &first].into_iter().chain(outputs))).json(0);
    assert_eq!((number(&result, "cost"), number(&result["installed"][0], "diameter")), (200.0, 5.0));
    for path in &second {
        let third = plan(&folder, &["--installed", path, "--spacing", "1"]);
        assert_eq!(number(&third.json(0), "cost"), 0.0);
        third.assert_fails(0, &["3 sensors installed"]);
    }
    let twice = plan(&folder, &["--installed", &second[0], "--installed", &first, "--spacing", "1"]).json(0);
    assert_eq!(twice["installed"].as_array().unwrap().len(), 3);
}

#[test]
fn a_sensor_fills_the_site_that_it_stands_on() {
    let folder = Folder::new();
    let sites = folder.write("sites.csv", "name,lat,lon\nwest,0,30.025004\nnowhere,,\n");
    let earlier =
        folder.write("old.json", json!({"discs": [sensor(30.025, 6.0), sensor(30.075, 6.0)]}).to_string());
    let result = plan(&folder, &["--sites", &sites, "--installed", &earlier]).json(0);
    let standing = [0, 1].map(|index| ["site", "name"].map(|key| result["installed"][index][key].clone()));
    assert_eq!(json!(standing), json!([[1, "west"], [3, "Old"]]));
}

#[test]
fn a_plan_without_positions_and_an_unknown_model_are_refused() {
    let folder = Folder::new();
    let segment = folder.write("segment.csv", "row,diameter,center\n1,4,2\n");
    plan(&folder, &["--installed", &segment]).assert_fails(2, &["segment.csv", "sensor 1 has no latitude"]);
    let sites = folder.write("sites.csv", "lat,lon,required\n0,30,wren\n0,30.1,a permit\n");
    let words = ["sites.csv", "\"a permit\" (site 2)", "\"Wren\"", "--ignore-column required"];
    plan(&folder, &["--sites", &sites]).assert_fails(2, &words);
    plan(&folder, &["--sites", &sites, "--ignore-column", "required", "--spacing", "0.5"]).text(0);
}
