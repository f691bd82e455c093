use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use linecover_common::any::{Abilities, Assignment, FromWorker, Report, ToWorker};
use linecover_common::any::{Cover, Problem};
use linecover_common::search::messages::JobId;
use linecover_common::search::{Bounded, Costed};
use linecover_common::segment::{self, Pick};
use linecover_common::{Disc, Ground, Position, Settings, Solution, Status, Stock, ground};
use linecover_coordinator::scheduler::{Dismissal, LEASE_TIME, Output, SavedJob, Scheduler, WorkerId};

use crate::{paper_job, search, segment_of, segment_part};

const JOB: JobId = JobId(1);

/// A scheduler with all that it has sent.
#[derive(Default)]
struct Bench {
    scheduler: Scheduler,
    now: Duration,
    problems: BTreeMap<JobId, Arc<Problem>>,
    assignments: VecDeque<(WorkerId, Assignment)>,
    costs: Vec<(WorkerId, f64)>,
    dismissed: Vec<(WorkerId, Dismissal)>,
    ended: BTreeMap<JobId, Solution>,
}

impl Bench {
    fn with(job: SavedJob, workers: usize) -> Self {
        let mut bench = Self::default();
        bench.scheduler.add_job(JOB, job, bench.now);
        (0..workers).for_each(|_| bench.add_worker());
        bench
    }

    fn add_worker(&mut self) {
        self.scheduler.add_worker("worker".into(), 1, Abilities::ALL, self.now);
        self.collect();
    }

    fn collect(&mut self) {
        for output in self.scheduler.outputs() {
            match output {
                Output::Send(_, ToWorker::Problem { job, problem, .. }) => {
                    _ = self.problems.insert(job, problem)
                }
                Output::Send(worker, ToWorker::Assignment(assignment)) => {
                    self.assignments.push_back((worker, assignment))
                }
                Output::Send(worker, ToWorker::BestCost { cost, .. }) => self.costs.push((worker, cost)),
                Output::Send(_, ToWorker::Forget { job }) => {
                    self.assignments.retain(|(_, assignment)| assignment.job != job)
                }
                Output::Dismiss(worker, reason) => self.dismissed.push((worker, reason)),
                Output::Ended(job, solution) => _ = self.ended.insert(job, *solution),
            }
        }
    }

    fn next_report(&mut self, nodes: u64) -> (WorkerId, Report) {
        let (worker, assignment) = self.assignments.pop_front().unwrap();
        (worker, search(&self.problems[&assignment.job], assignment, nodes))
    }

    fn send(&mut self, worker: WorkerId, message: FromWorker) {
        self.scheduler.receive(worker, message, self.now);
        self.collect();
    }

    fn step(&mut self, nodes: u64) -> JobId {
        let (worker, report) = self.next_report(nodes);
        let job = report.job;
        self.send(worker, FromWorker::Report(report));
        job
    }

    fn finish(&mut self) -> &Solution {
        while !self.ended.contains_key(&JOB) {
            self.step(20);
        }
        &self.ended[&JOB]
    }

    fn pass(&mut self, time: Duration) {
        self.now += time;
        self.scheduler.tick(self.now);
        self.collect();
    }

    fn summary(&self) -> Solution {
        self.scheduler.snapshot(JOB, self.now).unwrap().summary
    }
}

#[test]
fn a_repeated_report_changes_nothing() {
    let mut bench = Bench::with(paper_job(100, |_| {}), 1);
    let (worker, report) = bench.next_report(10);
    bench.send(worker, FromWorker::Report(report.clone()));
    let once = bench.summary();
    bench.send(worker, FromWorker::Report(report));
    assert_eq!((bench.summary(), bench.scheduler.counters().late_reports), (once, 1));
}

#[test]
fn heartbeats_keep_a_lease_and_silence_ends_it() {
    let mut bench = Bench::with(paper_job(100, |_| {}), 1);
    let (worker, late) = bench.next_report(10);
    for _ in 0..20 {
        bench.pass(Duration::from_secs(1));
        bench.send(worker, FromWorker::Heartbeat { leases: vec![late.lease] });
    }
    assert!(bench.dismissed.is_empty() && bench.assignments.is_empty());
    bench.pass(LEASE_TIME);
    assert_eq!(
        (&bench.dismissed[..], bench.scheduler.counters().expired_leases),
        (&[(worker, Dismissal::Silent)][..], 1)
    );
    bench.add_worker();
    bench.send(worker, FromWorker::Report(late));
    let undisturbed = Bench::with(paper_job(100, |_| {}), 1).finish().nodes;
    assert_eq!(bench.finish().nodes, undisturbed);
}

