//! A plan for a segment.

use linecover_common::{COVER_TOLERANCE, Instance, Position};

use crate::holes::{Circle, Hole, holes};
use crate::ledger::{Ledger, POSITION_TOLERANCE_METRES, TOLERANCE, Verdict};
use crate::stands::stated_position;
use linecover_formats::claim::Claim;
use linecover_formats::read::ClaimedDisc;
use linecover_formats::route::Route;
use linecover_formats::text::exact;

pub fn verify(instance: &Instance, claim: &Claim, route: Option<&Route>) -> Verdict {
    let verdict = verify_length(instance, instance.length(), claim, route);
    let Some(route) = route.filter(|_| !verdict.holds) else { return verdict };
    // A plan that takes the legs as an earlier release did is valid if it leaves no hole all the same.
    let geodesics = (
        &route.along_geodesics(),
        "the plan follows geodesics, but a leg is straight in longitude and latitude",
    );
    let straight = route
        .with_straight_legs()
        .map(|straight| (straight, "the plan follows straight legs, but those of KML are great circles"));
    let mut readings = straight.into_iter().chain([geodesics]);
    readings
        .find_map(|(earlier, cause)| verify_as_made(instance, claim, route, earlier, cause))
        .unwrap_or(verdict)
}

/// `None` unless the plan is right for the `earlier` reading of the route.
fn verify_as_made(
    instance: &Instance,
    claim: &Claim,
    route: &Route,
    earlier: &Route,
    cause: &str,
) -> Option<Verdict> {
    let mut as_made = verify_length(instance, earlier.length(), claim, Some(earlier));
    if !as_made.holds {
        return None;
    }
    let discs = claim.discs.iter().scan(0.0, |covered, disc| {
        *covered += disc.diameter;
        let stated = stated_position(disc);
        let on_route = || earlier.point_at(disc.center.unwrap_or(*covered - 0.5 * disc.diameter));
        Some((stated.filter(|position| position.is_valid()).unwrap_or_else(on_route), disc.diameter))
    });
    let holes = holes_along(route, discs);
    as_made.faults.extend(holes.iter().map(|hole| format!("{hole}: {cause}")));
    as_made.holds &= holes.is_empty();
    as_made.only_costs_are_stale &= holes.is_empty();
    Some(as_made)
}

/// What discs, each with its centre and diameter, leave uncovered of a route.
pub fn holes_along(route: &Route, discs: impl Iterator<Item = (Position, f64)>) -> Vec<Hole> {
    let circle = |(centre, diameter): (Position, f64)| Circle {
        centre,
        metres: 0.5 * diameter * route.unit.metres,
        mast: 0.0,
        stand: 0,
    };
    holes(&[route.points().to_vec()], &discs.map(circle).collect::<Vec<_>>(), 1)
}

fn verify_length(instance: &Instance, length: f64, claim: &Claim, route: Option<&Route>) -> Verdict {
    let mut ledger = Ledger::new(instance.stock(), claim);
    for (claimed, number) in claim.discs.iter().zip(1..) {
        ledger.enter(number, claimed, 0.0, route.and_then(|route| position_fault(claimed, route)));
    }
    ledger.close(coverage_faults(length, &claim.discs), Vec::new())
}

fn position_fault(claimed: &ClaimedDisc, route: &Route) -> Option<String> {
    let (metres, _) =
        route.point_at(claimed.center?).towards(Position::new(claimed.longitude?, claimed.latitude?));
    (metres.is_nan() || metres > POSITION_TOLERANCE_METRES)
        .then(|| format!("its latitude and longitude are {metres:.0} m from its center on the route"))
}

/// Discs without centres are taken to lie side by side.
fn coverage_faults(length: f64, discs: &[ClaimedDisc]) -> Vec<String> {
    let total = pairwise_sum(discs);
    // The solver may use all of the tolerance, so its own rounding needs a little more.
    if total < length * (1.0 - 1.01 * COVER_TOLERANCE) {
        return vec![format!(
            "the diameters add up to {}, which does not cover the length {}",
            exact(total),
            exact(length)
        )];
    }
    let span = |disc: &ClaimedDisc| {
        disc.center.map(|center| (center - 0.5 * disc.diameter, center + 0.5 * disc.diameter))
    };
    let mut spans: Vec<(f64, f64)> = discs.iter().filter_map(span).collect();
    if spans.is_empty() {
        return Vec::new();
    }
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut covered, mut faults) = (0.0_f64, Vec::new());
    for (start, end) in spans.into_iter().filter(|&(start, _)| start < length).chain([(length, length)]) {
        if start - covered > TOLERANCE * length {
            faults.push(format!(
                "there is a gap: no disc covers the stretch from {} to {}",
                exact(covered),
                exact(start)
            ));
        }
        covered = covered.max(end);
    }
    faults
}

/// A plain sum of a million diameters can be off by more than the cover tolerance.
fn pairwise_sum(discs: &[ClaimedDisc]) -> f64 {
    if discs.len() <= 8 {
        return discs.iter().fold(0.0, |sum, disc| sum + disc.diameter);
    }
    let (first, second) = discs.split_at(discs.len() / 2);
    pairwise_sum(first) + pairwise_sum(second)
}
