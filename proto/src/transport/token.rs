use std::fmt;

use ring::digest::{SHA256, digest};
use ring::rand::{SecureRandom, SystemRandom};
use subtle::ConstantTimeEq;

use super::ConfigError;

/// The shared secret of a cluster. It does not show itself when printed.
#[derive(Clone)]
pub struct Token(String);

impl Token {
    /// White space around it, such as a file's last newline, is not part of it.
    pub fn new(text: &str) -> Result<Self, ConfigError> {
        let text = text.trim_start_matches('\u{feff}').trim();
        if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_graphic()) {
            Err(ConfigError::Token)
        } else {
            Ok(Self(text.into()))
        }
    }

    pub fn random() -> std::io::Result<Self> {
        let mut bytes = [0; 16];
        SystemRandom::new()
            .fill(&mut bytes)
            .map_err(|_| std::io::Error::other("the system has no source of randomness"))?;
        Ok(Self(format!("{:032x}", u128::from_le_bytes(bytes))))
    }

    pub fn reveal(&self) -> &str {
        &self.0
    }

    /// Compares digests in constant time, so that not even the length shows.
    pub fn matches(&self, offered: &[u8]) -> bool {
        digest(&SHA256, self.0.as_bytes()).as_ref().ct_eq(digest(&SHA256, offered).as_ref()).into()
    }

    /// Checks the value of an `authorization` header.
    pub fn matches_bearer(&self, header: &[u8]) -> bool {
        header
            .split_at_checked(7)
            .is_some_and(|(scheme, offered)| scheme.eq_ignore_ascii_case(b"Bearer ") && self.matches(offered))
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Token(hidden)")
    }
}
