//! `verify` on two lines of 5.566 km along the equator, of which the western one matters more.

use std::fs::read_to_string;

use serde_json::{Value, json};

use crate::support::{Finished, Folder, number, run};

const STOCK: &str = "name,f,b,max_diameter,count\nmast,100,1,6,6\ntower,300,0,12,2\n";
const HALF: f64 = 5.565_974_5;
const LISTINGS: [&str; 6] = ["json", "csv", "xlsx", "geojson", "kml", "gpkg"];
/// Each covers its line, and 217 m of the other.
const WEST: &str = "mast,6,0,30.025\n";
const EAST: &str = "mast,6,0,30.075\n";
const SIGHTS: [&[&str]; 2] = [&[], &["--terrain", "flat"]];

struct Halves {
    folder: Folder,
    stock: String,
    route: String,
}

impl Halves {
    fn new() -> Self {
        Self::with(&[])
    }

    fn with(more: &[Value]) -> Self {
        let folder = Folder::new();
        let west = line(30.0, 30.05, json!({"people": 3, "east": 0, "critical": "yes"}));
        let lines = [&[west, line(30.05, 30.1, json!({"people": 1, "east": 1}))], more].concat();
        let route = folder
            .write("lines.geojson", json!({"type": "FeatureCollection", "features": lines}).to_string());
        Self { stock: folder.write("stock.csv", STOCK), route, folder }
    }

    fn run(&self, command: &str, words: &[&str]) -> Finished {
        run(&[&[command, &self.stock, "--route", &self.route], words].concat())
    }

    fn typed(&self, name: &str, sensors: &[&str]) -> String {
        self.folder.write(name, format!("name,diameter,latitude,longitude\n{}", sensors.concat()))
    }

    fn verify(&self, sensors: &[&str], flags: &[&str]) -> Finished {
        self.run("verify", &[&[self.typed("typed.csv", sensors).as_str()], flags].concat())
    }
}

fn line(west: f64, east: f64, properties: Value) -> Value {
    json!({"type": "Feature", "properties": properties, "geometry": {"type": "LineString", "coordinates": [[west, 0], [east, 0]]}})
}

#[track_caller]
fn assert_says(finished: Finished, code: i32, words: &str) {
    assert!(finished.text(code).contains(words), "{finished:?}");
}

#[track_caller]
fn assert_near(found: &Value, key: &str, expected: f64) {
    assert!((number(found, key) - expected).abs() < 1e-4, "{key} is not {expected} in {found}");
}

#[test]
fn double_cover_needs_two_sensors_on_different_sites() {
    let halves = Halves::new();
    for sight in SIGHTS {
        let twice = |sensors: &[&str], code| {
            halves.verify(sensors, &[sight, &["--redundancy", "2", "--json"]].concat()).json(code)
        };
        assert_near(&twice(&[WEST, EAST], 1), "covered", 6.0 - HALF);
        assert_near(&twice(&[WEST, WEST], 1), "covered", 0.0);
        assert_near(&twice(&[WEST, EAST, "tower,12,0,30.05\n"], 0), "covered_share", 1.0);
    }
}

#[test]
fn shares_are_weighted_and_must_cover_lines_hold_whatever_the_share() {
    let (halves, beyond) = (Halves::new(), 3.0 - 0.5 * HALF);
    for sight in SIGHTS {
        let verify = |sensor, flags: &[&str]| halves.verify(&[sensor], &[sight, flags].concat());
        let weighted = ["--weight", "people", "--cover", "75%"];
        let verdict = verify(WEST, &[&weighted[..], &["--json"]].concat()).json(0);
        assert_near(&verdict, "covered_share", 0.75 + beyond / (4.0 * HALF));
        assert_near(&verdict, "covered", HALF + beyond);
        assert_says(verify(EAST, &weighted), 1, "27.92% of the weighted length, short of 75%");
        verify(EAST, &["--weight", "east"]).text(0);
        for goal in [["--cover", "10%"], ["--budget", "140"], ["--weight", "east"]] {
            assert_says(
                verify(EAST, &[&goal[..], &["--must-cover", "critical"]].concat()),
                1,
                "must be covered",
            );
        }
        verify(WEST, &["--budget", "136", "--must-cover", "critical"]).text(0);
        assert_says(verify(WEST, &["--budget", "135.99"]), 1, "costs 136, above the budget of 135.99");
    }
}

#[test]
fn a_line_of_no_length_is_a_point_that_may_have_to_be_covered() {
    for east in [30.1, 30.101] {
        let halves = Halves::with(&[line(east, east, json!({"people": 1, "well": "yes"}))]);
        for sight in SIGHTS {
            let flags = [sight, &["--cover", "40%", "--weight", "people", "--must-cover", "well"]].concat();
            assert_says(halves.verify(&[WEST], &flags), 1, "a hole of 0 m");
            halves.verify(&[WEST, EAST], &flags).text(0);
        }
    }
}

