//! Why a request is not served, in words for the page to show.

use std::io::{self, ErrorKind};

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};

#[derive(Debug)]
pub struct Refusal(pub StatusCode, pub String);

impl Refusal {
    pub fn bad(cause: impl Into<String>) -> Self {
        Self(StatusCode::BAD_REQUEST, cause.into())
    }

    pub fn unknown(what: &str) -> Self {
        Self(StatusCode::NOT_FOUND, format!("there is no such {what}"))
    }
}

/// Only the log gets the whole error, which may name a path.
impl From<io::Error> for Refusal {
    fn from(cause: io::Error) -> Self {
        tracing::warn!(%cause, "the planning page cannot use its folder");
        match cause.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => Self(
                StatusCode::INSUFFICIENT_STORAGE,
                "linecover's disk is full; delete plans that you no longer need".into(),
            ),
            kind => Self(
                StatusCode::INTERNAL_SERVER_ERROR,
                format!("linecover cannot keep files ({kind}); it needs a --state-dir that it can write to"),
            ),
        }
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.0, self.1).into_response()
    }
}

/// Runs work on files off the threads that serve the workers.
pub async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Refusal> + Send + 'static,
) -> Result<T, Refusal> {
    let failed = |_| Err(Refusal(StatusCode::INTERNAL_SERVER_ERROR, "the request was cut short".into()));
    tokio::task::spawn_blocking(work).await.unwrap_or_else(failed)
}
