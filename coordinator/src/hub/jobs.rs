//! Submitting, looking at, stopping and deleting jobs.

use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use linecover_common::any::Task;
use linecover_common::search::messages::JobId;
use linecover_common::{Settings, Solution, Status};
use linecover_formats::text::quoted;
use tokio::sync::watch;
use tokio::time::timeout;
use tracing::info;

use super::{Hub, JobRecord, Sample, lock};
use crate::scheduler::{SavedJob, Snapshot};
use crate::store::{JobHeader, JobState, Outcome, StoreError};

const MOST_OPEN_JOBS: usize = 1000;

#[derive(Debug, thiserror::Error)]
pub(crate) enum JobError {
    #[error("there is no job {}", quoted(.0))]
    Unknown(String),
    #[error("job {0} has not ended; cancel it first")]
    NotEnded(JobId),
    #[error("the coordinator already has the limit of {MOST_OPEN_JOBS} unfinished jobs")]
    TooMany,
    #[error(transparent)]
    Invalid(#[from] linecover_common::Error),
    #[error(transparent)]
    Store(#[from] StoreError),
}

pub(crate) struct Submission {
    pub name: String,
    pub request_id: String,
    pub task: Task,
    pub settings: Settings,
    pub received: Instant,
}

pub(crate) struct JobView {
    pub id: JobId,
    record: Arc<JobRecord>,
    state: Viewed,
}

enum Viewed {
    Open(Box<Snapshot>),
    Ended(Arc<Solution>),
}

impl JobView {
    pub fn header(&self) -> &JobHeader {
        &self.record.header
    }

    /// Cheap, but the cover may be missing.
    pub fn summary(&self) -> &Solution {
        match &self.state {
            Viewed::Open(snapshot) => &snapshot.summary,
            Viewed::Ended(solution) => solution,
        }
    }

    pub fn model(&self) -> &'static str {
        if self.summary().ground.is_some() { "ground" } else { "segment" }
    }

    pub fn lacks_able_worker(&self) -> bool {
        matches!(&self.state, Viewed::Open(snapshot) if snapshot.lacks_able_worker)
    }

    pub fn into_solution(self) -> Arc<Solution> {
        match self.state {
            Viewed::Open(snapshot) => Arc::new(snapshot.into_solution()),
            Viewed::Ended(solution) => solution,
        }
    }

    pub fn samples(&self) -> Vec<Sample> {
        lock(&self.record.history).samples.clone()
    }

    pub fn node_rate(&self) -> f64 {
        lock(&self.record.history).node_rate.per_second()
    }

    pub async fn wait_for_end(&self) {
        self.record.outcome.subscribe().wait_for(Option::is_some).await.ok();
    }

    /// Holds a result back until it is on disk, though not for long if the disk is failing or a limit is due.
    pub async fn wait_until_settled(&self) {
        let patience =
            Duration::from_millis(if self.summary().status == Status::TimeLimit { 80 } else { 3000 });
        timeout(patience, self.record.is_settled.subscribe().wait_for(|&settled| settled)).await.ok();
    }
}

impl Hub {
    /// Blocks until the job is stored.
    pub fn submit(&self, submission: Submission) -> Result<JobId, JobError> {
        let Submission { name, request_id, task, mut settings, received } = submission;
        settings.memory_limit = Some(settings.memory_limit.unwrap_or(u64::MAX).min(self.memory_limit));
        let rows = task.stock().len() as u64;
        let is_overdue = || settings.time_limit.is_some_and(|limit| received.elapsed() >= limit);
        let state = match task.prepare(&settings, &is_overdue)? {
            Ok(prepared) => JobState::Open(SavedJob::new(prepared, &settings, received.elapsed())),
            Err(infeasible) => {
                JobState::Ended(Outcome { solution: infeasible.into(), ended: SystemTime::now() })
            }
        };
        let header = JobHeader { name, request_id, rows, submitted: SystemTime::now() };
        drop(task);

        // Holding the saver makes the look-up and the insertion one step.
        let mut saver = lock(&self.saver);
        let is_repeat = |record: &JobRecord| {
            !header.request_id.is_empty() && record.header.request_id == header.request_id
        };
        if let Some(earlier) =
            self.jobs.iter().find_map(|entry| is_repeat(entry.value()).then(|| *entry.key()))
        {
            return Ok(earlier);
        }
        if self.schedule(|scheduler, _| scheduler.job_count()) >= MOST_OPEN_JOBS {
            return Err(JobError::TooMany);
        }
        // Random, so that a coordinator without a store does not give an old id to a new job.
        let id = loop {
            let id = JobId(fastrand::u64(..1 << 48));
            if !self.jobs.contains_key(&id) {
                break id;
            }
        };
        self.store_job(&mut saver, id, &header, &state)?;
        info!(job = %id, name = header.name, rows = header.rows, "job submitted");
        self.admit(id, header, state.aged_to(received.elapsed()));
        Ok(id)
    }

