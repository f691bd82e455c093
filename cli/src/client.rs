//! Calls to a coordinator, tried again while the connection is lost.

use std::time::{Duration, Instant};

use linecover_common::any::{Abilities, Task};
use linecover_common::{Settings, Solution, Status};
use linecover_proto::MAX_MESSAGE_BYTES;
use linecover_proto::transport::{self, Connection, Remote, Token, backoff};
use linecover_proto::v1::{self, jobs_client::JobsClient};
use prost::Message;
use ring::digest::{SHA256, digest};
use tokio::time::{sleep, sleep_until, timeout};
use tokio_util::sync::CancellationToken;
use tonic::{Code, Response};

use crate::failure::Failure;
use crate::host::Host;
use crate::progress::ProgressView;

/// How long after the time limit, or after Ctrl-C, the last known state stands in for the coordinator's answer.
const TIME_LIMIT_GRACE: Duration = Duration::from_millis(130);
const CANCEL_TIMEOUT: Duration = Duration::from_secs(3);

type Jobs = JobsClient<Connection>;

pub struct Client {
    remote: Remote,
    patience: Duration,
    interrupt: CancellationToken,
}

/// A job as last seen.
pub struct Job {
    pub id: String,
    pub solution: Solution,
    lacks_able_worker: bool,
}

impl Job {
    /// Why it cannot go on, although workers are connected.
    pub fn lack(&self) -> Option<String> {
        self.lacks_able_worker.then(|| {
            format!("no connected worker can serve job {}: all are of a release that lacks some of what it asks for; start a newer one", self.id)
        })
    }
}

impl TryFrom<v1::Job> for Job {
    type Error = Failure;

    fn try_from(job: v1::Job) -> Result<Self, Failure> {
        let solution = job.solution.unwrap_or_default().try_into();
        Ok(Self {
            id: job.id,
            lacks_able_worker: job.lacks_able_worker,
            solution: solution.map_err(|cause| {
                Failure::runtime(format_args!("cannot read the coordinator's answer: {cause}"))
            })?,
        })
    }
}

impl Client {
    /// A call is given up once the coordinator has been out of reach for `patience`, or on `interrupt`.
    pub fn new(remote: Remote, patience: Duration, interrupt: CancellationToken) -> Self {
        Self { remote, patience, interrupt }
    }

    pub async fn call<T>(
        &self,
        call: impl AsyncFn(Jobs) -> tonic::Result<Response<T>>,
    ) -> Result<T, Failure> {
        let (mut first_failure, mut pauses) = (None, backoff());
        let started = Instant::now();
        loop {
            let cause = match self.attempt(async |jobs| Ok(call(jobs).await?.into_inner())).await? {
                Ok(answer) => return Ok(answer),
                Err(cause) => cause,
            };
            // A long upload that breaks off gets another try, but a coordinator that never answered does not.
            let since = *first_failure.get_or_insert_with(|| {
                if started.elapsed() > 4 * self.patience { Instant::now() } else { started }
            });
            let pause = pauses.next().unwrap_or_default().min(self.patience.saturating_sub(since.elapsed()));
            if pause.is_zero() || self.interrupt.run_until_cancelled(sleep(pause)).await.is_none() {
                return Err(Failure::runtime(format_args!(
                    "cannot reach the coordinator at {}: {cause}",
                    self.remote
                )));
            }
        }
    }

    /// The inner error is the cause of a lost connection, and the outer one is final.
    async fn attempt<T>(
        &self,
        call: impl AsyncFnOnce(Jobs) -> tonic::Result<T>,
    ) -> Result<Result<T, String>, Failure> {
        let attempt = async {
            let jobs =
                JobsClient::new(self.remote.connect().await?).max_decoding_message_size(MAX_MESSAGE_BYTES);
            Ok::<_, transport::Failure>(call(jobs).await?)
        };
        let failure = match attempt.await {
            Ok(answer) => return Ok(Ok(answer)),
            Err(failure) => self.remote.diagnose(failure).await,
        };
        match failure {
            transport::Failure::Lost(cause) => Ok(Err(cause)),
            transport::Failure::Refused { code: Code::InvalidArgument | Code::OutOfRange, message } => {
                Err(Failure::Usage(message))
            }
            transport::Failure::Refused { message, .. } => {
                Err(Failure::runtime(format_args!("the coordinator at {}: {message}", self.remote)))
            }
        }
    }

    /// The time limit counts from `started`.
    pub async fn submit(
        &self,
        name: &str,
        task: &Task,
        settings: &Settings,
        started: Instant,
        host: &dyn Host,
    ) -> Result<Job, Failure> {
        let is_extended = matches!(task, Task::Ground(ground) if ground.needs() != Abilities::GROUND);
        let anonymous = || {
            let (instance, ground, extended_ground) = match task {
                Task::Segment(instance) => (Some((&**instance).into()), None, None),
                Task::Ground(ground) if is_extended => (None, None, Some(ground.into())),
                Task::Ground(ground) => (None, Some(ground.into()), None),
            };
            let mut settings = settings.clone();
            settings.time_limit = settings.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
            v1::SubmitRequest {
                instance,
                ground,
                extended_ground,
                settings: Some((&settings).into()),
                name: name.into(),
                request_id: String::new(),
            }
        };
        let request_id = match host.request_name() {
            Some(own) => format!("{own}-{}", fingerprint(anonymous())),
            None => Token::random().map_err(Failure::runtime)?.reveal().into(),
        };
        let request = || v1::SubmitRequest { request_id: request_id.clone(), ..anonymous() };
        let uploader =
            Self::new(self.remote.for_upload(request().encoded_len()), self.patience, self.interrupt.clone());
        // An answer that is on its way is worth a short wait, since only with it can the job be ended.
        let given_up = async {
            self.interrupt.cancelled().await;
            sleep(CANCEL_TIMEOUT).await;
        };
        let answer = tokio::select! {
            answer = uploader.call(async |mut jobs: Jobs| jobs.submit(request()).await) => answer,
            () = given_up => Err(Failure::runtime("interrupted before the coordinator confirmed the job; `linecover jobs` shows whether it has it")),
        };
        match answer {
            // So answers a release that does not know the field.
            Err(Failure::Usage(message)) if message == "the request has no instance" => {
                Err(Failure::runtime(format_args!(
                    "the coordinator at {} is of a release without {}",
                    self.remote,
                    if is_extended {
                        "some of what this job asks for, such as terrain, a share or a budget"
                    } else {
                        "ground plans"
                    }
                )))
            }
            answer => answer?.try_into(),
        }
    }

