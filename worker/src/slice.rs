//! Searching one assignment.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

use linecover_common::any::{Assignment, FromWorker};
use linecover_common::any::{Cover, Diver, Findings, Problem};
use linecover_common::search::messages::JobId;
use linecover_common::search::{Costed, Driver, Pilot};

/// Covers often improve in bursts, of which only the last matters.
const ANNOUNCE_INTERVAL: Duration = Duration::from_millis(2);

pub(crate) struct KnownJob {
    pub problem: Arc<Problem>,
    scratch_bytes: u64,
    /// Only costs that the coordinator has confirmed. A neighbouring thread's find might never reach it.
    best_cost: AtomicU64,
    ended: AtomicBool,
}

impl KnownJob {
    pub fn new(problem: Arc<Problem>, scratch_bytes: u64) -> Self {
        Self {
            problem,
            scratch_bytes,
            best_cost: AtomicU64::new(f64::INFINITY.to_bits()),
            ended: AtomicBool::new(false),
        }
    }

    pub fn learn_cost(&self, cost: f64) {
        // Costs are not negative, so their bits sort as they do.
        self.best_cost.fetch_min(cost.to_bits(), Relaxed);
    }

    pub fn end(&self) {
        self.ended.store(true, Relaxed);
    }

    pub fn has_ended(&self) -> bool {
        self.ended.load(Relaxed)
    }
}

pub(crate) fn search(
    job: &KnownJob,
    assignment: Assignment,
    diver: &mut Diver,
    spare_threads: &dyn Fn() -> usize,
    send: &dyn Fn(FromWorker),
) {
    let Assignment { job: id, slice, most_nodes, best_cost, idle_threads, .. } = assignment;
    let started = Instant::now();
    let mut pilot = TimedPilot {
        job,
        id,
        started,
        slice,
        most_nodes,
        idle_threads,
        spare_threads,
        announced: (Duration::ZERO, best_cost),
        send,
    };
    let mut report = assignment.search(&job.problem, diver, &mut pilot);
    report.busy = started.elapsed();
    send(FromWorker::Report(report));
}

struct TimedPilot<'a> {
    job: &'a KnownJob,
    id: JobId,
    started: Instant,
    slice: Duration,
    most_nodes: u64,
    idle_threads: u32,
    spare_threads: &'a dyn Fn() -> usize,
    /// When a cover was last sent, and its cost.
    announced: (Duration, f64),
    send: &'a dyn Fn(FromWorker),
}

impl Driver<Cover> for TimedPilot<'_> {
    fn carry_on(&mut self, findings: &mut Findings) -> bool {
        let elapsed = self.started.elapsed();
        findings.best_cost = findings.best_cost.min(f64::from_bits(self.job.best_cost.load(Relaxed)));
        if let Some(cover) = &findings.cover
            && cover.cost() < self.announced.1
            && elapsed >= self.announced.0 + ANNOUNCE_INTERVAL
        {
            self.announced = (elapsed, cover.cost());
            (self.send)(FromWorker::Found { job: self.id, cover: cover.clone() });
        }
        (elapsed < self.slice || findings.nodes == 0) && findings.nodes < self.most_nodes && !self.must_stop()
    }
}

impl Pilot for TimedPilot<'_> {
    fn must_stop(&self) -> bool {
        self.job.has_ended()
    }

    fn idle_threads(&self) -> usize {
        self.idle_threads as usize
    }

    fn spare_threads(&self) -> usize {
        (self.spare_threads)()
    }

    fn scratch_bytes(&self) -> u64 {
        self.job.scratch_bytes
    }
}
