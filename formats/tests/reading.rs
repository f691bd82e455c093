use linecover_common::{Disc, Stock};
use linecover_formats::read::{Decimal, Input, ReadOptions, parse_stock};
use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook};

fn clean() -> Stock {
    let mut stock = Stock::new();
    stock.push("Héron", Disc::new(1200.5, 0.25).with_diameters(0.0, 6.0).with_count(3)).unwrap();
    stock.push("Wren", Disc::new(31000.0, 2.0)).unwrap();
    stock
}

const CLEAN: &str =
    "name,fixed_cost,quadratic_cost,max_diameter,count\nHéron,1200.5,0.25,6,3\nWren,31000,2,,\n";

fn read(bytes: impl AsRef<[u8]>) -> Input<Stock> {
    parse_stock(bytes.as_ref(), &ReadOptions::default()).unwrap()
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    parse_stock(bytes.as_ref(), &ReadOptions::default()).unwrap_err().to_string()
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, words: &[&str]) {
    let message = refusal(bytes);
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

#[test]
fn files_as_people_save_them_give_the_clean_stock() {
    let variants = [
        CLEAN.to_owned(),
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace("Wren", "Wren\0\0"),
        CLEAN.replace(',', " , "),
        CLEAN.replace(',', ";").replace('.', ","),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
        format!("Radar stock, spring\n,,,\n\n{}\n,,,,\n# checked\n", CLEAN.replace('\n', "\n\n")),
        format!("{CLEAN}Total,32200.5,,,\n"),
        "Name,Fixed Cost (€),QUADRATIC-COST,Max. diameter [km], Count \nHéron,1200.5,.25,6.0,3.0\nWren,3.1e4,2\n".into(),
        "count,vendor,b,name,f,max_diameter\n3,\"Acme, Inc.\",0.25,Héron,\"$1,200.50\",6\n,x,2,Wren,\"$31,000\",\n".into(),
        "name;f;b;max_diameter;count\nHéron;1.200,50 €;0,25;6;3\nWren;31.000 €;2;;\n".into(),
        "name;f;b;max_diameter;count\nHéron;1\u{202f}200,5;0,25;6;3\nWren;31\u{a0}000;2;;\n".into(),
        "name;f;b;max_diameter;count\nHéron;CHF 1'200.5;0.25;6;3\nWren;CHF 31'000;2;;\n".into(),
        r#"[{"name": "Héron", "f": 1200.5, "b": 0.25, "max_diameter": 6, "count": 3}, {"Name": "Wren", "f": "31000", "b": 2, "count": null}]"#.into(),
    ];
    for text in variants {
        assert_eq!(read(&text).rows, clean(), "{text}");
    }
}

#[test]
fn other_encodings_give_the_clean_stock() {
    for mark in ["\u{feff}", ""] {
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(
                read(format!("{mark}{CLEAN}").encode_utf16().flat_map(to_bytes).collect::<Vec<_>>()).rows,
                clean()
            );
        }
    }
    let western = read(encoding_rs::WINDOWS_1252.encode(CLEAN).0);
    assert!(western.rows == clean() && western.notes[0].contains("windows-1252"));
    let damaged = read(["name,f,b\nÅsa Müßig,1,2\nstray ".as_bytes(), b"\xe9,1,2\n"].concat());
    assert!(damaged.rows.name(0) == "Åsa Müßig" && damaged.notes[0].contains("not valid UTF-8"));
    let cyrillic = encoding_rs::WINDOWS_1251.encode("name,f,b\nрадар дальнего действия,1,2\n").0;
    assert_eq!(read(cyrillic).rows.name(0), "радар дальнего действия");
}

