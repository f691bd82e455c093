//! `solve --workers N`: a coordinator in this process and N worker processes, over loopback.

use std::io;
use std::net::Ipv4Addr;
use std::num::NonZeroUsize;
use std::process::{Child, Stdio};
use std::time::Duration;

use linecover_coordinator::{Config, Coordinator, WorkerCount};
use linecover_proto::transport::{ClientTls, Remote, Token};
use tokio::net::TcpListener;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;

use crate::failure::Failure;
use crate::options::TOKEN_VARIABLE;

const START_TIMEOUT: Duration = Duration::from_secs(5);
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// Dropping it ends the workers. If this process is killed, they see their input close and exit.
pub struct LocalCluster {
    pub remote: Remote,
    workers: Vec<Child>,
    connected: WorkerCount,
}

impl LocalCluster {
    pub async fn start(
        workers: NonZeroUsize,
        threads: NonZeroUsize,
        memory_limit: u64,
    ) -> Result<Self, Failure> {
        crate::machine::allow_many_connections();
        // Other users of this machine can reach loopback too.
        let token = Token::random().map_err(Failure::runtime)?;
        let config = Config { token: Some(token.clone()), tls: None, state_dir: None, memory_limit };
        let coordinator = Coordinator::open(config).map_err(Failure::runtime)?;
        let cannot_listen = |cause| Failure::runtime(format_args!("cannot listen on loopback: {cause}"));
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.map_err(cannot_listen)?;
        let address = listener.local_addr().map_err(cannot_listen)?.to_string();
        let remote =
            Remote::new(&address, Some(token.clone()), &ClientTls::default()).map_err(Failure::runtime)?;
        let mut cluster = Self { remote, workers: Vec::new(), connected: coordinator.worker_count() };
        tokio::spawn(coordinator.serve(listener, None, CancellationToken::new()));
        for number in 1..=workers.get() {
            let worker = spawn_worker(&address, &token, number, threads, memory_limit / workers.get() as u64);
            cluster.workers.push(
                worker.map_err(|cause| {
                    Failure::runtime(format_args!("cannot start worker {number}: {cause}"))
                })?,
            );
        }
        Ok(cluster)
    }

    /// Waits a little for every worker, so that a short job is not over before the last one has come.
    pub async fn gather(&mut self, at_most: Option<Duration>) {
        let (all, patience) =
            (self.workers.len(), at_most.map_or(START_TIMEOUT, |limit| limit.min(START_TIMEOUT)));
        timeout(patience, self.connected.wait_for(|&count| count >= all)).await.ok();
    }

    pub async fn all_workers_gone(&mut self) {
        while self.workers.iter_mut().any(|worker| matches!(worker.try_wait(), Ok(None))) {
            sleep(POLL_INTERVAL).await;
        }
    }
}

impl Drop for LocalCluster {
    fn drop(&mut self) {
        // Both calls fail only for a worker that is already gone.
        self.workers.iter_mut().for_each(|worker| drop(worker.kill()));
        self.workers.iter_mut().for_each(|worker| drop(worker.wait()));
    }
}

fn spawn_worker(
    address: &str,
    token: &Token,
    number: usize,
    threads: NonZeroUsize,
    memory_limit: u64,
) -> io::Result<Child> {
    let mut command = crate::machine::own_child()?;
    command.args([
        "worker",
        "--coordinator",
        address,
        "--name",
        &format!("worker-{number}"),
        "--threads",
        &threads.to_string(),
    ]);
    command.args(["--memory-limit", &memory_limit.to_string(), "--log-level", "error", "--exit-with-parent"]);
    command.env(TOKEN_VARIABLE, token.reveal()).stdin(Stdio::piped()).stdout(Stdio::null());
    #[cfg(windows)]
    crate::windows::console_events::pass_on_errors(&mut command)?;
    command.spawn()
}
