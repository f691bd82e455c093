//! Listening, housekeeping and shutting down.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use linecover_formats::write::TileServer;
use linecover_proto::transport::{ServerTls, Token};
use tokio::net::TcpListener;
use tokio::sync::watch;
use tokio::task::{JoinSet, spawn_blocking};
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;
use tokio_util::sync::CancellationToken;

use crate::accept::{connections, handshake};
use crate::error::ServeError;
use crate::greeting::greeting;
use crate::hub::Hub;
use crate::store::Store;
use crate::{service, web};

const TICK: Duration = Duration::from_millis(20);
const TICKS_PER_SAMPLE: u32 = 12;
/// With the slices in flight, this bounds the search that a crash can cost.
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(2);
/// A frozen peer never closes its connection, and must not hold up the exit.
const CLOSE_TIMEOUT: Duration = Duration::from_secs(1);

#[derive(Debug)]
pub struct Config {
    pub token: Option<Token>,
    pub tls: Option<ServerTls>,
    pub state_dir: Option<PathBuf>,
    /// Bytes that the open subproblems of one job may take.
    pub memory_limit: u64,
}

/// The number of connected workers, as it changes.
pub type WorkerCount = watch::Receiver<usize>;

pub struct Coordinator {
    hub: Arc<Hub>,
    token: Option<Token>,
    grpc_tls: Option<TlsAcceptor>,
    http_tls: Option<TlsAcceptor>,
    tiles: Option<TileServer>,
    routes: Router,
    side_door: Option<(TcpListener, Token)>,
}

impl Coordinator {
    /// Reads the certificates and the store, so that what is wrong with them shows before anything is served.
    pub fn open(config: Config) -> Result<Self, ServeError> {
        let acceptor = |protocol: &[u8]| config.tls.as_ref().map(|tls| tls.acceptor(protocol)).transpose();
        let (grpc_tls, http_tls) = (acceptor(b"h2")?, acceptor(b"http/1.1")?);
        let store = config.state_dir.as_deref().map(Store::open).transpose()?;
        Ok(Self {
            hub: Arc::new(Hub::new(store, config.memory_limit)?),
            token: config.token,
            grpc_tls,
            http_tls,
            tiles: None,
            routes: Router::new(),
            side_door: None,
        })
    }

    /// Where the status page gets the background of its map.
    pub fn with_tiles(self, tiles: Option<TileServer>) -> Self {
        Self { tiles, ..self }
    }

    /// More for the HTTP port. They are under its access rules, and answer no other web site.
    pub fn with_routes(self, routes: Router) -> Self {
        Self { routes, ..self }
    }

    /// A second gRPC port, without TLS and with a token of its own, for this process and its children.
    pub fn with_side_door(self, listener: TcpListener, token: Token) -> Self {
        Self { side_door: Some((listener, token)), ..self }
    }

    /// It ends the jobs whose request ids start with its argument, and so leaves none of a client that has died.
    pub fn canceller(&self) -> impl Fn(&str) + Send + Sync + use<> {
        let hub = self.hub.clone();
        move |prefix| hub.cancel_requests(prefix)
    }

    pub fn worker_count(&self) -> WorkerCount {
        self.hub.worker_count.subscribe()
    }

    /// Serves until `shutdown` is cancelled, then saves. It fails as soon as the store has another writer.
    pub async fn serve(
        self,
        grpc: TcpListener,
        http: Option<TcpListener>,
        shutdown: CancellationToken,
    ) -> Result<(), ServeError> {
        let Self { hub, token, grpc_tls, http_tls, tiles, routes, side_door } = self;
        let mut chores = JoinSet::new();
        chores.spawn(keep_time(hub.clone()));
        chores.spawn(keep_saving(hub.clone()));
        if let Some(listener) = http {
            chores.spawn(web::serve(hub.clone(), listener, token.clone(), http_tls, tiles, routes));
        }
        if let Some((listener, token)) = side_door {
            let serving =
                service::serve(hub.clone(), Some(token), connections(listener, &mut chores, greeting));
            // It can fail only in ways that the main port does too.
            chores.spawn(async { drop(serving.await) });
        }
        let serving = async {
            match grpc_tls {
                None => service::serve(hub.clone(), token, connections(grpc, &mut chores, greeting)).await,
                Some(acceptor) => {
                    let secured = connections(grpc, &mut chores, move |stream| {
                        let securing = handshake(acceptor.clone(), stream);
                        async { greeting(securing.await?).await }
                    });
                    service::serve(hub.clone(), token, secured).await
                }
            }
        };
        let out_of_patience = async {
            hub.stopping.run_until_cancelled(shutdown.cancelled()).await;
            hub.stopping.cancel();
            sleep(CLOSE_TIMEOUT).await;
        };
        let served = tokio::select! {
            served = serving => served,
            () = out_of_patience => Ok(()),
        };
        chores.shutdown().await;
        spawn_blocking(move || hub.save())
            .await
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic.into_panic()))?;
        served
    }
}

async fn keep_time(hub: Arc<Hub>) {
    for tick in (0..TICKS_PER_SAMPLE).cycle() {
        sleep(TICK).await;
        hub.schedule(|scheduler, now| scheduler.tick(now));
        if tick == 0 {
            hub.sample();
        }
    }
}

async fn keep_saving(hub: Arc<Hub>) {
    loop {
        timeout(CHECKPOINT_INTERVAL, hub.save_soon.notified()).await.ok();
        let hub = hub.clone();
        // A failure is logged, shown by /readyz, and tried again.
        spawn_blocking(move || hub.save()).await.ok();
    }
}