    pub async fn get(&self, id: &str) -> Result<Job, Failure> {
        self.call(async |mut jobs| jobs.get(request_for(id)).await).await?.try_into()
    }

    pub async fn cancel(&self, id: &str, interrupted: bool) -> Result<Job, Failure> {
        self.call(async |mut jobs| {
            jobs.cancel(v1::CancelRequest { id: id.into(), interrupted, abilities: Abilities::ALL.bits() })
                .await
        })
        .await?
        .try_into()
    }

    /// Keeps `job` up to date until it ends, through any number of restarts. Returns false on an interrupt.
    pub async fn follow(&self, job: &mut Job, view: &mut ProgressView<'_>) -> Result<bool, Failure> {
        let following = async {
            let (mut pauses, mut connected) = (backoff(), true);
            while !job.solution.status.is_final() {
                let Err(cause) =
                    self.attempt(async |jobs| watch(jobs, job, view, &mut connected).await).await?
                else {
                    continue;
                };
                if std::mem::take(&mut connected) {
                    view.host.note(&format!(
                        "lost the coordinator ({cause}); waiting for it to come back with job {}",
                        job.id
                    ));
                    pauses = backoff();
                }
                sleep(pauses.next().unwrap_or_default()).await;
            }
            Ok(true)
        };
        self.interrupt.run_until_cancelled(following).await.unwrap_or(Ok(false))
    }

    /// Follows a job of our own: an interrupt ends it unless it `is_to_go_on`, and the time limit holds even without
    /// the coordinator.
    pub async fn see_through(
        &self,
        mut job: Job,
        deadline: Option<Instant>,
        is_to_go_on: fn() -> bool,
        view: &mut ProgressView<'_>,
    ) -> Result<Job, Failure> {
        let overdue = async {
            match deadline {
                Some(deadline) => sleep_until((deadline + TIME_LIMIT_GRACE).into()).await,
                None => std::future::pending().await,
            }
        };
        let status = tokio::select! {
            biased;
            ended = self.follow(&mut job, view) => if ended? { None } else { Some(Status::Interrupted) },
            () = overdue => Some(Status::TimeLimit),
        };
        if status == Some(Status::Interrupted) && is_to_go_on() {
            view.host.note(&format!("job {0} goes on; `linecover wait {0}` follows it", job.id));
        } else if status == Some(Status::Interrupted) {
            match timeout(CANCEL_TIMEOUT, self.cancel(&job.id, true)).await {
                Ok(Ok(ended)) => return Ok(ended),
                _ => view
                    .host
                    .note(&format!("the coordinator did not answer, so job {} may go on there", job.id)),
            }
        }
        if let Some(status) = status.filter(|_| !job.solution.status.is_final()) {
            job.solution.status = status;
        }
        Ok(job)
    }
}

/// The same for the same instance, whatever time is left for it.
fn fingerprint(request: v1::SubmitRequest) -> String {
    let bytes = v1::SubmitRequest { settings: None, ..request }.encode_to_vec();
    digest(&SHA256, &bytes).as_ref()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

fn request_for(id: &str) -> v1::GetRequest {
    v1::GetRequest { id: id.into(), abilities: Abilities::ALL.bits() }
}

async fn watch(
    mut jobs: Jobs,
    job: &mut Job,
    view: &mut ProgressView<'_>,
    connected: &mut bool,
) -> tonic::Result<()> {
    let mut updates = jobs.watch(request_for(&job.id)).await?.into_inner();
    while let Some(update) = updates.message().await? {
        *connected = true;
        let unreadable =
            |cause| transport::refusal(Code::Internal, format!("cannot read its answer: {cause}"));
        let mut solution = Solution::try_from(update.solution.unwrap_or_default()).map_err(unreadable)?;
        if solution.placements.is_empty() {
            solution.placements = std::mem::take(&mut job.solution.placements);
        }
        // The cover comes only when it has changed, and at the end.
        if solution.sensors.is_empty()
            && solution.installed.is_empty()
            && solution.uncovered.is_empty()
            && !solution.status.is_final()
        {
            let known = &mut job.solution;
            (solution.covered, solution.reachable) = (known.covered, known.reachable);
            solution.shares = solution.shares.or(known.shares);
            solution.sensors = std::mem::take(&mut known.sensors);
            solution.installed = std::mem::take(&mut known.installed);
            solution.uncovered = std::mem::take(&mut known.uncovered);
        }
        solution.ground = solution.ground.or(job.solution.ground.take());
        (job.solution, job.lacks_able_worker) = (solution, update.lacks_able_worker);
        if job.solution.status.is_final() {
            return Ok(());
        }
        view.note_lack(job.lack());
        if job.solution.status == Status::Queued && !job.lacks_able_worker {
            view.note_queued(&job.id);
        }
        view.host.follow(&job.solution);
        view.show(&job.solution.progress());
    }
    Err(tonic::Status::unavailable("the stream ended early"))
}
