//! Budgets, priorities, redundancy, required sites and the curve, in every mode.

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::ground_jobs::join;
use crate::support::{Cluster, Folder, number, repository, run};

/// 30 km of a road with little weight, then 10 km that matter, then a bridge.
struct Road {
    folder: Folder,
    files: [String; 3],
}

impl Road {
    fn new() -> Self {
        let line = |from: f64, to: f64, properties: Value| json!({"type": "Feature", "properties": properties, "geometry": {"type": "LineString", "coordinates": [[from, 0], [to, 0]]}});
        let features = [
            line(0.0, 0.27, json!({"priority": 1})),
            line(0.27, 0.36, json!({"priority": 9})),
            line(0.5, 0.51, json!({"priority": 0, "type": "bridge"})),
        ];
        let folder = Folder::new();
        let files = [
            folder.write("prices.csv", "Model,Unit price,Range (km)\nNear,100,2\nFar,320,6\n"),
            folder.write(
                "road.geojson",
                json!({"type": "FeatureCollection", "features": features}).to_string(),
            ),
            folder.write("sites.csv", "name,latitude,longitude,required\nPost,0,0.1,Near\n"),
        ];
        Self { folder, files }
    }

    fn args<'a>(&'a self, command: &'a str, more: &[&'a str]) -> Vec<&'a str> {
        [&[command, &self.files[0], "--route", &self.files[1], "--spacing", "0.5"], more].concat()
    }

    /// With every wish at once.
    fn wishful<'a>(&'a self, command: &'a str, more: &[&'a str]) -> Vec<&'a str> {
        let wishes = [
            "--weight",
            "priority",
            "--must-cover",
            "type=bridge",
            "--redundancy",
            "2",
            "--sites",
            &self.files[2],
        ];
        self.args(command, &[&wishes, more].concat())
    }

    /// The bridge takes two sensors and the post one. The other six cover all that matters, and a little more.
    #[track_caller]
    fn assert_buys_what_matters(&self, result: &Value) {
        let (share, bound) = (number(result, "covered_share"), number(result, "upper_bound"));
        assert!(
            result["cost"] == 900.0
                && result["lower_bound"].is_null()
                && (0.75..=bound).contains(&share)
                && bound < 0.81,
            "{result}"
        );
        let plan = self.folder.write("plan.json", result.to_string());
        run(&self.args("verify", &[&plan, "--sites", &self.files[2]])).text(0);
    }
}

#[test]
fn a_budget_buys_what_matters_in_every_mode() {
    let (road, cluster) = (Road::new(), Cluster::start(&[]));
    let _worker = cluster.worker("one");
    for mode in [["--threads", "1"], ["--threads", "2"], ["--workers", "2"], ["--coordinator", &cluster.url]]
    {
        road.assert_buys_what_matters(
            &run(
                &road.wishful("plan", &[&["--budget", "900", "--gap", "0.03", "--json"], &mode[..]].concat())
            )
            .json(0),
        );
    }
    run(&road.wishful("plan", &["--budget", "299"])).assert_fails(4, &["budget"]);
}

#[test]
fn a_budget_that_suffices_gives_the_cheapest_plan_and_one_that_buys_nothing_gives_none() {
    let road = Road::new();
    let plan = |more: &[&str]| run(&road.args("plan", &[more, &["--json"]].concat())).json(0);
    let cheapest = plan(&[]);
    for budget in ["unlimited", "1.5M", "$5,000", &number(&cheapest, "cost").to_string()] {
        let result = plan(&["--budget", budget]);
        assert!(
            result["covered_share"] == 1.0 && result["cost"] == cheapest["cost"] && result["gap"] == 0.0,
            "{result}"
        );
    }
    let nothing = plan(&["--budget", "99"]);
    assert!(nothing["cost"] == 0.0 && number(&nothing, "upper_bound") < 1e-9, "{nothing}");
    run(&road.args("plan", &["--budget", "400.000"])).assert_fails(2, &["400000"]);
    run(&road.args("plan", &["--budget", "1,500k"])).assert_fails(2, &["1500k"]);
    run(&road.args("plan", &["--budget", "400", "--cover", "0.5"])).assert_fails(2, &["--cover"]);
}

#[test]
fn a_budget_that_suffices_leaves_no_hole_where_the_sites_or_the_prices_are_coarse() {
    let folder = Folder::new();
    let share = |stock: &str, line: Value, more: &[&str]| {
        let route =
            folder.write("line.geojson", json!({"type": "LineString", "coordinates": line}).to_string());
        let stock = folder.write("stock.csv", stock);
        number(
            &run(&[&["plan", &stock, "--route", &route, "--threads", "1", "--json"], more].concat()).json(0),
            "covered_share",
        )
    };
    assert_eq!(
        share(
            "Model,Price,Range (km),count\nA,100,1.003,2",
            json!([[0, 0], [0.036, 0]]),
            &["--budget", "unlimited"]
        ),
        1.0
    );
    let easts = [0, 15, 22, 28, 48, 55, 64, 71, 82, 101, 110, 117, 123];
    let bends = easts.into_iter().zip([0, -5, 5, -3, -1, -4, 3, 5, 6, -2, 0, 2, -6]);
    let line = bends.map(|(east, north)| json!([f64::from(east) / 1e3, f64::from(north) / 1e3])).collect();
    assert_eq!(share("Model,Price,Range (km)\nA,100,1", line, &["--spacing", "0.1", "--budget", "899"]), 1.0);
}

