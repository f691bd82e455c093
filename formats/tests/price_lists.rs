//! Stocks as vendors write them, units, and tables with many faults.

use linecover_common::{Disc, Stock};
use linecover_formats::read::{Cells, Columns, Entry, Input, ReadOptions, parse_sites, parse_stock};
use linecover_formats::unit::Unit;
use rust_xlsxwriter::Workbook;

fn options(unit: &str) -> ReadOptions {
    ReadOptions { unit: Unit::from_symbol(unit), ..ReadOptions::default() }
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>, unit: &str) -> Input<Stock> {
    parse_stock(bytes.as_ref(), &options(unit)).unwrap()
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, words: &[&str]) {
    let message = parse_stock(bytes.as_ref(), &options("km")).unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

fn flat(price: f64, diameter: f64) -> Disc {
    Disc::new(price, 0.0).with_diameters(0.0, diameter).with_count(Disc::UNLIMITED)
}

fn clean() -> Stock {
    let mut stock = Stock::new();
    stock.push("Wren", flat(12_500.0, 2.2)).unwrap();
    stock.push("Heron", flat(30_000.0, 10.0)).unwrap();
    stock
}

#[test]
fn lists_as_vendors_write_them_give_the_clean_stock() {
    for text in [
        "Model,Unit price,Range (km)\nWren,12500,1.1\nHeron,30000,5\n",
        "Price list 2026\n\nProduct,Price (EUR),Max range [m]\nRadars\nWren,\"12,500\",\"1,100\"\nHeron,30000,5000\nPrices exclude VAT\n",
        "Item\tList price\tRadius\nWren\t$12,500\t1100 m\nHeron\t$30,000\tup to 5 km\nMounting kit\t$90\t-\n",
        "Modell;Preis;Reichweite (km)\nWren;12.500,- €;1,1\nHeron;30.000 €;5\n",
        "Part no,Description,Weight (kg),Frequency range,Operating range (°C),Cost,Installation cost,Detection range,Min. order qty\n\
         1,Wren,4,9-10 GHz,-20..50,12500,7,1.1,2\n2,Heron,9,X,,30000,8,5,1\n",
        "Type,Range,Range (km),Range (NM),Unit price,Total price,In stock\nWren,Pro,1.1,0.6,12500,0,yes\nHeron,Eco,5,2.7,30000,0,∞\n",
        "name,fixed_cost,max_diameter\nWren,12500,2.2\nHeron,30000,10\n",
        "Model,Price,Coverage diameter (m),Qty\nWren,12500,2200,unlimited\nHeron,30000,10000,\n",
        r#"{"products": [{"model": "Wren", "unitPrice": 12500, "rangeKm": 1.1}, {"model": "Heron", "price": "$30,000", "range_m": 5000}]}"#,
    ] {
        let input = read(text, "km");
        assert_eq!(input.rows, clean(), "{text}");
        assert!(input.notes[0].starts_with("read as a price list"), "{input:?}");
    }
}

#[test]
fn workbooks_and_columns_in_memory_are_price_lists_too() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "Prices").unwrap();
    let sheet = workbook.add_worksheet();
    sheet.write(0, 0, "Price list").unwrap().write_row(2, 0, ["Model", "Price", "Range (m)"]).unwrap();
    sheet.write_row(3, 0, ["Wren", "$12,500", "1.1 km"]).unwrap();
    sheet.write(4, 0, "Heron").unwrap().write_row(4, 1, [30_000, 5000]).unwrap();
    assert_eq!(read(workbook.save_to_buffer().unwrap(), "km").rows, clean());

    let mut columns = Columns::default();
    for (title, values) in [("Price", [12_500.0, 30_000.0]), ("Range (m)", [1100.0, 5000.0]), ("b", [0.0; 2])]
    {
        columns.add(title.into(), Cells::Numbers(Box::new(values.map(f64::to_ne_bytes).concat()))).unwrap();
    }
    assert!(columns.stock(&options("km")).unwrap().rows.discs().eq(clean().discs()));
    columns
        .add("Model".into(), Cells::Mixed(["Wren", "Heron"].map(|name| Entry::Text(name.into())).into()))
        .unwrap();
    assert_eq!(columns.stock(&options("km")).unwrap().rows, clean());
}

