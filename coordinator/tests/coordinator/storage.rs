use std::fs;
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

use linecover_common::any::{Abilities, FromWorker, ToWorker};
use linecover_common::search::messages::JobId;
use linecover_coordinator::scheduler::{Output, Scheduler};
use linecover_coordinator::store::{Checkpoint, Fault, JobHeader, JobState, Store};

use crate::{paper_job, search};

pub const JOB: JobId = JobId(7);

/// Stores a job, searches a part of it with checkpoints on the way, and returns the ids left open.
pub fn store_a_running_job(folder: &Path) -> Vec<u64> {
    let (job, mut scheduler, mut store) =
        (paper_job(600, |_| {}), Scheduler::new(true), Store::open(folder).unwrap());
    let header =
        JobHeader { name: "stock.csv".into(), request_id: "once".into(), rows: 600, submitted: UNIX_EPOCH };
    store.insert(JOB, &header, &JobState::Open(job.clone())).unwrap();
    scheduler.add_job(JOB, job.clone(), Duration::ZERO);
    scheduler.add_worker("worker".into(), 2, Abilities::ALL, Duration::ZERO);
    for _ in 0..8 {
        for output in scheduler.outputs().collect::<Vec<_>>() {
            if let Output::Send(worker, ToWorker::Assignment(assignment)) = output {
                scheduler.receive(
                    worker,
                    FromWorker::Report(search(&job.spec.problem, assignment, 15)),
                    Duration::ZERO,
                );
            }
        }
        store
            .apply(&Checkpoint { changed: scheduler.checkpoint(Duration::ZERO), ended: Vec::new() })
            .unwrap();
    }
    let mut open: Vec<u64> = scheduler.open_subproblems(JOB).map(|entry| entry.id).collect();
    open.sort_unstable();
    open
}

fn fault_of(folder: &Path) -> Fault {
    Store::open(folder).and_then(|store| store.load()).unwrap_err().fault
}

#[test]
fn pooled_and_leased_subproblems_come_back() {
    let folder = tempfile::tempdir().unwrap();
    let open = store_a_running_job(folder.path());
    let loaded = Store::open(folder.path()).unwrap().load().unwrap();
    let [(JOB, header, JobState::Open(job))] = &loaded[..] else { panic!("{loaded:?}") };
    assert!(open.len() > 10 && header.name == "stock.csv" && job.progress.nodes > 100);
    assert_eq!(job.open.iter().map(|entry| entry.id).collect::<Vec<_>>(), open);
}

#[test]
fn a_second_coordinator_is_kept_out_until_the_first_has_gone() {
    let folder = tempfile::tempdir().unwrap();
    let first = Store::open(folder.path()).unwrap();
    assert!(matches!(fault_of(folder.path()), Fault::InUse));
    drop(first);
    assert!(Store::open(folder.path()).is_ok());
}

#[test]
fn a_damaged_or_newer_store_is_refused_and_left_untouched() {
    fn sql(path: &Path, statement: &str) {
        rusqlite::Connection::open(path).unwrap().execute_batch(statement).unwrap();
    }
    type Harm = fn(&Path);
    let harms: [(Harm, &str); 7] = [
        (|path| sql(path, "PRAGMA user_version = 5"), "newer"),
        (|path| fs::write(path, "").unwrap(), "damaged"),
        (|path| fs::write(path, [0x55; 9000]).unwrap(), "damaged"),
        (|path| fs::write(path, &fs::read(path).unwrap()[..9000]).unwrap(), "damaged"),
        (|path| sql(path, "UPDATE records SET body = zeroblob(length(body)) WHERE part = 3"), "checksum"),
        (
            |path| {
                sql(path, "DELETE FROM records WHERE rowid = (SELECT max(rowid) FROM records WHERE part = 4)")
            },
            "open subproblems",
        ),
        (|path| sql(path, "DROP TABLE records"), "damaged"),
    ];
    for (harm, word) in harms {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("jobs.sqlite");
        store_a_running_job(folder.path());
        harm(&path);
        let before = fs::read(&path).unwrap();
        let message = fault_of(folder.path()).to_string();
        assert!(message.contains(word), "{message}");
        assert!(fs::read(&path).unwrap() == before);
    }
}

#[test]
fn where_no_lock_is_seen_the_second_to_write_stops_first() {
    let folder = tempfile::tempdir().unwrap();
    let mut first = Store::open(folder.path()).unwrap();
    ["lock", "lock.posix"].iter().for_each(|name| fs::remove_file(folder.path().join(name)).unwrap());
    let open = store_a_running_job(folder.path());
    let before = fs::read(folder.path().join("jobs.sqlite")).unwrap();
    let header = JobHeader { name: "late".into(), request_id: String::new(), rows: 9, submitted: UNIX_EPOCH };
    for written in [
        first.apply(&Checkpoint::default()),
        first.insert(JOB, &header, &JobState::Open(paper_job(9, |_| {}))),
    ] {
        assert!(matches!(written.unwrap_err().fault, Fault::OtherWriter));
    }
    assert!(!open.is_empty() && fs::read(folder.path().join("jobs.sqlite")).unwrap() == before);
}

#[test]
fn a_large_pool_is_freed_by_whoever_takes_the_remains() {
    let (mut job, mut scheduler) = (paper_job(200, |_| {}), Scheduler::new(false));
    job.open = vec![job.open[0].clone(); 5000];
    let subproblem = std::sync::Arc::downgrade(&job.open[0].subproblem);
    scheduler.add_job(JOB, job, Duration::ZERO);
    scheduler.stop_job(JOB, linecover_common::Status::Cancelled, Duration::ZERO);
    assert_eq!(subproblem.strong_count(), 5000);
    drop(scheduler.take_remains());
    assert_eq!(subproblem.strong_count(), 0);
}
