use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::BoolishValueParser;
use linecover_coordinator::{Config, Coordinator, ServeError};
use linecover_proto::transport::{ClientTls, Remote, ServerTls, Token};
use socket2::{Domain, Socket, Type};
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;
use tracing::{info, warn};

use crate::console::Console;
use crate::failure::{Failure, Outcome};
use crate::interrupt::Interrupt;
use crate::machine::{allow_many_connections, block_on_all_cores, memory_limit};
use crate::options::{IdentityOptions, LogOptions, TOKEN_VARIABLE, TileOptions, TokenOptions, values};
use crate::page::{Children, Page};

const DEFAULT_LISTEN: &str = "127.0.0.1:7420";
const DEFAULT_HTTP: &str = "127.0.0.1:7421";
const ANY_FREE_PORT: SocketAddr = SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), 0);
const EXAMPLES: &str = "\
Examples:
  linecover coordinator --state-dir state
  linecover coordinator --listen 0.0.0.0:7420 --token-file token --tls-cert server.pem --tls-key server.key";

/// Run a coordinator: it takes jobs and shares them out among workers
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The gRPC address, for workers and clients; [::]:PORT takes both IPv6 and IPv4
    #[arg(long, env = "LINECOVER_LISTEN", value_name = "ADDRESS", default_value = DEFAULT_LISTEN)]
    listen: String,
    /// The address of the pages, probes and metrics, or "off" [default: 127.0.0.1:7421, if it is free]
    #[arg(long, env = "LINECOVER_HTTP", value_name = "ADDRESS")]
    http: Option<String>,
    /// Keep jobs in this folder, so that they survive a restart
    #[arg(long, env = "LINECOVER_STATE_DIR", value_name = "DIR")]
    state_dir: Option<PathBuf>,
    /// Memory for the open subproblems of each job [default: half of what the machine or container allows]
    #[arg(long, env = "LINECOVER_MEMORY_LIMIT", value_name = "SIZE", value_parser = values::size)]
    memory_limit: Option<u64>,
    #[command(flatten)]
    tiles: TileOptions,

    #[command(flatten)]
    token: TokenOptions,
    /// Allow an address other than loopback without a token
    #[arg(long, env = "LINECOVER_INSECURE", value_parser = BoolishValueParser::new(), help_heading = "Access")]
    insecure: bool,
    #[command(flatten)]
    identity: IdentityOptions,
    /// Require client certificates from this authority, in PEM
    #[arg(
        long,
        env = "LINECOVER_TLS_CLIENT_CA",
        value_name = "FILE",
        requires = "tls_cert",
        help_heading = "Access"
    )]
    tls_client_ca: Option<PathBuf>,
    #[command(flatten)]
    pub logs: LogOptions,
}

/// What to do if a default port is taken.
#[derive(Clone, Copy, PartialEq)]
pub enum Ports {
    /// Others count on them.
    Fixed,
    AnyFree,
}

/// A coordinator that listens, but does not answer yet.
pub struct Service {
    coordinator: Coordinator,
    grpc: TcpListener,
    web: Option<Web>,
    scheme: &'static str,
    pub memory_limit: u64,
    pub shutdown: CancellationToken,
    _interrupt: Interrupt,
}

struct Web {
    listener: TcpListener,
    page: Arc<Page>,
    side_door: Remote,
}

pub fn run(args: Args) -> Outcome {
    args.logs.run(|| block_on_all_cores(async { args.open(Ports::Fixed).await?.serve().await }))
}

impl Args {
    pub async fn open(&self, ports: Ports) -> Result<Service, Failure> {
        let (interrupt, token) = (Interrupt::catch()?, self.token.load()?);
        let http = Some(self.http.as_deref().unwrap_or(DEFAULT_HTTP)).filter(|&address| address != "off");
        let (grpc, http) =
            (resolve("--listen", &self.listen)?, http.map(|address| resolve("--http", address)).transpose()?);
        self.check_exposure(grpc.iter().chain(http.iter().flatten()), token.is_some())?;
        let client_authority = self.tls_client_ca.clone();
        let tls = self.identity.paths().map(|identity| ServerTls { identity, client_authority });
        let (scheme, memory_limit) = (
            if tls.is_some() { "https" } else { "http" },
            memory_limit(self.memory_limit, &Console::default()),
        );
        let config = Config { token, tls, state_dir: self.state_dir.clone(), memory_limit };
        let mut coordinator = Coordinator::open(config)
            .map_err(|cause| match cause {
                ServeError::Config(_) => Failure::usage(cause),
                _ => Failure::runtime(cause),
            })?
            .with_tiles(self.tiles.server());

        allow_many_connections();
        let grpc = match bind(&grpc).await {
            Err(_) if ports == Ports::AnyFree && self.listen == DEFAULT_LISTEN => {
                bind(&[ANY_FREE_PORT]).await
            }
            bound => bound,
        }?;
        let http = match http {
            Some(addresses) => self.bind_http(&addresses, ports).await?,
            None => None,
        };
        let (shutdown, mut web) = (interrupt.token(), None);
        if let Some(listener) = http {
            let (door, token) = (bind(&[ANY_FREE_PORT]).await?, Token::random().map_err(Failure::runtime)?);
            let address = door.local_addr().map_err(Failure::runtime)?.to_string();
            let side_door = Remote::new(&address, Some(token.clone()), &ClientTls::default())
                .map_err(Failure::runtime)?;
            let children = Children {
                address,
                token: token.clone(),
                tiles: self.tiles.server(),
                cancel_jobs: Box::new(coordinator.canceller()),
                shutdown: shutdown.clone(),
            };
            let page = Page::open(self.state_dir.as_deref(), children);
            coordinator = coordinator.with_routes(page.routes()).with_side_door(door, token);
            web = Some(Web { listener, page, side_door });
        }
        let url = |listener: &TcpListener| {
            listener.local_addr().ok().map(|address| tracing::field::display(format!("{scheme}://{address}")))
        };
        info!(
            grpc = url(&grpc),
            status_page = web.as_ref().and_then(|web| url(&web.listener)),
            keeps_jobs = self.state_dir.is_some(),
            memory_limit,
            "listening"
        );
        Ok(Service { coordinator, grpc, web, scheme, memory_limit, shutdown, _interrupt: interrupt })
    }

