//! What some sensors cover, and whether that meets the goal.

use linecover_common::ground::{Goal, Parts};
use linecover_common::{Error, Ground, Position, Sensor};
use linecover_formats::text::share_in_percent;

use crate::holes::{Circle, Hole, Part, TOLERANCE_METRES, holes, holes_among};
use crate::rays::Rays;
use crate::steps::counted_parts;

/// Lengths are measured here and in the search with different rounding.
const LENGTH_ROUNDING: f64 = 2e-8;

#[derive(Debug)]
pub struct Coverage {
    /// All that is left out, whether the goal allows it or not.
    pub holes: Vec<Hole>,
    /// Of the length.
    pub share: f64,
    /// The new sensors that have a place and a row.
    pub sensors: Vec<Sensor>,
}

/// With the faults.
pub(crate) fn coverage(
    ground: &Ground,
    circles: &[Circle],
    sensors: Vec<Sensor>,
) -> Result<(Coverage, Vec<String>), Error> {
    let parts = ground.parts();
    let listed = |holes: &[Hole]| holes.iter().map(Hole::to_string).collect::<Vec<_>>();
    let plain = (parts.goal == Goal::ALL && parts.optics.is_none()).then(|| holes(&parts.lines, circles));
    if plain.as_ref().is_some_and(Vec::is_empty) {
        return Ok((Coverage { holes: Vec::new(), share: 1.0, sensors }, Vec::new()));
    }
    let rays = match (&parts.terrain, &parts.optics) {
        (Some(terrain), Some(optics)) => Some(Rays { terrain, optics }),
        (None, Some(_)) => return Err(Error::Sight),
        _ => None,
    };
    let left_by = |runs: &mut dyn Iterator<Item = Vec<Part>>, circles: &[Circle], slack: f64| {
        let sees = |circle: &Circle, target: Position| {
            rays.as_ref().map_or(Ok(true), |rays| rays.is_clear(circle.centre, circle.mast, target, slack))
        };
        holes_among(runs, circles, sees)
    };
    let holes = left_by(&mut counted_parts(ground)?.into_iter(), circles, TOLERANCE_METRES)?;
    let (length, left_out) =
        (ground.length() * parts.unit, holes.iter().map(|hole| hole.metres).sum::<f64>());
    let share = (1.0 - left_out / length).max(0.0);
    let short_of =
        |goal: String| format!("the plan covers {} of the length, short of {goal}", share_in_percent(share));
    let (share, faults) = match parts.goal {
        _ if plain.is_some() => (share, listed(plain.as_deref().unwrap_or_default())),
        _ if holes.is_empty() => (1.0, Vec::new()),
        Goal::ALL => (share, [vec![short_of("100%".into())], listed(&holes)].concat()),
        Goal::Share(asked) if (asked - share) * length <= TOLERANCE_METRES + LENGTH_ROUNDING * length => {
            (share.max(asked), Vec::new())
        }
        Goal::Share(asked) => (share, vec![short_of(share_in_percent(asked))]),
        Goal::Budget(_) => (share, Vec::new()),
        Goal::Reachable => {
            // Here the doubt goes the other way: a site must clearly cover a hole.
            let (all, mut faults) = (all_circles(ground), Vec::new());
            let beyond = left_by(&mut holes.iter().map(|hole| hole.parts.clone()), &all, -TOLERANCE_METRES)?;
            let lost: f64 = beyond.iter().map(|hole| hole.metres).sum();
            if left_out - lost > TOLERANCE_METRES + LENGTH_ROUNDING * length {
                faults.push(short_of(format!(
                    "the {} that the sites can reach",
                    share_in_percent(1.0 - lost / length)
                )));
            }
            (share, faults)
        }
    };
    Ok((Coverage { holes: plain.unwrap_or(holes), share, sensors }, faults))
}

pub(crate) fn circle(parts: &Parts, centre: Position, diameter: f64, mast: f64) -> Circle {
    Circle { centre, metres: (0.5 * diameter - parts.margin) * parts.unit, mast }
}

/// Every model at its largest on every free site, a little smaller than the tolerance would allow.
fn all_circles(ground: &Ground) -> Vec<Circle> {
    let parts = ground.parts();
    let given = parts
        .sites
        .iter()
        .enumerate()
        .filter(|&(index, site)| site.installed_diameter.is_none() && !ground.is_forbidden(index));
    let given = given.map(|(_, site)| (site.position, site.max_diameter, site.height));
    let sites = given.chain(parts.generated().iter().map(|&position| (position, f64::INFINITY, None)));
    let of_site = |(position, largest, height): (Position, f64, Option<f64>)| {
        let fitting = parts
            .stock
            .discs()
            .enumerate()
            .filter(|(_, disc)| disc.count > 0 && disc.min_diameter <= largest);
        let mut circles: Vec<Circle> = fitting
            .map(|(row, disc)| {
                circle(parts, position, disc.max_diameter.min(largest), height.unwrap_or(parts.mast_of(row)))
            })
            .map(|circle| Circle { metres: circle.metres - TOLERANCE_METRES, ..circle })
            .collect();
        circles.sort_by(|a, b| b.mast.total_cmp(&a.mast).then(b.metres.total_cmp(&a.metres)));
        circles.dedup_by(|lower, higher| lower.metres <= higher.metres);
        circles
    };
    sites.flat_map(of_site).collect()
}
