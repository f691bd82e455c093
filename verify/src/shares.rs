//! What a plan says of its own share, against what it covers.

use linecover_common::{Error, Ground};
use linecover_formats::claim::Claim;
use linecover_formats::text::share_in_percent;
use linecover_formats::unit::Unit;

use crate::holes::Circle;
use crate::measure::Measure;

/// A share may be stated to a hundredth of a per cent.
const SHARE_ROUNDING: f64 = 5e-5;

pub(crate) fn overstated_share(ground: &Ground, claim: &Claim, share: f64) -> Option<String> {
    let stated = claim.covered_share.filter(|&stated| stated > share + SHARE_ROUNDING)?;
    let [stated, own] = [stated, share].map(share_in_percent);
    is_measured_as_stated(ground, claim)
        .then(|| format!("the plan states that it covers {stated}, but it covers {own}"))
}

pub(crate) fn false_upper_bound(
    ground: &Ground,
    claim: &Claim,
    circles: &[Circle],
    share: f64,
) -> Result<Option<String>, Error> {
    let applies = claim.budget == ground.parts().goal.budget() && is_measured_as_stated(ground, claim);
    let Some(bound) = claim.upper_bound.filter(|&bound| applies && share > bound + SHARE_ROUNDING) else {
        return Ok(None);
    };
    // The benefit of the doubt must not lift a plan above a true bound.
    let measure = Measure::new(ground)?;
    let certain = measure.share_without(&measure.doubtful(None, circles)?);
    Ok((certain > bound + SHARE_ROUNDING).then(|| {
        let [bound, own] = [bound, share].map(share_in_percent);
        format!("the plan states an upper bound of {bound}, below the {own} that it covers")
    }))
}

/// On other lines or with other flags, a plan is not wrong to cover another share.
fn is_measured_as_stated(ground: &Ground, claim: &Claim) -> bool {
    let parts = ground.parts();
    let agrees =
        |stated: Option<f64>, own: f64| stated.is_none_or(|stated| (stated - own).abs() <= 1e-9 * own.abs());
    let sees_alike = parts.optics.as_ref().is_none_or(|optics| {
        claim.has_terrain
            && agrees(claim.height, optics.height)
            && agrees(claim.target_height, optics.target_height)
            && agrees(claim.refraction, optics.refraction)
            && agrees(claim.sight_step, optics.step.unwrap_or_default())
            && claim.void_height == optics.source.void_height
            && claim.terrain_unit.as_ref().is_none_or(|unit| (unit == "ft") == optics.source.is_in_feet)
    });
    sees_alike
        && agrees(claim.length, ground.length())
        && agrees(claim.margin.or(Some(0.0)), parts.margin)
        && agrees(claim.unit.as_deref().and_then(Unit::from_symbol).map(|unit| unit.metres), parts.unit)
        && claim.redundancy.unwrap_or(1) == parts.redundancy
        && claim.weight == parts.priority_source.weight
}
