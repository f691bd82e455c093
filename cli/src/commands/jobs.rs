//! The commands that look after the jobs of a cluster.

use std::ops::Range;
use std::time::{Duration, Instant, UNIX_EPOCH};

use linecover_common::{Progress, Status};
use linecover_formats::text::{
    bound_in_percent, exact, percent, printable, rounded, share_in_percent, shortened,
};
use linecover_formats::write::{columns, stated_gap, stated_lower_bound};
use linecover_proto::v1::{self, delete_request::Which};
use linecover_verify::holes_along;
use serde_json::json;
use tokio_util::sync::CancellationToken;

use crate::client::{Client, Job};
use crate::failure::{Failure, SUCCESS, exit_code};
use crate::finished::{Finished, as_measured};
use crate::host::Host;
use crate::interrupt::Interrupt;
use crate::machine::block_on;
use crate::options::{
    COORDINATOR_VARIABLE, ClientOptions, DEFAULT_COORDINATOR, OutputOptions, RouteOptions, values,
};
use crate::progress::ProgressView;
use crate::report::Report;

/// A `wait` may well start in the middle of a restart.
const WAIT_CONNECT_TIMEOUT: Duration = Duration::from_secs(20);

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the jobs of a cluster
    #[command(after_help = "Example:\n  linecover jobs --coordinator http://head:7420")]
    Jobs {
        /// Print JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        target: Target,
    },
    /// Print a job as it stands
    #[command(after_help = "Example:\n  linecover status 3f9c2a71b04e --json")]
    Status(OneJob),
    /// Wait for a job to end, through any restarts of the coordinator, and print its result
    #[command(after_help = "Example:\n  linecover wait 3f9c2a71b04e --output plan.csv")]
    Wait {
        #[command(flatten)]
        job: OneJob,
        /// Show no progress
        #[arg(long, short, help_heading = "Output")]
        quiet: bool,
    },
    /// End a job and print its best cover
    #[command(after_help = "Example:\n  linecover cancel 3f9c2a71b04e")]
    Cancel(OneJob),
    /// Remove jobs that have ended
    #[command(after_help = "Examples:\n  linecover delete 3f9c2a71b04e\n  linecover delete --older-than 30d")]
    Delete {
        /// The id of the job
        #[arg(required_unless_present = "older_than", conflicts_with = "older_than")]
        job: Option<String>,
        /// Remove every job that ended at least this long ago, such as 12h or 30d
        #[arg(long, value_name = "AGE", value_parser = values::duration)]
        older_than: Option<Duration>,
        /// Print JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        target: Target,
    },
}

#[derive(clap::Args)]
pub struct Target {
    /// The address of the coordinator
    #[arg(long, env = COORDINATOR_VARIABLE, value_name = "URL", default_value = DEFAULT_COORDINATOR)]
    coordinator: String,
    #[command(flatten)]
    options: ClientOptions,
}

#[derive(clap::Args)]
pub struct OneJob {
    /// The id of the job
    job: String,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    route: RouteOptions,
    #[command(flatten)]
    output: OutputOptions,
}

pub fn run(command: Command, host: &dyn Host) -> Result<Report, Failure> {
    block_on(async {
        match command {
            Command::Jobs { json, target } => list(&target.client(host)?, json, host).await,
            Command::Status(job) => {
                job.report(host, |_| SUCCESS, async |target, id| target.client(host)?.get(id).await).await
            }
            Command::Cancel(job) => {
                job.report(host, |_| SUCCESS, async |target, id| target.client(host)?.cancel(id, false).await)
                    .await
            }
            Command::Wait { mut job, quiet } => {
                job.target.options.connect_timeout.get_or_insert(WAIT_CONNECT_TIMEOUT);
                job.report(host, exit_code, async |target, id| wait(target, id, quiet, host).await).await
            }
            Command::Delete { job, older_than, json, target } => {
                let which =
                    job.map(Which::Id).or(older_than.map(|age| Which::OlderThanSeconds(age.as_secs_f64())));
                let deleted = target
                    .client(host)?
                    .call(async |mut jobs| jobs.delete(v1::DeleteRequest { which: which.clone() }).await)
                    .await?
                    .ids;
                let text = deleted.iter().map(|id| format!("deleted {}\n", printable(id))).collect();
                Ok(Report::of_document(json!({"deleted": deleted}), text, json))
            }
        }
    })
}

impl Target {
    fn client(&self, host: &dyn Host) -> Result<Client, Failure> {
        self.options.client(&self.coordinator, CancellationToken::new(), host)
    }
}