#[test]
fn a_bad_cell_is_named_by_row_column_and_cause() {
    for (row, words) in [
        ("abc,1,,", ["fixed_cost", "not a number"]),
        ("1,NaN,,", ["quadratic_cost", "not a finite"]),
        ("1e999,1,,", ["fixed_cost", "not a finite"]),
        ("1,1,,inf", ["max_diameter", "leave the cell empty"]),
        ("-1,1,,", ["fixed_cost", "negative"]),
        ("($5),1,,", ["fixed_cost", "negative"]),
        ("1,,,", ["quadratic_cost", "empty"]),
        ("1,1,3,2", ["min_diameter", "above max_diameter"]),
        ("1,1e80,,", ["quadratic_cost", "supported range"]),
        ("1,200,1,2,3", ["5 cells", "quotes"]),
    ] {
        assert_refused(
            format!("f,b,min_diameter,max_diameter\r\n1,1,,\r\n\r\n{row}\r\n"),
            &[&["row 2 (line 4)"], &words[..]].concat(),
        );
    }
    assert_refused("f,b,count\n1,1,2.5\n", &["row 1", "count", "whole number"]);
    assert_refused("f,b\n$1,1\n€2,1\n", &["row 2", "€", "$"]);
    assert_refused("f,b,name\n1,1,\"open\n2,2,swallowed\n", &["row 1", "never closed"]);
}

#[test]
fn a_bad_file_is_named_for_what_it_lacks() {
    assert_refused("", &["empty"]);
    assert_refused("f,b\n\n", &["no rows"]);
    assert_refused("name,fixed_cost\nx,1\n", &["has no range", "quadratic_cost"]);
    assert_refused("f,b,Fixed Cost\n1,1,1\n", &["both mean fixed_cost"]);
    assert_refused("f,b,min_diameter (chains),max_diameter (km)\n1,1,1,2\n", &["different units"]);
    assert_refused(b"\xd0\xcf\x11\xe0....", &[".xls"]);
    assert_refused(b"\x7fELF\x02\x01\x01\0\0\0abcdefghijklmnopqrstuvwxyz", &["binary"]);
    assert_refused("x".repeat(3 << 20), &["a line", "limit"]);
}

