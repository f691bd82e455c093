//! A vendor's price list, and unlimited counts, in every command.

use crate::support::{Folder, assert_optimal, number, repository, run};

#[test]
fn a_price_list_works_at_the_first_try() {
    let (folder, list) = (Folder::new(), repository("examples/price-list.csv"));
    let route =
        folder.write("line.geojson", r#"{"type": "LineString", "coordinates": [[30, 0], [30.3, 0]]}"#);
    let plan = folder.path("plan.json");
    let planned = run(&["plan", &list, "--route", &route, "--spacing", "0.5", "--json", "--output", &plan]);
    assert_eq!(number(&planned.json(0), "cost"), 145_800.0);
    planned.assert_fails(0, &["\"Unit price\" is the fixed cost", "every model is unlimited"]);
    run(&["verify", &list, &plan, "--route", &route]).text(0);
    assert_optimal(&run(&["solve", &list, "--route", &route, "--unit", "ft", "--json"]).json(0), 145_800.0);
    run(&["export", &list, "--route", &route, "--spacing", "5", "--output", &folder.path("ground.lp")])
        .text(0);
}

#[test]
fn an_exported_segment_has_only_the_copies_that_its_length_can_use() {
    let (folder, list) = (Folder::new(), repository("examples/price-list.csv"));
    run(&["export", &list, "--length", "50", "--output", &folder.path("plain.lp")]).text(0);
    let model = std::fs::read_to_string(folder.path("plain.lp")).unwrap();
    assert!(model.contains("y4_3") && !model.contains("y4_9"), "{model}");
}

#[test]
fn each_fault_of_a_table_has_a_line() {
    let folder = Folder::new();
    let stock = folder.write("stock.csv", "Price,Range\nPOA,1\n1,far\n");
    run(&["solve", &stock]).assert_fails(2, &["2 faults:\n  row 1", "\n  row 2"]);
}

#[test]
fn unlimited_is_as_good_as_plenty() {
    let folder = Folder::new();
    for rows in [1, 2, 3, 5, 8, 3000] {
        let model = |row: u32| {
            let (fixed, quadratic, least) = (50 + row * 37 % 151, row % 3, row * 5 % 4);
            format!("{fixed},{quadratic},{least},{},COUNT\n", least + 1 + row * 7 % 19)
        };
        let table = String::from_iter((rows..2 * rows).map(model));
        let solve = |count: &str| {
            let text = format!("f,b,min_diameter,max_diameter,count\n{}", table.replace("COUNT", count));
            run(&["solve", &folder.write("stock.csv", text), "--length", "123.4", "--json"]).json(0)
        };
        assert_optimal(&solve("unlimited"), number(&solve("1000"), "cost"));
    }
    let endless = folder.write("endless.csv", "f,b,count\n0,1,inf\n");
    run(&["solve", &endless]).assert_fails(2, &["always cheaper", "min_diameter"]);
}