    pub(super) fn admit(&self, id: JobId, header: JobHeader, state: JobState) {
        let record = JobRecord {
            header,
            outcome: watch::Sender::new(None),
            is_settled: watch::Sender::new(true),
            history: Default::default(),
        };
        self.schedule(|scheduler, now| {
            match state {
                JobState::Open(job) => {
                    scheduler.add_job(id, job, now);
                    scheduler
                        .snapshot(id, now)
                        .inspect(|snapshot| lock(&record.history).add(&snapshot.summary));
                }
                JobState::Ended(outcome) => {
                    lock(&record.history).close(&outcome.solution);
                    record.outcome.send_replace(Some(outcome));
                }
            }
            self.jobs.insert(id, Arc::new(record));
        });
    }

    pub fn find(&self, id: &str) -> Result<JobView, JobError> {
        id.parse().ok().and_then(|id| self.view(id)).ok_or_else(|| JobError::Unknown(id.into()))
    }

    pub fn view(&self, id: JobId) -> Option<JobView> {
        let record = self.jobs.get(&id)?.clone();
        let state = match self.schedule(|scheduler, now| scheduler.snapshot(id, now)) {
            Some(snapshot) => Viewed::Open(Box::new(snapshot)),
            None => Viewed::Ended(record.outcome.borrow().as_ref()?.solution.clone()),
        };
        Some(JobView { id, record, state })
    }

    /// Oldest first.
    pub fn list(&self) -> Vec<JobView> {
        let mut views: Vec<JobView> =
            self.records().into_iter().filter_map(|(id, _)| self.view(id)).collect();
        views.sort_by_key(|view| (view.header().submitted, view.id));
        views
    }

    pub fn cancel_requests(&self, prefix: &str) {
        for (id, _) in
            self.records().into_iter().filter(|(_, record)| record.header.request_id.starts_with(prefix))
        {
            self.schedule(|scheduler, now| scheduler.stop_job(id, Status::Cancelled, now));
        }
    }

    /// Blocks on the disk.
    pub fn delete(&self, id: JobId) -> Result<Vec<JobId>, JobError> {
        let deleted = self.delete_ended(|candidate, _| candidate == id)?;
        if deleted.is_empty() { Err(JobError::NotEnded(id)) } else { Ok(deleted) }
    }

    /// Blocks on the disk.
    pub fn delete_older_than(&self, age: Duration) -> Result<Vec<JobId>, JobError> {
        self.delete_ended(|_, outcome| outcome.ended.elapsed().unwrap_or_default() >= age)
    }

    fn delete_ended(&self, chosen: impl Fn(JobId, &Outcome) -> bool) -> Result<Vec<JobId>, JobError> {
        let mut saver = lock(&self.saver);
        let mut ids = Vec::new();
        for (id, record) in self.records() {
            let Some(outcome) = record.outcome.borrow().clone().filter(|outcome| chosen(id, outcome)) else {
                continue;
            };
            self.erase_job(&mut saver, id, &outcome)?;
            self.jobs.remove(&id);
            record.is_settled.send_replace(true);
            ids.push(id);
        }
        Ok(ids)
    }
}

impl JobState {
    /// Storing a large job takes time, which counts towards its limit.
    fn aged_to(mut self, elapsed: Duration) -> Self {
        if let Self::Open(job) = &mut self {
            job.progress.elapsed = elapsed;
        }
        self
    }
}