#[test]
fn required_and_excluded_sites_are_checked_and_limit_what_is_reachable() {
    let halves = Halves::new();
    let rows = "lat,lon,required,excluded\n0,30.025,mast,\n0,30.075,,yes\n0,30.03,,\n0,30.031,,\n";
    let sites = halves.folder.write("sites.csv", rows);
    let verify =
        |sensors: &[&str], flags: &[&str]| halves.verify(sensors, &[&["--sites", &sites], flags].concat());
    let [tower, other] = ["tower,12,0,30.03\n", "tower,12,0,30.031\n"];
    assert_says(verify(&[tower], &["--cover", "1%"]), 1, "site 1 is required, but has no sensor");
    assert_says(
        verify(&["tower,12,0,30.025\n"], &["--cover", "1%"]),
        1,
        "site 1 requires \"mast\", but has \"tower\"",
    );
    assert_says(verify(&[WEST, EAST], &[]), 1, "site 2 is excluded");
    for sight in SIGHTS {
        let twice = [sight, &["--cover", "reachable", "--redundancy", "2", "--weight", "people"]].concat();
        assert_says(verify(&[WEST, tower], &twice), 1, "twice, short of the 91.94% that the sites can reach");
        verify(&[WEST, tower, other], &twice).text(0);
    }
}

#[test]
fn a_plan_states_its_goal_and_its_installed_sensors_in_every_format() {
    let halves = Halves::new();
    let first = halves.typed("first.csv", &["tower,12,0,30.05\n"]);
    let goal = ["--budget", "140", "--redundancy", "2", "--weight", "east", "--must-cover", "people=3"];
    let files = LISTINGS.map(|extension| halves.folder.path(&format!("plan.{extension}")));
    let outputs = Vec::from_iter(files.iter().flat_map(|file| ["--output", file]));
    let plan =
        halves.run("plan", &[&goal[..], &outputs, &["--installed", &first, "--json"]].concat()).json(0);
    for file in &files {
        let finished = halves.run("verify", &[file, "--installed", &first, "--json"]);
        assert_near(&finished.json(0), "covered_share", number(&plan, "covered_share"));
        assert!(
            !finished.stderr.contains("not checked") && !finished.stderr.contains("lack"),
            "{finished:?}"
        );
        let bare = halves.run("verify", &[file]);
        assert!(
            bare.text(1).contains("must be covered")
                && bare.stderr.contains("--installed or --sites") != file.ends_with("csv")
        );
    }
    assert_says(
        halves.run("verify", &[&files[0], "--installed", &first, "--budget", "100"]),
        1,
        "above the budget",
    );
    let second = halves.typed("second.csv", &["tower,12,0,30.051\n"]);
    let phases = halves.run("verify", &[&first, &second, "--installed", &first, "--json"]).json(0);
    assert_eq!((&phases["difference"]["unchanged"], &phases["difference"]["moved"]), (&json!(1), &json!([])));
}

#[test]
fn stated_shares_must_be_true_where_they_are_measured_alike() {
    let halves = Halves::new();
    let verify = |share: f64, bound: f64, flags: &[&str]| {
        let discs = json!([{"name": "mast", "range": 3, "latitude": 0, "longitude": 30.025}]);
        let plan =
            json!({"discs": discs, "budget": "unlimited", "covered_share": share, "upper_bound": bound});
        halves
            .run("verify", &[&[halves.folder.write("plan.json", plan.to_string()).as_str()], flags].concat())
    };
    verify(0.5195, 0.5195, &[]).text(0);
    assert_says(verify(0.53, 0.6, &[]), 1, "states that it covers 53%, but it covers 51.94%");
    assert_says(verify(0.5, 0.51, &[]), 1, "upper bound of 51%, below the 51.94%");
    verify(0.5, 0.51, &["--weight", "people"]).text(0);
    verify(0.5195, 0.6, &["--margin", "1"]).text(0);
}

#[test]
fn stale_costs_are_one_fault_which_output_mends() {
    let halves = Halves::new();
    let plan = halves.folder.path("plan.json");
    let old = halves.run("plan", &["--cover", "90%", "--margin", "0.1", "--output", &plan, "--json"]).json(0);
    halves.folder.write("stock.csv", STOCK.replace("mast,100", "mast,90"));
    let stale = halves.run("verify", &[&plan, "--json"]).json(1);
    assert_near(&stale, "cost", number(&old, "cost") - 20.0);
    assert_eq!((&stale["valid"], &stale["only_costs_are_stale"]), (&json!(false), &json!(true)));
    assert_eq!(halves.run("verify", &[&plan]).text(1).lines().count(), 1);
    for extension in LISTINGS {
        let fresh = halves.folder.path(&format!("fresh.{extension}"));
        assert_says(halves.run("verify", &[&plan, "--output", &fresh]), 0, "written with fresh costs");
        let flags = if extension == "csv" { &["--cover", "90%"][..] } else { &[] };
        assert_near(
            &halves.run("verify", &[flags, &[&fresh, "--json"]].concat()).json(0),
            "cost",
            number(&stale, "cost"),
        );
    }
    let fresh: Value =
        serde_json::from_str(&read_to_string(halves.folder.path("fresh.json")).unwrap()).unwrap();
    assert_eq!(
        [&fresh["cover"], &fresh["margin"], &fresh["lower_bound"]],
        [&json!(0.9), &json!(0.1), &Value::Null]
    );

    let unwritten = halves.folder.path("unwritten.json");
    let short = halves.run("verify", &[&plan, "--cover", "100%", "--output", &unwritten, "--json"]);
    assert!(short.json(1)["only_costs_are_stale"] == false && read_to_string(unwritten).is_err());
}