impl OneJob {
    async fn report(
        &self,
        host: &dyn Host,
        code_of: fn(Status) -> u8,
        fetch: impl AsyncFnOnce(&Target, &str) -> Result<Job, Failure>,
    ) -> Result<Report, Failure> {
        let inputs: Vec<_> = self.route.paths().collect();
        let (delivery, mut route, mut may_leave_holes) = (self.output.check(&inputs, true)?, None, false);
        // Only the job can tell whether it needs a route, and that must be known before it is waited for or ended.
        if self.route.is_given() || self.output.needs_geometry() {
            let job = self.target.client(host)?.get(&self.job).await?;
            if job.solution.ground.is_none() {
                if let Some(given) = self.route.load(host)? {
                    let (measured, is_earlier) = as_measured(&given, &job.solution).ok_or_else(|| {
        Failure::usage(format_args!(
            "the route is {} {} long, but job {} covers {}; give the --route and --unit it was submitted with",
            exact(given.length()),
            given.unit.symbol,
            job.id,
            exact(job.solution.length)
        ))
    })?;
                    (route, may_leave_holes) = (Some(measured), is_earlier);
                }
                self.output.check(&inputs, route.is_some())?;
            } else if self.route.is_given() {
                host.note(
                    "a ground job keeps its own lines and unit, so --route and --unit are not used, nor --crs, --layer and --where",
                );
            }
        }
        let job = fetch(&self.target, &self.job).await?;
        job.lack().inspect(|note| host.note(note));
        let Job { id, solution, .. } = job;
        let finished = Finished::new(solution, route, Some(id.clone()));
        let plan = finished.plan();
        if let Some(route) = plan.route.filter(|_| may_leave_holes && plan.solution.cost.is_finite())
            && let discs = plan.sensors().map(|sensor| (route.point_at(sensor.center), sensor.diameter))
            && let Some(hole) = holes_along(route, discs).first()
        {
            return Err(Failure::usage(format_args!(
                "job {id} measured this route along geodesics, but its legs are straight in longitude and latitude, and {hole}; submit it again, or leave out --route to see its result"
            )));
        }
        let code = code_of(finished.solution.status);
        Ok(Report::of_plan(finished, delivery, Ok(code)))
    }
}

async fn wait(target: &Target, id: &str, quiet: bool, host: &dyn Host) -> Result<Job, Failure> {
    let (interrupt, mut view) = (Interrupt::of(host)?, ProgressView::new(host, Instant::now(), quiet));
    let client = target.options.client(&target.coordinator, interrupt.token(), host)?;
    let mut job = client.get(id).await?;
    host.begin()?;
    if !client.follow(&mut job, &mut view).await? {
        host.note(&format!("job {id} goes on; `linecover cancel {id}` ends it"));
        job.solution.status = Status::Interrupted;
    }
    Ok(job)
}

async fn list(client: &Client, as_json: bool, host: &dyn Host) -> Result<Report, Failure> {
    const BUDGET_COLUMNS: Range<usize> = 4..6;
    let mut has_budget = false;
    let titles = [
        "job",
        "status",
        "cost",
        "lower bound",
        "covered",
        "upper bound",
        "gap",
        "nodes",
        "seconds",
        "submitted",
        "name",
    ];
    let (mut rows, mut objects) = (vec![titles.map(String::from).to_vec()], Vec::new());
    for message in client.call(async |mut jobs| jobs.list(v1::ListRequest {}).await).await?.jobs {
        let (name, row_count) = (printable(&message.name).into_owned(), message.rows);
        let since_epoch = Duration::from_secs(u64::from(message.submitted_unix_seconds as u32));
        let submitted = humantime::format_rfc3339_seconds(UNIX_EPOCH + since_epoch).to_string();
        let model =
            if message.model.is_empty() { "segment".into() } else { printable(&message.model).into_owned() };
        let job: Job = message.try_into()?;
        job.lack().inspect(|note| host.note(note));
        let (lacks_able_worker, Job { id, solution, .. }) = (job.lack().is_some(), job);
        let (status, gap, bound) =
            (solution.status.name(), stated_gap(&solution), stated_lower_bound(&solution));
        let Progress { covered_share, upper_bound, .. } = solution.progress();
        has_budget |= upper_bound.is_some();
        objects.push(json!({
            "job": id, "name": name, "rows": row_count, "submitted": submitted, "status": status, "cost": solution.cost,
            "lower_bound": bound, "gap": gap, "nodes": solution.nodes, "open_nodes": solution.open_nodes,
            "seconds": solution.seconds, "model": model, "lacks_able_worker": lacks_able_worker,
            "covered_share": covered_share, "upper_bound": upper_bound,
        }));
        let cells = [
            Some(shortened(&id, 20)),
            Some(status.into()),
            solution.cost.is_finite().then(|| rounded(solution.cost, 10)),
            bound.map(|bound| rounded(bound, 10)),
            covered_share.map(share_in_percent),
            upper_bound.map(bound_in_percent),
            gap.map(percent),
            Some(solution.nodes.to_string()),
            solution.seconds.is_finite().then(|| rounded(solution.seconds, 3)),
            Some(submitted),
            Some(shortened(&name, 60)),
        ];
        rows.push(cells.map(|cell| cell.unwrap_or_else(|| "-".into())).to_vec());
    }
    if !has_budget {
        rows.iter_mut().for_each(|row| drop(row.drain(BUDGET_COLUMNS)));
    }
    let last = rows[0].len() - 1;
    Ok(Report::of_document(json!(objects), columns(&rows, &[0, 1, last - 1, last]), as_json))
}
