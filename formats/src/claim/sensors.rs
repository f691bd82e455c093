//! The new and the installed sensors of a plan.

use linecover_common::Position;
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::{Claim, ClaimError};
use crate::read::ClaimedDisc;
use crate::text::counted;

/// Relative. A table may show a range with fewer digits than its diameter.
const RANGE_ROUNDING: f64 = 1e-4;

pub(super) fn at(point: Option<Position>, mut properties: Value) -> serde_json::Result<ClaimedDisc> {
    if let Some(fields) = properties.as_object_mut() {
        fields.retain(|_, value| !value.is_null());
    }
    let mut disc: ClaimedDisc = serde_json::from_value(properties)?;
    // Whoever drags a sensor on a map moves its point, and leaves its properties as they were.
    if let (None, Some(Position { longitude, latitude })) = (disc.center, point) {
        (disc.longitude, disc.latitude) = (Some(longitude), Some(latitude));
    }
    Ok(disc)
}

/// One that cannot be read has no diameter, and is passed over later: a check does not need it.
pub(super) fn installed_at(point: Option<Position>, properties: Value) -> ClaimedDisc {
    at(point, properties).unwrap_or(ClaimedDisc { diameter: f64::NAN, ..ClaimedDisc::default() })
}

pub(super) fn installed<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Vec<ClaimedDisc>, D::Error> {
    let Value::Array(listed) = Value::deserialize(deserializer)? else { return Ok(Vec::new()) };
    Ok(listed.into_iter().map(|properties| installed_at(None, properties)).collect())
}

impl Claim {
    /// Every sensor then has a diameter.
    pub(super) fn with_diameters(mut self) -> Result<Self, ClaimError> {
        let mut at_odds = 0;
        for disc in self.discs.iter_mut().chain(&mut self.installed) {
            let Some(range) = disc.range else { continue };
            if disc.diameter.is_nan() {
                disc.diameter = 2.0 * range;
            }
            at_odds += u64::from((2.0 * range - disc.diameter).abs() > RANGE_ROUNDING * disc.diameter.abs());
        }
        if let Some(index) = self.discs.iter().position(|disc| disc.diameter.is_nan()) {
            return Err(ClaimError::NoDiameter(index + 1));
        }
        if at_odds > 0 {
            let sensors = counted(at_odds, "sensor");
            self.notes.push(format!("for {sensors} the range is not half the diameter; the diameter counts"));
        }
        let listed = self.installed.len();
        self.installed.retain(|disc| !disc.diameter.is_nan());
        if let unread @ 1.. = listed - self.installed.len() {
            let sensors = counted(unread as u64, "installed sensor");
            self.notes
                .push(format!("passed over {sensors} of the plan without a readable diameter or place"));
        }
        Ok(self)
    }
}
