//! Limits, interrupts and progress in every mode.

use rustix::process::Signal;

use crate::support::{Cluster, LongJob, Running, linecover, number, run};

fn in_every_mode(check: impl Fn(&LongJob, &[&str])) {
    let (job, cluster) = (LongJob::endless(), Cluster::start(&[]));
    let _worker = cluster.worker("one");
    for mode in [&["--threads", "2"][..], &["--workers", "2"], &["--coordinator", &cluster.url]] {
        check(&job, mode);
    }
    let jobs = cluster.run(&["jobs", "--json"]).json(0);
    assert!(
        jobs.as_array().unwrap().iter().all(|job| job["status"] != "running" || number(job, "seconds") < 1.0),
        "{jobs}"
    );
}

#[test]
fn limits_end_the_search_with_the_best_cover() {
    in_every_mode(|job, mode| {
        let by_nodes = run(&job.args(&[mode, &["--node-limit", "150"]].concat())).json(3);
        job.assert_stopped(&by_nodes, "node_limit");
        assert_eq!(by_nodes["nodes"], 150);
        job.assert_stopped(
            &run(&job.args(&[mode, &["--memory-limit", "2kB"]].concat())).json(3),
            "memory_limit",
        );
        job.assert_stopped(&run(&job.args(&[mode, &["--time-limit", "0.3"]].concat())).json(3), "time_limit");
    });
}

#[test]
fn signals_end_the_search_with_the_best_cover_after_progress_was_shown() {
    in_every_mode(|job, mode| {
        for signal in [Signal::INT, Signal::TERM] {
            let mut solve = Running::start(&mut linecover(&job.args(mode)));
            let progress = solve.wait_for("gap");
            assert!(
                ["nodes", "open", "bound", "best", "time"].iter().all(|word| progress.contains(word))
                    && !progress.contains('\u{1b}')
            );
            job.assert_stopped(&solve.stop(signal).json(3), "interrupted");
        }
    });
}

#[test]
fn the_time_limit_holds_when_the_coordinator_has_died() {
    let (job, mut cluster) = (LongJob::endless(), Cluster::start(&[]));
    let mut solve = cluster.spawn(&job.args(&["--time-limit", "4"]));
    solve.wait_for("gap");
    cluster.process.stop(Signal::KILL);
    job.assert_stopped(&solve.finish().json(3), "time_limit");
}

#[cfg(target_os = "linux")]
mod local_workers {
    use rustix::process::{Pid, kill_process};

    use super::*;
    use crate::support::eventually;

    fn start(job: &LongJob) -> (Running, Vec<i32>) {
        let mut solve = Running::start(&mut linecover(&job.args(&["--workers", "2"])));
        solve.wait_for("gap");
        let parent = solve.pid().as_raw_nonzero().to_string();
        let pids = std::fs::read_dir("/proc")
            .unwrap()
            .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
        let workers: Vec<i32> =
            pids.filter(|&pid| state_and_parent(pid).is_some_and(|fields| fields[1] == parent)).collect();
        assert_eq!(workers.len(), 2);
        (solve, workers)
    }

    fn state_and_parent(pid: i32) -> Option<Vec<String>> {
        let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
        Some(stat.rsplit_once(") ")?.1.split(' ').take(2).map(String::from).collect())
    }

    #[test]
    fn killing_solve_leaves_no_process_behind() {
        let (mut solve, workers) = start(&LongJob::endless());
        solve.stop(Signal::KILL);
        let is_gone = |&pid: &i32| state_and_parent(pid).is_none_or(|fields| fields[0] == "Z");
        eventually("the workers to exit", || workers.iter().all(is_gone).then_some(()));
    }

    #[test]
    fn losing_every_worker_fails_with_the_best_cover() {
        let job = LongJob::endless();
        let (mut solve, workers) = start(&job);
        workers.into_iter().for_each(|pid| kill_process(Pid::from_raw(pid).unwrap(), Signal::KILL).unwrap());
        let finished = solve.finish();
        finished.assert_fails(1, &["every worker"]);
        job.assert_stopped(&finished.json(1), "interrupted");
    }
}
