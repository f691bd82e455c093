//! What some sensors cover, and whether that meets the goal.

use linecover_common::ground::{Goal, Parts};
use linecover_common::{Error, Ground, Position, Sensor, Site};
use linecover_formats::text::share_in_percent;

use crate::holes::{Circle, Hole, holes};
use crate::measure::{Measure, metres_of};

#[derive(Debug, Default)]
pub struct Coverage {
    /// All that is left out, whether the goal allows it or not.
    pub holes: Vec<Hole>,
    /// Of the weighted length.
    pub share: f64,
    /// In the unit of the diameters.
    pub covered: f64,
    /// The new sensors that have a place. One whose model is not in the stock has the row 0.
    pub sensors: Vec<Sensor>,
    /// The holes without what the lines repeat, in the order of the lines.
    pub(crate) left_out: Vec<Hole>,
}

/// With the faults, and without the sensors.
pub(crate) fn coverage(ground: &Ground, circles: &[Circle]) -> Result<(Coverage, Vec<String>), Error> {
    let parts = ground.parts();
    let is_plain = parts.goal == Goal::ALL && parts.optics.is_none();
    let plain = is_plain.then(|| holes(&parts.lines, circles, parts.redundancy));
    if plain.as_ref().is_some_and(Vec::is_empty) {
        return Ok((Coverage { share: 1.0, covered: ground.length(), ..Coverage::default() }, Vec::new()));
    }
    let measure = Measure::new(ground)?;
    let left_out = measure.holes(circles)?;
    let holes = plain.unwrap_or_else(|| left_out.clone());
    let mut share = measure.share_without(&left_out);

    let must_cover = |hole: &&Hole| parts.priority(hole.line()).must_cover;
    let is_wanted = |hole: &&Hole| must_cover(hole) || parts.priority(hole.line()).weight > 0.0;
    let wanted = Vec::from_iter(holes.iter().filter(is_wanted).cloned());
    let times = redundancy_in_words(parts);
    let short_of = |share: f64, goal: String| {
        let length = if has_weights(parts) { "weighted length" } else { "length" };
        format!("the plan covers {} of the {length}{times}, short of {goal}", share_in_percent(share))
    };
    let mut faults = Vec::new();
    match parts.goal {
        _ if wanted.is_empty() => {}
        Goal::ALL if is_plain => {}
        Goal::ALL if share < 1.0 => faults.push(short_of(share, "100%".into())),
        Goal::Share(asked) if asked < 1.0 && measure.meets(share, asked) => share = share.max(asked),
        Goal::Share(asked) if asked < 1.0 => faults.push(short_of(share, share_in_percent(asked))),
        Goal::Share(_) | Goal::Budget(_) => {}
        Goal::Reachable => {
            // Here the doubt goes the other way: the sites must clearly cover a hole.
            let beyond = measure.doubtful(Some(&wanted), &all_circles(ground)?)?;
            let reachable = measure.share_without(&beyond);
            if metres_of(&wanted) - metres_of(&beyond) > measure.negligible_metres() && reachable > share {
                faults.push(short_of(
                    share,
                    format!("the {} that the sites can reach", share_in_percent(reachable)),
                ));
            }
        }
    }
    faults.extend(wanted.iter().filter(|hole| parts.goal == Goal::ALL || must_cover(hole)).map(|hole| {
        let place = if must_cover(&hole) { ", on a line that must be covered" } else { "" };
        match parts.redundancy {
            1 => format!("{hole}{place}"),
            times => format!("{hole}{place}: fewer than {times} sensors cover it"),
        }
    }));
    let covered = match has_weights(parts) {
        true => (ground.length() - metres_of(&left_out) / parts.unit).max(0.0),
        false => share * ground.length(),
    };
    Ok((Coverage { holes, share, covered, left_out, sensors: Vec::new() }, faults))
}

pub fn has_weights(parts: &Parts) -> bool {
    parts.priorities.iter().any(|priority| priority.weight != 1.0)
}

/// With a space before it, or else nothing.
pub fn redundancy_in_words(parts: &Parts) -> String {
    match parts.redundancy {
        1 => String::new(),
        2 => " twice".into(),
        times => format!(" {times} times"),
    }
}

pub(crate) fn circle(parts: &Parts, stand: usize, centre: Position, diameter: f64, mast: f64) -> Circle {
    Circle { centre, metres: (0.5 * diameter - parts.margin) * parts.unit, mast, stand }
}

pub(crate) fn usual_mast(parts: &Parts) -> f64 {
    parts.optics.as_ref().map_or(0.0, |optics| optics.height)
}

pub(crate) fn installed_circles(parts: &Parts) -> impl Iterator<Item = Circle> {
    parts.sites.iter().enumerate().filter_map(|(index, site)| {
        let mast = site.height.unwrap_or(usual_mast(parts));
        Some(circle(parts, index, site.position, site.installed_diameter?, mast))
    })
}

/// The installed sensors, and on every free site every model that it may get, at its largest.
fn all_circles(ground: &Ground) -> Result<Vec<Circle>, Error> {
    let parts = ground.parts();
    let generated = Vec::from_iter(parts.generated().iter().map(|&position| Site::new(position)));
    let mut all = Vec::from_iter(installed_circles(parts));
    for (index, site) in
        parts.sites.iter().chain(&generated).enumerate().filter(|&(index, _)| ground.is_free(index))
    {
        let required = if site.required.is_some() { parts.required_row(index)? } else { None };
        let fitting = parts.stock.discs().enumerate().filter(|&(row, disc)| {
            disc.count > 0
                && disc.min_diameter <= site.max_diameter
                && required.is_none_or(|only| only == row)
        });
        let mut circles = Vec::from_iter(fitting.map(|(row, disc)| {
            let mast = site.height.unwrap_or(parts.mast_of(row));
            circle(parts, index, site.position, disc.max_diameter.min(site.max_diameter), mast)
        }));
        circles.sort_by(|a, b| b.mast.total_cmp(&a.mast).then(b.metres.total_cmp(&a.metres)));
        circles.dedup_by(|lower, higher| lower.metres <= higher.metres);
        all.extend(circles);
    }
    Ok(all)
}
