use std::sync::Arc;
use std::time::{Duration, Instant, UNIX_EPOCH};

use linecover_common::any::{Abilities, Task};
use linecover_common::{Settings, Solution, Status as JobStatus};
use linecover_formats::limits::{MAX_NAME_BYTES, MAX_ROWS};
use linecover_proto::transport::refusal;
use linecover_proto::v1::delete_request::Which;
use linecover_proto::v1::{self, jobs_server::Jobs};
use tokio::sync::mpsc;
use tokio::time::timeout;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Code, Request, Response, Status};

use super::statuses::{invalid, stopping};
use crate::hub::{Hub, JobError, JobView, Submission};

const WATCH_INTERVAL: Duration = Duration::from_millis(200);

pub(super) struct JobsService(pub Arc<Hub>);

impl From<JobError> for Status {
    fn from(error: JobError) -> Self {
        let code = match error {
            JobError::Unknown(_) => Code::NotFound,
            JobError::NotEnded(_) => Code::FailedPrecondition,
            JobError::TooMany | JobError::Store(_) => Code::ResourceExhausted,
            JobError::Invalid(_) => Code::InvalidArgument,
        };
        refusal(code, error.to_string())
    }
}

impl JobsService {
    /// The command of the first release would write a ground job as an optimal plan without a sensor. It is known
    /// by giving no user agent of its own.
    fn readable(&self, request: &Request<v1::GetRequest>) -> Result<JobView, Status> {
        let view = self.0.find(&request.get_ref().id)?;
        let agent = request.metadata().get("user-agent");
        if view.model() == "ground" && agent.is_some_and(|agent| agent.as_bytes().starts_with(b"tonic/")) {
            let advice = "upgrade linecover, or give a tonic client of your own a user agent";
            return Err(refusal(
                Code::FailedPrecondition,
                format!("this client cannot read a ground job; {advice}"),
            ));
        }
        if !can_read(request.get_ref().abilities, &view) {
            let advice = "upgrade linecover, or set `abilities` in a client of your own";
            let message = format!(
                "this client cannot read a plan with terrain or a share, a budget, priorities, redundancy or required sites; {advice}"
            );
            return Err(refusal(Code::FailedPrecondition, message));
        }
        Ok(view)
    }

    /// Runs to its end even if the client hangs up, so that no change is left half made.
    async fn blocking<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Hub) -> Result<T, Status> + Send + 'static,
    ) -> Result<T, Status> {
        let hub = self.0.clone();
        tokio::task::spawn_blocking(move || work(&hub))
            .await
            .map_err(|error| refusal(Code::Internal, error.to_string()))?
    }
}

#[tonic::async_trait]
impl Jobs for JobsService {
    async fn submit(&self, request: Request<v1::SubmitRequest>) -> Result<Response<v1::Job>, Status> {
        if self.0.stopping.is_cancelled() {
            return Err(stopping());
        }
        let received = Instant::now();
        let id =
            self.blocking(move |hub| Ok(hub.submit(submission(request.into_inner(), received)?)?)).await?;
        Ok(Response::new(with_cover(self.0.find(&id.to_string())?).await))
    }

    async fn get(&self, request: Request<v1::GetRequest>) -> Result<Response<v1::Job>, Status> {
        Ok(Response::new(with_cover(self.readable(&request)?).await))
    }

    type WatchStream = ReceiverStream<Result<v1::Job, Status>>;

    async fn watch(&self, request: Request<v1::GetRequest>) -> Result<Response<Self::WatchStream>, Status> {
        self.readable(&request)?;
        let (hub, id) = (self.0.clone(), request.into_inner().id);
        let (updates, stream) = mpsc::channel(1);
        tokio::spawn(async move {
            let ended = hub.stopping.run_until_cancelled(send_updates(&hub, &id, &updates)).await;
            if let Err(status) = ended.unwrap_or_else(|| Err(stopping())) {
                updates.send(Err(status)).await.ok();
            }
        });
        Ok(Response::new(ReceiverStream::new(stream)))
    }

    async fn list(&self, _: Request<v1::ListRequest>) -> Result<Response<v1::ListResponse>, Status> {
        Ok(Response::new(v1::ListResponse { jobs: self.0.list().iter().map(figures).collect() }))
    }

    async fn cancel(&self, request: Request<v1::CancelRequest>) -> Result<Response<v1::Job>, Status> {
        let v1::CancelRequest { id, interrupted, abilities } = request.into_inner();
        let (job, status) =
            (self.0.find(&id)?.id, if interrupted { JobStatus::Interrupted } else { JobStatus::Cancelled });
        self.0.schedule(|scheduler, now| scheduler.stop_job(job, status, now));
        let view = self.0.find(&id)?;
        Ok(Response::new(if can_read(abilities, &view) { with_cover(view).await } else { figures(&view) }))
    }