#[test]
fn a_false_report_is_rejected_and_leaves_the_job_as_it_was() {
    fn cover(kind: u32, copies: u64, cost: f64) -> Option<Cover> {
        Some(Cover::Segment(segment::Cover { picks: vec![Pick { kind, copies }], cost }))
    }
    let corruptions: [fn(&mut Report); 11] = [
        |report| report.findings.cover = cover(0, 1, 0.5),
        |report| report.findings.cover = cover(0, 1, f64::NAN),
        |report| report.findings.cover = cover(0, 2, 52.0),
        |report| report.findings.cover = cover(100, 1, 1.0),
        |report| {
            report.findings.cover = Some(Cover::Segment(segment::Cover { picks: Vec::new(), cost: 0.0 }))
        },
        |report| report.findings.closed_bound = 1.0,
        |report| report.findings.nodes = u64::MAX,
        |report| report.untouched = 7,
        |report| segment_part(&mut report.open[0]).bound = f64::NAN,
        |report| segment_part(&mut report.open[0]).available.grow(200),
        |report| {
            (report.open, report.findings.nodes, report.findings.closed_bound) =
                (Vec::new(), 0, f64::INFINITY)
        },
    ];
    let undisturbed = Bench::with(paper_job(100, |_| {}), 1).finish().clone();
    for corrupt in corruptions {
        let mut bench = Bench::with(paper_job(100, |_| {}), 1);
        let (worker, mut report) = bench.next_report(10);
        corrupt(&mut report);
        bench.send(worker, FromWorker::Report(report));
        assert!(matches!(bench.dismissed[..], [(_, Dismissal::Faulty(_))]));
        bench.add_worker();
        assert_eq!(bench.finish(), &undisturbed);
    }
}

#[test]
fn a_better_cover_reaches_busy_workers_at_once() {
    let mut job = paper_job(100, |_| {});
    let good = Cover::clone(job.progress.incumbent.as_ref().unwrap());
    let poor = segment_of(&job.spec.problem).cover(vec![Pick { kind: 0, copies: 1 }]).unwrap();
    job.progress.incumbent = Some(Arc::new(Cover::Segment(poor)));
    let mut bench = Bench::with(job, 2);
    let finder = bench.assignments[0].0;
    bench.send(finder, FromWorker::Found { job: JOB, cover: good.clone() });
    assert_eq!(bench.costs, [(finder, good.cost())]);
}

#[test]
fn jobs_share_the_workers_evenly_and_a_small_one_does_not_wait() {
    let mut bench = Bench::with(paper_job(600, |_| {}), 2);
    (0..100).for_each(|_| _ = bench.step(20));
    bench.scheduler.add_job(JobId(2), paper_job(600, |_| {}), bench.now);
    (0..40).for_each(|_| _ = bench.step(20));
    let turns_of_first = (0..200).filter(|_| bench.step(20) == JOB).count();
    assert!((85..=115).contains(&turns_of_first), "{turns_of_first}");

    bench.scheduler.add_job(JobId(3), paper_job(10, |_| {}), bench.now);
    (0..8).for_each(|_| _ = bench.step(100));
    assert_eq!(bench.ended[&JobId(3)].status, Status::Optimal);
}

#[test]
fn limits_hold_across_workers() {
    let stopped = Bench::with(paper_job(200, |settings| settings.node_limit = Some(777)), 5).finish().clone();
    assert_eq!((stopped.status, stopped.nodes), (Status::NodeLimit, 777));

    let mut bench =
        Bench::with(paper_job(200, |settings| settings.time_limit = Some(Duration::from_secs(2))), 1);
    let leased_bound = bench.assignments[0].1.subproblems[0].bound();
    bench.pass(Duration::from_secs(2));
    assert_eq!((bench.ended[&JOB].status, bench.ended[&JOB].lower_bound), (Status::TimeLimit, leased_bound));

    let with_memory = |bytes| {
        Bench::with(paper_job(200, |settings| settings.memory_limit = Some(bytes)), 3).finish().status
    };
    assert_eq!((with_memory(30_000), with_memory(400)), (Status::Optimal, Status::MemoryLimit));
}

/// A ground job with so many parts of the tree in its pool, and so many errands behind them.
fn ground_job(parts: usize, errands: usize) -> SavedJob {
    let mut stock = Stock::new();
    stock.push("", Disc::new(30.0, 4.0).with_count(100)).unwrap();
    let line = [Position::new(10.0, 20.0), Position::new(10.1, 20.0)];
    let (ground, settings) =
        (Ground::builder(stock).line(line).spacing(1.0).build().unwrap(), Settings::default());
    let mut prepared = ground::prepare(&ground, &settings, &|| false).unwrap();
    let errand = ground::Subproblem { role: ground::Role::Replan, bound: 1.0, ..Default::default() };
    for subproblem in [vec![prepared.problem.root(None); parts - 1], vec![errand; errands]].concat() {
        prepared.frontier.open(subproblem);
    }
    SavedJob::new(prepared.into(), &settings, Duration::ZERO)
}

#[test]
fn a_long_node_never_waits_at_a_busy_worker() {
    let bench = Bench::with(ground_job(20, 0), 2);
    assert_eq!(bench.assignments.len(), 2);
}

#[test]
fn errands_do_not_hide_idle_threads_from_the_tree() {
    let mut bench = Bench::default();
    (0..8).for_each(|_| bench.add_worker());
    bench.scheduler.add_job(JOB, ground_job(2, 6), bench.now);
    bench.collect();
    let (_, first) = &bench.assignments[0];
    assert!(!first.subproblems[0].is_errand());
    assert_eq!((first.idle_threads, bench.assignments.len()), (3, 8));
}
