//! One running job: its frontier, and the parts of it that are out on lease.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use linecover_common::any::{Assignment, Cover, Entry, Findings, Frontier, Report};
use linecover_common::search::messages::JobId;
use linecover_common::search::{BatchSize, Bounded, Malformed, Model};
use linecover_common::{Solution, Status, WorkerShare};

use super::checkpoint::{JobChanges, Journal, SavedJob, SavedProgress};
use super::lease::{LEASE_TIME, Lease};
use super::review;
use super::spec::JobSpec;

/// Keeps an assignment small next to a slice of search.
const MOST_BATCH_BYTES: u64 = 1 << 20;
/// With fewer subproblems than this for each thread, workers are asked to split off this many more.
const STOCK_PER_THREAD: usize = 4;
const SPREAD: u64 = 64;
/// Workers come and go without end, so the latecomers share one line of the result.
const MOST_NAMED_WORKERS: usize = 10_000;

pub(super) struct Job {
    pub spec: Arc<JobSpec>,
    frontier: Frontier,
    leases: BTreeMap<u64, Lease>,
    /// Nodes that the leases may still use of the node limit.
    nodes_promised: u64,
    batch: BatchSize,
    shares: BTreeMap<Arc<str>, u64>,
    journal: Journal,
    /// The job's age when this scheduler took it on, and the time then.
    resumed: (Duration, Duration),
    /// The search time of its reports.
    pub busy: Duration,
    /// Its place in the fair queue: search time used or leased.
    pub service: Duration,
}

/// A job at one moment. Laying out the cover is left until no lock is held.
pub struct Snapshot {
    pub spec: Arc<JobSpec>,
    pub incumbent: Option<Arc<Cover>>,
    /// Complete but for the cover.
    pub summary: Solution,
    /// Workers are connected, but none of them can search it.
    pub lacks_able_worker: bool,
}

impl Snapshot {
    pub fn into_solution(mut self) -> Solution {
        self.spec.problem.lay_out(self.incumbent.as_deref(), &mut self.summary);
        self.summary
    }
}

impl Job {
    pub fn resume(saved: SavedJob, keeps_journal: bool, service: Duration, now: Duration) -> Self {
        let SavedJob { spec, progress, open } = saved;
        let SavedProgress { incumbent, closed_bound, nodes, depth, next_id, elapsed, workers, .. } = progress;
        let mut frontier =
            Frontier { closed_bound, nodes, depth, next_id, ..Frontier::new(incumbent, spec.memory_limit) };
        open.into_iter().for_each(|entry| frontier.pool.push(entry));
        Self {
            spec,
            frontier,
            leases: BTreeMap::new(),
            nodes_promised: 0,
            batch: BatchSize::default(),
            shares: workers.into_iter().map(|share| (share.name.into(), share.nodes)).collect(),
            journal: Journal::new(keeps_journal),
            resumed: (elapsed, now),
            busy: Duration::ZERO,
            service,
        }
    }

    pub fn best_cost(&self) -> f64 {
        self.frontier.best_cost()
    }

    pub fn pooled(&self) -> usize {
        self.frontier.pool.len()
    }

    pub fn has_work(&self) -> bool {
        self.pooled() > 0 && self.nodes_left() > self.nodes_promised
    }

    /// Whether a single node outlasts a slice, and so a round trip by far.
    pub fn has_long_nodes(&self) -> bool {
        *self.spec.problem.slice_nodes().end() == 1
    }

    /// The threads that each open part of the tree could have beside its own, if these joined and errands gave way.
    pub fn threads_to_spare(&self, joining: usize) -> usize {
        let threads = self.leases.len() + joining;
        let parts = self.open_entries().filter(|entry| !entry.subproblem.is_errand()).take(threads).count();
        (threads - parts) / parts.max(1)
    }

    /// Takes a batch from the pool. `None` if the incumbent has overtaken all that was in it.
    pub fn lease(&mut self, job: JobId, lease: u64, slice: Duration, threads: usize) -> Option<Assignment> {
        let (wanted, mut entries, mut bytes) = (self.batch.get(self.pooled(), 2 * threads), Vec::new(), 0);
        while entries.len() < wanted
            && bytes < MOST_BATCH_BYTES
            && let Some(entry) = self.frontier.take(&self.spec.problem, |id| self.journal.close(id))
        {
            bytes += entry.subproblem.bytes();
            entries.push(entry);
        }
        let least_bound = entries.iter().map(|entry| entry.subproblem.bound()).reduce(f64::min)?;
        entries.reverse();
        // Even without a limit this stays far from overflow, whatever a worker reports.
        let most_nodes =
            (self.nodes_left() - self.nodes_promised).div_ceil(threads as u64).min(u64::from(u32::MAX));
        self.nodes_promised += most_nodes;
        self.service += slice;
        let is_running_low = threads > 1 && self.pooled() < STOCK_PER_THREAD * threads;
        let spread = if is_running_low {
            SPREAD.min(MOST_BATCH_BYTES / entries[0].subproblem.bytes()) as u32
        } else {
            0
        };
        let subproblems = entries.iter().map(|entry| entry.subproblem.clone()).collect();
        self.leases.insert(lease, Lease { entries, least_bound, slice, most_nodes });
        let (best_cost, incumbent) = (self.best_cost(), self.frontier.cover_to_share(&self.spec.problem));
        Some(Assignment {
            job,
            lease,
            subproblems,
            best_cost,
            incumbent,
            slice,
            most_nodes,
            spread,
            idle_threads: 0,
        })
    }

