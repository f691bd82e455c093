//! What to tell a user whose instance has no cover.

use linecover_common::ground::Goal;
use linecover_common::{Ground, Solution};

use crate::text::{counted, rounded, share_in_percent};
use crate::unit::Unit;

/// The cause in one line, then a line for each of the longest stretches out of reach.
pub fn why_infeasible(solution: &Solution, ground: &Ground) -> Vec<String> {
    const MOST_LISTED: usize = 10;
    let (parts, sites) = (ground.parts(), counted(ground.site_count() as u64, "site"));
    let length = |length: f64| format!("{} {}", rounded(length, 4), Unit::of_metres(parts.unit).symbol);
    let more_sites = match (parts.spacing, &parts.forbidden[..]) {
        _ if solution.bound_anywhere == Some(f64::INFINITY) => {
            "sites beside the lines (--offset), since no position on them would do"
        }
        _ if parts.has_chosen_sites => {
            "closer sites (--spacing), since this verdict is only for those that were chosen"
        }
        (_, []) if parts.optics.is_some() => "more sites on high ground (--offset)",
        (_, [_, ..]) => "more sites outside the areas of --forbid (--offset)",
        (Some(_), []) => "other sites (a --spacing that divides the diameters, or an --offset)",
        (None, []) => "more sites (--spacing)",
    };
    let (wanted, falls_short) = match parts.goal {
        Goal::Share(share) if share < 1.0 => (share * solution.length, solution.reachable_share() < share),
        Goal::Share(_) => (solution.length, !solution.uncovered.is_empty()),
        Goal::Reachable | Goal::Budget(_) => (solution.reachable, false),
    };
    if !falls_short {
        let unit_hint = if solution.reach < 0.05 * solution.length {
            "; check --unit, the unit of the diameters"
        } else {
            ""
        };
        return vec![format!(
            "infeasible: the stock is too small to cover {} from these {sites}, though {} in reach of one; it takes more or larger sensors, or {more_sites}, or a smaller --cover{unit_hint}",
            length(wanted),
            if solution.uncovered.is_empty() { "every point is" } else { "that much is" }
        )];
    }
    if parts.stock.discs().all(|disc| disc.count == 0) {
        return vec!["infeasible: the stock is too small, since every count is 0".into()];
    }
    let mut stretches: Vec<_> = solution.uncovered.iter().collect();
    stretches.sort_by(|a, b| b.length.total_cmp(&a.length));
    let total = length(stretches.iter().map(|stretch| stretch.length).sum());
    let places = counted(stretches.len() as u64, "place");
    let advice = if parts.longest_reach() <= 0.0 {
        "no diameter in stock spans twice the margin; check --margin and --unit".into()
    } else {
        let sensors = if parts.optics.is_some() { "larger sensors, taller masts" } else { "larger sensors" };
        // Rounding must not turn a small hole into 100%.
        let allowed = match share_in_percent(solution.reachable_share().min(1.0 - 1e-6)) {
            none if none == "0%" => String::new(),
            share => format!(
                "; these sites allow --cover {share}, or --cover reachable, if the counts in stock suffice"
            ),
        };
        format!("it takes {sensors} or {more_sites}{allowed}")
    };
    let verb = if parts.optics.is_some() { "see and reach" } else { "reach" };
    let listed = stretches.iter().take(MOST_LISTED).map(|stretch| {
        format!(
            "  {} from {} to {}",
            length(stretch.length),
            stretch.line[0],
            stretch.line[stretch.line.len() - 1]
        )
    });
    let rest = stretches.len().checked_sub(MOST_LISTED + 1).map(|more| format!("  and {} more", more + 1));
    [format!("infeasible: no site can {verb} {total} of the lines, which stay uncovered in {places} ({sites} in all); {advice}")]
        .into_iter()
        .chain(listed)
        .chain(rest)
        .collect()
}