#[test]
fn a_table_with_our_own_titles_keeps_its_meaning() {
    let input = read("Model,Price,Range,f,b,max_diameter (miles)\nWren,9,9,1,2,3\n", "km");
    assert_eq!(input.rows.disc(0), Disc::new(1.0, 2.0).with_diameters(0.0, 3.0));
    assert!(input.rows.given_name(0).is_none() && input.notes[0].contains("not converted"), "{input:?}");
    assert!(read("f,b,max_diameter (yd)\n1,2,3\n", "km").notes[0].contains("not converted"));
    assert_eq!(read("Price,Range\n9,9\nf,b\n1,2\n", "km").rows.disc(0), Disc::new(1.0, 2.0));
    assert_eq!(read("f,b,Range\n1,2,3\n", "km").rows.disc(0), Disc::new(1.0, 2.0).with_diameters(0.0, 6.0));
}

#[test]
fn units_are_converted_with_the_costs_that_depend_on_them() {
    let disc = read("f,linear_cost,b,min_diameter,max_diameter (m)\n1,2,3,500,6000\n", "km").rows.disc(0);
    assert_eq!(disc, Disc::new(1.0, 3e6).with_linear_cost(2000.0).with_diameters(0.5, 6.0));
    assert_eq!(read("f,b (€/km²),max_diameter (m)\n1,3,6000\n", "km").rows.disc(0).quadratic_cost, 3.0);
    assert_eq!(read("Price,Range (NM)\n1,1\n", "m").rows.disc(0).max_diameter, 3704.0);

    let without_route = read("Price,Range (km),Min range (m)\n1,5,100\n", "");
    assert_eq!(without_route.rows.disc(0), flat(1.0, 10.0).with_diameters(0.2, 10.0));
    assert!(without_route.notes[0].contains("without --route"), "{without_route:?}");

    let sites = parse_sites(
        b"lat,lon,max_diameter (m),installed_diameter\n0,0,5000,300\n0,1,2 km,\n",
        &options("km"),
    );
    let sites = sites.unwrap().rows;
    assert_eq!(
        (sites[0].max_diameter, sites[0].installed_diameter, sites[1].max_diameter),
        (5.0, Some(0.3), 2.0)
    );
}

#[test]
fn what_is_not_safe_to_choose_is_refused() {
    assert_refused(
        "List price,Net price,Range\n2,1,5\n",
        &["\"Net price\" could each be", "--ignore-column"],
    );
    assert_refused("Price,Typical range,Max range\n2,1,5\n", &["could each be the range"]);
    assert_refused("Price,Range,Qty,In stock\n2,1,5,6\n", &["could each be the count"]);
    assert_refused("Total price,Range\n2,1\n", &["price of one sensor"]);
    assert_refused("Price,Price (€/km),Range\n2,1,1\n", &["looks like linear_cost"]);
    assert_refused("Model,Price,Frequency range\nWren,2,1\n", &["has no range"]);
    assert_refused("Model,Price,Range\nWren,2,\n", &["no row has a range"]);
    assert_refused("Model,Range\nWren,2\n", &["has no price"]);
}

#[test]
fn one_message_has_all_the_faults() {
    let text = format!("Price,Range,cuont,linear_costs\nPOA,far,,\n1,2,3,4,5\n{}", "1,-5,,\n".repeat(30));
    let words = [
        "35 faults",
        "looks like count",
        "looks like linear_cost",
        "row 1 (line 2), column \"Price\": \"POA\"",
        "row 1 (line 2), column \"Range\": \"far\"",
        "row 2 (line 3) has 5 cells",
        "row 19 (line 20), column \"Range\": -5 is negative",
        "and 13 more",
    ];
    assert_refused(text, &words);
    assert_refused(
        r#"[{"f": "x", "b": 1, "cuont": 1}, {"b": "y", "f": 1, "cuont": 1}]"#,
        &["3 faults", "\"y\""],
    );
    let sites = parse_sites(b"lat,lon,rent\n95,x,1\n0,0,1\n,1,1\n", &options("km")).unwrap_err().to_string();
    assert!(sites.starts_with("4 faults") && sites.contains("row 3 (line 4), column latitude"), "{sites}");
}