    pub fn take_back(&mut self, lease: u64) {
        for entry in self.release(lease).into_iter().flat_map(|lease| lease.entries) {
            self.frontier.pool.push(entry);
        }
    }

    /// Returns whether the cover is the new incumbent.
    pub fn accept_cover(&mut self, claimed: Cover) -> Result<bool, Malformed> {
        let cover = review::recompute(&self.spec.problem, claimed)?;
        self.journal.touch();
        Ok(self
            .frontier
            .merge(&self.spec.problem, Findings { cover: Some(cover), ..Findings::new(f64::INFINITY) }))
    }

    /// Returns whether it improved the incumbent. A report that is rejected changes nothing.
    pub fn accept_report(&mut self, report: Report, worker: &Arc<str>) -> Result<bool, Malformed> {
        let unknown = Malformed("the report is for no lease");
        let report = review::check(
            &self.spec.problem,
            self.best_cost(),
            self.leases.get(&report.lease).ok_or(unknown)?,
            report,
        )?;
        let Lease { mut entries, slice, .. } = self.release(report.lease).ok_or(unknown)?;
        self.batch.observe(entries.len() - report.untouched, report.busy.div_duration_f64(slice));
        let busy = report.busy.min(LEASE_TIME);
        self.busy += busy;
        self.service = (self.service + busy).saturating_sub(slice);
        let is_named = self.shares.len() < MOST_NAMED_WORKERS || self.shares.contains_key(worker);
        *self.shares.entry(if is_named { worker.clone() } else { "others".into() }).or_default() +=
            report.findings.nodes;

        self.journal.touch();
        entries.drain(report.untouched..).for_each(|entry| self.journal.close(entry.id));
        entries.into_iter().for_each(|entry| self.frontier.pool.push(entry));
        report.open.into_iter().for_each(|subproblem| self.journal.open(self.frontier.open(subproblem)));
        Ok(self.frontier.merge(&self.spec.problem, report.findings))
    }

    pub fn reason_to_end(&self, now: Duration) -> Option<Status> {
        // The leases are many, and are looked at only once the pool is done with.
        let problem = &*self.spec.problem;
        if self.frontier.verdict(problem, f64::INFINITY).is_some()
            && let Some(verdict) = self.frontier.verdict(problem, self.bound_out())
        {
            Some(verdict)
        } else if self.nodes_left() == 0 {
            Some(Status::NodeLimit)
        } else if self.frontier.pool.is_over_limit() {
            Some(Status::MemoryLimit)
        } else {
            self.spec.time_limit.filter(|&limit| self.elapsed(now) >= limit).map(|_| Status::TimeLimit)
        }
    }

    pub fn live_status(&self) -> Status {
        if self.frontier.nodes == 0 && self.leases.is_empty() { Status::Queued } else { Status::Running }
    }

    pub fn snapshot(&self, status: Status, now: Duration) -> Snapshot {
        let blank = self.spec.problem.blank_solution(status);
        let mut summary =
            blank.with_figures(&*self.spec.problem, &self.frontier, self.bound_out(), self.leased());
        (summary.seconds, summary.workers) = (self.elapsed(now).as_secs_f64(), self.workers());
        Snapshot {
            spec: self.spec.clone(),
            incumbent: self.frontier.incumbent.clone(),
            summary,
            lacks_able_worker: false,
        }
    }

    pub fn take_changes(&mut self, now: Duration) -> Option<JobChanges> {
        // A time limit runs down even while no worker comes.
        let (opened, closed) = self.journal.take(self.spec.time_limit.is_some())?;
        let open = (self.pooled() + self.leased()) as u64;
        let progress = SavedProgress {
            open,
            elapsed: self.elapsed(now),
            workers: self.workers(),
            ..SavedProgress::of(&self.frontier)
        };
        Some(JobChanges { progress, opened, closed })
    }

    pub fn open_entries(&self) -> impl Iterator<Item = &Entry> {
        self.frontier.pool.entries().chain(self.leases.values().flat_map(|lease| &lease.entries))
    }

    fn release(&mut self, lease: u64) -> Option<Lease> {
        self.leases.remove(&lease).inspect(|lease| self.nodes_promised -= lease.most_nodes)
    }

    fn bound_out(&self) -> f64 {
        self.leases.values().map(|lease| lease.least_bound).fold(f64::INFINITY, f64::min)
    }

    fn leased(&self) -> usize {
        self.leases.values().map(|lease| lease.entries.len()).sum()
    }

    fn nodes_left(&self) -> u64 {
        self.spec.node_limit.unwrap_or(u64::MAX).saturating_sub(self.frontier.nodes)
    }

    fn elapsed(&self, now: Duration) -> Duration {
        self.resumed.0 + now.saturating_sub(self.resumed.1)
    }

    fn workers(&self) -> Vec<WorkerShare> {
        self.shares.iter().map(|(name, &nodes)| WorkerShare::new(&**name, nodes)).collect()
    }
}
