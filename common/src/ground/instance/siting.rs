//! Sites along the lines and beside them, for users who have none of their own.

use std::collections::HashSet;

use super::Parts;
use super::borders::beside_borders;
use super::lookouts::Plot;
use crate::Error;
use crate::ground::geometry::{Area, Lines, Point, Position, Span};
use crate::limits::MAX_SITES;

#[derive(Default)]
pub(super) struct Generated {
    pub sites: Vec<Position>,
    /// Those that were left out.
    pub forbidden: Vec<Position>,
    pub off_terrain: usize,
}

/// Sites `spacing` metres apart on the `counted` lines if `is_along`, and in rows on both sides out to the offset,
/// each on the highest ground of its plot. None is where a given one is.
pub(super) fn generate(
    parts: &Parts,
    lines: &Lines,
    counted: &[Span],
    spacing: f64,
    is_along: bool,
    must_stop: &dyn Fn() -> bool,
) -> Result<Generated, Error> {
    let (given, offset) = (&parts.sites, parts.offset.unwrap_or(0.0) * parts.unit);
    let rows = (offset / spacing * (1.0 - 1e-9)).ceil();
    let steps = |length: f64| (length / spacing * (1.0 - 1e-9)).ceil();
    let stations: f64 = counted.iter().map(|span| steps(span.length()) + 1.0).sum();
    let count = (stations * (2.0 * rows + f64::from(is_along)) + given.len() as f64) as u64;
    if count > MAX_SITES {
        let advice =
            if rows > 0.0 { "give a larger spacing or a smaller offset" } else { "give a larger spacing" };
        return Err(Error::TooMany { what: "sites", count, limit: MAX_SITES, advice });
    }
    let stations = || {
        counted.iter().flat_map(|span| {
            let along = move |step: u64| (span.from + step as f64 * spacing).min(span.to);
            (0..=steps(span.length()) as u64).map(move |step| (span, along(step)))
        })
    };
    let mut taken: HashSet<_> = given.iter().map(|site| site.position.key()).collect();
    let on_lines = stations().filter(|_| is_along).map(|(_, along)| lines.position_at(along));
    let mut sites: Vec<Position> = on_lines.filter(|position| taken.insert(position.key())).collect();
    if parts.has_chosen_sites {
        let beside = beside_borders(parts);
        let outside =
            beside.iter().zip(Area::any_holds(&parts.forbidden, &beside)).filter(|&(_, is_held)| !is_held);
        sites.extend(outside.map(|(&position, _)| position).filter(|position| taken.insert(position.key())));
    }
    let (mut middles, mut made) = (sites.clone(), Generated::default());

    // Inside a bend the rows crowd together, so each small cube keeps its first site only.
    let step = offset / rows;
    let cube =
        |position: Position| Point::from(position).xyz.map(|metres| (metres / (0.55 * step)).floor() as i64);
    let mut filled: HashSet<[i64; 3]> = sites.iter().filter(|_| rows > 0.0).copied().map(cube).collect();
    for (span, along) in stations().filter(|_| rows > 0.0) {
        let [behind, ahead] =
            [-0.5, 0.5].map(|side| lines.position_at((along + side * spacing).clamp(span.from, span.to)));
        let (station, heading) = (lines.position_at(along), behind.towards(ahead).1);
        for (row, turn) in (1..=rows as u64).flat_map(|row| [(row, -90.0), (row, 90.0)]) {
            let (distance, half) = (row as f64 * step, [0.5 * step, 0.5 * spacing]);
            let plot = Plot { station, azimuth: heading + turn, distance, half, furthest: offset };
            let middle = plot.middle();
            if filled.insert(cube(middle)) {
                let summit = parts
                    .terrain
                    .as_ref()
                    .filter(|_| !must_stop())
                    .map_or(Some(middle), |terrain| plot.summit(terrain));
                made.off_terrain += usize::from(summit.is_none());
                if let Some(summit) = summit.filter(|summit| taken.insert(summit.key())) {
                    sites.push(summit);
                    middles.push(middle);
                }
            }
        }
    }
    let [at_site, at_middle] =
        [&sites, &middles].map(|positions| Area::any_holds(&parts.forbidden, positions));
    let has_ground =
        |at: Position| parts.terrain.as_ref().is_none_or(|terrain| terrain.elevation(at).is_some());
    for (index, (site, middle)) in sites.into_iter().zip(middles).enumerate() {
        match at_site[index] {
            false => made.sites.push(site),
            true if !at_middle[index] && has_ground(middle) && taken.insert(middle.key()) => {
                made.sites.push(middle)
            }
            true => made.forbidden.push(site),
        }
    }
    // Plans print six decimals, and users copy those.
    let as_printed =
        |at: &Position| [at.longitude, at.latitude].map(|degrees| (degrees * 1e6).round() as i64);
    let excluded: HashSet<_> =
        given.iter().filter(|site| site.is_excluded).map(|site| as_printed(&site.position)).collect();
    if !excluded.is_empty() {
        made.sites.retain(|site| !excluded.contains(&as_printed(site)));
    }
    Ok(made)
}
