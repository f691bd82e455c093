use std::fmt::Display;

use crate::map::MapError;
use crate::read::ReadError;

/// Why a file cannot be read as a plan.
#[derive(Debug, thiserror::Error)]
pub enum ClaimError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Map(#[from] MapError),
    #[error("it is {0}; give a plan as --output writes it: .json, .csv, .xlsx, .geojson, .kml or .gpkg")]
    NotAPlan(&'static str),
    #[error(
        "it is a curve; each of its \"points\" is a plan, and `linecover plan --cover` writes the plan for one share"
    )]
    Curve,
    #[error("cannot read it as {format}: {cause}")]
    Unreadable { format: &'static str, cause: String },
    #[error("a sensor is not one point")]
    BadPoint,
    #[error("it names no coordinate system; export it with one")]
    NoSystem,
    #[error("sensor {0} has neither a diameter nor a range")]
    NoDiameter(usize),
    #[error("sensor {number}: {}", crate::text::shortened(&cause.to_string(), 200))]
    Sensor { number: usize, cause: serde_json::Error },
}

impl ClaimError {
    pub(super) fn unreadable<Cause: Display>(format: &'static str) -> impl Fn(Cause) -> Self {
        move |cause| Self::Unreadable { format, cause: crate::text::shortened(&cause.to_string(), 200) }
    }
}

impl From<serde_json::Error> for ClaimError {
    fn from(cause: serde_json::Error) -> Self {
        Self::Read(cause.into())
    }
}
