//! Weights, and lines that must be covered.

use linecover_common::ground::{Priority, PrioritySource};
use linecover_formats::map::{MapError, Source};
use serde_json::{Value, json};

use crate::support::*;

fn read(files: &[&str], weight: Option<&str>, marks: &[&str]) -> Result<(Vec<Priority>, String), String> {
    let must_cover = marks.iter().map(|&mark| mark.into()).collect();
    let read = || -> Result<_, MapError> {
        let mut reader =
            reader("").with_priorities(&PrioritySource { weight: weight.map(Into::into), must_cover })?;
        files.iter().try_for_each(|file| reader.lines(Source::Bytes(file.as_bytes())).map(drop))?;
        reader.take_priorities()
    };
    read().map(|(priorities, notes)| (priorities, notes.join("\n"))).map_err(|error| error.to_string())
}

fn map(properties: &[Value]) -> String {
    let line = |properties: &Value| feature("LineString", json!([[0, 0], [1, 0]]), properties.clone());
    collection(&Vec::from_iter(properties.iter().map(line)))
}

#[test]
fn each_line_of_each_file_gets_the_weight_of_its_feature() {
    let geojson = map(&[json!({"Risk": 3}), json!({"risk": "0,5"}), json!({"risk": "Must"}), json!({})]);
    let outline = "risk;wkt\n7;POLYGON ((0 0, 4 0, 4 4, 0 0), (2 1, 3 1, 3 2, 2 1))\n";
    let placemark =
        kml("<Placemark><ExtendedData><Data name=\"risk\"><value>0</value></Data></ExtendedData>\
         <LineString><coordinates>0,0 0.01,0</coordinates></LineString></Placemark>");
    let (priorities, notes) = read(&[&geojson, outline, &placemark], Some("risk"), &[]).unwrap();
    let mut expected = [3.0, 0.5, 1.0, 1.0, 7.0, 7.0, 0.0].map(Priority::new);
    expected[2].must_cover = true;
    assert_eq!(priorities, expected);
    assert_says(&notes, &["from 0 to 7", "1 line without \"risk\"", "1 of 7 lines must be covered"]);
}

#[test]
fn any_condition_marks_a_line() {
    let file =
        map(&[json!({"class": "Town"}), json!({"vital": true}), json!({"vital": 1}), json!({"vital": "no"})]);
    let (priorities, _) = read(&[&file], None, &["class=town", "vital"]).unwrap();
    assert_eq!(priorities, [true, true, true, false].map(|must| Priority::USUAL.with_must_cover(must)));
}

#[test]
fn a_flag_that_fits_nothing_and_a_bad_weight_are_errors() {
    let file =
        map(&[json!({"a": 1, "b": 1, "c": 1, "class": "town"}), json!({"a": -2, "b": "high", "c": "1,000"})]);
    for (weight, marks, words) in [
        (Some("risk"), &[][..], ["--weight \"risk\"", "\"class\""]),
        (Some("a"), &[], ["feature 2", "negative"]),
        (Some("b"), &[], ["feature 2", "\"high\""]),
        (Some("c"), &[], ["feature 2", "thousands"]),
        (None, &["a", "class=city"], ["\"class=city\" marks no line", "\"town\""]),
        (None, &["a>=1"], ["KEY=VALUE", "a>=1"]),
    ] {
        assert_says(&read(&[&file], weight, marks).unwrap_err(), &words);
    }
}
