//! Joins lines end to end, in any order and direction, as maps export a river in pieces.

use std::collections::{HashMap, HashSet};

use super::{Point, RouteError};

/// Positions that agree to seven decimals, about a centimetre, are one, and so are longitudes 180 and -180.
fn key(point: Point) -> (i64, i64) {
    (
        ((point.longitude * 1e7).round() as i64).rem_euclid(3_600_000_000),
        (point.latitude * 1e7).round() as i64,
    )
}

pub(super) fn join(mut lines: Vec<Vec<Point>>) -> Result<Vec<Point>, RouteError> {
    lines.retain(|line| line.len() > 1);
    // Exports sometimes hold a piece twice, which would pass for a way there and back.
    let mut seen = HashSet::new();
    lines.retain(|line| {
        let forwards: Vec<_> = line.iter().copied().map(key).collect();
        seen.insert(forwards.iter().rev().copied().collect::<Vec<_>>().min(forwards))
    });
    if lines.len() < 2 {
        return lines.pop().ok_or(RouteError::NoLength);
    }
    let mut ways_out: HashMap<_, usize> = HashMap::new();
    for leg in lines.iter().flat_map(|line| line.windows(2)).filter(|leg| key(leg[0]) != key(leg[1])) {
        for &point in leg {
            let ways = ways_out.entry(key(point)).or_default();
            *ways += 1;
            if *ways > 2 {
                return Err(RouteError::Branches(point));
            }
        }
    }
    let mut lines_ending_at: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, line) in lines.iter().enumerate() {
        for end in [line[0], line[line.len() - 1]] {
            lines_ending_at.entry(key(end)).or_default().push(index);
        }
    }
    // Grow the first line at its end, then at its start, so that the route keeps that line's direction.
    let mut route = std::mem::take(&mut lines[0]);
    for _ in 0..2 {
        while let Some(&end) = route.last()
            && let Some(&next) = lines_ending_at[&key(end)].iter().find(|&&index| !lines[index].is_empty())
        {
            let mut line = std::mem::take(&mut lines[next]);
            if key(line[0]) != key(end) {
                line.reverse();
            }
            route.extend(&line[1..]);
        }
        route.reverse();
    }
    if lines.iter().all(Vec::is_empty) {
        Ok(route)
    } else {
        Err(RouteError::Disconnected(route[route.len() - 1]))
    }
}
