//! The server that the background map comes from.

use std::str::FromStr;

use serde::Serialize;

/// Those of `page/tiles.js`, as a Content-Security-Policy names sources.
const PUBLIC_SOURCES: &str = "https://tile.openstreetmap.org https://a.tile.opentopomap.org";

/// A server of Web Mercator tiles that the user has named.
#[derive(Clone, Debug, Serialize)]
pub struct TileServer {
    /// With `{z}`, `{x}`, and `{y}` or `{-y}`.
    template: String,
    /// With its port.
    host: String,
    #[serde(skip)]
    origin: String,
    credit: Option<String>,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum TileServerError {
    #[error("expected an address such as https://tiles.example.org/{{z}}/{{x}}/{{y}}.png")]
    Form,
    #[error("expected a host name or an IPv4 address, with a port if you like, and no user or password")]
    Host,
    #[error("expected {{z}}, {{x}}, and {{y}} or {{-y}}, and nothing else in braces")]
    Placeholders,
}

impl FromStr for TileServer {
    type Err = TileServerError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        // As in Leaflet's templates: one of several equal hosts, and the mark of a sharper tile.
        let template = text.trim().replace("{s}", "a").replace("{r}", "");
        let (scheme, rest) = template.split_once("://").ok_or(TileServerError::Form)?;
        let (host, path) = rest.split_at(rest.find(['/', '?']).unwrap_or(rest.len()));
        if !["http", "https"].iter().any(|known| scheme.eq_ignore_ascii_case(known)) {
            return Err(TileServerError::Form);
        }
        // Only these can be named in a Content-Security-Policy.
        let (name, port) = host.split_once(':').unwrap_or((host, "0"));
        let is_label = |label: &str| {
            !label.is_empty() && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
        };
        if !name.split('.').all(is_label) || port.starts_with('+') || port.parse::<u16>().is_err() {
            return Err(TileServerError::Host);
        }
        let path = path.replace("{-y}", "{y}");
        let numbers = ["{z}", "{x}", "{y}"];
        let others = numbers.iter().fold(path.clone(), |path, number| path.replace(number, ""));
        if !numbers.iter().all(|number| path.contains(number)) || others.contains(['{', '}']) {
            return Err(TileServerError::Placeholders);
        }
        Ok(Self { host: host.into(), origin: format!("{scheme}://{host}"), template, credit: None })
    }
}

impl TileServer {
    /// The words that the map shows with the tiles.
    pub fn with_credit(self, credit: Option<String>) -> Self {
        Self { credit, ..self }
    }

    pub fn template(&self) -> &str {
        &self.template
    }

    pub fn credit(&self) -> Option<&str> {
        self.credit.as_deref()
    }

    /// What a Content-Security-Policy must allow images from.
    pub fn sources(chosen: Option<&Self>) -> &str {
        chosen.map_or(PUBLIC_SOURCES, |server| &server.origin)
    }
}
