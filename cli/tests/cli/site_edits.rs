//! `--site-edits` and `--column`, on 11.13 km of the equator.

use serde_json::Value;

use crate::support::{Finished, Folder, number, run};

const STOCK: &str = "Model,Price,Range (km)\nWren,100,6\n";
const SITES: &str =
    "name,lat,lon,site_cost\nwest,0,30.04,1\nmiddle,0,30.05,2\ntwin,0,30.05,5\neast,0,30.052,3\n";

fn plan(folder: &Folder, stock: &str, flags: &[&str]) -> Finished {
    let route =
        folder.write("line.geojson", r#"{"type": "LineString", "coordinates": [[30, 0], [30.1, 0]]}"#);
    run(&[&["plan", &folder.write("stock.csv", stock), "--route", &route, "--json"], flags].concat())
}

fn site_names(plan: &Value) -> Vec<&str> {
    plan["discs"].as_array().unwrap().iter().map(|disc| disc["site_name"].as_str().unwrap()).collect()
}

#[test]
fn an_edit_changes_the_sites_at_its_place_or_adds_one() {
    let folder = Folder::new();
    let sites = folder.write("sites.csv", SITES);
    for (rows, expected) in [
        ("middle,0,30.05,no,no", &["middle"][..]),
        ("any name,0,30.050001,no,yes", &["east"]),
        ("twin,0,30.05,yes,no", &["twin"]),
        ("west,0,30.04,yes,no", &["west", "middle"]),
        ("new,0.001,30.05,no,no", &["new"]),
    ] {
        let edits = folder.write("edits.csv", format!("name,lat,lon,required,excluded\n{rows}\n"));
        let result = plan(&folder, STOCK, &["--sites", &sites, "--site-edits", &edits]).json(0);
        assert_eq!(site_names(&result), expected, "{rows}");
    }
}

/// Only the middle of the line, give or take 34 m, lets one sensor cover it.
#[test]
fn excluding_the_one_good_generated_site_proves_nothing_of_those_beside_it() {
    let (folder, stock) = (Folder::new(), "Model,Price,Range (km),In stock\nWren,100,5.6,1\n");
    let sensor = &plan(&folder, stock, &[]).json(0)["discs"][0];
    let edits =
        folder.write("edits.csv", format!("lat,lon,excluded\n0,{:.6},yes\n", number(sensor, "longitude")));
    let moved = plan(&folder, stock, &["--site-edits", &edits]).json(0);
    assert_ne!(number(&moved["discs"][0], "longitude"), number(sensor, "longitude"));
}

#[test]
fn a_column_is_read_under_another_title_and_keeps_its_unit() {
    let folder = Folder::new();
    let stock = "Angebot vom Mai\nGerät;Netto;Weite [m];Cost\nZaunkönig;100;6000;7\n";
    plan(&folder, stock, &[]).assert_fails(2, &["no range"]);
    let sites = folder.write("sites.csv", "Netto,lat,lon\n5,0,30.05\n");
    let columns = [
        "gerät=name",
        "stock:Netto=Price",
        "Weite [m]=Range",
        "Cost=",
        "sites:Netto=site_cost",
        "Farbe=name",
    ];
    let flags = Vec::from_iter(
        columns.into_iter().flat_map(|column| ["--column", column]).chain(["--sites", &sites]),
    );
    let finished = plan(&folder, stock, &flags);
    let sensor = &finished.json(0)["discs"][0];
    assert_eq!(
        (sensor["name"].as_str(), number(sensor, "range"), number(sensor, "cost")),
        (Some("Zaunkönig"), 6.0, 105.0)
    );
    finished.assert_fails(0, &["--column \"Farbe\" has no effect"]);
    plan(&folder, stock, &["--column", "Netto"]).assert_fails(2, &["expected OLD=NEW"]);
}
