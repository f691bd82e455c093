//! The HTTP port: probes, metrics and the status page.

mod access;
mod api;
mod drawings;
mod metrics;
mod other_sites;

use std::sync::Arc;

use axum::extract::State;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Extension, Router, middleware};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use linecover_formats::write::{MAP_SCRIPT, MAP_STYLE, TileServer};
use linecover_proto::transport::Token;
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::timeout;
use tokio_rustls::TlsAcceptor;

use self::access::Gate;
use crate::accept::{HANDSHAKE_TIMEOUT, accept_each, close_gently, handshake};
use crate::hub::Hub;

const TLS_HANDSHAKE: u8 = 0x16;
const HTTP2_PREFACE: [u8; 3] = *b"PRI";

/// With TLS the port takes both kinds of connection, and the plain ones reach only the probes.
pub(crate) async fn serve(
    hub: Arc<Hub>,
    listener: TcpListener,
    token: Option<Token>,
    tls: Option<TlsAcceptor>,
    tiles: Option<TileServer>,
    more: Router,
) {
    let on_loopback = listener.local_addr().is_ok_and(|address| address.ip().is_loopback());
    let probes =
        Router::new().route("/healthz", get("ok\n")).route("/readyz", get(readiness)).with_state(hub.clone());
    let more = more.layer(middleware::from_fn_with_state(token.is_some(), other_sites::refuse));
    let gate = middleware::from_fn_with_state(Gate { token, on_loopback }, access::check);
    let hardening = middleware::map_response_with_state(content_policy(tiles.as_ref()), harden);
    let everything = pages()
        .with_state(hub)
        .layer(Extension(tiles))
        .merge(more)
        .layer(gate)
        .layer(hardening)
        .merge(probes.clone());
    let probes_only =
        probes.fallback((StatusCode::FORBIDDEN, "this coordinator uses TLS; open this page with https://\n"));
    accept_each(listener, move |stream| {
        let (tls, everything, probes_only) = (tls.clone(), everything.clone(), probes_only.clone());
        async move {
            let Some(opening) = first_bytes(&stream).await else { return };
            match tls {
                _ if opening == HTTP2_PREFACE => turn_grpc_away(stream).await,
                None => answer(stream, everything).await,
                Some(_) if opening[0] != TLS_HANDSHAKE => answer(stream, probes_only).await,
                Some(acceptor) => {
                    if let Some(stream) = handshake(acceptor, stream).await {
                        answer(stream, everything).await;
                    }
                }
            }
        }
    })
    .await;
}

fn pages() -> Router<Arc<Hub>> {
    let file = |kind: &'static str, text: &'static str| get(([(header::CONTENT_TYPE, kind)], text));
    Router::new()
        .route("/", file("text/html; charset=utf-8", include_str!("page/index.html")))
        .route("/page.css", file("text/css; charset=utf-8", include_str!("page/page.css")))
        .route("/page.js", file("text/javascript; charset=utf-8", include_str!("page/page.js")))
        .route("/chart.js", file("text/javascript; charset=utf-8", include_str!("page/chart.js")))
        .route("/live-map.js", file("text/javascript; charset=utf-8", include_str!("page/live-map.js")))
        .route("/map.js", file("text/javascript; charset=utf-8", MAP_SCRIPT))
        .route("/map.css", file("text/css; charset=utf-8", MAP_STYLE))
        .route("/api/status", get(api::status))
        .route("/api/jobs/{id}", get(api::job))
        .route("/api/jobs/{id}/cover.svg", get(drawings::picture))
        .route("/api/jobs/{id}/plan.html", get(drawings::file))
        .route("/api/jobs/{id}/map/ground", get(drawings::ground))
        .route("/api/jobs/{id}/map/plan", get(drawings::plan))
        .route("/metrics", get(metrics::render))
}

async fn readiness(State(hub): State<Arc<Hub>>) -> impl IntoResponse {
    if hub.stopping.is_cancelled() {
        (StatusCode::SERVICE_UNAVAILABLE, "shutting down\n")
    } else if hub.saving_failure().is_some() {
        (StatusCode::SERVICE_UNAVAILABLE, "cannot save\n")
    } else {
        (StatusCode::OK, "ready\n")
    }
}

/// No inline script, whatever a name may hold, and nothing from outside but the background of the map.
fn content_policy(tiles: Option<&TileServer>) -> HeaderValue {
    let sources = TileServer::sources(tiles);
    let policy = format!(
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self' data: {sources}; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
    );
    policy.try_into().unwrap_or(HeaderValue::from_static("default-src 'none'"))
}

async fn harden(State(policy): State<HeaderValue>, mut response: Response) -> Response {
    response.headers_mut().insert(header::CONTENT_SECURITY_POLICY, policy);
    let headers = [(header::X_CONTENT_TYPE_OPTIONS, "nosniff"), (header::CACHE_CONTROL, "no-store")];
    response.headers_mut().extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}

async fn first_bytes(stream: &TcpStream) -> Option<[u8; 3]> {
    let mut first = [0; 3];
    timeout(HANDSHAKE_TIMEOUT, stream.peek(&mut first)).await.ok()?.ok().map(|_| first)
}

/// A worker sent to the wrong port can tell from any HTTP/1 answer. hyper would hang up without one.
async fn turn_grpc_away(mut stream: TcpStream) {
    stream.write_all(b"HTTP/1.1 505 HTTP Version Not Supported\r\n\r\n").await.ok();
    close_gently(stream).await;
}

async fn answer(stream: impl AsyncRead + AsyncWrite + Unpin, router: Router) {
    // The timer lets hyper drop a client that never finishes its request. A broken connection concerns only it.
    let mut builder = hyper::server::conn::http1::Builder::new();
    builder
        .timer(TokioTimer::new())
        .serve_connection(TokioIo::new(stream), TowerToHyperService::new(router))
        .await
        .ok();
}
