//! Required and excluded sites.

use linecover_common::ground::Required;
use serde_json::json;

use crate::support::*;

#[test]
fn tables_and_points_say_which_sites_are_required_or_excluded() {
    let table = "lat;lon;Required;Excluded\n0;0;X;no\n0;1;Heron 1.5;\n0;2;0;YES\n";
    let properties = [
        json!({"required": true}),
        json!({"required": "Heron 1.5"}),
        json!({"required": null, "excluded": 1}),
    ];
    let points = collection(&properties.map(|properties| feature("Point", json!([0, 0]), properties)));
    for file in [table, &points] {
        let wishes = Vec::from_iter(
            sites(file, "").unwrap().into_iter().map(|site| (site.required, site.is_excluded)),
        );
        let model = Required::Model("Heron 1.5".into());
        assert_eq!(wishes, [(Some(Required::AnyModel), false), (Some(model), false), (None, true)]);
    }
}

#[test]
fn a_column_that_means_something_else_can_be_left_out() {
    let table = sites("lat,lon,excluded\n0,0,birds\n", "").unwrap_err();
    assert_says(&table, &["row 1", "\"birds\"", "--ignore-column excluded"]);
    let points = ["birds", "bats"].map(|word| feature("Point", json!([0, 0]), json!({"excluded": word})));
    assert_says(&sites(&collection(&points), "").unwrap_err(), &["2 faults", "feature 2, property excluded"]);
}
