//! Failures and exit codes.

use std::fmt::Display;
use std::path::Path;

use linecover_common::Status;

/// An exit code, or else a failure.
pub type Outcome = Result<u8, Failure>;

pub const SUCCESS: u8 = 0;

#[derive(Debug)]
pub enum Failure {
    /// Something went wrong at run time.
    Runtime(String),
    /// A flag or a file is bad.
    Usage(String),
}

impl Failure {
    pub fn runtime(cause: impl Display) -> Self {
        Self::Runtime(cause.to_string())
    }

    pub fn usage(cause: impl Display) -> Self {
        Self::Usage(cause.to_string())
    }

    pub fn bad_file(path: &Path, cause: impl Display) -> Self {
        if path == Path::new("-") {
            Self::Usage(format!("standard input: {cause}"))
        } else {
            Self::Usage(format!("{}: {cause}", path.display()))
        }
    }

    pub fn message(&self) -> &str {
        let (Self::Runtime(message) | Self::Usage(message)) = self;
        message
    }

    pub fn report(self, tell: impl FnOnce(&str)) -> u8 {
        let (code, message) = match self {
            Self::Runtime(message) => (1, message),
            Self::Usage(message) => (2, message),
        };
        tell(&message);
        code
    }
}

pub fn exit_code(status: Status) -> u8 {
    match status {
        Status::Optimal => SUCCESS,
        Status::Infeasible => 4,
        _ => 3,
    }
}
