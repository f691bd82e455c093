//! Files that parse although they are incomplete or stale.

use std::io::{Cursor, Read, Write};

use linecover_formats::map::{MapOptions, MapReader, Source};
use linecover_formats::read::{ReadOptions, parse_sites, parse_stock};
use rust_xlsxwriter::{Formula, Workbook};

const STOCK: [&str; 3] = ["fixed_cost", "quadratic_cost", "count"];
const SITES: [&str; 3] = ["latitude", "longitude", "site_cost"];

/// The notes on a stock or on sites, or the refusal.
fn verdict(bytes: impl AsRef<[u8]>, titles: [&str; 3]) -> Result<String, String> {
    let options = ReadOptions::default();
    let notes = match titles {
        STOCK => parse_stock(bytes.as_ref(), &options).map(|input| input.notes),
        _ => parse_sites(bytes.as_ref(), &options).map(|input| input.notes),
    };
    notes.map(|notes| notes.join("\n")).map_err(|refusal| refusal.to_string())
}

#[track_caller]
fn assert_says(text: String, words: &[&str]) {
    assert!(words.iter().all(|word| text.contains(word)), "{text}");
}

/// Cell AB2 is a formula, and the workbook has these settings for calculation.
fn workbook(titles: [&str; 3], formula: Formula, settings: &str) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 25, titles).unwrap().write_row(1, 25, [1, 2]).unwrap().write(1, 27, formula).unwrap();
    let mut written = zip::ZipArchive::new(Cursor::new(workbook.save_to_buffer().unwrap())).unwrap();
    let mut changed = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..written.len() {
        let (mut part, mut text) = (written.by_index(index).unwrap(), String::new());
        part.read_to_string(&mut text).unwrap();
        changed.start_file(part.name().unwrap(), zip::write::SimpleFileOptions::default()).unwrap();
        changed.write_all(text.replace(r#"fullCalcOnLoad="1""#, settings).as_bytes()).unwrap();
    }
    changed.finish().unwrap().into_inner()
}

#[test]
fn a_formula_that_was_never_computed_is_refused_and_a_doubtful_one_noted() {
    for titles in [STOCK, SITES] {
        let read = |formula, result, settings| {
            verdict(workbook(titles, Formula::new(formula).set_result(result), settings), titles)
        };
        for settings in [r#"fullCalcOnLoad="1""#, r#"fullCalcOnLoad="true""#, r#"calcCompleted="0""#] {
            assert_says(read("=2*3", "0", settings).unwrap_err(), &["cell AB2", "=2*3", "never computed"]);
            assert_says(read("=2*3", "6", settings).unwrap(), &["cell AB2", "out of date"]);
        }
        assert_says(read("=2*3", "0", "").unwrap(), &["cell AB2", "it is 0"]);
        assert_says(read("=2*3", "6", r#"calcMode="manual""#).unwrap(), &["cell AB2", "manual"]);
        assert_says(read("=[1]Prices!A1", "6", "").unwrap(), &["cell AB2", "another workbook"]);
        assert_eq!(read("=2*3", "6", "").unwrap(), "");
    }
}

#[test]
fn the_rounding_of_a_spreadsheet_is_no_fault() {
    let text = b"f,b,count,min_diameter,max_diameter\n1,1,2.0000000000000004,0.30000000000000004,0.3\n1,1,2.99999999999999,,\n";
    let stock = parse_stock(text, &ReadOptions::default()).unwrap().rows;
    assert_eq!((stock.disc(0).count, stock.disc(0).min_diameter, stock.disc(1).count), (2, 0.3, 3));
    assert_says(verdict("f,b,count\n1,1,2.001\n", STOCK).unwrap_err(), &["whole number"]);
}

#[test]
fn rows_that_stray_quotes_swallow_are_named() {
    for titles in [STOCK, SITES] {
        let table = |rows: &str| format!("name,{},maker\na,1,1,1,Acme\n{rows}", titles.join(","));
        for rows in [
            "b,2,2,2,\"\nc,3,3,3,\"\n",
            "\",2,2,2,x\n\",3,3,3,y\n",
            "b,2,2,2,\"Acme\nc,3,3,3,x\nd,4,4,4,dish 12\"\n",
            "\"b,2,2,2,x\nc 5\",3,3,3,x",
        ] {
            for text in [table(rows), table(rows).replace('\n', "\r\n").replace(',', ";")] {
                assert_says(verdict(text, titles).unwrap_err(), &["line 3", "swallows line 4"]);
            }
        }
        assert_says(verdict(table("b,2,2,2,\"Ac"), titles).unwrap_err(), &["line 3", "never closed"]);
        for honest in ["b,2,2,2,\"Acme,\nGate \"\"3\"\"\"\n", "b 5\",2,2,2,\"two\nlines\""] {
            assert_eq!(verdict(table(honest), titles).unwrap(), "these columns are not used: \"maker\"");
        }
    }
}

#[test]
fn rows_above_the_header_and_blocks_of_zeros_do_not_pass_in_silence() {
    assert_says(verdict("Stock\n5,5\nf,b\n1,1\n", STOCK).unwrap(), &["line 2", "left out"]);
    assert_says(verdict(format!("f,b\n1,1\n2,2{}", "\0".repeat(40)), STOCK).unwrap_err(), &["zero bytes"]);
    assert_says(verdict(format!("f,b\n{}", "1,1\n".repeat(65_535)), STOCK).unwrap(), &["cut off"]);
    assert_says(
        verdict(r#"{"discs": [{"f": 1, "b": 1}], "has_more": true}"#, STOCK).unwrap_err(),
        &["has_more"],
    );
}

#[test]
fn a_column_that_plainly_means_a_known_one_is_refused() {
    let with =
        |titles: [&str; 3], title| verdict(format!("{},{},{title}\n1,1,1\n", titles[0], titles[1]), titles);
    for (titles, title, meant) in [
        (STOCK, "Supply", "count"),
        (STOCK, "Footprint", "max_diameter"),
        (STOCK, "Coverage (km)", "max_diameter"),
        (STOCK, "Cost per km", "linear_cost"),
        (SITES, "Range km", "max_diameter"),
        (SITES, "Rent", "site_cost"),
    ] {
        assert_says(with(titles, title).unwrap_err(), &[title, &format!("looks like {meant}")]);
    }
    for title in ["Frequency range", "Stock code", "Serial number", "Unit", "Orange"] {
        assert_says(with(STOCK, title).unwrap(), &["not used", title]);
    }
}

#[test]
fn a_download_that_says_it_is_cut_short_is_refused() {
    let line = r#"{"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}}"#;
    let read = |remark: &str, more: &str| {
        let text = format!(r#"{{"type": "FeatureCollection", "features": [{line}{more}], {remark}}}"#);
        MapReader::new(&MapOptions::default())?.lines(Source::Bytes(text.as_bytes())).map(|(_, notes)| notes)
    };
    for (remark, word) in [
        (r#""exceededTransferLimit": true"#, "exceededTransferLimit"),
        (r#""properties": {"exceededTransferLimit": true}"#, "exceededTransferLimit"),
        (r#""numberMatched": 9, "numberReturned": 1"#, "numberMatched"),
        (r#""totalFeatures": "9""#, "totalFeatures"),
        (r#""links": [{"rel": "self"}, {"rel": "next"}]"#, "next"),
        (r#""next": "?page=2""#, "next"),
        (r#""remark": "runtime error: Query timed out""#, "timed out"),
    ] {
        assert_says(read(remark, "").unwrap_err().to_string(), &["incomplete", word]);
    }
    for whole in [
        r#""exceededTransferLimit": false"#,
        r#""totalFeatures": "unknown", "next": null"#,
        r#""numberMatched": 1, "links": [{"rel": "next"}]"#,
    ] {
        assert!(read(whole, "").unwrap().is_empty());
    }
    let tainted = format!(",{}", line.replacen('{', r#"{"properties": {"tainted": true},"#, 1));
    assert_says(read(r#""a": 1"#, &tainted).unwrap_err().to_string(), &["feature 2", "tainted"]);
    let notes = read(r#""a": 1"#, r#", {"type": "Feature", "geometry": null}"#).unwrap();
    assert_says(notes.concat(), &["without coordinates", "feature 2"]);
}
