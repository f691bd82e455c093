//! A plan on the ground.

use std::collections::HashMap;

use linecover_common::ground::Parts;
use linecover_common::{Area, COVER_TOLERANCE, Error, Ground, Position, Sensor};

use crate::coverage::{Coverage, circle, coverage, installed_circles, usual_mast};
use crate::holes::are_near;
use crate::ledger::{Ledger, POSITION_TOLERANCE_METRES, TOLERANCE, Verdict};
use crate::shares::{false_upper_bound, overstated_share};
use crate::stands::{find_stands, stated_position};
use linecover_formats::claim::Claim;
use linecover_formats::text::{exact, quoted, rounded};

/// A sensor that is on no given site may stand anywhere if there are none and no spacing either. With a spacing
/// it may stand anywhere within the offset of the lines.
/// Generated sites count only for the goal `reachable`.
pub fn verify_ground(ground: &Ground, claim: &Claim) -> Result<(Verdict, Coverage), Error> {
    let parts = ground.parts();
    let mut used: HashMap<usize, usize> = HashMap::new();
    let stands = find_stands(parts, claim);
    for (stand, number) in stands.iter().zip(1..) {
        if let Ok((_, Some(site))) = *stand {
            used.entry(site).or_insert(number);
        }
    }
    let positions: Vec<Position> =
        stands.iter().map(|stand| stand.as_ref().map_or(Position::default(), |stand| stand.0)).collect();
    let is_forbidden = Area::any_holds(&parts.forbidden, &positions);
    let is_generated = parts.spacing.is_some() || parts.offset.is_some();
    let beside = parts.offset.unwrap_or(0.0) * parts.unit + POSITION_TOLERANCE_METRES;
    let lines = || [&parts.lines[..], &claim.earlier_lines].concat();
    let is_by_lines =
        if is_generated { are_near(&lines(), &positions, beside) } else { vec![false; positions.len()] };

    let (mut ledger, mut circles, mut off_site) =
        (Ledger::new(&parts.stock, claim), Vec::new(), HashMap::new());
    let mut sensors = Vec::new();
    for (index, (claimed, stand)) in claim.discs.iter().zip(stands).enumerate() {
        let number = index + 1;
        // One that was dragged off its site still covers where it is.
        let astray = || stated_position(claimed).filter(|at| at.is_valid()).map(|at| (at, None));
        let Some((position, site)) = stand.as_ref().ok().copied().or_else(astray) else {
            ledger.enter(number, claimed, 0.0, stand.err());
            continue;
        };
        let first_here =
            site.map_or_else(|| *off_site.entry(position.key()).or_insert(number), |site| used[&site]);
        let faults = [
            (first_here != number).then(|| format!("it is on the same site as disc {first_here}")),
            (stand.is_ok() && is_forbidden[index])
                .then(|| format!("it is in a forbidden area, at {position}")),
            stand.err().or_else(|| match site {
                Some(site) => site_fault(parts, site, claimed.diameter),
                None if is_by_lines[index] => None,
                None if is_generated => Some(format!(
                    "at {position} it is on no site, and further from the lines than --offset allows"
                )),
                None if parts.sites.is_empty() || parts.has_chosen_sites => None,
                None => Some(format!(
                    "at {position} it is on none of the sites; give --spacing if the plan was made with it"
                )),
            }),
        ];
        let site_cost = site.map_or(0.0, |site| parts.sites[site].cost);
        let entry = ledger.enter(number, claimed, site_cost, faults.into_iter().flatten());
        if !claimed.diameter.is_finite() {
            continue;
        }
        let own_mast = entry.map_or(usual_mast(parts), |(row, _)| parts.mast_of(row));
        let mast = site.and_then(|site| parts.sites[site].height).unwrap_or(own_mast);
        circles.push(circle(
            parts,
            site.unwrap_or(parts.sites.len() + first_here),
            position,
            claimed.diameter,
            mast,
        ));
        let mut sensor = Sensor::default();
        (sensor.row, sensor.name, sensor.cost) = match entry {
            Some((row, cost)) => (row + 1, parts.stock.name(row).into(), cost),
            None => (0, claimed.name.clone().unwrap_or_default(), 0.0),
        };
        (sensor.position, sensor.site, sensor.diameter) =
            (position, site.map(|site| site + 1), claimed.diameter);
        sensors.push(sensor);
    }
    circles.extend(installed_circles(parts));
    let (coverage, coverage_faults) = coverage(ground, &circles)?;

    let mut faults = unmet_requirements(parts, &sensors)?;
    if let Some(budget) = parts.goal.budget().filter(|budget| ledger.cost() > budget * (1.0 + TOLERANCE)) {
        faults.push(format!(
            "the plan costs {}, above the budget of {}",
            rounded(ledger.cost(), 12),
            exact(budget)
        ));
    }
    faults.extend(coverage_faults);
    let mut misstatements = Vec::from_iter(overstated_share(ground, claim, coverage.share));
    // A bound says nothing of other prices, nor of a plan that breaks the rules.
    if faults.is_empty() && !ledger.has_stale_costs() {
        misstatements.extend(false_upper_bound(ground, claim, &circles, coverage.share)?);
    }
    Ok((ledger.close(faults, misstatements), Coverage { sensors, ..coverage }))
}

fn unmet_requirements(parts: &Parts, sensors: &[Sensor]) -> Result<Vec<String>, Error> {
    let on_site: HashMap<usize, &Sensor> =
        sensors.iter().filter_map(|sensor| Some((sensor.site? - 1, sensor))).collect();
    let mut faults = Vec::new();
    for site in (0..parts.sites.len()).filter(|&site| parts.sites[site].requirement().is_some()) {
        let number = parts.site_row(site);
        faults.extend(match (on_site.get(&site), parts.required_row(site)?) {
            (None, _) => Some(format!("site {number} is required, but has no sensor")),
            (Some(sensor), Some(row)) if sensor.row != row + 1 => Some(format!(
                "site {number} requires {}, but has {}",
                quoted(&parts.stock.name(row)),
                quoted(&sensor.name)
            )),
            _ => None,
        });
    }
    Ok(faults)
}

fn site_fault(parts: &Parts, index: usize, diameter: f64) -> Option<String> {
    let (site, row) = (&parts.sites[index], parts.site_row(index));
    if site.installed_diameter.is_some() {
        return Some(format!("site {row} already has a sensor"));
    }
    if site.is_excluded {
        return Some(format!("site {row} is excluded"));
    }
    (diameter > site.max_diameter * (1.0 + COVER_TOLERANCE)).then(|| {
        format!(
            "diameter {} is above the max_diameter {} of site {row}",
            exact(diameter),
            exact(site.max_diameter)
        )
    })
}