#[test]
fn no_column_is_ignored_in_silence() {
    for (title, meant) in [
        ("max_diamter", "max_diameter"),
        ("Diameter", "max_diameter"),
        ("min_diam", "min_diameter"),
        ("linear_costs", "linear_cost"),
        ("amount", "count"),
    ] {
        let text = format!("f,b,{title}\n1,1,2\n");
        assert_refused(&text, &[title, meant]);
        let options = ReadOptions { ignored_columns: vec![title.into()], ..ReadOptions::default() };
        assert_eq!(parse_stock(text.as_bytes(), &options).unwrap().rows.disc(0), Disc::new(1.0, 1.0));
    }
    assert!(read("f,b,county\n1,1,Kent\n").notes[0].contains("county"));
    assert_refused(r#"[{"f": 1, "b": 1}, {"f": 1, "b": 1, "max_diamter": 2}]"#, &["row 2", "max_diamter"]);
}

#[test]
fn an_ambiguous_number_is_never_guessed_in_silence() {
    let text = "f;b\n1.200;3\n";
    assert_refused(text, &["row 1", "1.200", "--decimal"]);
    for (decimal, cost) in [(Decimal::Point, 1.2), (Decimal::Comma, 1200.0)] {
        let options = ReadOptions { decimal: Some(decimal), ..ReadOptions::default() };
        assert_eq!(parse_stock(text.as_bytes(), &options).unwrap().rows.disc(0).fixed_cost, cost);
    }
    let presumed = read("f,b\n\"1,200\",3\n");
    assert!(presumed.rows.disc(0).fixed_cost == 1200.0 && presumed.notes[0].contains("--decimal comma"));
    assert_refused("f;b\n1,5;2.5\n", &["row 1", "2.5", "decimal comma"]);
}

#[test]
fn json_and_rdr_carry_a_length() {
    assert_eq!(read(r#"{"length": 7.5, "discs": [{"f": 1, "b": 2}]}"#).length, Some(7.5));
    assert_refused(r#"{"lenght": 7.5, "discs": [{"f": 1, "b": 2}]}"#, &["lenght"]);
    assert_refused(r#"[{"f": 1, "b": 2, "f": 3}]"#, &["both mean"]);
    let rdr = read("2\n1 2\n\t3.5   4\n");
    assert_eq!(
        (rdr.length, rdr.rows.discs().collect::<Vec<_>>()),
        (Some(1.0), vec![Disc::new(1.0, 3.5), Disc::new(2.0, 4.0)])
    );
    assert_refused("3 1 2 3 4 5", &["needs 6", "has 5"]);
    assert_refused("99999999999 1 2", &["limit of 10000000"]);
}

fn workbook(change: impl FnOnce(&mut rust_xlsxwriter::Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "Read me first").unwrap();
    let sheet = workbook.add_worksheet();
    sheet.write(0, 1, "Radar stock").unwrap();
    sheet.write_row(2, 1, ["Name", "Fixed cost", "Quadratic cost", "Max diameter", "Count"]).unwrap();
    sheet.write(3, 1, "Héron").unwrap().write_row(3, 2, [1200.5, 0.25, 6.0, 3.0]).unwrap();
    sheet.write_row(5, 1, ["Wren", "31000", "2"]).unwrap();
    change(sheet);
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_workbook_is_read_from_the_sheet_that_holds_discs() {
    assert_eq!(read(workbook(|_| {})).rows, clean());
    let date = ExcelDateTime::from_ymd(2026, 5, 1).unwrap();
    let with_date = workbook(|sheet| {
        _ = sheet.write_with_format(5, 3, &date, &Format::new().set_num_format("d-mmm")).unwrap()
    });
    assert_refused(with_date, &["row 2 (line 6)", "quadratic_cost", "2026-05-01"]);
    assert_refused(
        workbook(|sheet| _ = sheet.write(1_048_575, 16_383, "stray").unwrap()),
        &["row 3", "empty"],
    );
    assert_refused(&workbook(|_| {})[..500], &["workbook"]);
}

#[test]
fn a_workbook_that_claims_to_unpack_to_gigabytes_is_refused() {
    let mut bytes = workbook(|_| {});
    let directory_entry = bytes.windows(4).position(|magic| magic == b"PK\x01\x02").unwrap();
    bytes[directory_entry + 24..directory_entry + 28].copy_from_slice(&(3_u32 << 30).to_le_bytes());
    assert_refused(bytes, &["unpacked workbook", "limit"]);
}

#[test]
fn damaged_files_never_panic() {
    let mut rng = fastrand::Rng::with_seed(5);
    let samples = [
        CLEAN.into(),
        br#"{"length": 2, "discs": [{"f": 1, "b": "1,5"}]}"#.to_vec(),
        b"2 1 2 3 4".to_vec(),
        workbook(|_| {}),
    ];
    let mut refused = 0;
    for sample in samples.iter().cycle().take(3000) {
        let mut bytes = sample.clone();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..bytes.len());
            bytes[at] = if rng.bool() { rng.u8(..) } else { rng.choice(*b",;.\"\n-(e'").unwrap() };
        }
        refused += usize::from(parse_stock(&bytes, &ReadOptions::default()).is_err());
    }
    assert!(refused > 1000);
}

#[test]
fn what_may_be_a_mistake_gets_a_note() {
    for (text, rows, note) in [
        ("Model,f,b\nA,10,5\nB,20,6\nSubtotal,70,11\n", 2, "Subtotal"),
        ("name,f,b\nA,10,5\nB,20,6\n,30,11\n", 3, "sum of the others"),
        ("name,f,b\n# A,10,5\n", 1, "not comments"),
        ("f,b,count\n1,2\n", 1, "fewer cells"),
        ("f (k€),b (€/km²)\n1,2\n", 1, "different units"),
    ] {
        let input = read(text);
        assert!(input.rows.len() == rows && input.notes.iter().any(|text| text.contains(note)), "{input:?}");
    }
    let input = read("f (€),b (€ per km²),max_diameter (M)\n1,2,3\n");
    assert!(input.notes.is_empty() && input.diameter_unit.is_some_and(|unit| unit.symbol == "m"));
}

#[test]
fn a_workbook_is_read_as_it_is_displayed() {
    let merged = workbook(|sheet| _ = sheet.merge_range(3, 4, 5, 4, "6", &Format::new()).unwrap());
    assert_eq!(read(merged).rows.disc(1).max_diameter, 6.0);
    let computed = workbook(|sheet| _ = sheet.write(5, 4, Formula::new("=2*2").set_result("4")).unwrap());
    assert_eq!(read(computed).rows.disc(1).max_diameter, 4.0);
    assert_refused(
        include_bytes!("formula-without-value.xlsx"),
        &["row 1", "max_diameter", "=2*2", "no saved value"],
    );
}