    async fn delete(
        &self,
        request: Request<v1::DeleteRequest>,
    ) -> Result<Response<v1::DeleteResponse>, Status> {
        let which = request.into_inner().which.ok_or_else(|| invalid("give an id or an age"))?;
        let delete = move |hub: &Hub| match which {
            Which::Id(id) => Ok(hub.delete(hub.find(&id)?.id)?),
            Which::OlderThanSeconds(seconds) => {
                Ok(hub.delete_older_than(Duration::try_from_secs_f64(seconds).map_err(invalid)?)?)
            }
        };
        Ok(Response::new(v1::DeleteResponse {
            ids: self.blocking(delete).await?.iter().map(ToString::to_string).collect(),
        }))
    }
}

fn submission(request: v1::SubmitRequest, received: Instant) -> Result<Submission, Status> {
    let v1::SubmitRequest { instance, settings, name, request_id, ground, extended_ground } = request;
    if ground.is_some() && extended_ground.is_some() {
        return Err(invalid("the request has two grounds"));
    }
    let ground = ground.or(extended_ground);
    let stock = instance.as_ref().or(ground.as_ref().and_then(|ground| ground.stock.as_ref()));
    if stock.is_some_and(|stock| stock.fixed_cost.len() > MAX_ROWS) {
        return Err(invalid(format!("there are more rows than the limit of {MAX_ROWS}")));
    }
    let of_sites = ground.iter().flat_map(|ground| &ground.sites).map(|site| &site.name);
    let names = stock.iter().flat_map(|stock| &stock.name).chain(of_sites).chain([&name, &request_id]);
    if names.map(String::len).max() > Some(MAX_NAME_BYTES) {
        return Err(invalid(format!("a name is longer than the limit of {MAX_NAME_BYTES} bytes")));
    }
    let mut settings = settings.unwrap_or_default();
    let task = match (instance, ground) {
        (Some(instance), None) => Task::Segment(Box::new(instance.try_into().map_err(invalid)?)),
        (None, Some(ground)) => {
            settings.gap.get_or_insert(Settings::for_plans().gap);
            Task::Ground(ground.try_into().map_err(invalid)?)
        }
        (None, None) => return Err(invalid("the request has no instance")),
        (Some(_), Some(_)) => return Err(invalid("the request has both an instance and a ground")),
    };
    Ok(Submission { name, request_id, task, settings: settings.try_into().map_err(invalid)?, received })
}

async fn send_updates(
    hub: &Hub,
    id: &str,
    updates: &mpsc::Sender<Result<v1::Job, Status>>,
) -> Result<(), Status> {
    let mut cost_sent = None;
    loop {
        let view = hub.find(id)?;
        let (cost, has_ended) = (Some(view.summary().cost), view.summary().status.is_final());
        let update = if cost_sent.is_none() {
            with_cover(view).await
        } else if has_ended || cost != cost_sent {
            settled(view, v1::Solution::without_ground).await
        } else {
            v1::Job { solution: Some(v1::Solution::without_ground(view.summary())), ..heading(&view) }
        };
        cost_sent = cost;
        if updates.send(Ok(update)).await.is_err() || has_ended {
            return Ok(());
        }
        timeout(WATCH_INTERVAL, hub.find(id)?.wait_for_end()).await.ok();
    }
}

/// Clients from before shares and terrain would call such a plan a full cover.
fn can_read(abilities: u32, view: &JobView) -> bool {
    let own = Abilities::from_bits(abilities).and_if(true, Abilities::GROUND);
    view.summary().ground.as_ref().is_none_or(|ground| own.meet(ground.needs()))
}

fn figures(view: &JobView) -> v1::Job {
    v1::Job { solution: Some(v1::Solution::figures(view.summary())), ..heading(view) }
}

fn heading(view: &JobView) -> v1::Job {
    let header = view.header();
    let submitted_unix_seconds =
        header.submitted.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64();
    v1::Job {
        id: view.id.to_string(),
        name: header.name.clone(),
        rows: header.rows,
        submitted_unix_seconds,
        solution: None,
        model: view.model().into(),
        lacks_able_worker: view.lacks_able_worker(),
    }
}

async fn with_cover(view: JobView) -> v1::Job {
    settled(view, |solution| solution.into()).await
}

async fn settled(view: JobView, convert: fn(&Solution) -> v1::Solution) -> v1::Job {
    view.wait_until_settled().await;
    let heading = heading(&view);
    v1::Job { solution: Some(convert(&view.into_solution())), ..heading }
}
