//! One search: on threads, on local workers or on a cluster.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use linecover_common::any::Task;
use linecover_common::search::default_threads;
use linecover_common::{Settings, Solution};

use crate::client::{Client, Job};
use crate::failure::Failure;
use crate::interrupt::{Interrupt, has_hung_up};
use crate::local_cluster::LocalCluster;
use crate::machine::{memory_limit, thread_limit};
use crate::options::ClientOptions;
use crate::progress::ProgressView;

/// One search, from the moment the command started.
pub(super) struct Run<'a> {
    pub name: &'a str,
    pub task: &'a Task,
    pub settings: Settings,
    pub started: Instant,
    pub view: ProgressView<'a>,
    pub interrupt: &'a Interrupt,
}

impl Run<'_> {
    fn time_left(&self) -> Option<Duration> {
        self.settings.time_limit.map(|limit| limit.saturating_sub(self.started.elapsed()))
    }

    fn deadline(&self) -> Option<Instant> {
        self.settings.time_limit.map(|limit| self.started + limit)
    }

    pub fn in_process(mut self) -> Result<Solution, Failure> {
        self.settings.memory_limit = Some(memory_limit(self.settings.memory_limit, self.view.host));
        self.settings.threads = thread_limit(self.settings.threads, self.view.host);
        self.settings.time_limit = self.time_left();
        let show = |progress: &_| self.view.show(progress);
        self.task.run(&self.settings, self.interrupt.flag(), show).map_err(Failure::usage)
    }

    pub async fn on_cluster(
        mut self,
        address: &str,
        options: &ClientOptions,
        detach: bool,
    ) -> Result<Job, Failure> {
        let client = options.client(address, self.interrupt.token(), self.view.host)?;
        let job = client.submit(self.name, self.task, &self.settings, self.started, self.view.host).await?;
        if detach {
            Ok(job)
        } else {
            client.see_through(job, self.deadline(), has_hung_up, &mut self.view).await
        }
    }

    /// If every worker dies, the best cover so far comes with the failure.
    pub async fn on_local_workers(
        mut self,
        workers: NonZeroUsize,
    ) -> Result<(Solution, Option<Failure>), Failure> {
        let share_of_cores =
            || NonZeroUsize::new(default_threads().get() / workers).unwrap_or(NonZeroUsize::MIN);
        let memory_limit = memory_limit(self.settings.memory_limit, self.view.host);
        let mut cluster =
            LocalCluster::start(workers, self.settings.threads.unwrap_or_else(share_of_cores), memory_limit)
                .await?;
        let interrupt = self.interrupt.token();
        interrupt.run_until_cancelled(cluster.gather(self.time_left())).await;
        let client = Client::new(cluster.remote.clone(), Duration::ZERO, interrupt);
        let job = client.submit(self.name, self.task, &self.settings, self.started, self.view.host).await?;
        let id = job.id.clone();
        tokio::select! {
            ended = client.see_through(job, self.deadline(), || false, &mut self.view) => Ok((ended?.solution, None)),
            () = cluster.all_workers_gone() => {
                Ok((client.cancel(&id, true).await?.solution, Some(Failure::runtime("every worker process has died"))))
            }
        }
    }
}
