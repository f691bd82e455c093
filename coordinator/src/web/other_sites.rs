//! Keeps other web sites from using a visitor's browser, which can reach loopback and knows the token.

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::access::is_address;

/// A browser lets another site send it only if we agree beforehand, and we never do.
const OWN_HEADER: &str = "x-linecover";

pub(super) async fn refuse(State(has_token): State<bool>, request: Request, next: Next) -> Response {
    if let Some(reason) = objection(&request, has_token) {
        return (StatusCode::FORBIDDEN, reason).into_response();
    }
    let mut response = next.run(request).await;
    response.headers_mut().insert("cross-origin-resource-policy", HeaderValue::from_static("same-origin"));
    response
}

fn objection(request: &Request, has_token: bool) -> Option<&'static str> {
    let headers = request.headers();
    let is_foreign =
        headers.get("sec-fetch-site").is_some_and(|site| site != "same-origin" && site != "none");
    if !has_token && !headers.get(header::HOST).is_none_or(is_private_name) {
        Some("without a token this page answers only to an IP address or a host name without dots\n")
    } else if is_foreign && request.uri().path().contains("/api/") {
        Some("this route does not answer other web sites\n")
    } else if ![Method::GET, Method::HEAD].contains(request.method()) && !headers.contains_key(OWN_HEADER) {
        Some("a request that changes something needs the header X-Linecover\n")
    } else {
        None
    }
}

/// A site can point a name of its own at this machine, but not one of these.
fn is_private_name(host: &HeaderValue) -> bool {
    Authority::try_from(host.as_bytes())
        .is_ok_and(|authority| is_address(authority.host()) || !authority.host().contains('.'))
}
