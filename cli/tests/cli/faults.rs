//! Whatever happens to its processes, a job ends at the optimum of an undisturbed run.

use rustix::process::Signal;

use crate::support::{Cluster, LongJob, Proxy, assert_optimal, eventually, number, run};

/// With the optimum known from the start the tree is always the same, so equal counts mean that no node was
/// lost and none counted twice.
fn assert_same_tree(long: &LongJob, result: &serde_json::Value) {
    static NODES: std::sync::OnceLock<f64> = std::sync::OnceLock::new();
    assert_optimal(result, long.optimum);
    assert_eq!(
        number(result, "nodes"),
        *NODES.get_or_init(|| number(&run(&long.args(&["--threads", "1"])).json(0), "nodes"))
    );
}

#[test]
fn workers_may_join_be_killed_vanish_altogether_and_be_replaced() {
    let (long, cluster) = (LongJob::new(), Cluster::start(&[]));
    let job = long.submit(&cluster);
    let mut first = cluster.worker("first");
    cluster.wait_for_work_by(&job, "first");
    let mut second = cluster.worker("second");
    cluster.wait_for_work_by(&job, "second");
    first.stop(Signal::KILL);
    second.stop(Signal::KILL);
    eventually("the workers to be missed", || (cluster.metric("workers") == 0.0).then_some(()));
    assert_eq!(cluster.status(&job)["status"], "running");
    let _third = cluster.worker("third");
    assert_same_tree(&long, &long.assert_solved(&cluster, &job));
}

#[test]
fn a_frozen_worker_loses_its_work_and_may_return() {
    let (long, cluster) = (LongJob::new(), Cluster::start(&[]));
    let (job, frozen) = (long.submit(&cluster), cluster.worker("frozen"));
    cluster.wait_for_work_by(&job, "frozen");
    frozen.signal(Signal::STOP);
    eventually("its leases to expire", || (cluster.metric("expired_leases_total") > 0.0).then_some(()));
    frozen.signal(Signal::CONT);
    assert_same_tree(&long, &long.assert_solved(&cluster, &job));
}

#[test]
fn a_worker_cut_off_with_its_connection_open_is_replaced() {
    let (long, cluster) = (LongJob::new(), Cluster::start(&[]));
    let (job, proxy) = (long.submit(&cluster), Proxy::to(cluster.address()));
    let mut cut_off = Cluster::worker_for(&proxy.url, "cut off");
    cluster.wait_for_work_by(&job, "cut off");
    proxy.cut();
    let _other = cluster.worker("other");
    assert_same_tree(&long, &long.assert_solved(&cluster, &job));
    assert!(cluster.metric("expired_leases_total") > 0.0);
    cut_off.wait_for("trying again");
}

#[test]
fn a_terminated_worker_hands_its_work_back() {
    let (long, cluster) = (LongJob::new(), Cluster::start(&[]));
    let (job, mut leaving) = (long.submit(&cluster), cluster.worker("leaving"));
    cluster.wait_for_work_by(&job, "leaving");
    leaving.stop(Signal::TERM).text(0);
    let _other = cluster.worker("other");
    assert_same_tree(&long, &long.assert_solved(&cluster, &job));
    assert_eq!(cluster.metric("expired_leases_total"), 0.0);
}

#[test]
fn a_killed_coordinator_resumes_at_a_new_address_behind_the_same_name() {
    let (long, name) = (LongJob::new(), Proxy::to("no address"));
    let state = ["--state-dir", &long.folder.path("state")];
    let mut early = Cluster::worker_for(&name.url, "early");
    early.wait_for("trying again");
    let mut cluster = Cluster::start(&state);
    let job = long.submit(&cluster);
    cluster.process.stop(Signal::KILL);

    let mut cluster = Cluster::start(&state);
    name.point_at(cluster.address());
    let mut waiting = crate::support::Running::start(&mut crate::support::linecover(&[
        "wait",
        &job,
        "--json",
        "--coordinator",
        &name.url,
    ]));
    cluster.wait_for_work_by(&job, "early");
    early.signal(Signal::STOP);
    let (paused, reported) = (std::time::Instant::now(), number(&cluster.status(&job), "nodes"));
    waiting.wait_for("gap");
    eventually("a checkpoint", || {
        (cluster.metric("checkpoint_age_seconds") + 0.5 < paused.elapsed().as_secs_f64()).then_some(())
    });
    cluster.process.stop(Signal::KILL);
    waiting.wait_for("lost the coordinator");

    let mut cluster = Cluster::start(&state);
    assert!(number(&cluster.status(&job), "nodes") >= reported);
    name.point_at(cluster.address());
    early.signal(Signal::CONT);
    let result = waiting.finish().json(0);
    assert_same_tree(&long, &result);

    cluster.process.stop(Signal::KILL);
    assert_eq!(Cluster::start(&state).status(&job), result);
}

#[test]
fn a_terminated_coordinator_saves_and_exits_with_streams_open() {
    let long = LongJob::new();
    let state = ["--state-dir", &long.folder.path("state")];
    let mut cluster = Cluster::start(&state);
    let job = long.submit(&cluster);
    let mut waiting = cluster.spawn(&["wait", &job, "--json"]);
    waiting.wait_for("gap");
    let (_worker, frozen) = (cluster.worker("one"), cluster.worker("frozen"));
    cluster.wait_for_work_by(&job, "frozen");
    frozen.signal(Signal::STOP);
    let reported = number(&cluster.status(&job), "nodes");
    cluster.process.stop(Signal::TERM).text(0);

    let mut cluster = Cluster::start_at(cluster.address(), &state);
    let resumed: serde_json::Value = serde_json::from_str(&cluster.process.wait_for("job resumed")).unwrap();
    assert!(number(&resumed, "nodes") >= reported);
    assert_same_tree(&long, &waiting.finish().json(0));
}
