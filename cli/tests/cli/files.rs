//! Flags, files and exit codes in one process.

use std::fs::{self, File};

use crate::support::{Folder, LongJob, Running, linecover, number, repository, run};

#[test]
fn the_table_and_the_json_tell_the_same_plan() {
    let args = ["solve", &repository("examples/radars.csv"), "--length", "120"];
    let (table, result) = (run(&args), run(&[&args[..], &["--json"]].concat()).json(0));
    let discs = result["discs"].as_array().unwrap();
    assert_eq!(table.text(0).matches("-band").count(), discs.len());
    assert!(table.stdout.contains("cost         658940") && table.stderr.is_empty());
    assert_eq!(
        discs[1],
        serde_json::json!({"row": 1, "name": "Kestrel X-band", "diameter": 6.0, "range": 3.0, "center": 9.0, "cost": 33660.0})
    );
    assert_eq!(
        (number(&result, "cost"), number(&result, "gap"), number(&result, "length")),
        (658_940.0, 0.0, 120.0)
    );
}

#[test]
fn bad_files_and_flags_exit_2_with_the_cause() {
    let folder = Folder::new();
    let (good, bad) = (repository("examples/radars.csv"), folder.write("bad.csv", "f,b\n1,2\n3,x\n"));
    run(&["solve", &bad]).assert_fails(2, &["bad.csv", "row 2", "quadratic_cost", "not a number"]);
    run(&["solve", &folder.path("absent.csv")]).assert_fails(2, &["absent.csv"]);
    for (flags, word) in [
        (&["--length", "-1"][..], "positive"),
        (&["--length", "nan"], "positive"),
        (&["--length", "1e99"], "length"),
        (&["--gap", "1"], "--gap"),
        (&["--time-limit", "-3"], "--time-limit"),
        (&["--threads", "0"], "--threads"),
        (&["--memory-limit", "lots"], "size"),
        (&["--detach"], "--coordinator"),
        (&["--multipliers", "zero"], "subgradient"),
        (&["--bound", "subgradient"], "coverage"),
        (&["--output", "plan.geojson"], "--route"),
        (&["--output", &good], "input"),
    ] {
        run(&[&["solve", &good], flags].concat()).assert_fails(2, &[word]);
    }
}

#[test]
fn an_infeasible_stock_exits_4_and_says_how_far_it_reaches() {
    for mode in [&[][..], &["--workers", "1"]] {
        let finished = run(&[
            &["solve", &repository("examples/radars.csv"), "--length", "300", "--json"],
            mode,
        ]
        .concat());
        finished.assert_fails(4, &["reach 248", "300"]);
        assert_eq!(finished.json(4)["status"], "infeasible");
    }
}

#[test]
fn diameters_in_another_unit_than_the_route_are_converted() {
    let (folder, route) = (Folder::new(), repository("examples/river.geojson"));
    let stock = folder.write("metres.csv", "f,b,Max diameter (m),count\n18,0,6000,50\n");
    for unit in ["km", "m"] {
        assert!(
            run(&["solve", &stock, "--route", &route, "--unit", unit])
                .text(0)
                .contains("covered by 19 discs")
        );
    }
}

#[test]
fn a_plan_too_long_to_list_is_still_shown_as_a_table() {
    let folder = Folder::new();
    let finished =
        run(&["solve", &folder.write("many.csv", "f,b,count\n1,1,1e12\n"), "--length", "1e10", "--json"]);
    finished.assert_fails(1, &["at most 20000000"]);
    assert!(finished.stdout.contains("optimal"));
}

#[test]
fn an_unwritable_path_is_reported_before_the_solve() {
    let job = LongJob::endless();
    run(&job.args(&["--output", &job.folder.path("absent/plan.json")]))
        .assert_fails(2, &["cannot write", "folder"]);
}

#[test]
fn a_plan_along_a_route_verifies_in_every_format() {
    let (folder, stock, route) =
        (Folder::new(), repository("examples/radars.csv"), repository("examples/river.geojson"));
    let [json, csv, map, svg] =
        ["plan.json", "plan.csv", "plan.geojson", "plan.svg"].map(|name| folder.path(name));
    let result = run(&[
        "solve", &stock, "--route", &route, "--json", "-o", &json, "-o", &csv, "-o", &map, "--plot", &svg,
    ])
    .json(0);
    assert!(result["unit"] == "km" && (number(&result["discs"][0], "latitude") - 45.2).abs() < 0.1);
    assert!(roxmltree::Document::parse(&fs::read_to_string(svg).unwrap()).is_ok());
    for plan in [json, csv, map] {
        assert!(run(&["verify", &stock, &plan, "--route", &route]).text(0).starts_with("valid"));
        assert!(run(&["verify", &stock, &plan, "--length", "113"]).text(1).contains("does not cover"));
    }
}

#[test]
fn a_plan_of_format_version_1_still_verifies() {
    run(&["verify", &repository("examples/radars.csv"), &repository("cli/tests/stored/plan-v1.json")])
        .text(0);
}

#[test]
fn generated_families_are_repeatable_and_solve_from_standard_input() {
    let folder = Folder::new();
    for family in linecover_generate::FAMILIES.iter().map(|family| family.name) {
        let [first, again, other] =
            ["5", "5", "6"].map(|seed| run(&["generate", "family", family, "100", "--seed", seed, "--json"]));
        assert!(first.text(0) == again.text(0) && first.text(0) != other.text(0));
        let input = File::open(folder.write("stock", &first.stdout)).unwrap();
        let result = Running::start(linecover(&["solve", "-", "--json"]).stdin(input)).finish().json(0);
        assert_eq!(number(&result, "length"), number(&first.json(0), "length"));
    }
}

#[test]
fn u_can_change_the_discs_of_the_base_optimum() {
    let generated = run(&["generate", "paper", "10", "1", "1", "2", "--change", "optimum"]);
    assert!(generated.text(0).ends_with("4,7\n3,8\n10,9\n10,10"));
    run(&["generate", "paper", "10", "1", "1", "4"]).assert_fails(2, &["never defines"]);
}

#[test]
fn identical_discs_agree_with_the_general_search() {
    let folder = Folder::new();
    let general =
        run(&["solve", &folder.write("one.csv", "f,b,count\n4,3,1000\n"), "--length", "77", "--json"])
            .json(0);
    let special = run(&["identical", "-q", "1000", "-f", "4", "-b", "3", "--length", "77", "--json"]).json(0);
    assert_eq!(special["copies"], general["discs"].as_array().unwrap().len());
    assert!((number(&special, "cost") - number(&general, "cost")).abs() < 1e-9);
    run(&["identical", "-q", "9", "-f", "1", "-b", "1", "--alpha", "0.5"]).assert_fails(2, &["at least 1"]);
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let completions = run(&["completions", "bash"]);
    for command in [
        "plan",
        "solve",
        "verify",
        "export",
        "generate",
        "identical",
        "coordinator",
        "worker",
        "jobs",
        "status",
        "wait",
        "cancel",
        "delete",
    ] {
        assert!(run(&[command, "--help"]).text(0).contains(&format!("  linecover {command} ")), "{command}");
        assert!(completions.text(0).contains(command));
    }
}
