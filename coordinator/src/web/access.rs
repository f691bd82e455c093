//! The same token as for the RPCs: as a bearer token, or as the password that a browser asks for.

use std::net::IpAddr;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::prelude::{BASE64_STANDARD, Engine};
use linecover_proto::transport::Token;

#[derive(Clone)]
pub(super) struct Gate {
    pub token: Option<Token>,
    pub on_loopback: bool,
}

pub(super) async fn check(State(gate): State<Gate>, request: Request, next: Next) -> Response {
    let headers = request.headers();
    match &gate.token {
        Some(token) if !headers.get(header::AUTHORIZATION).is_some_and(|offered| carries(token, offered)) => {
            let challenge = [(header::WWW_AUTHENTICATE, "Basic realm=\"linecover\"")];
            (
                StatusCode::UNAUTHORIZED,
                challenge,
                "give the token as the password, with any user name, or as a bearer token\n",
            )
                .into_response()
        }
        // Any web site could otherwise point its own name at 127.0.0.1 and read the page from a browser.
        None if gate.on_loopback && !headers.get(header::HOST).is_none_or(names_this_machine) => {
            (StatusCode::FORBIDDEN, "without a token this page answers only to localhost\n").into_response()
        }
        _ => next.run(request).await,
    }
}

fn carries(token: &Token, offered: &HeaderValue) -> bool {
    let basic =
        offered.as_bytes().strip_prefix(b"Basic ").and_then(|encoded| BASE64_STANDARD.decode(encoded).ok());
    match basic {
        Some(pair) => {
            pair.splitn(2, |&byte| byte == b':').nth(1).is_some_and(|password| token.matches(password))
        }
        None => token.matches_bearer(offered.as_bytes()),
    }
}

fn names_this_machine(host: &HeaderValue) -> bool {
    Authority::try_from(host.as_bytes())
        .is_ok_and(|authority| authority.host() == "localhost" || is_address(authority.host()))
}

pub(super) fn is_address(host: &str) -> bool {
    host.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
}
