//! A coordinator as a service for many jobs.

use std::process::Command;

use rustix::process::Signal;

use crate::support::{
    Cluster, Folder, LongJob, Running, assert_optimal, eventually, linecover, number, repository, run,
};

#[test]
fn a_job_is_queued_runs_is_cancelled_and_is_deleted() {
    let (long, cluster) = (LongJob::endless(), Cluster::start(&[]));
    let job = long.submit(&cluster);
    long.assert_stopped(&cluster.status(&job), "queued");
    let _worker = cluster.worker("one");
    long.assert_stopped(&cluster.wait_for_work_by(&job, "one"), "running");
    cluster.run(&["delete", &job]).assert_fails(1, &["cancel it first"]);

    let small = LongJob::of_size("200");
    small.assert_solved(&cluster, &small.submit(&cluster));
    assert!(
        cluster.run(&["jobs"]).text(0).lines().any(|line| line.contains(&job) && line.contains("running"))
    );

    let mut waiting = cluster.spawn(&["wait", &job, "--json"]);
    waiting.wait_for("gap");
    long.assert_stopped(&cluster.run(&["cancel", &job, "--json"]).json(0), "cancelled");
    long.assert_stopped(&waiting.finish().json(3), "cancelled");

    assert_eq!(cluster.run(&["delete", "--older-than", "1h"]).text(0), "");
    assert_eq!(cluster.run(&["delete", &job]).text(0), format!("deleted {job}"));
    cluster.run(&["status", &job]).assert_fails(1, &["no job"]);
    assert_eq!(cluster.run(&["delete", "--older-than", "0"]).text(0).lines().count(), 1);
}

#[test]
fn a_client_that_dies_or_stops_waiting_keeps_its_job() {
    let (long, cluster) = (LongJob::of_size("300"), Cluster::start(&[]));
    let mut solve = cluster.spawn(&long.args(&[]));
    solve.wait_for("gap");
    solve.stop(Signal::KILL);
    let job = cluster.run(&["jobs", "--json"]).json(0)[0]["job"].as_str().unwrap().to_owned();
    let mut waiting = cluster.spawn(&["wait", &job]);
    waiting.wait_for("gap");
    waiting.stop(Signal::INT).assert_fails(3, &["goes on"]);
    let _worker = cluster.worker("one");
    long.assert_solved(&cluster, &job);
}

#[test]
fn without_a_coordinator_a_client_fails_and_an_idle_worker_leaves() {
    let mut cluster = Cluster::start(&[]);
    let mut idle = cluster.spawn(&["worker", "--idle-exit", "0.5"]);
    assert!(idle.finish().text(0).is_empty() && idle.stderr().contains("idle"));
    let closed = crate::support::Proxy::to("no address");
    cluster.process.stop(Signal::TERM).text(0);
    run(&["jobs", "--coordinator", &closed.url, "--connect-timeout", "0.2"])
        .assert_fails(1, &["cannot reach the coordinator"]);
}

#[test]
fn a_million_discs_and_a_large_result_cross_the_wire() {
    let (large, cluster) = (LongJob::of_size("1000000"), Cluster::start(&[]));
    let _worker = cluster.worker("one");
    assert_optimal(&cluster.run(&["solve", &large.file, "--json"]).json(0), large.optimum);
    large.assert_stopped(&cluster.run(&large.args(&["--node-limit", "6"])).json(3), "node_limit");

    let rows: String = (0..200_000).map(|row| format!("{row},1,1\n")).collect();
    let all_needed = large.folder.write("all.csv", format!("f,b,max_diameter\n{rows}"));
    assert!(
        cluster
            .run(&["solve", &all_needed, "--length", "200000"])
            .text(0)
            .contains("covered by 200000 discs")
    );
}

#[test]
fn a_second_coordinator_on_the_same_folder_is_refused() {
    let folder = Folder::new();
    let _first = Cluster::start(&["--state-dir", &folder.path("state")]);
    run(&["coordinator", "--listen", "127.0.0.1:0", "--http", "off", "--state-dir", &folder.path("state")])
        .assert_fails(1, &["another coordinator"]);
}

/// A limit on file size fails writes as a full disk does, and needs no privileges.
#[test]
fn a_store_that_cannot_grow_refuses_the_job_and_keeps_the_others() {
    let (small, large) = (LongJob::of_size("200"), LongJob::of_size("50000"));
    let state = small.folder.path("state");
    let mut limited = Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 600; exec \"$@\"", "sh"]).arg(linecover(&[]).get_program());
    limited.args([
        "coordinator",
        "--listen",
        "127.0.0.1:0",
        "--http",
        "off",
        "--log-format",
        "json",
        "--state-dir",
        &state,
    ]);
    let mut cluster = Cluster::around(Running::start(&mut limited));
    let job = small.submit(&cluster);
    cluster.run(&large.args(&["--detach"])).assert_fails(1, &["job store", "free space"]);
    cluster.process.stop(Signal::KILL);

    let cluster = Cluster::start(&["--state-dir", &state]);
    let _worker = cluster.worker("one");
    small.assert_solved(&cluster, &job);
    assert_eq!(cluster.run(&["jobs", "--json"]).json(0).as_array().unwrap().len(), 1);
}

/// The file was written by the first release. It holds an ended job and two that were stopped half way.
#[test]
fn a_state_directory_of_format_version_1_opens_whole() {
    let folder = Folder::new();
    std::fs::copy(repository("cli/tests/stored/state-v1.sqlite"), folder.path("jobs.sqlite")).unwrap();
    let cluster = Cluster::start(&["--state-dir", &folder.path("")]);
    let jobs = cluster.run(&["jobs", "--json"]).json(0);
    let listed = jobs
        .as_array()
        .unwrap()
        .iter()
        .map(|job| (job["name"].as_str().unwrap(), job["status"].as_str().unwrap()));
    assert_eq!(
        listed.collect::<Vec<_>>(),
        [("radars.csv", "optimal"), ("500-1-1-0.csv", "running"), ("rangedtight-60.csv", "running")]
    );
    let _worker = cluster.worker("one");
    for (job, optimum) in
        jobs.as_array().unwrap().iter().zip([658_940.0, 98.061_178_226_29, 1_620.104_258_715])
    {
        let result = eventually("the job to end", || {
            Some(cluster.status(job["job"].as_str().unwrap())).filter(|now| now["status"] != "running")
        });
        assert_optimal(&result, optimum);
        assert!(number(&result, "nodes") >= number(job, "nodes"));
    }
}