    fn check_exposure<'a>(
        &self,
        mut addresses: impl Iterator<Item = &'a SocketAddr>,
        has_token: bool,
    ) -> Result<(), Failure> {
        match addresses.find(|address| !address.ip().is_loopback()) {
            Some(address) if !has_token && !self.insecure => {
                let advice = format!("set {TOKEN_VARIABLE} or use --token-file, or give --insecure");
                return Err(Failure::usage(format_args!(
                    "{address} is not a loopback address, so it needs a token: {advice}"
                )));
            }
            Some(_) if !has_token => warn!("no token: anyone who can reach this coordinator can use it"),
            Some(_) if self.identity.paths().is_none() => {
                warn!("no TLS: the token crosses the network in the clear")
            }
            _ => {}
        }
        Ok(())
    }

    async fn bind_http(
        &self,
        addresses: &[SocketAddr],
        ports: Ports,
    ) -> Result<Option<TcpListener>, Failure> {
        match (bind(addresses).await, &self.http, ports) {
            (Err(_), None, Ports::AnyFree) => bind(&[ANY_FREE_PORT]).await.map(Some),
            (Err(_), None, Ports::Fixed) => {
                warn!("no status page: {DEFAULT_HTTP} is taken; choose another with --http");
                Ok(None)
            }
            (bound, ..) => bound.map(Some),
        }
    }
}

impl Service {
    /// Where a browser on this machine finds the planning page, and where a worker in this process connects.
    pub fn page_and_side_door(&self) -> Option<(String, Remote)> {
        let web = self.web.as_ref()?;
        let mut address = web.listener.local_addr().ok()?;
        if address.ip().is_unspecified() {
            address.set_ip(Ipv4Addr::LOCALHOST.into());
        }
        Some((format!("{}://{address}/plan/", self.scheme), web.side_door.clone()))
    }

    pub async fn serve(self) -> Result<(), Failure> {
        let (http, page) = self.web.map(|web| (web.listener, web.page)).unzip();
        let served = self.coordinator.serve(self.grpc, http, self.shutdown).await;
        page.inspect(|page| page.close());
        served.map_err(Failure::runtime)?;
        info!("stopped");
        Ok(())
    }
}

fn resolve(flag: &str, address: &str) -> Result<Vec<SocketAddr>, Failure> {
    let resolved = address.to_socket_addrs().map(Iterator::collect);
    resolved.map_err(|cause| Failure::usage(format_args!("{flag} {address}: expected HOST:PORT ({cause})")))
}

async fn bind(addresses: &[SocketAddr]) -> Result<TcpListener, Failure> {
    let shown = addresses.first().map(ToString::to_string).unwrap_or_default();
    let bound = match addresses {
        [every @ SocketAddr::V6(_)] if every.ip().is_unspecified() => bind_both_families(*every).await,
        _ => TcpListener::bind(addresses).await,
    };
    bound.map_err(|cause| Failure::runtime(format_args!("cannot listen on {shown}: {cause}")))
}

/// Whatever the system's default for IPv6 sockets is, and also on a system without IPv6.
async fn bind_both_families(address: SocketAddr) -> io::Result<TcpListener> {
    let Ok(socket) = Socket::new(Domain::IPV6, Type::STREAM, None) else {
        return TcpListener::bind((Ipv4Addr::UNSPECIFIED, address.port())).await;
    };
    socket.set_only_v6(false)?;
    socket.set_reuse_address(cfg!(unix))?;
    socket.set_nonblocking(true)?;
    socket.bind(&address.into())?;
    socket.listen(1024)?;
    TcpListener::from_std(socket.into())
}