#[test]
fn a_stock_that_is_too_small_names_a_share_that_it_covers() {
    let mut road = Road::new();
    road.files[0] = road.folder.write("few.csv", "Model,Price,Range (km),Quantity\nNear,100,2,5\n");
    let refused = run(&road.args("plan", &["--json"]));
    assert!((number(&refused.json(4), "stock_share") - 20.0 / 41.188).abs() < 1e-3);
    assert!(
        refused.stderr.contains("--cover 48.5") && refused.stderr.contains("--budget unlimited"),
        "{}",
        refused.stderr
    );
    run(&road.args("plan", &["--cover", "48.5%"])).text(0);
}

#[test]
fn the_points_of_a_curve_are_the_plans_of_their_shares_in_every_mode() {
    let road = Road::new();
    let costs = ["0.25", "0.5", "0.75", "1"]
        .map(|share| number(&run(&road.args("plan", &["--cover", share, "--json"])).json(0), "cost"));
    for (flags, is_proved) in [(&[][..], false), (&["--gap", "0.01"], true), (&["--workers", "1"], true)] {
        let curve = run(&road.args("curve", &[flags, &["--points", "4", "--json"]].concat())).json(0);
        assert_eq!(curve["points"].as_array().unwrap().len(), costs.len());
        for (point, cost) in curve["points"].as_array().unwrap().iter().zip(costs) {
            assert!(number(point, "lower_bound") <= cost && cost <= number(point, "cost"), "{point}");
            assert!(!is_proved || point["cost"] == cost, "{point}");
            run(&road.args("verify", &[&road.folder.write("point.json", point.to_string())])).text(0);
        }
    }
    run(&road.args("curve", &["--budget", "5"])).assert_fails(2, &["linecover plan"]);
    run(&road.args("curve", &["--output", &road.folder.path("curve.kml")])).assert_fails(2, &[".xlsx"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_worker_without_budgets_gets_no_such_job_and_it_outlives_the_coordinator() {
    let road = Road::new();
    let state = ["--state-dir", &road.folder.path("state")];
    let mut cluster = Cluster::start(&state);
    let job = cluster
        .run(&road.wishful("plan", &["--budget", "900", "--gap", "0.03", "--detach"]))
        .text(0)
        .trim()
        .to_owned();
    let _older_worker = join(&cluster, 7).await;
    cluster.run(&["status", &job]).assert_fails(0, &["no connected worker can serve"]);
    cluster.process.stop(Signal::KILL);
    let cluster = Cluster::start(&state);
    let _worker = cluster.worker("newer");
    road.assert_buys_what_matters(&cluster.run(&["wait", &job, "--json"]).json(0));
}

/// The state holds a job that has ended and one that no worker has started on.
#[test]
fn a_stored_plan_for_a_budget_and_a_state_directory_of_format_version_4_open_whole() {
    let road = Road::new();
    road.assert_buys_what_matters(
        &serde_json::from_slice(&std::fs::read(repository("cli/tests/stored/budget-plan-v1.json")).unwrap())
            .unwrap(),
    );
    std::fs::copy(repository("cli/tests/stored/state-v4.sqlite"), road.folder.path("jobs.sqlite")).unwrap();
    let cluster = Cluster::start(&["--state-dir", &road.folder.path("")]);
    let (_worker, jobs) = (cluster.worker("one"), cluster.run(&["jobs", "--json"]).json(0));
    assert_eq!(jobs.as_array().unwrap().len(), 2);
    for job in jobs.as_array().unwrap() {
        road.assert_buys_what_matters(
            &cluster.run(&["wait", job["job"].as_str().unwrap(), "--json"]).json(0),
        );
    }
}

#[test]
fn a_plan_gets_fresh_costs_from_a_list_with_other_rows_but_never_loses_its_installed_sensors() {
    let mut road = Road::new();
    let [first, second, fresh] =
        ["first.json", "second.json", "fresh.json"].map(|name| road.folder.path(name));
    run(&road.args("plan", &["--budget", "200", "-o", &first])).text(0);
    run(&road.args("plan", &["--budget", "200", "--installed", &first, "-o", &second])).text(0);
    run(&road.args("verify", &[&second, "-o", &fresh])).assert_fails(1, &["--installed", "not written"]);
    road.files[0] =
        road.folder.write("new.csv", "Model,Price,Range (km)\nTiny,30,0.1\nFar,320,6\nNear,90,2\n");
    assert!(run(&road.args("verify", &[&first])).text(1).contains("moved to other rows"));
    run(&road.args("verify", &[&first, "-o", &fresh])).text(0);
    assert_eq!(run(&road.args("verify", &[&fresh, "--json"])).json(0)["cost"], 180.0);
}

#[test]
fn a_typed_plan_may_use_the_words_and_the_unit_of_a_price_list() {
    let road = Road::new();
    let typed = road.folder.write("typed.csv", "Model,Range (m),Latitude,Longitude\nNear,2000,0,0.1\n");
    let checked = run(&road.args("verify", &[&typed, "--cover", "5%", "--json"])).json(0);
    let standing = run(&road.args("plan", &["--installed", &typed, "--budget", "0", "--json"])).json(0);
    assert!([checked, standing].iter().all(|result| (number(result, "covered") - 4.0).abs() < 1e-3));
}
