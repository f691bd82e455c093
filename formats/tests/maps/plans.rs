//! Plans that other programs have saved again.

use std::fs;

use linecover_common::{Disc, Ground, Position, Settings, Stock, plan};
use linecover_formats::claim::Claim;
use linecover_formats::write::{OutputFormat, Plan};
use serde_json::{Value, json};

use crate::support::*;

/// It has three sensors.
fn written(format: OutputFormat) -> Vec<u8> {
    let (mut stock, mut bytes) = (Stock::new(), Vec::new());
    stock.push("radar", Disc::new(100.0, 0.0).with_diameters(0.0, 6.0).with_count(9)).unwrap();
    let line = [Position::new(10.0, 48.0), Position::new(10.2, 48.0)];
    let ground = Ground::builder(stock).line(line).spacing(1.0).build().unwrap();
    format.write(&mut bytes, Plan::new(&plan(&ground, &Settings::for_plans()).unwrap())).unwrap();
    bytes
}

#[test]
fn a_kmz_is_a_plan() {
    let claim = Claim::from_bytes(&zipped(&[("doc.kml", &written(OutputFormat::Kml))])).unwrap();
    assert_eq!(
        (claim.discs.len(), claim.cost, claim.discs[0].name.as_deref()),
        (3, Some(300.0), Some("radar"))
    );
}

#[test]
fn an_edit_in_the_write_ahead_log_counts() {
    let folder = tempfile::tempdir().unwrap();
    let [path, log] = ["plan.gpkg", "plan.gpkg-wal"].map(|name| folder.path().join(name));
    fs::write(&path, written(OutputFormat::GeoPackage)).unwrap();
    let editor = rusqlite::Connection::open(&path).unwrap();
    editor.execute_batch("PRAGMA journal_mode = wal; DELETE FROM sensor WHERE fid = 1").unwrap();
    assert_eq!(Claim::read(&path).unwrap().discs.len(), 2);
    let [file, log] = [path, log].map(|path| fs::read(path).unwrap());
    assert_eq!(Claim::from_bytes(&file).unwrap().discs.len(), 3);
    let archive = zipped(&[("plan.gpkg", &file), ("plan.gpkg-wal", &log)]);
    assert_eq!(Claim::from_bytes(&archive).unwrap().discs.len(), 2);
}

#[test]
fn an_export_moves_no_sensor_but_a_hand_does() {
    let longitudes = [10.012_345_678_9, 10.1, 10.2];
    let unmoved = |crs: &str, point: &dyn Fn(usize, f64) -> Value| -> Vec<bool> {
        let sensor = |(index, &east): (usize, &f64)| {
            feature(
                "Point",
                point(index, east),
                json!({"row": 1.0, "diameter": 5, "longitude": east, "latitude": 0, "site": null}),
            )
        };
        let features = Vec::from_iter(longitudes.iter().enumerate().map(sensor));
        let claim =
            Claim::parse(&json!({"type": "FeatureCollection", "crs": crs, "features": features}).to_string());
        claim
            .unwrap()
            .discs
            .iter()
            .zip(longitudes)
            .map(|(disc, east)| disc.longitude == Some(east) && disc.latitude == Some(0.0))
            .collect()
    };
    let mercator = |moves: [f64; 3]| {
        move |index: usize, east: f64| json!([6_378_137.0 * east.to_radians() + moves[index], 0])
    };
    assert_eq!(unmoved("EPSG:3857", &mercator([0.03, -0.02, 0.0])), [true; 3]);
    assert_eq!(unmoved("EPSG:3857", &mercator([0.01, 1.0, 0.0])), [true, false, true]);
    assert_eq!(unmoved("EPSG:3857", &mercator([1.5, 1.6, 20.0])), [true, true, false]);
    assert_eq!(unmoved("EPSG:3857", &mercator([20.0; 3])), [false; 3]);
    assert_eq!(unmoved("EPSG:4326", &|_, east| json!([(east * 1e6).round() / 1e6, 0])), [true; 3]);
    assert_eq!(unmoved("EPSG:4326", &|_, east| json!([east + 5e-7, 0])), [false; 3]);
}

#[test]
fn a_range_stands_in_for_a_diameter_but_does_not_outweigh_one() {
    let json = r#"{"discs": [{"row": 1, "range": 2}, {"row": 1, "diameter": 5, "range": 1}]}"#;
    for text in [json, "Row;Diameter (km);Range (km)\n1;;2,0\n1;5;1\n"] {
        let claim = Claim::parse(text).unwrap();
        assert_eq!(Vec::from_iter(claim.discs.iter().map(|disc| disc.diameter)), [4.0, 5.0]);
        assert_eq!(claim.notes, ["for 1 sensor the range is not half the diameter; the diameter counts"]);
    }
    let cause = Claim::parse(r#"{"discs": [{"row": 1}]}"#).unwrap_err().to_string();
    assert_eq!(cause, "sensor 1 has neither a diameter nor a range");
}

#[test]
fn a_goal_is_read_as_other_programs_save_it() {
    for must_cover in [json!(["a=1", "b"]), json!("a=1; b"), json!(r#"["a=1", "b"]"#)] {
        let goal = json!({"kind": "route", "budget": "250.5", "redundancy": 2.0, "weight": 2020, "must_cover": must_cover});
        let old = json!({"kind": "installed", "diameter": "4", "height": 12});
        let features =
            [feature("LineString", json!([[0, 0], [1, 0]]), goal), feature("Point", json!([1, 2]), old)];
        let claim =
            Claim::parse(&json!({"type": "FeatureCollection", "features": features}).to_string()).unwrap();
        assert_eq!(
            (claim.budget, claim.redundancy, claim.weight.as_deref()),
            (Some(250.5), Some(2), Some("2020"))
        );
        assert_eq!(claim.must_cover, ["a=1", "b"]);
        assert_eq!((claim.installed[0].latitude, claim.installed[0].height), (Some(2.0), Some(12.0)));
    }
    assert_eq!(Claim::parse("row,diameter,weight\n1,2,40 kg\n").unwrap().weight, None);
    for key in ["budget", "redundancy"] {
        assert!(
            Claim::parse(&json!({"discs": [], key: -1}).to_string()).unwrap_err().to_string().contains(key)
        );
    }
}
