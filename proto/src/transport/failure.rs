//! Tells a refusal from a lost connection.
//!
//! A dying connection can surface as almost any gRPC code. So the coordinator marks its own refusals, and
//! whatever lacks the mark is worth another try.

use std::error::Error;

use tonic::metadata::MetadataValue;
use tonic::{Code, Status};

const REFUSAL_MARK: &str = "linecover-refusal";

/// A status that tells the peer not to try again.
pub fn refusal(code: Code, message: impl Into<String>) -> Status {
    let mut status = Status::new(code, message);
    status.metadata_mut().insert(REFUSAL_MARK, MetadataValue::from_static("final"));
    status
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Failure {
    /// Another try would end the same way.
    #[error("{message}")]
    Refused { code: Code, message: String },
    #[error("{0}")]
    Lost(String),
}

impl From<Status> for Failure {
    fn from(status: Status) -> Self {
        let (code, from_the_peer) = (status.code(), status.source().is_none());
        let message = match code {
            _ if status.metadata().contains_key(REFUSAL_MARK) => status.message().to_owned(),
            Code::Unimplemented if from_the_peer => {
                "the server there is not a linecover coordinator of this version".into()
            }
            // tonic itself answers so for a message above the size limit.
            Code::OutOfRange if from_the_peer => status.message().to_owned(),
            _ => return Self::Lost(status.source().map_or_else(|| status.message().to_owned(), root_cause)),
        };
        Self::Refused { code, message }
    }
}

pub(super) fn root_cause(error: &(dyn Error + 'static)) -> String {
    std::iter::successors(Some(error), |&error| error.source()).last().unwrap_or(error).to_string()
}