#[test]
fn a_model_may_be_edited_by_its_name_alone() {
    let halves = Halves::new();
    let verify = |cost: &str| {
        let plan = format!("row,name,diameter,cost,latitude,longitude\n1,tower,6,{cost},0,30.025\n");
        halves.run("verify", &[&halves.folder.write("plan.csv", plan), "--cover", "50%"])
    };
    assert_says(verify("136"), 1, "is stale: the discs cost 300 in all, not 136");
    assert_says(verify(""), 1, "taken by their names");
}

#[test]
fn any_plan_is_drawn_with_its_faults() {
    let halves = Halves::new();
    halves
        .folder
        .write("stock.csv", "name,f,b,max_diameter,count,height\nmast,100,1,6,6,10\ntower,300,0,12,0,40\n");
    let sites = halves.folder.write("sites.csv", "lat,lon,excluded\n0,30.025,\n0,30.075,yes\n");
    let rows = "name,diameter,site,latitude,longitude\nmast,2,1,0,30.02\nkite,1,,0,30.05\ntower,2,2,,\nmast,-1,,0,30\nmast,1,,,\n";
    let plan = halves.folder.write("plan.csv", rows);
    let [map, picture] = ["plan.html", "plan.svg"].map(|name| halves.folder.path(name));
    for sight in SIGHTS {
        halves
            .run("verify", &[sight, &[&plan, "--sites", &sites, "--plot", &map, "--plot", &picture]].concat())
            .text(1);
        let [map, picture] = [&map, &picture].map(|path| read_to_string(path).unwrap());
        assert!(
            [&map, &picture].iter().all(|text| text.contains("557 m from site 1") && text.contains("kite"))
        );
        assert!(picture.contains("44.91% covered by 4") && !picture.contains("checked"), "{picture}");
    }
}

#[test]
fn a_plan_for_a_segment_is_drawn_and_given_fresh_costs() {
    let halves = Halves::new();
    let plan = halves.folder.write("plan.csv", "name,range,cost\nmast,2,1\ntower,5,1\n");
    let [fresh, picture] = ["fresh.json", "plan.svg"].map(|name| halves.folder.path(name));
    run(&["verify", &halves.stock, &plan, "--length", "14", "--output", &fresh, "--plot", &picture]).text(0);
    assert_says(
        run(&["verify", &halves.stock, &fresh]),
        0,
        "the length 14 is covered by 2 discs at a cost of 416",
    );
    assert!(read_to_string(picture).unwrap().contains("stale"));
}

#[test]
fn two_plans_show_what_differs() {
    let halves = Halves::new();
    let first = ["mast,1,0,30.01\n", "mast,1,0,30.03\n", "mast,1,0,30.05\n", "mast,1,0,30.07\n"];
    let second = ["mast,1,0,30.09\n", "tower,2,0,30.05\n", "mast,1,0,30.031\n", "mast,1,0,30.01\n"];
    let [first, second] = [halves.typed("first.csv", &first), halves.typed("second.csv", &second)];
    let found = halves.run("verify", &[&first, &second, "--cover", "40%", "--json"]).json(1);
    assert_eq!(
        [&found["valid"], &found["plans"][0]["valid"], &found["plans"][1]["valid"]],
        [false, false, true]
    );
    let difference = &found["difference"];
    let longitudes = ["/added/0", "/removed/0", "/moved/0/to", "/changed/0/to"]
        .map(|sensor| number(difference.pointer(sensor).unwrap(), "longitude"));
    assert_eq!((longitudes, &difference["unchanged"]), ([30.09, 30.07, 30.031, 30.05], &json!(1)));
    assert_eq!(
        difference["models"],
        json!([{"row": 1, "name": "mast", "used": [4, 3]}, {"row": 2, "name": "tower", "used": [0, 1]}])
    );
    for (key, expected) in
        [("cost", 199.0), ("gained", 2.111_32), ("lost", 1.111_32), ("covered_share", 0.5 / HALF)]
    {
        assert_near(difference, key, expected);
    }
    let finished = halves.run("verify", &[&first, &second, "--cover", "30%"]);
    assert_says(finished, 0, "mast (Ø 1 km) to tower (Ø 2 km) at longitude 30.05");
}
