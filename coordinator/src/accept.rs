//! Accepting connections, so that no slow or hostile peer holds up the others.

use std::io;
use std::time::Duration;

use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc::unbounded_channel;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::server::TlsStream;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tracing::warn;

pub(crate) const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(10);
const LINGER: Duration = Duration::from_secs(1);

/// Handles each connection in a task of its own.
pub(crate) async fn accept_each<Handled>(listener: TcpListener, handle: impl Fn(TcpStream) -> Handled)
where
    Handled: Future<Output = ()> + Send + 'static,
{
    loop {
        match listener.accept().await {
            Ok((stream, _)) => {
                stream.set_nodelay(true).ok();
                tokio::spawn(handle(stream));
            }
            Err(cause) => {
                // Usually the limit on open files, which passes as connections close.
                warn!(%cause, "cannot accept a connection");
                sleep(Duration::from_millis(200)).await;
            }
        }
    }
}

/// The connections that `open` lets through, each as soon as it is ready.
pub(crate) fn connections<Io, Opening>(
    listener: TcpListener,
    tasks: &mut JoinSet<()>,
    open: impl Fn(TcpStream) -> Opening + Send + 'static,
) -> UnboundedReceiverStream<io::Result<Io>>
where
    Io: Send + 'static,
    Opening: Future<Output = Option<Io>> + Send + 'static,
{
    let (opened, ready) = unbounded_channel();
    tasks.spawn(accept_each(listener, move |stream| {
        let (opening, opened) = (open(stream), opened.clone());
        async move {
            if let Some(connection) = opening.await {
                opened.send(Ok(connection)).ok();
            }
        }
    }));
    ready.into()
}

pub(crate) async fn handshake(acceptor: TlsAcceptor, stream: TcpStream) -> Option<TlsStream<TcpStream>> {
    match timeout(HANDSHAKE_TIMEOUT, acceptor.accept(stream).into_fallible()).await.ok()? {
        Ok(stream) => Some(stream),
        Err((cause, stream)) => {
            warn!(peer = stream.peer_addr().ok().map(tracing::field::display), %cause, "TLS handshake failed");
            close_gently(stream).await;
            None
        }
    }
}

/// Closing with unread data resets the connection, and the peer would never read why it was turned away.
pub(crate) async fn close_gently(mut stream: TcpStream) {
    stream.shutdown().await.ok();
    timeout(LINGER, tokio::io::copy(&mut stream, &mut tokio::io::sink())).await.ok();
}
