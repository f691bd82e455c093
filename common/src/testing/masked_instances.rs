//! Small ground instances with random masks of sight, shares and wishes.

use std::sync::Arc;

use fastrand::Rng;

use super::random_ground;
use crate::ground::geometry::Span;
use crate::ground::{Goal, Optics, Outlook, Parts, Sight};
use crate::{Ground, Priority, Required};

const MOST_SITES: usize = 4;
const STEPS: usize = 12;

pub fn random_masked_ground(seed: u64) -> Ground {
    let (mut parts, rng) = (random_ground(seed).parts().clone(), &mut Rng::with_seed(!seed));
    parts.sites.truncate(MOST_SITES);
    parts.goal = match rng.u8(..8) {
        0 => Goal::ALL,
        1 | 2 => Goal::Reachable,
        3 | 4 => Goal::Share([0.25, 0.5, 0.75][rng.usize(..3)]),
        _ => Goal::Share(0.2 + 0.8 * rng.f64()),
    };
    if parts.goal == Goal::ALL || rng.u8(..4) > 0 {
        parts.optics = Some(Optics::default());
        (0..parts.stock.len())
            .for_each(|row| parts.stock.set_height(row, f64::from(rng.u8(1..4))).expect("a height"));
        parts.sight = Some(Arc::new(random_sight(&parts, rng)));
    }
    parts.try_into().expect("the instance is valid")
}

/// The same with some of: priorities, redundancy, and sites that are required or excluded.
pub fn random_wishful_ground(seed: u64) -> Ground {
    let (plain, rng) = (random_masked_ground(seed), &mut Rng::with_seed(seed ^ 0x5eed));
    let mut parts = plain.parts().clone();
    if rng.bool() {
        let priority = |_| {
            Priority::new([0.0, 0.3, 1.0, 1.0, 2.0, 25.0][rng.usize(..6)]).with_must_cover(rng.u8(..7) == 0)
        };
        parts.priorities = parts.lines.iter().map(priority).collect();
        parts.priorities[0].weight += 0.5;
    }
    parts.redundancy = [1, 1, 1, 2, 2, 3][rng.usize(..6)];
    if let (Goal::Share(share), true) = (parts.goal, parts.redundancy > 1) {
        parts.goal = if share < 1.0 { Goal::Share(0.6 * share) } else { parts.goal };
    }
    for index in (0..parts.sites.len()).filter(|&site| plain.is_free(site)) {
        let mut tried = parts.clone();
        let site = &mut tried.sites[index];
        match rng.u8(..14) {
            0 => site.is_excluded = true,
            1 => site.required = Some(Required::AnyModel),
            2 => site.required = Some(Required::Model(rng.usize(1..=parts.stock.len()).to_string())),
            _ => {}
        }
        if Ground::try_from(tried.clone()).is_ok() {
            parts = tried;
        }
    }
    parts.try_into().expect("the instance is valid")
}

fn random_sight(parts: &Parts, rng: &mut Rng) -> Sight {
    let lines = parts.cut_lines().expect("short lines");
    let (steps, masts) = (STEPS / lines.spans.len(), parts.masts().len());
    let ends = |span: &Span| {
        let span = *span;
        (0..=steps).map(move |step| span.from + span.length() * step as f64 / steps as f64)
    };
    let (cuts, hidden): (Vec<f64>, _) = (lines.spans.iter().flat_map(ends).collect(), 0.1 + 0.4 * rng.f64());
    let outlook = |site: &crate::Site| {
        let lists = if site.installed_diameter.is_some() || rng.u8(..5) == 0 { 1 } else { masts };
        let lowest: Vec<usize> =
            (1..cuts.len()).map(|_| if rng.f64() < hidden { rng.usize(1..=lists) } else { 0 }).collect();
        let runs = |mast: usize| {
            let seen: Vec<u32> =
                (0..lowest.len() as u32).filter(|&step| lowest[step as usize] <= mast).collect();
            seen.chunk_by(|a, b| a + 1 == *b).map(|run| [run[0], run[run.len() - 1] + 1]).collect()
        };
        Outlook { elevation: 0.0, by_mast: (0..lists).map(runs).collect() }
    };
    Sight { outlooks: parts.sites.iter().map(outlook).collect(), cuts }
}
